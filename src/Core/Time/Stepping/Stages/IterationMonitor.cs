namespace FracNative.Time;

/// <summary>
/// The convergence test of the stage iteration. With the contraction factor θ = ‖δₖ‖/‖δₖ₋₁‖, it stops when ‖δₖ‖·θ/(1 −
/// θ) ≤ 1. The corrections δ are measured in units of the allowed iteration error.
/// </summary>
/// <param name="tolerance">The allowed iteration error, relative to the solution.</param>
/// <param name="patience">Multiplies the limits on the number of iterations.</param>
internal sealed class IterationMonitor(double tolerance, int patience)
{
    private const int MaxIterations = 30, MaxWithoutProgress = 8, IterationsPerJacobian = 10, MaxNewtonSteps = 40;

    // After a relative change this large, the Jacobian is out of date.
    private const double LargeChange = 0.03;

    // Relative to the smallest correction so far, one below the first is progress, and one above the second divergence.
    private const double Progress = 0.7, Divergence = 1e3;

    // Bounds of the contraction factor, which Anderson mixing makes erratic, and its value before any is seen.
    private const double MinContraction = 0.05, MaxContraction = 0.7, FirstContraction = 0.4;

    // The first Newton steps may overshoot the solution by any factor.
    private const int UncheckedNewtonSteps = 3;

    private int lastProgress, newtonSteps;
    private double previous, least = double.PositiveInfinity;

    /// <summary>The iterations since the last large change.</summary>
    public int Iterations { get; private set; }

    /// <summary>All iterations that have been counted.</summary>
    public int Total { get; private set; }

    public bool NeedsJacobian => Iterations % (patience * IterationsPerJacobian) == 0;

    public bool IsExhausted =>
        Iterations >= patience * MaxIterations || Iterations - lastProgress >= patience * MaxWithoutProgress;

    /// <summary>Forgets the earlier corrections, since the allowed error has changed.</summary>
    public void Rescale() => (previous, least) = (0, double.PositiveInfinity);

    public bool Diverges(double size) =>
        !(size < Divergence * least) || (newtonSteps > UncheckedNewtonSteps && size * tolerance > Divergence);

    /// <summary>Whether the corrections still to come, as a geometric series, are small enough.</summary>
    /// <param name="size">The norm of the latest correction.</param>
    /// <param name="understatement">The factor by which the preconditioner can underestimate a correction.</param>
    public bool HasConverged(double size, double understatement)
    {
        double contraction =
            previous > 0 ? Math.Clamp(size / previous, MinContraction, MaxContraction) : FirstContraction;
        return size * understatement * contraction / (1 - contraction) <= 1;
    }

    /// <summary>Counts an iteration that did not converge.</summary>
    public void Count(double size)
    {
        if (size < Progress * least)
        {
            (lastProgress, least) = (Iterations, size);
        }

        previous = size;
        Iterations++;
        Total++;

        // Far from the solution, each iteration is a Newton step with a new Jacobian.
        if (patience == 1 && !IsExhausted && size * tolerance > LargeChange && ++newtonSteps < MaxNewtonSteps)
        {
            (Iterations, lastProgress) = (0, 0);
        }
    }
}
