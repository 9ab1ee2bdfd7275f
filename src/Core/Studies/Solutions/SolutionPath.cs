using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A stepped solution along its whole path, by which its function space is judged.</summary>
/// <param name="species">The orders and the fields of each species.</param>
/// <param name="outputs">The output times that were asked for; null for a steady state.</param>
/// <param name="stoppedAt">The time at which the steps ended early, if they did.</param>
internal sealed class SolutionPath(
    IReadOnlyList<PathSample> samples,
    (Orders Orders, SolutionEvaluator Fields)[] species,
    double[]? outputs,
    double? stoppedAt)
{
    // The last approach to a blow-up starts where the growth is this much faster than half way to it.
    private const double Runaway = 10;

    // The folds of a search for a steady state, which has no end of its own.
    private const double MostFolds = 1e4;

    /// <summary>Without the last approach to a blow-up, which no space resolves, unless an output lies in it.</summary>
    public IReadOnlyList<PathSample> Samples => field ??= stoppedAt is not { } stop || samples.Count == 0
        ? samples
        : [.. samples.Take(Math.Max(
            samples.Count(each => each.Time <= (outputs?.LastOrDefault(time => time < stop) ?? 0)),
            BeforeRunaway(stop)))];

    public IDiscreteSpace Space => species[0].Fields.Space!;

    public Orders[] Orders { get; } = Array.ConvertAll(species, each => each.Orders);

    public double? StoppedAt => stoppedAt;

    /// <summary>How many times a disturbance could grow by e along the path.</summary>
    public double Folds => Math.Min(
        Samples.Select((each, k) => each.Growth <= 0 ? 0 : (each.Time - (k > 0 ? Samples[k - 1].Time : 0))
            / Orders.Min(orders => orders.Kernel.GrowthTime(each.Growth))).Sum(),
        outputs is null ? MostFolds : double.PositiveInfinity);

    /// <summary>The fastest growth; before a blow-up, that of the first half of the time.</summary>
    public double UsualGrowth => SampleAt(stoppedAt / 2 ?? double.MaxValue).Growth;

    /// <summary>Whether a time lies on the way to a blow-up, where the growth has begun to speed up.</summary>
    public bool RunsAwayAt(double time) => time <= stoppedAt && SampleAt(time).Growth > 2 * UsualGrowth;

    /// <summary>Collective: a species at a sample, by this rank's dofs.</summary>
    /// <param name="unit">What the values are divided by.</param>
    public double[] Nodal(int a, int sample, double unit = 1) =>
        species[a].Fields.Nodal(new Combination(sample, [1]), Samples[sample].Time, null, unit);

    private PathSample SampleAt(double time) => samples.LastOrDefault(each => each.Time <= time) ?? samples[0];

    private int BeforeRunaway(double stop)
    {
        double usual = Math.Max(SampleAt(stop / 2).Rate, Orders.Max(each => 1 / each.Kernel.ResponseScale(stop)));
        return samples.Count(each => each.Rate <= Runaway * usual);
    }
}
