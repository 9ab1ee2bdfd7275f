using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A linear problem on a subspace that meets the tolerance for its orders, or for a range of them.</summary>
internal sealed class ProjectedModel : IDiscreteModel
{
    // Over a range the tolerance is checked on a grid of parameters, and this leaves room between its points.
    private const double RangeMargin = 0.4;

    private readonly Tolerances tolerances;
    private readonly WarningList warnings;
    private readonly Projection projection;
    private readonly TimeGrid timeGrid;
    private readonly SolutionEvaluator evaluator;
    private readonly ProjectedFluxes? fluxes;
    private readonly Func<Orders, Outflows>? ownFluxes;
    private readonly ProjectionEstimate? known;

    /// <param name="earlier">A model whose subspace is taken over, and extended, if it has the same data.</param>
    public ProjectedModel(DiscreteSolve solve, DiscreteSystem system, ProjectedModel? earlier)
    {
        (double[] times, ParameterBox? box) = (solve.Times, solve.Request.Box);
        (SolverOptions options, warnings) = (solve.Request.Options, solve.Reporter.Warnings);
        tolerances = Tolerances.For(system, options.Tolerance) with
        {
            MayStep = system.Functions is not null && options.Method != Method.Sinc,
        };
        double first = box is null ? 0 : Array.Find(times, time => time > 0);
        double[] checkedTimes =
            first > 0 ? TimeGrid.SortedDistinct([.. times, .. Vectors.LogSpaced(first, times[^1], 3)]) : times;
        Orders[] cases = [.. box?.Grid() ?? [Orders.Of(solve.Request.Problem)]];
        var reduction = new ModelReduction(cases, checkedTimes, box is null ? 1 : RangeMargin, solve.Reporter);
        (projection, timeGrid, known) =
            reduction.Build(system, times, tolerances, earlier?.tolerances == tolerances ? earlier.projection : null);
        (timeGrid, known) = box is null ? (timeGrid, known) : (new TimeGrid(projection.DuhamelTerms, times), null);
        IBasis basis = projection.Basis();
        (evaluator, fluxes) = earlier?.projection == projection && earlier.evaluator.Basis.Vectors.Count == basis.Count
            ? (earlier.evaluator, earlier.fluxes)
            : (new SolutionEvaluator(projection.DuhamelTerms, basis), ProjectedFluxes.Of(projection));
        ownFluxes = fluxes?.At(times);
        Statistics = solve.Statistics(system);
    }

    public SolverStatistics Statistics { get; }

    public bool IsOf(DiscreteSystem system) => ReferenceEquals(projection.DuhamelTerms.System, system);

    public Solution Evaluate(Orders orders, double[]? times = null)
    {
        DuhamelTerms duhamel = projection.DuhamelTerms;
        MethodResult result = projection.Evaluate(times is null ? timeGrid : new(duhamel, times), orders, known) with
        {
            Fluxes = (times is null ? ownFluxes : fluxes?.At(times))?.Invoke(orders),
        };
        return new(evaluator, result, tolerances.Asked, [.. warnings, .. tolerances.Check(result, duhamel)], Statistics)
        {
            Orders = orders,
        };
    }

    /// <summary>The probes' values, without the cost of an error estimate.</summary>
    public double[][] Probe(Orders orders, IReadOnlyList<Probe> probes)
    {
        Unknown unknown = new("u", orders, evaluator, projection.Fields(timeGrid, orders), ownFluxes?.Invoke(orders));
        return ProbeValues.Of(probes, [unknown], timeGrid.OutputTimes, repeats: true);
    }
}
