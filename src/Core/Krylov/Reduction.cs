using FracNative.Evolution;
using FracNative.Problems;

namespace FracNative.Krylov;

/// <summary>Builds one projection that meets a tolerance for several sets of orders.</summary>
internal static class Reduction
{
    // Many times cost more to assess than a cycle of solves, and a few of them need nearly the same space.
    private const int TimesOfFirstPass = 24;

    /// <summary>Returns the projection, its schedule for the times, and the assessment of the last case.</summary>
    public static (Projection Projection, Schedule Schedule, Assessment Last) Build(
        AssembledProblem problem, IReadOnlyList<Orders> cases, double[] times, double margin)
    {
        Attempt usual = Try(problem, problem.Run, cases, times, margin), best = usual;
        if (usual.Worst > problem.Run.Tolerance && usual.CouldImprove)
        {
            Attempt utmost = Try(problem, problem.Run with { Utmost = true }, cases, times, margin);
            best = utmost.Worst < usual.Worst ? utmost : usual;
        }

        return (best.Projection, best.Schedule, best.Last);
    }

    private static Attempt Try(
        AssembledProblem problem, Run run, IReadOnlyList<Orders> cases, double[] times, double margin)
    {
        Excitation excitation = problem.Excite(run, cases);
        using var method = new KrylovMethod(run, excitation);
        if (times.Length > 2 * TimesOfFirstPass)
        {
            var few = new Schedule(excitation, Schedule.Thin(times, TimesOfFirstPass));
            Converge(method, few, cases, 0.7 * margin * run.Tolerance);
        }

        var schedule = new Schedule(excitation, times);
        (Assessment last, double worst) = Converge(method, schedule, cases, margin * run.Tolerance);
        bool couldImprove = method.Economises && excitation.LimitsHit.Count == 0;
        if (Array.Exists(method.Projection.Spaces, space => space.Size >= KrylovMethod.LargestSpace))
        {
            excitation.LimitsHit.Add($"The Krylov space reached its limit of {KrylovMethod.LargestSpace} vectors; "
                + "lower the contrast in the coefficients, or ask for a looser tolerance.");
        }

        return new Attempt(method.Projection, schedule, last, worst, couldImprove);
    }

    private static (Assessment Last, double Worst) Converge(
        KrylovMethod method, Schedule schedule, IReadOnlyList<Orders> cases, double tolerance)
    {
        Assessment? last = null;
        double worst = 0;
        foreach (Orders orders in cases)
        {
            last = method.Converge(schedule, orders, tolerance);
            worst = Math.Max(worst, last.Worst(schedule, last.Errors));
        }

        return (last!, worst);
    }

    private sealed record Attempt(
        Projection Projection, Schedule Schedule, Assessment Last, double Worst, bool CouldImprove);
}
