using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Forecasts solves of a problem from the size of its space, without assembling anything.</summary>
/// <param name="parts">Into how many parts the real mesh cuts each edge of the problem's.</param>
internal sealed class Planner(Problem problem, double parts, CancellationToken cancellation)
{
    // The shares of the model's memory and time that a run will need at least.
    private const double SureMemory = 0.6, SureTime = 0.3;

    private const double StartSeconds = 0.2;

    private (SpaceSize Space, double Unknowns)? size;

    /// <summary>What the process needs besides the solve, as for the mesh and the files.</summary>
    public Func<SpaceSize, (double Bytes, double Seconds)> Overhead { get; init; } = _ => default;

    /// <param name="memory">The bytes of each rank; by default an equal share of what is free on this machine.</param>
    public PlannedRun Plan(SolverOptions options, int ranks, double? memory)
    {
        Model.Check(problem, options);
        ranks = options.SharesWork ? ranks : 1;
        double room = memory ?? (SystemMemory.Available() + Environment.WorkingSet) / ranks;
        double? onBox = options.Accuracy is null || ranks > 1 ? null : FirstRoundOnBox(options);
        (SpaceSize space, double unknowns) = onBox is { } count
            ? (new(new(1, count, 0, 2), 1, count, 0), count)
            : size ??= Measure(options);
        string? reason = options.Accuracy is not null
            ? "an accuracy refines until it is met, and this is its first round"
            : Reactions.ArePresent(problem) ? "reactions take steps in time, whose number only the run shows"
            : options.EstimateTotalError ? "the estimate solves again in a richer space"
            : problem.Mesh is null ? "only ordering the matrices would show their fill"
            : null;
        var job = new JobSize(problem, options, space);
        (double moreBytes, double moreSeconds) = Overhead(space);
        double idle = new CostModel(problem, options, space, space).IdleBytes;
        double bytes = job.PeakBytes(ranks, room) - idle + moreBytes;
        double peak = idle + (reason is null ? 1 : SureMemory) * bytes;
        return new()
        {
            Statistics = new()
            {
                Method = options.Method,
                BackendName = options.Backend?.Name,
                IsDiagonal = onBox is not null,
                Threads = options.Threads,
                Accuracy = options.Accuracy,
                Tolerance = options.Tolerance,
                UnknownCount = (long)unknowns,
            },
            Ranks = ranks,
            PeakMemory = Math.Round(peak),
            Seconds = (reason is null ? 1 : SureTime) * (StartSeconds + moreSeconds + job.Seconds(ranks, room)),
            Memory = Math.Round(room),
            Fits = peak <= room && job.FitsIndices(ranks),
            FewestRanks = job.FewestRanks(
                reason is null ? room - moreBytes : idle + (room - idle) / SureMemory - moreBytes),
            LowerBoundReason = reason,
        };
    }

    private (SpaceSize, double) Measure(SolverOptions options)
    {
        if (problem.Mesh is not { } mesh)
        {
            // The least fill is that of a chain.
            (double rows, double entries) = (problem.Stiffness!.Size, problem.Stiffness.Entries.Length);
            return (new(new(1, rows, 0, 2), 1, rows, entries), rows - (problem.ConstrainedRows?.Count ?? 0));
        }

        if (options.Accuracy is not { } accuracy)
        {
            return (
                SpaceSize.Of(mesh.Size.Subdivided(parts), problem.Degree),
                SpaceSize.Unknowns(problem, parts * problem.Degree));
        }

        RoundSolver solver = Rounds(options);
        var start = StartMesh.Fitted(solver.Problem, accuracy, solver.Cases, solver.Delay, cancellation);
        double target = AccuracyLoop.TargetFor(accuracy, solver.Cases, start.Error.Total);
        (FunctionSpace? own, FunctionSpace reference) =
            new RefinementStrategy(start.Macro, start.Macro.Widths(solver.Cases, solver.Delay), start.Degree, target)
                .Spaces(Communicator.Single);
        return (SpaceSize.Of(reference), SpaceSize.Unknowns(solver.Problem, own!));
    }

    // The unknowns if all sides are held; null where the diagonal form, which has no matrices, does not apply.
    private double? FirstRoundOnBox(SolverOptions options)
    {
        try
        {
            RoundSolver solver = Rounds(options);
            ISpaceSequence? spaces =
                FormChoice.SpacesOnBox(new(problem, options, cancellation), solver.Problem)?.Invoke(solver);
            return (spaces?.Next(1).Own as TensorSpace)?.Axes.Aggregate(1.0, (all, axis) => all * (axis.Count - 2));
        }
        catch (Exception failure) when (failure is NotSeparableException or SolverException)
        {
            return null;
        }
    }

    private RoundSolver Rounds(SolverOptions options)
    {
        (Problem main, IReadOnlyList<Orders> cases) =
            Reactions.ArePresent(problem) ? new SpeciesSystem(problem, options).Main()
                : (problem, [Orders.Of(problem)]);
        return new(
            OrderBinding.Bind(main),
            options with { Progress = null },
            cases,
            (_, _, _, _) => throw new InvalidOperationException("A plan solves nothing."),
            cancellation);
    }
}
