using FracNative.Discretisation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>Builds one projection that meets a tolerance for several sets of orders, at some times.</summary>
/// <param name="margin">The share of the tolerance to aim for.</param>
internal sealed class ModelReduction(IReadOnlyList<Orders> cases, double[] times, double margin, Reporter reporter)
{
    // Many times cost more to assess than a cycle of solves, and a few of them need nearly the same space.
    private const int TimesOfFirstPass = 24;

    // The error of a flux lies well below its bound, so a small miss is not worth a warning.
    private const double FluxMargin = 100;

    /// <summary>Returns the projection, its grid for the times, and the error estimate of the last case.</summary>
    /// <param name="earlier">One to extend, if its terms still hold. If it then misses, the work starts afresh.</param>
    public (Projection Projection, TimeGrid TimeGrid, ProjectionEstimate Last) Build(
        DiscreteSystem system, double[] outputTimes, Tolerances tolerances, Projection? earlier)
    {
        Attempt Fresh(Tolerances own) => Try(
            new(DuhamelBuilder.Build(system, outputTimes, cases, own, reporter, toExpand: true), own.Expansion), own);
        bool canReuse = earlier?.DuhamelTerms.Serves(system, outputTimes, cases) == true;
        Attempt? best = canReuse ? Try(earlier!, tolerances) : null;
        if (best is null || best.Worst > tolerances.Relative)
        {
            best = Fresh(tolerances);
            if (best.Worst > tolerances.Relative && best.CouldImprove)
            {
                Attempt retry = Fresh(tolerances with { IsRetry = true });
                best = retry.Worst < best.Worst ? retry : best;
            }
        }

        if (best.FluxError > FluxMargin * tolerances.Relative)
        {
            reporter.Warnings.Add("flux_rounding", FormattableString.Invariant(
                $"Rounding limits the fluxes to an estimated relative error of {best.FluxError:0.0e+00}."));
        }

        return (best.Projection, best.TimeGrid, best.Last);
    }

    private static (ProjectionEstimate Last, double Worst) Converge(
        ProjectionGrowth growth, TimeGrid timeGrid, IReadOnlyList<Orders> some, double tolerance)
    {
        ProjectionEstimate? last = null;
        double worst = 0;
        foreach (Orders orders in some)
        {
            last = growth.Converge(timeGrid, orders, tolerance);
            worst = Math.Max(worst, last.Worst(timeGrid, last.Errors));
        }

        return (last!, worst);
    }

    private Attempt Try(Projection projection, Tolerances tolerances)
    {
        (DuhamelTerms duhamel, double target) = (projection.DuhamelTerms, margin * tolerances.Relative);
        reporter.Warnings.AddRange(duhamel.Warnings);
        var growth = new ProjectionGrowth(projection, tolerances, reporter);
        if (times.Length > 2 * TimesOfFirstPass)
        {
            Converge(growth, new TimeGrid(duhamel, TimeGrid.Thin(times, TimesOfFirstPass)), cases, 0.7 * target);
        }

        var timeGrid = new TimeGrid(duhamel, times);
        (ProjectionEstimate last, double worst) = Converge(growth, timeGrid, cases, target);
        double fluxError = 0;
        if (duhamel.Fluxes is not null)
        {
            var some = new TimeGrid(duhamel, TimeGrid.Thin(times, 2 * TimesOfFirstPass));
            fluxError = ConvergeOutflow(projection, growth, some, target);
            last = projection.EstimateError(timeGrid, cases[^1], last);
        }

        duhamel.System.Operator.KeepOnly([]);

        // A retry could refine the solves, or sample the data more finely.
        bool couldImprove = duhamel.LimitsHit.Count == 0 && (Array.Exists(projection.Terms, term => !term.IsRefined)
            || duhamel.Terms.Count == 0 || duhamel.Terms.Exists(term => !term.Profile.IsConstant));
        if (Array.Exists(projection.Terms, term => term.IsFull))
        {
            string cure = duhamel.Oscillates
                ? "waves with gamma near 2 keep their fine detail, so smooth the data"
                : "lower the contrast in the coefficients";
            duhamel.LimitsHit.Add($"The Krylov space reached its limit of {KrylovExpansion.LargestSize} vectors; "
                + $"{cure}, or ask for a looser tolerance.");
        }

        return new Attempt(projection, timeGrid, last, worst, fluxError, couldImprove);
    }

    // Fluxes need z = K·L^β(u − ℓ). Near equilibrium its error is measured by what the slowest mode would carry.
    private double ConvergeOutflow(Projection projection, ProjectionGrowth growth, TimeGrid timeGrid, double tolerance)
    {
        Func<double[], TimeGrid> forOutflow = timeGrid.ForOutflow();
        double worst = 0;
        foreach (Orders orders in cases)
        {
            double rate = double.IsFinite(projection.Lowest) ? orders.Rate(projection.Lowest) : 0;
            double[] scales = projection.EstimateError(timeGrid, orders).Scales;
            TimeGrid outflow = forOutflow(Array.ConvertAll(scales, scale => rate * scale));
            worst = Math.Max(worst, Converge(growth, outflow, [orders], tolerance).Worst);
        }

        return worst;
    }

    private sealed record Attempt(
        Projection Projection,
        TimeGrid TimeGrid,
        ProjectionEstimate Last,
        double Worst,
        double FluxError,
        bool CouldImprove);
}
