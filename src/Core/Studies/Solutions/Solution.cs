using System.Collections.ObjectModel;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>
/// The answer at each output time. It is immutable and needs no disposal; a field is formed, or read from a
/// temporary file, when it is asked for.
/// </summary>
public sealed class Solution
{
    private readonly SolutionEvaluator evaluator;
    private readonly MethodResult result;

    internal Solution(
        SolutionEvaluator evaluator,
        MethodResult result,
        double tolerance,
        IReadOnlyList<Warning> warnings,
        SolverStatistics statistics,
        double[]? totalErrors = null)
    {
        this.evaluator = evaluator;
        this.result = result = evaluator.InPlainNorm(result);
        Converged = result.WorstError <= tolerance;
        Tolerance = tolerance;
        CodedWarnings = warnings;
        Statistics = statistics;
        var snapshots = new Snapshot[result.Times.Length];
        for (int k = 0; k < snapshots.Length; k++)
        {
            double time = result.Times[k], integral = evaluator.Integral(result.Fields[k], time);
            snapshots[k] = new Snapshot(evaluator.Steady ? null : time, result.Norms[k], integral, result.Errors[k])
            {
                TotalErrorEstimate = totalErrors?[k],
            };
        }

        Snapshots = Array.AsReadOnly(snapshots);
    }

    /// <summary>One per output time, in rising order; a steady problem has one.</summary>
    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>
    /// Whether every error estimate is within the tolerance, or the accuracy if one was asked. Check it before you
    /// trust the values.
    /// </summary>
    public bool Converged { get; private init; }

    /// <summary>
    /// The solution of each of <see cref="Problem.Species"/>, in their order; empty if the problem names none. This
    /// solution's own values are those of the first, and its error estimates the largest of any.
    /// </summary>
    public IReadOnlyDictionary<string, Solution> Species { get; private init; } =
        ReadOnlyDictionary<string, Solution>.Empty;

    /// <summary>
    /// The time beyond which the solution could not be followed, as when it blows up; else null. The
    /// <see cref="Snapshots"/> are then those before it, and the <see cref="Warnings"/> say what happened.
    /// </summary>
    public double? StoppedAt { get; private init; }

    /// <summary>The degree of the elements that were used; 1 for matrices.</summary>
    public int Degree => Functions?.Degree ?? 1;

    /// <summary>
    /// Where the <see cref="Values"/> lie: the nodes of the mesh that was solved on and then, above degree 1, evenly
    /// spaced points in its edges, faces and cells. Empty for matrices. On several ranks, this and the values are whole
    /// on each that asks; <see cref="OwnedValues"/> is not. A box in the diagonal form is sampled on simplices.
    /// </summary>
    public IReadOnlyList<Point> Nodes =>
        field ??= Array.AsReadOnly(SimplexGeometry.AsPoints(Space?.Whole.Space.EquispacedCoordinates ?? []).ToArray());

    /// <summary>Those of the <see cref="Nodes"/> that this MPI rank owns. Each belongs to exactly one rank.</summary>
    public IReadOnlyList<Point> OwnedNodes => field ??= Array.AsReadOnly(Space is not { } space ? [] : Array.ConvertAll(
        OwnedDofs, dof => SimplexGeometry.AsPoints(space.EquispacedCoordinates)[dof]));

    /// <summary>Whether the values have imaginary parts, which only matrices can bring.</summary>
    public bool IsComplex => evaluator.IsComplex;

    /// <summary>The run's warnings, without the mesh's.</summary>
    public IReadOnlyList<string> Warnings => Warning.Texts(CodedWarnings);

    /// <summary>The <see cref="Warnings"/>, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings { get; }

    /// <summary>The values of <see cref="Problem.Probes"/> at each snapshot, by the name of their column.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Probes { get; private set; } =
        ReadOnlyDictionary<string, IReadOnlyList<double>>.Empty;

    /// <summary>
    /// With an accuracy or an estimate, the estimated absolute errors of the <see cref="Probes"/>, and of each of
    /// <see cref="Problem.Measures"/> by its description. They are NaN at t = 0. Otherwise it is empty.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> ProbeErrors { get; private set; } =
        ReadOnlyDictionary<string, IReadOnlyList<double>>.Empty;

    /// <summary>What the run cost.</summary>
    public SolverStatistics Statistics { get; }

    /// <summary>This rank's part of a mesh of the domain; null for matrices.</summary>
    internal Mesh? Mesh => evaluator.Space?.Mesh;

    internal Orders Orders { get; init; } = null!;

    /// <summary>The tolerance that was used.</summary>
    internal double Tolerance { get; }

    /// <summary>The largest total error estimate after t = 0, if there is any.</summary>
    internal double? WorstTotalError => Snapshots.Where(each => each.Time != 0).Max(each => each.TotalErrorEstimate);

    /// <summary>Each species, or else this solution alone.</summary>
    internal IReadOnlyList<Solution> Unknowns => Species.Count > 0 ? [.. Species.Values] : [this];

    /// <summary>The space that was solved in; null for matrices.</summary>
    internal IDiscreteSpace? Functions => evaluator.Space;

    /// <summary>The space in which fields are shown, which may be made only now; null for matrices.</summary>
    internal FunctionSpace? Space => Functions?.Shown;

    /// <summary>The times at which some data jumps or has a kink.</summary>
    internal IReadOnlyList<double> Switches => evaluator.Switches;

    /// <inheritdoc cref="DuhamelTerms.Imbalance"/>
    internal double Imbalance => Unknowns.Max(each => each.evaluator.Imbalance);

    /// <summary>Null if none is recorded.</summary>
    internal Outflows? Fluxes => result.Fluxes;

    /// <summary>What the tolerance is relative to, at each output time.</summary>
    internal IReadOnlyList<double> ErrorScales => result.Scales;

    private int[] OwnedDofs => Space?.Sharing.Owned(_ => true) ?? [];

    /// <summary>The value at each of the <see cref="Nodes"/> or matrix rows; the real part, if complex.</summary>
    /// <param name="snapshot">An index into <see cref="Snapshots"/>.</param>
    public double[] Values(int snapshot) =>
        IsComplex ? Part(snapshot, 0)
        : Functions is TensorSpace box ? box.Display.AtEquispacedNodes(Nodal(snapshot))
        : Space is null ? Nodal(snapshot)
        : WholeFunction(snapshot).AtEquispacedNodes();

    /// <summary>The value at each of the <see cref="OwnedNodes"/>. No rank holds the whole field for this.</summary>
    /// <param name="snapshot">An index into <see cref="Snapshots"/>.</param>
    public double[] OwnedValues(int snapshot)
    {
        if (Functions is TensorSpace)
        {
            return Values(snapshot);
        }

        double[] values = Space is null ? [] : Function(snapshot).AtEquispacedNodes();
        return Array.ConvertAll(OwnedDofs, dof => values[dof]);
    }

    /// <summary>The imaginary parts that belong to <see cref="Values"/>.</summary>
    /// <param name="snapshot">An index into <see cref="Snapshots"/>.</param>
    public double[] ImaginaryValues(int snapshot) =>
        IsComplex ? Part(snapshot, 1) : new double[Values(snapshot).Length];

    /// <summary>The interpolated value at a point, for each of the <see cref="Snapshots"/>.</summary>
    /// <param name="point">A point of the mesh.</param>
    /// <exception cref="InvalidInputException">The point lies outside the mesh, or there is no mesh.</exception>
    public double[] Probe(Point point) => Record([new Probe("point", point)])[0];

    /// <summary>A measure's value for each of the <see cref="Snapshots"/>.</summary>
    /// <param name="measure">The measure. On one of the <see cref="Species"/>, <c>u</c> stands for that one.</param>
    /// <exception cref="InvalidInputException">
    /// The mesh has no such group, there is no mesh, or a flux was not listed in <see cref="Problem.Measures"/>.
    /// </exception>
    public double[] Measure(Measure measure) => Record([FracNative.Probe.Of($"{measure}", measure)])[0];

    /// <summary>The least and the greatest value at the nodes of the elements, for each of the snapshots.</summary>
    /// <exception cref="InvalidOperationException">The values are complex.</exception>
    public (double[] Min, double[] Max) Extremes()
    {
        double[] both = IsComplex
            ? throw new InvalidOperationException("Complex values have no least and greatest.")
            : Studies.Extremes.Of(evaluator.Basis, result, Tolerance);
        (double[] least, double[] greatest) = (new double[Snapshots.Count], new double[Snapshots.Count]);
        for (int k = 0; k < least.Length; k++)
        {
            (least[k], greatest[k]) = (both[2 * k], both[2 * k + 1]);
        }

        return (least, greatest);
    }

    /// <summary>The distance to a known solution, in L2 and in the H1 seminorm.</summary>
    /// <param name="exact">A function of position and time.</param>
    /// <param name="snapshot">An index into <see cref="Snapshots"/>.</param>
    public (double L2, double H1Seminorm) ErrorAgainst(Field exact, int snapshot)
    {
        ArgumentNullException.ThrowIfNull(exact);
        exact = exact.WithOrders(Orders.Gamma, Orders.Beta);
        return Functions switch
        {
            null => throw new InvalidInputException("exact", "needs a mesh; matrices have no coordinates"),
            TensorSpace box =>
                BoxIntegrals.Errors(box, Nodal(snapshot), exact, result.Times[snapshot], evaluator.Basis.Space.Workers),
            _ => new ErrorNorms(new((FunctionSpace)Functions, Nodal(snapshot)), exact, result.Times[snapshot])
                .Integrate(),
        };
    }

    /// <summary>Each probe's values, for each of the <see cref="Snapshots"/>.</summary>
    internal double[][] Record(IReadOnlyList<Probe> probes)
    {
        Unknown Of(string name, Solution own) =>
            new(name, own.Orders, own.evaluator, own.result.Fields, own.result.Fluxes);
        Unknown[] unknowns =
            Species.Count == 0 ? [Of("u", this)] : [.. Species.Keys.Select(name => Of(name, Species[name]))];
        return ProbeValues.Of(probes, unknowns, result.Times);
    }

    /// <summary>Collective: the same solution, with the values of some probes in <see cref="Probes"/>.</summary>
    internal Solution WithProbes(Probe[] columns)
    {
        if (columns.Length == 0)
        {
            return this;
        }

        (double[][] values, OrderedDictionary<string, IReadOnlyList<double>> byName) = (Record(columns), []);
        for (int i = 0; i < values.Length; i++)
        {
            byName[columns[i].Name] = Array.AsReadOnly(values[i]);
        }

        var copy = (Solution)MemberwiseClone();
        copy.Probes = new ReadOnlyDictionary<string, IReadOnlyList<double>>(byName);
        return copy;
    }

    /// <summary>The same solution, with these <see cref="ProbeErrors"/>.</summary>
    internal Solution WithProbeErrors(IEnumerable<(string Name, double[] Errors)> errors)
    {
        var copy = (Solution)MemberwiseClone();
        copy.ProbeErrors = new ReadOnlyDictionary<string, IReadOnlyList<double>>(
            new OrderedDictionary<string, IReadOnlyList<double>>(errors.Select(each =>
                KeyValuePair.Create(each.Name, (IReadOnlyList<double>)Array.AsReadOnly(each.Errors)))));
        return copy;
    }

    /// <summary>Each probe's values, padded with NaN for the times that the solution did not reach.</summary>
    internal double[][] Record(IReadOnlyList<Probe> probes, int times) => Array.ConvertAll(
        Record(probes), values => (double[])[.. values, .. Enumerable.Repeat(double.NaN, times - Snapshots.Count)]);

    /// <summary>Collective: the solution on this rank's part of the mesh at one output time.</summary>
    internal FiniteElementFunction Function(int snapshot) => Functions!.Show(Nodal(snapshot));

    /// <summary>Collective: the same on the whole mesh.</summary>
    internal FiniteElementFunction WholeFunction(int snapshot) => Space!.Whole.Gather(Function(snapshot).Values);

    /// <summary>The solution of a system.</summary>
    /// <param name="species">That of each species.</param>
    /// <param name="names">Their names, or none for the one unknown of a single equation.</param>
    /// <param name="stoppedAt">The time at which the steps ended early.</param>
    internal static Solution OfSystem(Solution[] species, IEnumerable<string> names, double? stoppedAt)
    {
        Solution first = species[0];
        double[] errors = [.. first.result.Errors.Select((_, k) => species.Max(each => each.result.Errors[k]))];
        bool converged = stoppedAt is null && Array.TrueForAll(species, each => each.Converged);
        MethodResult worst = first.result with { Errors = errors };
        Solution whole = new(first.evaluator, worst, first.Tolerance, first.CodedWarnings, first.Statistics)
        {
            Orders = first.Orders,
            StoppedAt = stoppedAt,
            Species = new OrderedDictionary<string, Solution>(names.Zip(species, KeyValuePair.Create)),
        };
        return whole.With(null, converged, whole.CodedWarnings, whole.Statistics with { IsStepped = true });
    }

    /// <summary>The same values, judged by their total error, which is the largest of any species.</summary>
    internal Solution With(
        double[]? totalErrors, bool converged, IReadOnlyList<Warning> warnings, SolverStatistics cost)
    {
        Solution Copy(Solution own) => new(own.evaluator, own.result, Tolerance, warnings, cost, totalErrors)
        {
            Converged = converged,
            ProbeErrors = own.ProbeErrors,
            Orders = own.Orders,
            StoppedAt = StoppedAt,
            Species = own.Species.Count == 0 ? own.Species : new ReadOnlyDictionary<string, Solution>(
                new OrderedDictionary<string, Solution>(
                    own.Species.Select(each => KeyValuePair.Create(each.Key, Copy(each.Value))))),
        };
        return Copy(this);
    }

    /// <summary>The same values and estimates, with other warnings.</summary>
    internal Solution With(bool converged, IReadOnlyList<Warning> warnings) => With(
        Snapshots is [{ TotalErrorEstimate: not null }, ..]
            ? [.. Snapshots.Select(each => each.TotalErrorEstimate!.Value)]
            : null,
        converged,
        warnings,
        Statistics);

    /// <summary>Collective: the values at this rank's dofs of the space that was solved in.</summary>
    /// <inheritdoc cref="SolutionEvaluator.Nodal"/>
    internal double[] Nodal(int snapshot, double[]? buffer = null, double unit = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(snapshot);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(snapshot, Snapshots.Count);
        return evaluator.Nodal(result.Fields[snapshot], result.Times[snapshot], buffer, unit);
    }

    private double[] Part(int snapshot, int parity) => [.. Nodal(snapshot).Where((_, i) => i % 2 == parity)];
}
