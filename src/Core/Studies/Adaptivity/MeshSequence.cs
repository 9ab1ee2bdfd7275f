using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>The graded spaces that a <see cref="RefinementStrategy"/> makes of a start mesh.</summary>
internal sealed class MeshSequence : ISpaceSequence
{
    private readonly Problem problem;
    private readonly SolverOptions options;
    private readonly StartMesh start;
    private readonly PathFitting? fitting;
    private RefinementStrategy strategy;
    private MeshComparison? comparison;

    public MeshSequence(RoundSolver solver)
    {
        (problem, options, IReadOnlyList<Orders> cases) = (solver.Problem, solver.Options, solver.Cases);
        start = StartMesh.Fitted(problem, options.Accuracy!.Value, cases, solver.Delay, solver.Workers.Cancellation);
        start.RequireSameOn(options.MeshRanks);
        Target = AccuracyLoop.TargetFor(options.Accuracy.Value, cases, Start.Total);
        fitting = solver.HasReactions ? solver.Fit(start) : null;
        strategy = fitting?.Strategy(Target)
            ?? new(start.Macro, start.Macro.Widths(cases, solver.Delay), start.Degree, Target);
    }

    public StartError Start => start.Error;

    public double Target { get; }

    public double? ReferenceFactor => strategy.ReferenceFactor;

    public SpacePair Next(int round)
    {
        (FunctionSpace? space, FunctionSpace rich) = strategy.Spaces(options.MeshRanks);
        RoundCost.Announce(problem, options, round, space!, rich);
        comparison = new MeshComparison(space!, rich, ProbeComparison.PointsOf(problem));
        return new(space!, rich, comparison);
    }

    public (double Safety, Point Place) Trace(double distance) => (strategy.Trace(comparison!.Field), strategy.Place);

    public bool Resolve(PathResolution missed)
    {
        fitting!.Fit(strategy.Macro, missed);
        strategy = fitting.Strategy(Target);
        return true;
    }

    public string? Advance(double distance, double share, double[] excesses)
    {
        if (strategy.Unresolvable(share) is var (corner, exponent))
        {
            return Invariant($"At the corner {corner} the solution behaves as r^{exponent:G2}, and rounding allows ")
                + "no cell small enough for that. Give the corner a gap, a neck or a radius.";
        }

        strategy.Advance(distance / EstimatedModel.UsualSafety, share, [.. comparison!.Cells.Zip(excesses)]);
        return null;
    }
}
