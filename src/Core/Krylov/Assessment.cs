using FracNative.Evolution;

namespace FracNative.Krylov;

/// <summary>The solution's norm and errors at each time of a schedule.</summary>
/// <param name="Parts">One per term.</param>
/// <param name="Norms">‖u‖.</param>
/// <param name="Floors">The error that no larger space would remove.</param>
/// <param name="Errors">The whole error.</param>
internal sealed record Assessment(Approximation[] Parts, double[] Norms, double[] Floors, double[] Errors)
{
    public double[] Scales { get; } = Schedule.ErrorScales(Norms, Errors);

    /// <summary>The largest of some errors over the output times, on the tolerance's scale.</summary>
    public double Worst(Schedule schedule, double[] errors)
    {
        double worst = 0;
        foreach (int k in schedule.Outputs)
        {
            worst = Math.Max(worst, Outcome.Relative(errors[k], Scales[k]));
        }

        return worst;
    }
}
