using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>One pass from t = 0 to the end, with steps chosen for a local tolerance.</summary>
internal sealed class Integrator : IDisposable
{
    // Shares of the local tolerance: for the stage equations, and for the rational approximations.
    private const double IterationShare = 0.03, OperatorShare = 0.03;

    private const double LeastOperatorError = 1e-14;

    // The kernel is resolved down to this share of the shortest time to an output, or further.
    private const double ShortestMemory = 1e-8;

    // The first step that is tried, as a fraction of the shortest time to an output.
    private const double FirstStep = 0.01;

    // A collapse is a blow-up if disturbances grow by e within so many of the shortest steps.
    private const double BlowUpSteps = 1e4;

    // The step that solves a linear steady problem, in its time scales, and the share of its iteration.
    private const double EndlessStep = 1e14, EndlessShare = 1e-3;

    private readonly SpeciesEquation[] equations;
    private readonly Schedule schedule;
    private readonly Trajectory path;
    private readonly Predictor predictor;
    private readonly ErrorScales scales;
    private readonly LocalError localError;
    private readonly WindowSearch windows;
    private readonly GrowthRate growth;
    private readonly StepControl control;
    private readonly StepProgress progress = new();
    private readonly FluxRecord fluxes;
    private readonly Settling? settling;
    private readonly double share = IterationShare;

    // The time, the size of the next step and of the last, and the steps taken; an array, to be saved with the rest.
    private readonly double[] clock = new double[4];

    // The time up to which a long trial step has looked ahead.
    private readonly double[] scouted = new double[1];

    // The hints as they were before the step that is being tried, if any.
    private double[][]? earlierHints;

    /// <param name="resolvents">Those of each species.</param>
    /// <param name="fields">Receives the solution at the output times.</param>
    /// <param name="asked">The global tolerance.</param>
    /// <param name="wanted">What to keep of the path, if anything.</param>
    /// <param name="leaps">Whether it is for <see cref="Leap"/>.</param>
    public Integrator(
        SpeciesEquation[] equations,
        Resolvents[] resolvents,
        Schedule schedule,
        FieldStore fields,
        Pass pass,
        double asked,
        PathRequest? wanted,
        bool leaps = false)
    {
        (this.equations, this.schedule, Pass, double tolerance) = (equations, schedule, pass, pass.Tolerance);
        double operatorError = Math.Max(OperatorShare * tolerance, LeastOperatorError);
        (double delay, double end) = schedule.End > 0 ? (schedule.ShortestDelay, schedule.End) : (1, 1);
        (double, double) memory = (delay * Math.Min(operatorError, ShortestMemory), end);
        FractionalOperators[] species =
            [.. equations.Select((each, a) => new FractionalOperators(each, resolvents[a], memory, operatorError))];
        foreach (IGrouping<IOperator, FractionalOperators> same in species.GroupBy(each => each.Equation.Operator))
        {
            same.Key.KeepOnly([.. same.SelectMany(each => each.Shifts)]);
        }

        int stages = tolerance > 1e-6 || leaps ? 4 : tolerance > 1e-9 ? 5 : 6;
        path = new Trajectory(species, new RadauRule(stages));
        path.Start();
        Companion = new Companion(species, path, operatorError, asked, delay);
        scales = new ErrorScales(equations, path.Values, tolerance / asked);
        share = leaps ? EndlessShare : share;
        Solver = new StageSolver(species, path.Rule, share * tolerance, leaps);
        predictor = new Predictor(equations, path, tolerance);
        localError = new LocalError(species, path, scales, tolerance, end);
        (windows, growth) = (new WindowSearch(species, path.Rule), new GrowthRate(species));
        control = new StepControl(schedule, stages, tolerance, asked);
        settling = schedule.TimeScale is { } timeScale ? new Settling(equations, timeScale, asked) : null;
        fluxes = new FluxRecord(species, path.Rule, schedule.Outputs);
        Outputs = new OutputRecord(equations, schedule.Outputs, fields, scales, fluxes, operatorError);
        Record = new PathRecord(equations, wanted, fields);
        NextStep = FirstStep * delay;
    }

    public double Time { get => clock[0]; private set => clock[0] = value; }

    public int Steps { get => (int)clock[3]; private set => clock[3] = value; }

    public Pass Pass { get; }

    /// <summary>Held while the state changes, so that another thread can save it during an attempt.</summary>
    public Lock Gate { get; } = new();

    /// <summary>How often the state has changed.</summary>
    public int Changes { get; private set; }

    public OutputRecord Outputs { get; }

    public PathRecord Record { get; }

    /// <summary>The places in the store of fields that it has filled.</summary>
    public int[] Places => [.. Enumerable.Range(0, Outputs.Done), .. Record.Places];

    public Companion Companion { get; }

    public StageSolver Solver { get; }

    /// <summary>Why the pass ended early, if it did.</summary>
    public string? Failure { get; set; }

    /// <summary>Whether the steps do not get anywhere, which shorter ones would not change.</summary>
    public bool HasStalled => progress.HasStalled;

    public bool IsFinished => Failure is not null || Outputs.Done == schedule.Outputs.Length;

    /// <summary>The numbers that the rest of the pass depends on, as far as the first release had them.</summary>
    public IEnumerable<double[]> Numbers => [clock, scales.Largest, .. Outputs.State];

    /// <summary>
    /// The other such numbers. With their first values a pass goes on rightly, if not with the same steps.
    /// </summary>
    public IEnumerable<double[]> Hints =>
    [
        scouted, scales.Ahead, Companion.State, Solver.Policy.State, progress.State, .. growth.State,
        .. settling is null ? [] : (double[][])[settling.State, schedule.Outputs],
    ];

    /// <summary>The <see cref="Hints"/> after the last finished step.</summary>
    public IEnumerable<double[]> HintsOfLastStep => earlierHints ?? Hints;

    /// <summary>The vectors that the rest of the pass depends on, each with the index of its species.</summary>
    public IEnumerable<(int Species, double[] Vector)> Vectors =>
        [.. predictor.State, .. path.State, .. Companion.Path.State, .. settling?.Vectors ?? []];

    private double NextStep { get => clock[1]; set => clock[1] = value; }

    private double LastStep { get => clock[2]; set => clock[2] = value; }

    /// <summary>Takes one step, or finds that none is possible. A cancelled step leaves the state as it was.</summary>
    public void Step()
    {
        if (Outputs.NextTime == 0)
        {
            Change(() => Outputs.Record(path, Companion, 0, 0));
            return;
        }

        double[][] hints = [.. Hints.Select(hint => hint.ToArray())];
        lock (Gate)
        {
            earlierHints = hints;
        }

        Attempt();
    }

    /// <summary>
    /// Solves a linear steady problem by one endless step, from two starts. They agree only if it has one solution.
    /// </summary>
    public void Leap()
    {
        double end = schedule.Outputs[0] = EndlessStep * schedule.TimeScale!.Value;
        if (Solve(path, end) is null)
        {
            return;
        }

        double[] norms = localError.NormsAtEnd(end);
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            // A species that comes out as zero has no size of its own.
            double size = equation.Space.MaxAbs(path.At(a, 1, Companion.Path.Values[a])) is > 0 and var own ? own : 1;
            Companion.Disturb(a, (value, noise) => value + size * noise);
            scales.Largest[a] =
                Math.Max(scales.Largest[a], norms[a] > 0 ? 0 : equation.Norm(Companion.Path.Values[a], 0));
        }

        if (Solve(Companion.Path, end) is not null)
        {
            Outputs.Record(path, Companion, 0, end);
            Steps = 1;
        }
    }

    public void Dispose() => Solver.Dispose();

    private void Attempt()
    {
        double shortest = control.Shortest(Time), step = Math.Max(control.FirstAttempt(Time, NextStep), 2 * shortest);
        (string? fault, bool diverged) = (null, false);
        if (scouted[0] <= Time && Array.Exists(scales.Ahead, norm => norm > 0))
        {
            // What rose from rest may rise further.
            Array.Clear(scales.Ahead);
            Scout(Time + step);
        }

        for (int attempt = 0; step > shortest; attempt++)
        {
            double end = schedule.EndOfStep(Time, step);
            step = end - Time;

            // Past a switch, or after repeated rejections, the last step says nothing of this one.
            predictor.Guess(step, LastStep, trusted: !schedule.IsStart(Time) && attempt < 2);
            if (Solve(path, end) is not { } iterations)
            {
                (fault, diverged, step) = (Solver.Residual.Fault, true, StepControl.AfterDivergence(step, attempt));
                continue;
            }

            double[] norms = localError.NormsAtEnd(end);
            Trial trial = Assess(end, norms, attempt, iterations);
            if (control.Retry(trial) is { } shorter)
            {
                if (end <= schedule.NextOutput(Time) && scales.Foresee(norms) && scouted[0] <= Time)
                {
                    Scout(end);
                }

                step = shorter;
                continue;
            }

            if (!SolveCompanion(end, attempt))
            {
                (fault, diverged, step) = (Solver.Residual.Fault, true, StepControl.AfterDivergence(step, attempt: 0));
                continue;
            }

            bool stalls = false;
            Change(() =>
            {
                Accept(trial, norms, control.Next(trial, NextStep));
                stalls = progress.Count(Time, trial.Step < 10 * shortest, diverged, schedule.End);
            });
            if (stalls)
            {
                break;
            }

            return;
        }

        bool grows = growth.Time(Solver.Jacobian, Sizes(scales.Largest), 0) < BlowUpSteps * shortest;
        string failure = Failure ?? (HasStalled ? Diagnosis.OfStall(Time, LastStep)
            : Pass.Confirms(Time) ? Diagnosis.OfCollapse(equations, path, Time, fault, grows)
            : Diagnosis.OfLoss(Time));
        Change(() => Failure = failure);
    }

    // All ranks make a change or none does, and nothing cancels it. So no checkpoint holds half a step, and ranks that
    // are cancelled at different points hold the same one.
    private void Change(Action change)
    {
        Workers workers = equations[0].Workers;
        CancellationToken cancellation = workers.Cancellation;
        if (equations[0].Space.Communicator.Any(cancellation.IsCancellationRequested))
        {
            cancellation.ThrowIfCancellationRequested();
            throw new OperationCanceledException("Another rank has been stopped.");
        }

        lock (Gate)
        {
            workers.Cancellation = default;
            try
            {
                change();
                (earlierHints, Changes) = (null, Changes + 1);
            }
            finally
            {
                workers.Cancellation = cancellation;
            }
        }
    }

    private double[] Sizes(double[] norms) => [.. norms.Select((norm, a) => scales.InStep(a, norm))];

    private int? Solve(Trajectory trajectory, double end) => Solver.Solve(
        trajectory, Time, end, norms => localError.AllowedInIteration(end - Time, norms, share, Solver.Jacobian));

    // From rest, an error relative to the solution is relative to nothing. One long step shows its size ahead.
    private void Scout(double reached)
    {
        scouted[0] = schedule.Reach(Time);
        for (double length = scouted[0] - Time, least = length / 100; length > least; length /= 8)
        {
            double end = Math.Min(Time + length, scouted[0]);
            if (end <= reached)
            {
                return;
            }

            predictor.Guess(end - Time, LastStep, trusted: false);
            if (Solve(path, end) is not null)
            {
                scales.Foresee(localError.NormsAtEnd(end));
                return;
            }
        }
    }

    private Trial Assess(double end, double[] norms, int attempt, int iterations)
    {
        (double step, RadauRule lower) = (end - Time, Companion.Path.Rule);
        double[] allowed = localError.Allowed(step, norms, Solver.Jacobian);
        double inside = localError.DefectError(lower, allowed);
        double growthTime = growth.Time(Solver.Jacobian, Sizes(norms), control.HarmlessGrowthTime(step, inside));
        double carried = localError.PropagatedError(step, schedule.Delay(Time), growthTime, Solver, allowed);
        double hidden = Math.Max(
            schedule.IsStart(Time) ? 0 : localError.JumpError(predictor.Last, step / LastStep, lower, allowed),
            windows.Error(path, Solver, Time, end, allowed, Steps));
        double lasting = Math.Max(Math.Min(inside, carried), hidden);
        return new Trial(Time, end, attempt, iterations, Math.Max(inside, hidden), lasting, growthTime);
    }

    private bool SolveCompanion(double end, int attempt)
    {
        Companion.Guess();
        if (Solve(Companion.Path, end) is not null)
        {
            return true;
        }

        if (attempt > 0 && Companion.MayBeGivenUp(Time))
        {
            Companion.GiveUp(Time);
        }

        return false;
    }

    private void Accept(Trial trial, double[] norms, double next)
    {
        (double step, double end, double distance) = (trial.Step, trial.End, Companion.Measure(scales, norms));
        double error = distance + trial.InsideError * Pass.Tolerance;
        Action keepSamples = Record.Write(path, Solver.Residual, Time, end, error, isLast: end >= schedule.End);
        Outputs.Record(path, Companion, Time, end);
        keepSamples();
        path.Advance(step);
        fluxes.Advance(step);
        Companion.Advance(Time, end, distance);
        scales.Observe(norms);
        predictor.KeepStep();
        Solver.Policy.Accept(step);
        (Time, LastStep, NextStep, Steps) = (end, step, next, Steps + 1);
        if (settling is not null)
        {
            Settle(norms);
        }
    }

    // The output comes one step after the solution has settled, or the search is given up.
    private void Settle(double[] norms)
    {
        if (IsFinished)
        {
            bool isSettled = Failure is not null || (Steps <= Settling.MostSteps && Time < 1e39 * schedule.TimeScale);
            progress.HasStalled |= !isSettled;
            Outputs.AddError(isSettled ? settling!.Movement : 1);
            return;
        }

        double[] sizes = [.. norms.Select((norm, a) => scales.Of(a, norm))];
        if (settling!.Observe(Time, path.Values, sizes, Solver.Jacobian.FastestRate) || Steps >= Settling.MostSteps)
        {
            schedule.Outputs[0] = Math.Min(schedule.Outputs[0], Time + Math.Min(LastStep, NextStep));
        }
    }
}
