using System.Diagnostics;
using FracNative.Discretisation;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Chooses the function space. For an accuracy, each round solves in a graded space and in a richer one, and refines
/// by their difference until that is small enough. For an estimate alone, one round compares the problem's own space.
/// </summary>
internal sealed class AccuracyLoop
{
    private const int MostRounds = 40;
    private const int RoundsWithoutGain = 5;

    // The shares of the accuracy that the method may take in the space that is kept, and in its reference.
    private const double ToleranceShare = 0.1, ReferenceShare = 0.05;

    // In a solid, the sparse form would spend minutes and not get below this.
    private const double BeyondSparseSolids = 1e-5;

    private readonly Problem problem;
    private readonly SolverOptions options;
    private readonly IReadOnlyList<Orders> cases;
    private readonly Func<IDiscreteSpace?, SolverOptions, PathRequest?, IDiscreteModel> solve;
    private readonly Workers workers;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly HashSet<Warning> runWarnings = [];
    private SolverStatistics? spent;
    private Action<IDiscreteModel>? finished;
    private Func<double, Workers, ISpaceSequence>? onBox;
    private double delay;

    private AccuracyLoop(
        Problem problem,
        SolverOptions options,
        IReadOnlyList<Orders> cases,
        Func<IDiscreteSpace?, SolverOptions, PathRequest?, IDiscreteModel> solve,
        CancellationToken cancellation)
    {
        this.problem = problem;
        this.options = options;
        this.cases = cases;
        this.solve = solve;
        workers = new Workers(options.Threads, cancellation);
        delay = ShortestDelay([]);
    }

    private bool HasReactions => problem.Coupled is not null;

    private Func<double, double> FrontWidth => field ??= LayerWidths.OfReactions(problem, cases);

    /// <summary>Solves a problem in the space that its keys ask for.</summary>
    /// <param name="cases">The orders at which the accuracy is to hold.</param>
    /// <param name="solve">Solves in a space; null stands for the problem's own.</param>
    /// <param name="finished">Told of the best result so far: after each round, and before an estimate.</param>
    /// <param name="onBox">Makes the spaces of the diagonal form for a delay, if it may apply.</param>
    public static IDiscreteModel Run(
        Problem problem,
        SolverOptions options,
        IReadOnlyList<Orders> cases,
        Func<IDiscreteSpace?, SolverOptions, PathRequest?, IDiscreteModel> solve,
        Action<IDiscreteModel>? finished,
        Func<double, Workers, ISpaceSequence>? onBox,
        CancellationToken cancellation)
    {
        if (!options.MeasuresTotalError)
        {
            return solve(null, options, null);
        }

        var loop = new AccuracyLoop(problem, options, cases, solve, cancellation)
        {
            finished = finished,
            onBox = onBox,
        };
        return options.Accuracy is { } accuracy ? loop.Reach(accuracy) : loop.Estimate();
    }

    /// <summary>What is left of an accuracy for the comparison, beside an error that all spaces share.</summary>
    public static double TargetFor(double accuracy, IReadOnlyList<Orders> cases, double startError)
    {
        // Between the orders that are checked, the error may be a little larger.
        double allowed = cases.Count > 1 ? 0.8 * accuracy : accuracy;

        // Far below what the start mesh leaves, a better space gains nothing.
        return startError < 0.9 * allowed ? allowed - startError : startError;
    }

    private IDiscreteModel Estimate()
    {
        IDiscreteModel model = Solve(null, options.Tolerance, "", PathAfter(null));
        Solution first = model.Evaluate(cases[0]);
        finished?.Invoke(model);
        delay = ShortestDelay(first.Switches);
        try
        {
            (MacroMesh macro, double unseen, _, _) = StartMesh.Nested(problem, cases, delay, workers.Cancellation);
            var strategy = new RefinementStrategy(macro, macro.Widths(cases, delay), problem.Degree, null);
            FunctionSpace rich = strategy.Spaces(options.MeshRanks).Reference;
            RoundCost.Announce(problem, options, null, rich);
            IDiscreteModel reference =
                Solve(rich, options.Tolerance / 10, "Estimating the total error: ", PathAfter(model));
            var comparison = new MeshComparison(first.Space!, rich, macro.Parents);
            EstimatedModel estimated = Compare(model, reference, comparison);
            double safety = strategy.Trace(comparison.Field);
            estimated = estimated with { Safety = safety, StartError = unseen, Statistics = Cost(model) };
            return estimated;
        }
        catch (Exception failure) when (failure is SolverException or OutOfMemoryException)
        {
            return new UnestimatedModel(
                model, new Warning("not_estimated", $"The total error could not be estimated. {failure.Message}"));
        }
    }

    // The diagonal form goes first where it applies. If it misses, the sparse form tries too, and the better is kept.
    private EstimatedModel Reach(double accuracy)
    {
        PathFitting Fit(StartMesh start) => new PathFitting(start.Macro, cases, FrontWidth, start.Degree, delay)
            .Run(space => Pilot(space, accuracy), options.MeshRanks);
        EstimatedModel OnMesh() => Reach(
            accuracy,
            () => new MeshSequence(problem, options, cases, delay, HasReactions ? Fit : null, workers.Cancellation));
        if (OnBox(accuracy) is not { } first)
        {
            return OnMesh();
        }

        // What limits the solves, such as a source of too many terms, limits those of either form.
        if (first.WorstError <= (problem.Mesh!.Dimension == 3 ? Math.Max(accuracy, BeyondSparseSolids) : accuracy)
            || (first.WorstAlgebraicError > 0.5 * first.WorstError && !first.Statistics.IsStepped))
        {
            return first;
        }

        options.Progress?.Report(new SolverProgress("The diagonal form gets no further, so the sparse form starts", 0)
        {
            IsRemark = true,
        });

        // With reactions, the later estimate may contradict the earlier one.
        bool IsBetter(EstimatedModel other) => HasReactions || other.WorstError + other.StartError < first.WorstError;
        Action<IDiscreteModel>? told = finished;
        finished = model => told?.Invoke(IsBetter((EstimatedModel)model) ? model : first);
        try
        {
            return OnMesh() is var second && IsBetter(second) ? second : first with { Statistics = Cost(first.Model) };
        }
        catch (Exception failure) when (failure is SolverException or OutOfMemoryException)
        {
            return first;
        }
    }

    // Null where the diagonal form does not apply. Bad input is left to the sparse form to report.
    private EstimatedModel? OnBox(double accuracy)
    {
        try
        {
            return onBox is null ? null : Reach(accuracy, () => onBox(delay, workers));
        }
        catch (Exception failure) when (failure is NotSeparableException or SolverException or OutOfMemoryException
            or InvalidInputException { Key: not Checkpoint.Key })
        {
            return null;
        }
    }

    /// <param name="start">Makes the first spaces, for the present delay.</param>
    private EstimatedModel Reach(double accuracy, Func<ISpaceSequence> start)
    {
        double tolerance = ToleranceFor(accuracy);
        ISpaceSequence spaces = start();
        IDiscreteModel? richer = null;
        EstimatedModel? best = null;
        (string? limit, string place, double least) = (null, "", double.PositiveInfinity);
        for (int round = 1, gained = 1; round <= MostRounds && round - gained <= RoundsWithoutGain; round++)
        {
            SpacePair pair;
            IDiscreteModel? own;
            try
            {
                pair = spaces.Next(round);
                string Label(IDiscreteSpace space) => Invariant($"Round {round}, degree {space.Degree}: ");
                (own, richer) = (pair.Repeats ? richer : null, null);
                own ??= Solve(pair.Own, tolerance, Label(pair.Own), PathAfter(null), round);
                double tighter = Math.Min(tolerance, ReferenceShare * accuracy);
                richer = Solve(pair.Reference, tighter, Label(pair.Reference), PathAfter(own), round);
            }
            catch (Exception failure) when (best is not null && failure is SolverException or OutOfMemoryException)
            {
                limit = $"A finer space could not be solved. {failure.Message}";
                break;
            }

            EstimatedModel found = Compare(own, richer, pair.Comparison);
            double distance = found.WorstSeen;
            (double safety, Point worst) = spaces.Trace(distance);
            found = found with { Safety = safety };

            // The first space's error is known more sharply, but the reference may save a dear round.
            if (found.WorstError > spaces.Target && spaces.ReferenceFactor is { } factor)
            {
                found = found with { KeepsReference = true, Safety = factor, Statistics = richer.Statistics };
            }

            options.Progress?.Report(new SolverProgress(
                Invariant($"Round {round}: degree {found.Statistics.Degree}, {found.Statistics.UnknownCount} ")
                + Invariant($"unknowns, total error {found.WorstError:0.0e+00}"),
                1)
            { IsRemark = true, Round = round });

            // Only a solve shows when the data switches, and layers that are too wide for that prove nothing.
            double shortest = ShortestDelay(own.Evaluate(cases[0]).Switches);
            if (shortest < 0.5 * delay)
            {
                (delay, richer, best, least) = (shortest, null, null, double.PositiveInfinity);
                spaces = start();
                continue;
            }

            // A finer space with a larger estimate shows that the smaller one was luck, unless its solves failed.
            bool algebraic = found.Missed is null && found.WorstAlgebraicError > 0.5 * found.WorstError;
            (gained, least) = found.WorstError < 0.7 * least ? (round, found.WorstError) : (gained, least);
            best = best is not null && algebraic && !HasReactions && best.WorstError < found.WorstError ? best : found;
            place = $" The largest part of the error is made near {worst}.";
            finished?.Invoke(best with { StartError = spaces.StartError, Statistics = Cost(best.Kept) });
            if (found.WorstError <= spaces.Target)
            {
                break;
            }

            limit = algebraic
                ? "The solves themselves reach no more, so a finer space would not help."
                : found.Missed is null ? spaces.Advance(distance, spaces.Target / found.WorstError)
                : spaces.Resolve(found.Missed) ? null
                : spaces.Advance(distance, Math.Min(spaces.Target / found.WorstSeen, 0.3));
            if (limit is not null)
            {
                place = "";
                break;
            }
        }

        // On ranks this is collective, and a caller may ask for the nodes on one of them alone.
        _ = options.MeshRanks.Size > 1 ? best!.Kept.Evaluate(cases[0]).Space : null;
        limit ??= "Refinement stopped gaining: the data may be too rough, or the solution too singular.";
        limit = spaces.StartError > 0.5 * best!.WorstError ? spaces.StartLimit : limit + place;
        return best with { Limit = limit, StartError = spaces.StartError, Statistics = Cost(best.Kept) };
    }

    private double ToleranceFor(double accuracy) => Math.Min(options.GivenTolerance ?? 1, ToleranceShare * accuracy);

    // A reference is kept at the times at which the first space was.
    private PathRequest? PathAfter(IDiscreteModel? first) =>
        HasReactions ? new([.. first?.Path?.Samples.Select(each => each.Time) ?? []]) : null;

    private (SolutionPath, double) Pilot(FunctionSpace space, double accuracy)
    {
        IDiscreteModel model = Solve(space, ToleranceFor(accuracy), "Looking for fronts: ", new([], IsPilot: true), 0);
        string size = Invariant($"degree {space.Degree}, {model.Statistics.UnknownCount} unknowns");
        options.Progress?.Report(new SolverProgress($"Looked for fronts at {size}", 0) { IsRemark = true });
        return (model.Path!, delay = Math.Min(delay, ShortestDelay(model.Evaluate(cases[0]).Switches)));
    }

    private IDiscreteModel Solve(
        IDiscreteSpace? space, double tolerance, string label, PathRequest? path, int? round = null)
    {
        SolverOptions own = options with
        {
            Tolerance = Math.Clamp(tolerance, 1e-10, 1e-2),
            Progress = options.Progress is { } progress ? new LabelledProgress(progress, label, round) : null,
        };
        IDiscreteModel model = solve(space, own, path);
        spent = model.Statistics.After(spent);
        RoundCost.Reclaim();
        if (options.Resume && model.Statistics.IsStepped)
        {
            runWarnings.UnionWith(
                model.Evaluate(cases[0]).CodedWarnings.Where(each => each.Code == Checkpoint.Restarted));
        }

        return model;
    }

    private EstimatedModel Compare(IDiscreteModel model, IDiscreteModel reference, ISpaceComparison comparison)
    {
        var estimated = new EstimatedModel(model, reference, comparison, options)
        {
            Measures = problem.Measures,
            Statistics = model.Statistics,
            RunWarnings = [.. runWarnings],
        };
        foreach (Orders orders in cases)
        {
            estimated.Keep(orders, workers);
        }

        return HasReactions ? estimated.WithPaths(problem, FrontWidth, workers) : estimated;
    }

    // All rounds together, with the unknowns of the space that is kept.
    private SolverStatistics Cost(IDiscreteModel kept) => kept.Statistics.Idle.After(spent) with
    {
        Runs = kept.Statistics.Runs,
        SolveSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds - spent!.AssembleSeconds,
    };

    private double ShortestDelay(IReadOnlyList<double> switches) => problem.Times
        .Where(time => time > 0)
        .Select(time => time - switches.Where(each => each < time).DefaultIfEmpty().Max())
        .DefaultIfEmpty(double.PositiveInfinity)
        .Min();
}
