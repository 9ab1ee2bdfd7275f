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
    private readonly RefinementStrategy strategy;
    private MeshComparison? comparison;
    private ErrorSources? sources;

    /// <param name="delay">The shortest time from the start, or from a switch in the data, to an output.</param>
    public MeshSequence(
        Problem problem, SolverOptions options, IReadOnlyList<Orders> cases, double delay, CancellationToken token)
    {
        (this.problem, this.options) = (problem, options);
        start = StartMesh.Fitted(problem, options.Accuracy!.Value, cases, delay, token);
        start.RequireSameOn(options.MeshRanks);
        Target = AccuracyLoop.TargetFor(options.Accuracy.Value, cases, start.Error);
        strategy = new(start.Macro, start.Macro.Widths(cases, delay), start.Degree, Target);
    }

    public double StartError => start.Error;

    public string StartLimit => start.Limit;

    public double Target { get; }

    public SpacePair Next(int round)
    {
        GradedSpace space = strategy.Space(reference: false, options.MeshRanks);
        GradedSpace rich = strategy.Space(reference: true, options.MeshRanks);
        RoundCost.Announce(problem, options, round, space.Space, rich.Space);
        GradedSpace? same = comparison?.Reference is { } last
            && last.Space.Degree == space.Space.Degree && last.Parents.SequenceEqual(space.Parents) ? last : null;
        comparison = new MeshComparison(same ?? space, rich);
        return new(comparison.Own.Space, rich.Space, comparison, Repeats: same is not null);
    }

    public (double Safety, Point Place) Trace(double distance)
    {
        strategy.Observe(distance);
        (sources, double safety) =
            strategy.Trace(comparison!.Field, comparison.Own, comparison.Reference, isGiven: false);
        return (Math.Max(safety, EstimatedModel.SafetyFor(strategy.Rate)), sources.Place);
    }

    public string? Advance(double distance, double share)
    {
        if (strategy.Unresolvable(sources!, share) is { } corner)
        {
            return Describe(corner, strategy.Macro.Mesh, sources!.Place);
        }

        strategy.Advance(comparison!.Own, comparison.Reference, sources!, distance, share * distance);
        return null;
    }

    private static string Describe(Singularity corners, Mesh mesh, Point near)
    {
        Point at = corners.Vertices.Select(mesh.Node).MinBy(node => (node - near).Length);
        return Invariant($"At the corner {at} the solution behaves as r^{corners.Exponent:G2}, and rounding allows ")
            + "no cell small enough for that. Give the corner a gap, a neck or a radius.";
    }
}
