using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// A model whose total error is estimated by its distance from a reference model in a richer space. If that one keeps
/// the share θ of the error, the error is at most the distance over 1 − θ, and its own is θ times that.
/// </summary>
internal sealed record EstimatedModel(
    IDiscreteModel Model, IDiscreteModel Reference, ISpaceComparison Comparison, SolverOptions Options) : IDiscreteModel
{
    /// <summary>1/(1 − θ) for θ = ⅓, which the richer space usually beats.</summary>
    public const double UsualSafety = 1.5;

    // The accuracy loop has compared the orders that it was given already.
    private readonly Dictionary<Orders, Compared> known = [];

    /// <summary>Whether the result is the reference's.</summary>
    public bool KeepsReference { get; init; }

    public IDiscreteModel Kept => KeepsReference ? Reference : Model;

    /// <summary>The result's error over the distance.</summary>
    public double Safety { get; init; } = UsualSafety;

    /// <summary>The error of the <see cref="StartMesh"/>, which both models share. Only results include it.</summary>
    public double StartError { get; init; }

    /// <summary>Why no better space was tried, if the accuracy is missed.</summary>
    public string Limit { get; init; } = "The space was chosen for other orders or times; build the model for these.";

    /// <summary>The warnings of any solve that concern the whole run.</summary>
    public IReadOnlyList<Warning> RunWarnings { get; init; } = [];

    /// <summary>Those that the problem lists.</summary>
    public required IReadOnlyList<Measure> Measures { get; init; }

    public required SolverStatistics Statistics { get; init; }

    /// <summary>The largest estimate after t = 0 for the orders that were kept.</summary>
    public double WorstError => known.Values.Max(each => Worst(each.Solution, Totals(each)));

    /// <summary>The largest error that the method left in a reference that missed its tolerance.</summary>
    public double WorstAlgebraicError =>
        known.Values.Max(each => Worst(each.Solution, [.. each.Distances.Select((_, k) => each.Missed(k))]));

    /// <summary>Compares the models for some orders, keeps that, and notes where they differ.</summary>
    public Solution Keep(Orders orders, Workers workers) =>
        (known[orders] = Compare(orders, null, traces: true, workers)).Solution;

    public Solution Evaluate(Orders orders, double[]? times = null)
    {
        Compared compared = times is null && known.TryGetValue(orders, out Compared? kept)
            ? kept
            : Compare(orders, times, traces: false, new Workers(Options.Threads));
        (Solution solution, Solution other) =
            KeepsReference ? (compared.Reference, compared.Solution) : (compared.Solution, compared.Reference);
        double[] totals = Array.ConvertAll(Totals(compared), total => total + StartError);
        double worst = Worst(solution, totals);
        List<Warning> warnings = [.. solution.CodedWarnings, .. RunWarnings.Except(solution.CodedWarnings)];
        if (Measures.Count > 0)
        {
            double error = Math.Max(worst, Options.Accuracy ?? solution.Tolerance) / Math.Min(Safety, 1);
            warnings.AddRange(MeasureComparison.Warnings(Measures, solution, other, error));
        }

        if (Options.Accuracy is not { } accuracy)
        {
            return solution.With(totals, solution.Converged, warnings, Cost(solution));
        }

        // A tolerance that we chose ourselves is only a means.
        bool excused = solution.Tolerance != Options.GivenTolerance;
        warnings.RemoveAll(warning => excused && worst <= accuracy && warning.Code == Tolerances.Missed);
        if (worst > accuracy)
        {
            warnings.Add(new Warning("accuracy_missed", Invariant(
                $"The estimated total error is {worst:0.0e+00}, above the accuracy of {accuracy:0.#e+00}. {Limit}")));
        }

        bool reached = worst <= accuracy && solution.StoppedAt is null && (excused || solution.Converged);
        return solution.With(totals, reached, warnings, Cost(solution));
    }

    public double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) => Kept.Probe(orders, probes);

    private static double Worst(Solution solution, double[] errors) =>
        errors.Where((_, k) => solution.Snapshots[k].Time != 0).DefaultIfEmpty().Max();

    private SolverStatistics Cost(Solution solution) => Statistics with { Sinc = solution.Statistics.Sinc };

    private double[] Totals(Compared compared)
    {
        // The nearer γ is to 2, the longer the waves live that neither space resolves.
        double safety = Safety * compared.Solution.Unknowns.Max(each => double.MaxNumber(each.Orders.Gamma, 1));

        // Where the solution has all but vanished, both methods may stop at once, and agree to any number of digits.
        return [.. compared.Distances.Select((distance, k) => KeepsReference
            ? double.Hypot(safety * distance, compared.ReferenceErrors[k])
            : Math.Max(safety * distance + compared.Missed(k), compared.ReferenceErrors[k]))];
    }

    private Compared Compare(Orders orders, double[]? times, bool traces, Workers workers)
    {
        Solution solution = Model.Evaluate(orders, times), reference = Reference.Evaluate(orders, times);
        IReadOnlyList<Snapshot> snapshots = solution.Snapshots;

        // Where the reference has blown up sooner, nothing of the solution is known to be right.
        int common = Math.Min(snapshots.Count, reference.Snapshots.Count);
        double[] distances = [.. snapshots.Select((_, k) => k < common ? 0.0 : 1)];

        // The projection of the initial data is not what the space is chosen for.
        int start = common > 0 && snapshots[0].Time == 0 ? 1 : 0;
        for (int a = 0; a < solution.Unknowns.Count; a++)
        {
            Measure(solution.Unknowns[a], reference.Unknowns[a], 0, start, traced: false);
            Measure(solution.Unknowns[a], reference.Unknowns[a], start, common - start, traces);
        }

        void Measure(Solution own, Solution rich, int first, int count, bool traced)
        {
            (double[], double[]) last = default;
            (double[], double[]) Pair(int i) =>
                last = Scaled(own, rich, first + i, Comparison.HoldsPairs ? default : last);
            double[] squares = Comparison.Squares(count, Pair, traced, workers);
            for (int i = 0; i < count; i++)
            {
                distances[first + i] = Math.Max(distances[first + i], Math.Sqrt(squares[i]));
            }
        }

        double[] errors = [.. snapshots.Select((_, k) => k < common ? reference.Snapshots[k].ErrorEstimate : 0)];
        return new Compared(solution, reference, distances, errors);
    }

    private static (double[], double[]) Scaled(
        Solution solution, Solution reference, int k, (double[]? Own, double[]? Reference) buffers)
    {
        double scale = reference.ErrorScales[k] > 0 ? reference.ErrorScales[k] : solution.ErrorScales[k];
        double unit = scale > 0 ? scale : double.PositiveInfinity;
        return (solution.Nodal(k, buffers.Own, unit), reference.Nodal(k, buffers.Reference, unit));
    }

    private sealed record Compared(Solution Solution, Solution Reference, double[] Distances, double[] ReferenceErrors)
    {
        /// <summary>What the method left in the reference, if that is more than its tolerance.</summary>
        public double Missed(int k) => ReferenceErrors[k] > Reference.Tolerance ? ReferenceErrors[k] : 0;
    }
}
