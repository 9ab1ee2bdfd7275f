using FracNative.Discretisation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A solution by the contour quadrature.</summary>
internal static class ContourSolution
{
    public static Solution Of(DiscreteSolve solve, DiscreteSystem system)
    {
        (Problem problem, SolverOptions options, _) = solve.Request;
        (var orders, var tolerances, Reporter reporter) =
            (Orders.Of(problem), Tolerances.For(system, options.Tolerance), solve.Reporter);
        DuhamelTerms duhamel = DuhamelBuilder.Build(system, solve.Times, [orders], tolerances, reporter);
        (List<double[]> fields, MethodResult result, SincOptions used) = SincMethod.Solve(
            new TimeGrid(duhamel, solve.Times), orders, tolerances, options, solve.WholeCopies, reporter);
        if (duhamel.Fluxes is not null)
        {
            // The contour is chosen for the L2 norm, which says little of a flux. A projection costs little beside it.
            result = result with { Fluxes = new ProjectedModel(solve, system, null).Evaluate(orders).Fluxes };
        }

        string? cause = options.Sinc.IsPrescribed ? "The values given under solver.sinc were used as they are." : null;
        SolverStatistics cost = solve.Statistics(system) with { Sinc = used };
        return new Solution(
            new SolutionEvaluator(duhamel, fields),
            result,
            options.Tolerance,
            [.. reporter.Warnings, .. tolerances.Check(result, duhamel, cause)],
            cost)
        {
            Orders = orders,
        };
    }
}
