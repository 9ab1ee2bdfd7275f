namespace FracNative.Time;

/// <summary>
/// One integration over the whole time interval. It is repeated with a tighter local tolerance until the global error
/// meets the tolerance asked for, and until a failure comes at the same time twice.
/// </summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Tolerance">Its local tolerance.</param>
/// <param name="EarlierError">The global error of the pass before.</param>
/// <param name="EarlierSteps">The steps of all passes before.</param>
/// <param name="EarlierFailure">The time at which the pass before failed, or 0.</param>
/// <param name="EarlierLoss">The time at which it lost all digits, or 0.</param>
internal sealed record Pass(
    int Number,
    double Tolerance,
    double EarlierError,
    int EarlierSteps,
    double EarlierFailure = 0,
    double EarlierLoss = 0)
{
    private const int MaxPasses = 5;

    // Lower bounds of the local tolerance: relative to the global one, and absolute.
    private const double MinFraction = 1e-7, MinTolerance = 2e-13;

    // A further pass aims at this share of the global tolerance, and tightens its own by a factor within these bounds.
    private const double Aim = 0.3, MinFactor = 1e-3, MaxFactor = 0.3;

    // The factor for a pass that has to confirm a failure, or that tightening does not help.
    private const double CheckFactor = 1e-2;

    // An error above this is no longer proportional to the tolerance.
    private const double Saturated = 0.1;

    public static Pass First(double asked) => new(1, asked, double.PositiveInfinity, 0);

    /// <summary>Whether a failure at this time is the equation's own, and not one of steps that are too long.</summary>
    public bool Confirms(double failure) =>
        failure == 0 || Math.Abs(failure - EarlierFailure) <= (1e-3 + 300 * Tolerance) * failure || Number == 1;

    /// <summary>The pass with a tighter tolerance, or null if none is needed or none would help.</summary>
    /// <param name="asked">The global tolerance.</param>
    /// <param name="end">The last output time.</param>
    public Pass? Next(double asked, Integrator run, double end)
    {
        double failure = run.Failure is null ? 0 : run.Time, loss = run.Companion.IsLost ? run.Companion.PartedAt : 0;
        double error = Math.Max(run.Outputs.WorstError, loss > 0 && failure == 0 ? 1 : 0);
        bool doubtsFailure = failure > 0 && !run.HasStalled && (Number == 1 || !Confirms(failure));
        bool isErratic = error > 0.5 * EarlierError && error < Saturated;
        double factor =
            Math.Clamp(Aim * asked / error, MinFactor, doubtsFailure || isErratic ? CheckFactor : MaxFactor);
        double least = Math.Max(MinFraction * asked, MinTolerance), tighter = Math.Max(least, Tolerance * factor);

        // In chaos, each further digit buys the same time.
        double gain = (loss - EarlierLoss) / Math.Log(Math.Max(MinFactor, Aim * asked));
        bool isHopeless =
            EarlierLoss > 0 && loss > 1.15 * EarlierLoss && loss + gain * Math.Log(least / Tolerance) < end;
        bool stalls = isErratic && Tolerance < MinFactor * asked;
        bool helps = error > asked && !stalls && !isHopeless && !run.HasStalled;
        double missed = error > asked ? error : double.PositiveInfinity;
        return (helps || doubtsFailure) && Number < MaxPasses && tighter <= 0.5 * Tolerance
            ? new Pass(Number + 1, tighter, missed, EarlierSteps + run.Steps, failure, loss)
            : null;
    }
}
