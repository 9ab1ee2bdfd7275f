using System.Diagnostics;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>Solves in a space; null stands for the problem's own.</summary>
/// <param name="index">Which solve of the run this is, from 0.</param>
internal delegate IDiscreteModel SpaceSolver(
    IDiscreteSpace? space, SolverOptions options, PathRequest? path, int index);

/// <summary>Makes the solves and comparisons of an accuracy or an estimate, and adds up what they cost.</summary>
internal sealed class RoundSolver
{
    public const double LeastTolerance = 1e-10;

    // The share of the accuracy that the method may take.
    private const double ToleranceShare = 0.1;

    private readonly SpaceSolver solve;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly HashSet<Warning> runWarnings = [];
    private readonly Lazy<(double Eigenvalue, double Capacity)> body;
    private SolverStatistics? spent;

    /// <param name="cases">The orders at which the accuracy is to hold.</param>
    public RoundSolver(
        Problem problem, SolverOptions options, IReadOnlyList<Orders> cases, SpaceSolver solve, CancellationToken token)
    {
        (Problem, Options, Cases, this.solve) = (problem, options, cases, solve);
        (Workers, Delay) = (new Workers(options.Threads, token), ShortestDelay([]));
        body = new(() =>
        {
            var materials = new Materials(problem, new FunctionSpace(problem.Mesh!, 1));
            double area = Math.Pow(new MeshExtent(problem.Mesh!).Diameter, 2);
            return (materials.SmallestDiffusion / materials.LargestCapacity / area, materials.SmallestCapacity);
        });
    }

    public Problem Problem { get; }

    public SolverOptions Options { get; }

    public IReadOnlyList<Orders> Cases { get; }

    public Workers Workers { get; }

    /// <summary>The shortest time from the start, or from a switch in the data, to an output.</summary>
    public double Delay { get; set; }

    /// <summary>How many solves the run has begun, also before it was resumed.</summary>
    public int Solves { get; set; }

    public bool HasReactions => Problem.Coupled is not null;

    /// <summary>The tolerance that an accuracy needs for the field.</summary>
    public double Tolerance => Math.Min(Options.GivenTolerance ?? 1, ToleranceShare * Options.Accuracy!.Value);

    private Func<double, double> FrontWidth => field ??= LayerWidths.OfReactions(Problem, Cases);

    /// <summary>The <see cref="Delay"/> that a solve shows, which has found when the data switches.</summary>
    public double DelayOf(IDiscreteModel model) => ShortestDelay(model.Evaluate(Cases[0]).Switches);

    /// <summary>Fits a start mesh to the path of a solution with reactions.</summary>
    public PathFitting Fit(StartMesh start) =>
        new PathFitting(start.Macro, Cases, FrontWidth, start.Degree, Delay).Run(Pilot, Options.MeshRanks);

    /// <param name="first">For a reference, the model that it is for, at whose times its path is kept.</param>
    public IDiscreteModel Solve(
        IDiscreteSpace? space, double tolerance, string label, IDiscreteModel? first = null, int? round = null) =>
        Solve(
            space,
            tolerance,
            label,
            HasReactions ? new PathRequest([.. first?.Path?.Samples.Select(each => each.Time) ?? []]) : null,
            round);

    public EstimatedModel Compare(IDiscreteModel model, IDiscreteModel reference, ISpaceComparison comparison)
    {
        var estimated = new EstimatedModel(model, reference, comparison, Options)
        {
            Problem = Problem,
            Body = body,
            Statistics = model.Statistics,
            RunWarnings = [.. runWarnings],
        };
        foreach (Orders orders in Cases)
        {
            estimated.Keep(orders, Workers);
        }

        return HasReactions ? estimated.WithPaths(FrontWidth, Workers) : estimated;
    }

    /// <summary>All solves together, with the unknowns of the space that is kept.</summary>
    public SolverStatistics Cost(IDiscreteModel kept) => kept.Statistics.Idle.After(spent) with
    {
        Runs = kept.Statistics.Runs,
        SolveSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds - spent!.AssembleSeconds,
    };

    /// <summary>Adds a warning to those of the whole run.</summary>
    public void Warn(string code, string text) => runWarnings.Add(new Warning(code, text));

    public void Remark(string text, double fraction = 0, int? round = null) =>
        Options.Progress?.Report(new SolverProgress(text, fraction) { IsRemark = true, Round = round });

    private (SolutionPath, double) Pilot(FunctionSpace space)
    {
        IDiscreteModel model = Solve(space, Tolerance, "Looking for fronts: ", new PathRequest([], IsPilot: true), 0);
        Remark(Invariant($"Looked for fronts at degree {space.Degree}, {model.Statistics.UnknownCount} unknowns"));
        return (model.Path!, Delay = Math.Min(Delay, DelayOf(model)));
    }

    private IDiscreteModel Solve(IDiscreteSpace? space, double tolerance, string label, PathRequest? path, int? round)
    {
        SolverOptions own = Options with
        {
            Tolerance = Math.Clamp(tolerance, LeastTolerance, 1e-2),
            Progress = Options.Progress is { } progress ? new LabelledProgress(progress, label, round) : null,
        };
        IDiscreteModel model = solve(space, own, path, Solves++);
        spent = model.Statistics.After(spent);
        RoundCost.Reclaim();
        if (Options.Resume && model.Statistics.IsStepped)
        {
            runWarnings.UnionWith(
                model.Evaluate(Cases[0]).CodedWarnings.Where(each => each.Code == Checkpoint.Restarted));
        }

        return model;
    }

    private double ShortestDelay(IReadOnlyList<double> switches) => Problem.Times
        .Where(time => time > 0)
        .Select(time => time - switches.Where(each => each < time).DefaultIfEmpty().Max())
        .DefaultIfEmpty(double.PositiveInfinity)
        .Min();
}
