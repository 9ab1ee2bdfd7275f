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

    private const string OtherOrders = "The space was chosen for other orders or times; build the model for these.";

    private const double WorseThanField = 10;

    // A probe's error over its difference, in the first space and in the reference, over that of the norm.
    private const double ProbeSafety = 1.35;

    // A reference may exceed the limits that the pilots keep by this factor.
    private const double ReferenceSlack = 2;

    // The steps of both spaces end at the same time, if that agrees to the accuracy within these bounds.
    private const double LeastStopGap = 1e-3, MostStopGap = 1e-2;

    // The accuracy loop has compared the orders that it was given already.
    private readonly Dictionary<Orders, Compared> known = [];

    /// <summary>Whether the result is the reference's.</summary>
    public bool KeepsReference { get; init; }

    public IDiscreteModel Kept => KeepsReference ? Reference : Model;

    /// <summary>The result's error over the distance.</summary>
    public double Safety { get; init; } = UsualSafety;

    /// <summary>The error that both models share. Only results include it.</summary>
    public StartError Start { get; init; } = new(0, 0, "");

    /// <summary>Why no better space was tried, if the accuracy is missed.</summary>
    public string Limit { get; init; } = OtherOrders;

    /// <summary>Likewise for a probe.</summary>
    public string? ProbeLimit { get; init; }

    /// <summary>The warnings of any solve that concern the whole run.</summary>
    public IReadOnlyList<Warning> RunWarnings { get; init; } = [];

    /// <summary>With reactions, how the two differ between the output times.</summary>
    private PathComparison? Along { get; init; }

    /// <summary>Where the reference has missed a front, if it has. From then on the error is unknown.</summary>
    public PathResolution? Missed { get; private init; }

    public required Problem Problem { get; init; }

    /// <inheritdoc cref="ProbeComparison.Body"/>
    public required Lazy<(double Eigenvalue, double Capacity)> Body { get; init; }

    public required SolverStatistics Statistics { get; init; }

    /// <summary>The largest estimate after t = 0 for the orders that were kept.</summary>
    public double WorstError => Missed is not null ? Math.Max(WorstSeen, 1) : WorstSeen;

    /// <summary>The same, as far as the comparison shows it.</summary>
    public double WorstSeen => known.Values.Max(each => Math.Max(
        Worst(each.Solution, Seen(each)), StopMismatch(each) is > 1 and var gap ? gap * Options.Accuracy ?? 0 : 0));

    /// <summary>The largest error that the method left in a reference that missed its tolerance.</summary>
    public double WorstAlgebraicError =>
        known.Values.Max(each => Worst(each.Solution, [.. each.Distances.Select((_, k) => each.Missed(k))]));

    /// <summary>The same, whether or not it met its tolerance.</summary>
    public double WorstMethodError => known.Values.Max(each => Worst(each.Solution, each.ReferenceErrors));

    /// <summary>Collective: the errors of the watched probes, for all the orders that were kept.</summary>
    /// <inheritdoc cref="ProbeComparison.Errors" path="/param[@name='enough']"/>
    public ProbeError[] ProbeErrors(double enough) => [.. known.Values.SelectMany(each => ProbeErrors(each, enough))];

    /// <summary>Compares the models for some orders, keeps that, and notes where they differ.</summary>
    public Solution Keep(Orders orders, Workers workers) =>
        (known[orders] = Compare(orders, null, traces: true, workers)).Solution;

    /// <summary>Collective, after <see cref="Keep"/>: the same, judged and traced along the two paths too.</summary>
    /// <param name="frontWidth">The width of a front, for a rate of the reactions.</param>
    public EstimatedModel WithPaths(Func<double, double> frontWidth, Workers workers)
    {
        (SolutionPath own, SolutionPath rich) = (Model.Path!, Reference.Path!);
        var resolution = new PathResolution(rich, frontWidth, ReferenceSlack);
        EstimatedModel judged = this with
        {
            Missed = double.IsFinite(resolution.From) ? resolution : null,
            Along = Problem.Steady ? null : new(own, rich, [.. Problem.Times.Order()], Comparison, workers)
            {
                Switches = known.Values.First().Solution.Switches,
            },
        };
        judged.Along?.Trace(judged.WorstSeen / UsualSafety);
        return judged;
    }

    public Solution Evaluate(Orders orders, double[]? times = null)
    {
        Compared compared = times is null && known.TryGetValue(orders, out Compared? kept)
            ? kept
            : Compare(orders, times, traces: false, new Workers(Options.Threads));
        Solution solution = KeepsReference ? compared.Reference : compared.Solution;
        double[] totals =
            [.. Seen(compared).Zip(solution.Snapshots, (seen, at) => Math.Max(seen + Start.Total, Least(at)))];
        double worst = Worst(solution, totals);
        List<Warning> warnings = [.. solution.CodedWarnings, .. RunWarnings.Except(solution.CodedWarnings)];
        AddDoubts(warnings, compared);

        // Without an accuracy, only a measure that is far worse than the field is worth a word.
        double allowed = Options.Accuracy ?? WorseThanField * Math.Max(worst, solution.Tolerance);
        ProbeError[] probes = ProbeErrors(compared, allowed);
        warnings.AddRange(ProbeWarnings(compared, Array.FindAll(probes, each => each.Relative > allowed)));
        solution = solution.WithProbeErrors(probes.Select(each => (each.Probe.Name, each.Errors)));
        if (Options.Accuracy is not { } accuracy)
        {
            return solution.With(totals, solution.Converged, warnings, Cost(solution));
        }

        // A tolerance that we chose ourselves is only a means.
        bool excused = solution.Tolerance != Options.GivenTolerance;
        warnings.RemoveAll(
            warning => excused && worst <= accuracy && warning.Code is Tolerances.Missed or "flux_rounding");
        if (worst > accuracy)
        {
            warnings.Add(new Warning("accuracy_missed", Invariant(
                $"The estimated total error is {worst:0.0e+00}, above the accuracy of {accuracy:0.#e+00}. {Limit}")));
        }

        bool reached = worst <= accuracy && solution.StoppedAt is null && (excused || solution.Converged);
        return solution.With(totals, reached, warnings, Cost(solution));
    }

    public double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) => Kept.Probe(orders, probes);

    // The nearer γ is to 2, the longer the waves live that neither space resolves.
    private static double Waves(Compared compared) =>
        compared.Solution.Unknowns.Max(each => double.MaxNumber(each.Orders.Kernel.HighestOrder, 1));

    private static double Worst(Solution solution, double[] errors) =>
        errors.Where((_, k) => solution.Snapshots[k].Time != 0).DefaultIfEmpty().Max();

    // From a missed front on, nothing is known.
    private double Least(Snapshot at) => Missed is null || at.Time < Missed.From ? 0 : 1;

    private ProbeError[] ProbeErrors(Compared compared, double enough) => compared.Probes?.Errors(
        ProbeSafety * Safety * Waves(compared),
        [.. compared.Solution.Snapshots.Select((at, k) => Math.Max(Start.Total + compared.Missed(k), Least(at)))],
        Start.OfShape,
        enough) ?? [];

    private IEnumerable<Warning> ProbeWarnings(Compared compared, ProbeError[] missed) => Options.Accuracy is null
        ? ProbeComparison.Warnings(
            Array.FindAll(missed, each => each.Probe.Measure is not null),
            "is less accurate than u",
            _ => "Set solver.accuracy to refine for it.")
        : ProbeComparison.Warnings(missed, "misses the accuracy", probe =>
            probe.Shared > 0.5 * probe.Worst && Start.Total > 0 && Start.Limit.Length > 0 ? Start.Limit
            : compared.IsTraced ? ProbeLimit ?? Limit : OtherOrders);

    private SolverStatistics Cost(Solution solution) => Statistics with { Sinc = solution.Statistics.Sinc };

    // How far apart the times are at which the two have stopped, over what is allowed.
    private double StopMismatch(Compared compared)
    {
        (double? own, double? rich) = (compared.Solution.StoppedAt, compared.Reference.StoppedAt);
        double gap = own == rich ? 0 : Math.Abs(own - rich ?? 1) / (own + rich ?? 2) * 2;
        return gap / Math.Clamp(Options.Accuracy ?? 1, LeastStopGap, MostStopGap);
    }

    private void AddDoubts(List<Warning> warnings, Compared compared)
    {
        if (Missed is not null)
        {
            warnings.Add(new Warning("unresolved_front", Invariant(
                $"From t = {Missed.From:G3} on, the reactions make fronts about {Missed.FrontWidth:0.0e+00} wide, ")
                + "which the cells do not resolve. The error is unknown from then on, and is given as 1."));
        }

        // A blow-up belongs to the equation only if its time settles as the space is refined.
        int blamed = warnings.FindIndex(each => Diagnosis.BlamesDynamics(each.Text));
        if (blamed >= 0 && (Missed is not null || StopMismatch(compared) > 1))
        {
            string other = compared.Reference.StoppedAt is { } time ? Invariant($"at t = {time:G7}") : "not at all";
            warnings[blamed] = new Warning(warnings[blamed].Code, Invariant(
                $"The steps ended at t = {compared.Solution.StoppedAt:G7}, and in a richer space {other}. ")
                + $"The cells are too coarse to tell whether the equation's solution ends. {Diagnosis.Kept}");
        }
    }

    private double[] Seen(Compared compared)
    {
        double safety = Safety * Waves(compared);

        // Where the solution has all but vanished, both methods may stop at once, and agree to any number of digits.
        IEnumerable<double> distances = compared.Distances.Zip(
            compared.Solution.Snapshots, (distance, at) => Math.Max(distance, Along?.Before(at.Time ?? 0) ?? 0));
        return [.. distances.Select((distance, k) => KeepsReference
            ? double.Hypot(safety * distance, compared.ReferenceErrors[k])
            : Math.Max(safety * distance + compared.Missed(k), compared.ReferenceErrors[k]))];
    }

    private Compared Compare(Orders orders, double[]? times, bool traces, Workers workers)
    {
        Solution solution = Model.Evaluate(orders, times), reference = Reference.Evaluate(orders, times);
        var compared = new Compared(solution, reference, Comparison, traces, workers);
        compared.Probes = Problem.Watched.Length == 0 ? null : new ProbeComparison(Problem, solution, reference)
        {
            Around = compared.Around,
            CellVolumes = Comparison.CellVolumes,
            Volume = Comparison.Volume,
            Body = Body,
        };
        return compared;
    }
}
