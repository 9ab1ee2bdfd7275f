using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Time;

/// <summary>What the steps found.</summary>
/// <param name="Species">For each species its result, and the vectors that it refers to.</param>
/// <param name="Path">The samples along the path, if they were asked for.</param>
/// <param name="Switches">The times at which some data jumps or has a kink.</param>
/// <param name="Steps">The steps of all passes.</param>
/// <param name="StoppedAt">The time beyond which no step was possible.</param>
/// <param name="Work">The work done with Newton matrices, which the operator does not count.</param>
internal sealed record SteppingResult(
    (MethodResult Result, IReadOnlyList<double[]> Vectors)[] Species,
    PathRecord Path,
    double[] Switches,
    int Steps,
    double? StoppedAt,
    (int Factorizations, int Solves) Work);

/// <summary>Steps through the time interval, and again with shorter steps if the global error needs it.</summary>
internal sealed class SteppingMethod(
    SpeciesEquation[] equations, Tolerances tolerances, SolverOptions options, Reporter reporter)
{
    // A pilot's local tolerance, at least. Its steps are as short for a growth as those of a pass tightened by this.
    private const double PilotTolerance = 1e-3, PilotTightening = 10;

    private (int Factorizations, int Solves) work;

    /// <summary>Whether the steps go on until the solution has settled, which is then the one output.</summary>
    public bool IsSteady { get; init; }

    /// <summary>What to keep of the path, if anything.</summary>
    public PathRequest? PathWanted { get; init; }

    private bool IsPilot => PathWanted is { IsPilot: true };

    /// <param name="solve">Which solve of the run this is, for its checkpoint.</param>
    public SteppingResult Solve(int solve)
    {
        try
        {
            return Integrate(solve);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string folder = options.CheckpointFolder ?? Path.GetTempPath();
            throw new SolverException($"The fields so far cannot be kept in {folder}: {failure.Message}", failure);
        }
    }

    private SteppingResult Integrate(int solve)
    {
        Schedule? given = IsSteady ? null : new Schedule(equations);
        double tolerance = tolerances.Relative;
        Checkpoint? checkpoint = options.CheckpointFolder is null
            ? null
            : new Checkpoint(options, solve, equations, IsSteady ? -tolerance : tolerance);
        int stored = equations[0].Data.Times.Length + (PathWanted is null ? 0 : PathRecord.Period(equations));
        FieldStore fields =
            checkpoint?.Fields ?? FieldStore.Temporary(Array.ConvertAll(equations, each => each.Rows), stored);
        tolerance = IsPilot ? Math.Max(tolerance, PilotTolerance) : tolerance;
        reporter.Stage(Reporter.Factoring);
        Dictionary<IOperator, Resolvents> byOperator = equations.GroupBy(each => each.Operator)
            .ToDictionary(same => same.Key, same => new Resolvents(same.Key, same.Any(each => each.Diffuses)));
        Resolvents[] resolvents = Array.ConvertAll(equations, each => byOperator[each.Operator]);
        double asked = IsPilot ? PilotTightening * tolerance : tolerance;
        Schedule NewSchedule() => given ?? new Schedule(TimeScale(resolvents));
        Integrator Start(Pass pass, bool leaps = false) =>
            new(equations, resolvents, NewSchedule(), fields, pass, asked, PathWanted, leaps);

        Integrator? run = options.Resume ? Resume(checkpoint, solve, pass => Start(pass)) : null;
        try
        {
            if (run is null && IsSteady && equations[0].Reactions.IsLinear)
            {
                (run = Start(Pass.First(tolerance), leaps: true)).Leap();
                run = run.IsFinished && run.Outputs.WorstError <= tolerance ? run : Retire(run);
            }

            run ??= Start(Pass.First(tolerance));
            while (Finish(run, checkpoint) is { } tighter)
            {
                // Two passes need not be in memory at once.
                run = Retire(run);
                run = Start(tighter);

                // This pass overwrites the fields, so no state of the last may stay in either slot.
                checkpoint?.Save(run);
                checkpoint?.Save(run);
            }
        }
        finally
        {
            Retire(run);
        }

        Array.ForEach([.. byOperator.Keys], op => op.KeepOnly([]));
        Explain(run);
        return new SteppingResult(
            [.. equations.Select((_, a) => run.Outputs.Of(a))],
            run.Record,
            given?.Switches ?? [],
            run.Pass.EarlierSteps + run.Steps,
            run.Failure is null ? null : run.Time,
            work);
    }

    // The slowest time of diffusion and decay.
    private double TimeScale(Resolvents[] resolvents) => equations
        .Select((each, a) => each.Orders.Decay + (each.Diffuses ? each.Orders.Rate(resolvents[a].Lower) : 0))
        .Where(rate => rate > 0).Select(rate => 1 / rate).DefaultIfEmpty(1).Max();

    private Integrator? Retire(Integrator? run)
    {
        run?.Dispose();
        (int factorizations, int solves) = run?.Solver.Work ?? default;
        work = (work.Factorizations + factorizations, work.Solves + solves);
        return null;
    }

    private Integrator? Resume(Checkpoint? checkpoint, int solve, Func<Pass, Integrator> start)
    {
        Integrator? saved = checkpoint?.Load(start);
        if (checkpoint is { WasInOtherSpace: true })
        {
            reporter.Warnings.Add(
                Checkpoint.Restarted,
                "The checkpoint was saved in another function space, by an earlier version or on other ranks, so its "
                + "round started again.");
        }
        else if (saved is null && solve == 0)
        {
            reporter.Warnings.Add(
                "no_checkpoint", "There was no checkpoint to resume from, so the run started at t = 0.");
        }

        return saved;
    }

    // Returns the pass that has to follow, if any. A pass that has lost all digits is finished only if it is the last.
    private Pass? Finish(Integrator run, Checkpoint? checkpoint)
    {
        string stage = run.Pass.Number == 1
            ? "Stepping in time"
            : Invariant($"Stepping again for a smaller error, pass {run.Pass.Number}");
        double end = IsSteady ? 0 : equations[0].Data.Times[^1];
        Pass? Next() => IsPilot ? null : run.Pass.Next(tolerances.Relative, run, end);

        // A launcher kills the ranks a second after its signal, when this thread may still be in a solve.
        CancellationToken cancellation = equations[0].Workers.Cancellation;
        using CancellationTokenRegistration onCancel = cancellation.Register(() => checkpoint?.SaveLastStep(run));
        try
        {
            while (!run.IsFinished && !(run.Companion.IsLost && !IsSteady && Next() is not null))
            {
                double? fraction = IsSteady ? null : run.Time > 0 ? run.Time / end : 0;
                options.Progress?.Report(new SolverProgress(stage, fraction) { Time = run.Time });
                cancellation.ThrowIfCancellationRequested();
                run.Step();
                if (checkpoint is not null && (run.IsFinished || checkpoint.IsDue))
                {
                    checkpoint.Save(run);
                }
            }
        }
        catch (OperationCanceledException)
        {
            checkpoint?.SaveLastStep(run);
            throw;
        }

        return Next();
    }

    private void Explain(Integrator run)
    {
        OutputRecord outputs = run.Outputs;
        if (outputs.WorstError > tolerances.Relative)
        {
            double time = outputs.FirstTimeAbove(tolerances.Relative);
            string cause = equations.SelectMany(each => each.Data.LimitsHit).FirstOrDefault() ?? (
                !IsSteady ? Invariant($"From t = {time:G6} on, the dynamics amplify errors beyond what shorter steps ")
                    + "remove; rounding alone may be enough. Ask for earlier times or a looser tolerance."
                : run.HasStalled
                ? Invariant($"The solution had not settled by t = {time:G3}, after {run.Steps} steps, ")
                    + "and the result is its state then. It may oscillate or grow for ever; give times to see it."
                : "Which steady state the initial data leads to depends on errors that shorter steps do not remove.");
            reporter.Warnings.Add(tolerances.Miss(outputs.WorstError, cause));
        }

        if (run.Failure is { } failure)
        {
            reporter.Warnings.Add("stopped_early", failure);
        }
    }
}
