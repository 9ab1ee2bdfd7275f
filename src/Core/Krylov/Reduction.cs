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
        for (Run run = problem.Run; ; run = run with { Utmost = true })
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
            if (worst <= run.Tolerance || !method.Economises || excitation.LimitsHit.Count > 0)
            {
                return (method.Projection, schedule, last);
            }
        }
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
}
