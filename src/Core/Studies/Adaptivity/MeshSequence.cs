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

    /// <param name="delay">The shortest time from the start, or from a switch in the data, to an output.</param>
    /// <param name="fit">With reactions, fits the start mesh to the solution's path.</param>
    public MeshSequence(
        Problem problem,
        SolverOptions options,
        IReadOnlyList<Orders> cases,
        double delay,
        Func<StartMesh, PathFitting>? fit,
        CancellationToken token)
    {
        (this.problem, this.options) = (problem, options);
        start = StartMesh.Fitted(problem, options.Accuracy!.Value, cases, delay, token);
        start.RequireSameOn(options.MeshRanks);
        Target = AccuracyLoop.TargetFor(options.Accuracy.Value, cases, start.Error);
        fitting = fit?.Invoke(start);
        strategy = fitting?.Strategy(Target)
            ?? new(start.Macro, start.Macro.Widths(cases, delay), start.Degree, Target);
    }

    public double StartError => start.Error;

    public string StartLimit => start.Limit;

    public double Target { get; }

    public double? ReferenceFactor => strategy.ReferenceFactor;

    public SpacePair Next(int round)
    {
        (FunctionSpace? space, FunctionSpace rich) = strategy.Spaces(options.MeshRanks);
        RoundCost.Announce(problem, options, round, space!, rich);
        comparison = new MeshComparison(space!, rich);
        return new(space!, rich, comparison);
    }

    public (double Safety, Point Place) Trace(double distance) => (strategy.Trace(comparison!.Field), strategy.Place);

    public bool Resolve(PathResolution missed)
    {
        fitting!.Fit(strategy.Macro, missed);
        strategy = fitting.Strategy(Target);
        return true;
    }

    public string? Advance(double distance, double share)
    {
        if (strategy.Unresolvable(share) is var (corner, exponent))
        {
            return Invariant($"At the corner {corner} the solution behaves as r^{exponent:G2}, and rounding allows ")
                + "no cell small enough for that. Give the corner a gap, a neck or a radius.";
        }

        strategy.Advance(distance / EstimatedModel.UsualSafety, share);
        return null;
    }
}
