namespace FracNative.Time;

/// <summary>A step whose stages are solved, to be accepted or rejected. An error of 1 is the local tolerance.</summary>
/// <param name="Attempt">How many steps from this start were rejected before.</param>
/// <param name="Iterations">The iterations that the stage equations took.</param>
/// <param name="InsideError">The largest error within the step.</param>
/// <param name="ErrorAtOutput">The part of that error that remains at the next output time.</param>
/// <param name="GrowthTime">The time in which a disturbance can grow by e.</param>
internal sealed record Trial(
    double Start, double End, int Attempt, int Iterations, double InsideError, double ErrorAtOutput, double GrowthTime)
{
    public double Step => End - Start;
}

/// <summary>Chooses step sizes: h ← h·Safety·error^(−1/s) for s stages, limited by the growth time.</summary>
/// <param name="tolerance">The local tolerance.</param>
/// <param name="asked">The global tolerance.</param>
internal sealed class StepControl(Schedule schedule, int stages, double tolerance, double asked)
{
    private const double Safety = 0.85;

    // The shortest step, relative to the time since the last start (t = 0 or a switch in the data), and near t = 0
    // relative to the first output time.
    private const double Resolution = 1e-13, ResolutionAtZero = 1e-30;

    // Relative to t: a few ulps, and the shortest first step after a switch.
    private const double TimeRounding = 1e-15, MinFirstStep = 4 * TimeRounding;

    // A first step is at most this fraction of the time to the next output.
    private const double StartShare = 0.1;

    // An output inside a step has the polynomial's whole error, where one at its end has far less.
    private const double InsideWeight = 3;

    // Bounds of the ratio of successive steps, and lower upper bounds after a rejection or many iterations.
    private const double MinRatio = 0.5, MaxRatio = 8, CautiousRatio = 1.2, StrugglingRatio = 0.8;
    private const int ManyIterations = 12, TooManyIterations = 20;

    // The longest step, in growth times. It shrinks with the local tolerance, since no error estimate limits it.
    private readonly double growthSteps = 2 * Math.Pow(tolerance / asked, 0.3);

    /// <summary>The step to try after the stage equations did not converge.</summary>
    public static double AfterDivergence(double step, int attempt) => step * (attempt < 3 ? 0.4 : 0.1);

    /// <summary>The least step size that the time can resolve.</summary>
    public double Shortest(double time) => Math.Max(
        Math.Max(Resolution * (time - schedule.LastStart(time)), TimeRounding * time),
        ResolutionAtZero * schedule.Delay(0));

    public double FirstAttempt(double time, double proposed) => schedule.IsStart(time)
        ? Math.Max(Math.Min(proposed, StartShare * schedule.Delay(time)), MinFirstStep * time)
        : proposed;

    /// <summary>A growth time above this limits neither the step nor a next one of up to twice its size.</summary>
    public double HarmlessGrowthTime(double step, double error) => step * Math.Min(Ratio(error), 2) / growthSteps;

    /// <summary>The shorter step to try instead, or null if this one is accepted.</summary>
    public double? Retry(Trial trial)
    {
        double error = Error(trial), negligible = NegligibleStep(trial.Start);

        // Both tests have slack, since the schedule may stretch a step and the growth time moves with it.
        bool outrunsGrowth = trial.Step > 1.5 * growthSteps * trial.GrowthTime;
        bool inaccurate = error > 1 && trial.Step > 1.2 * negligible;
        if (!outrunsGrowth && !inaccurate)
        {
            return null;
        }

        // At a start the solution goes as t^γ, so the error falls far more slowly than the order says.
        double ratio = schedule.IsStart(trial.Start)
            ? Math.Max(0.7 * Math.Pow(error, -0.7), 1e-3)
            : Math.Max(Ratio(error), 0.1);
        return Math.Min(Math.Max(Math.Min(ratio, 0.8) * trial.Step, negligible), growthSteps * trial.GrowthTime);
    }

    /// <summary>The step to propose after an accepted one.</summary>
    /// <param name="proposed">The size that had been proposed for the accepted step.</param>
    public double Next(Trial trial, double proposed)
    {
        double step = trial.Step, delay = schedule.Delay(trial.End);
        double maxRatio = trial.Iterations > TooManyIterations ? StrugglingRatio
            : trial.Iterations > ManyIterations || trial.Attempt > 0 ? CautiousRatio
            : MaxRatio;
        double next = step * Math.Clamp(Ratio(trial.ErrorAtOutput), MinRatio, maxRatio);
        if (delay <= Schedule.MostStretch * next)
        {
            // Errors die down before a distant output, but not before one within the step.
            double accurateInside = step * Ratio(InsideWeight * trial.InsideError);
            next = Math.Min(next, Math.Max(accurateInside, Schedule.LeastStretch * delay));
        }

        // An easy step that was cut short by an output time or a switch does not reduce the next one.
        if (trial.Attempt == 0 && step < proposed && Error(trial) < 0.3)
        {
            next = Math.Max(next, Math.Min(proposed, 100 * step));
        }

        return Math.Min(next, growthSteps * trial.GrowthTime);
    }

    private double Ratio(double error) => Safety * Math.Pow(error, -1.0 / stages);

    private double Error(Trial trial) =>
        schedule.NextOutput(trial.Start) < trial.End ? InsideWeight * trial.InsideError : trial.ErrorAtOutput;

    // However rough the solution is at a start, a step this short cannot matter at the next output. Elsewhere, a jump
    // that the time cannot resolve is passed, and the global error judges that.
    private double NegligibleStep(double time) => schedule.IsStart(time)
        ? Math.Max(0.01 * tolerance * schedule.Delay(time), MinFirstStep * time)
        : 4 * Shortest(time);
}
