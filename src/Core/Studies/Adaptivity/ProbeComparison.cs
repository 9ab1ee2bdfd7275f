using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>The estimated error of one probe.</summary>
/// <param name="Errors">Absolute, at each output time; NaN at t = 0, and where the probe has no value.</param>
/// <param name="Size">What an accuracy is relative to: the largest value, or a floor from the field.</param>
/// <param name="Shared">The part of the largest error that all spaces share, and no refinement removes.</param>
/// <param name="Gain">By what factor the method's relative error may count for more in the probe than in L2.</param>
internal sealed record ProbeError(Probe Probe, double[] Errors, double Size, double Shared, Func<double> Gain)
{
    public double Worst { get; } = Errors.Aggregate(0.0, double.MaxNumber);

    public double Relative => Worst > 0 ? Worst / Size : 0;

    /// <summary>Whether it cannot be told from 0.</summary>
    public bool IsNil => Relative > 0.5;
}

/// <summary>
/// Estimates the errors of probes by their values in a richer space. Two values may agree by chance, so the
/// neighbouring times count too, and for a point the difference in its cell.
/// </summary>
internal sealed class ProbeComparison
{
    public const string Missed = "measure_inaccurate";

    private const double FloorShare = 1e-4;

    // A cell's root mean square counts up to this multiple of the difference at the point, which is 0 on a held wall.
    private const double LargestLuck = 1000;

    // The method's error at a point exceeds its mean by no more than this, however small the cell.
    private const double LargestPeak = 1000;

    private const int MostWarnings = 8;

    private readonly Problem problem;
    private readonly Solution reference;
    private readonly double[][] own, better;
    private readonly int common;
    private readonly Dictionary<Solution, double> peaks = [];

    /// <summary>Collective.</summary>
    public ProbeComparison(Problem problem, Solution solution, Solution reference)
    {
        (this.problem, this.reference) = (problem, reference);
        (own, better) = (solution.Record(problem.Watched), reference.Record(problem.Watched));
        common = Math.Min(solution.Snapshots.Count, reference.Snapshots.Count);
    }

    /// <summary>For each unknown, time and watched point, the root mean square of the difference in its cell.</summary>
    public required double[][][] Around { get; init; }

    /// <summary>The measure of that cell, for each such point.</summary>
    public required double[] CellVolumes { get; init; }

    /// <summary>The measure of the domain.</summary>
    public required double Volume { get; init; }

    /// <summary>Gives a low estimate of the least eigenvalue of L, and the least capacity.</summary>
    public required Lazy<(double Eigenvalue, double Capacity)> Body { get; init; }

    private IEnumerable<int> Later => Enumerable.Range(0, common).Where(k => reference.Snapshots[k].Time != 0);

    /// <summary>The places of a problem's watched points, in order.</summary>
    public static Point[] PointsOf(Problem problem) =>
        [.. problem.Watched.Where(probe => probe.Measure is null).Select(probe => probe.Point)];

    /// <summary>Whether a warning says that a probe is inaccurate.</summary>
    public static bool IsMiss(Warning warning) => warning.Code == Missed;

    /// <summary>A warning for each of some probes that are less accurate than they should be.</summary>
    /// <param name="goal">What they miss, as words.</param>
    /// <param name="limit">Why no better space was tried, as a sentence.</param>
    public static IEnumerable<Warning> Warnings(ProbeError[] missed, string goal, Func<ProbeError, string> limit)
    {
        foreach (ProbeError each in missed.Take(MostWarnings))
        {
            string what = each.Probe.Measure is { } measure && $"{measure}" != each.Probe.Name ? $" ({measure})" : "";
            yield return new(Missed, Invariant(
                $"The probe \"{each.Probe.Name}\"{what} {goal}: its error is estimated at {each.Worst:0.0e+00}, ")
                + Invariant($"which is {each.Relative:0.0e+00} of its size. {limit(each)}{Cause(each)}"));
        }

        if (missed.Length > MostWarnings)
        {
            string names = string.Join(", ", missed.Skip(MostWarnings).Select(each => each.Probe.Name));
            yield return new(Missed, $"The same holds for these probes: {names}.");
        }
    }

    /// <summary>Collective.</summary>
    /// <param name="safety">A probe's error over its difference.</param>
    /// <param name="shares">For each time, a relative error that the comparison does not show.</param>
    /// <param name="ofShape">That of the domain's shape, which counts against the largest value of the field.</param>
    /// <param name="enough">A relative error below which the floor of a size need not be found.</param>
    public ProbeError[] Errors(double safety, double[] shares, double ofShape, double enough)
    {
        var found = new ProbeError[own.Length];
        for (int i = 0, points = 0; i < found.Length; i++)
        {
            (Probe probe, double[] values) = (problem.Watched[i], better[i]);
            (int point, int species) = (probe.Measure is null ? points++ : -1, SpeciesOf(probe));
            double largest = values.Aggregate(0.0, (most, value) => double.MaxNumber(most, Math.Abs(value)));
            double shift = point >= 0 && ofShape > 0 ? ofShape * Peak(reference.Unknowns[species]) : 0, shared = 0;
            double[] errors = [.. shares.Select((_, k) => k < common ? double.NaN : largest)];
            foreach (int k in Later.Where(k => k < errors.Length))
            {
                double gap = Gap(i, k), hidden = shift + shares[k] * (shares[k] < 1 ? Math.Abs(values[k]) : largest);
                gap = point < 0 ? gap : Math.Max(gap, Math.Min(Around[species][k][point], LargestLuck * gap));
                (errors[k], shared) = (safety * gap + hidden, double.MaxNumber(shared, hidden));
            }

            double size = errors.Any(error => error > enough * largest)
                ? Math.Max(largest, FloorShare * Natural(probe))
                : largest;
            bool isHeld = Later.All(k => own[i][k] == values[k]);
            found[i] = new(probe, errors, size, shared, () => isHeld ? 1 : Gain(probe, point, values, size));
        }

        return found;
    }

    private static string Cause(ProbeError error) => error.Probe.Measure switch
    {
        _ when error.IsNil => " It may be 0, and then has no relative accuracy.",
        null => " At a corner, or in a very thin layer, a value converges slowly.",
        { Kind: MeasureKind.Flux or MeasureKind.ReleaseRate or MeasureKind.Released } =>
            " Where two Dirichlet values meet and differ, it is infinite.",
        _ => " A formula that jumps, or has a gradient at a corner, converges slowly.",
    };

    private int SpeciesOf(Probe probe) => Math.Max(0, reference.Species.Keys.ToList().IndexOf(probe.Species!));

    // The difference at a time, or at one beside it, scaled down to this one's value.
    private double Gap(int probe, int k)
    {
        (double[] values, double[] others) = (better[probe], own[probe]);
        double gap = Math.Abs(values[k] - others[k]);
        foreach (int j in (int[])[k - 1, k + 1])
        {
            if (j >= 0 && j < common && reference.Snapshots[j].Time != 0 && !double.IsNaN(gap))
            {
                double share = double.MinNumber(Math.Abs(values[k] / values[j]), 1);
                gap = double.MaxNumber(gap, 0.5 * share * Math.Abs(values[j] - others[j]));
            }
        }

        return gap;
    }

    private double Peak(Solution unknown)
    {
        if (!peaks.TryGetValue(unknown, out double peak))
        {
            (double[] least, double[] greatest) = unknown.Extremes();
            peaks[unknown] = peak = Math.Max(Vectors.MaxAbs(least), Vectors.MaxAbs(greatest));
        }

        return peak;
    }

    // The field's own size in the probe's unit.
    private double Natural(Probe probe)
    {
        Solution unknown = reference.Unknowns[SpeciesOf(probe)];
        if (probe.Measure is not { } measure)
        {
            return Peak(unknown);
        }

        if (!measure.IsOutflow)
        {
            Probe absolute = probe with { Measure = measure.Of(ReactionField.Absolute(measure.Integrand)) };
            return reference.Record([absolute])[0].Aggregate(0.0, double.MaxNumber);
        }

        // Not all groups are recorded, but the field's variation shows what flows at least.
        double Spread(Snapshot at) =>
            Math.Sqrt(Math.Max(0, at.L2Norm * at.L2Norm - at.Integral * at.Integral / Volume));
        double Recorded(int k) => unknown.Fluxes?.Where(each => each.Key.Kind == measure.Kind)
            .Max(each => Math.Abs(each.Value[k])) ?? 0;
        return Later.Select(k => Math.Max(Recorded(k), Carried(measure, unknown, k, Spread(unknown.Snapshots[k]))))
            .Aggregate(0.0, double.MaxNumber);
    }

    // The outflow of the slowest mode, if it had some norm. No more can be released than there is.
    private double Carried(Measure measure, Solution unknown, int k, double norm)
    {
        (double eigenvalue, double capacity) = Body.Value;
        (double amount, double rate) = (capacity * norm * Math.Sqrt(Volume), unknown.Orders.Rate(eigenvalue));
        if (measure.Kind == MeasureKind.Flux)
        {
            return rate * amount;
        }

        double time = unknown.Snapshots[k].Time!.Value;
        return amount * Math.Min(rate * unknown.Orders.Kernel.ResponseScale(time), 1)
            / (measure.Kind == MeasureKind.ReleaseRate ? time : 1);
    }

    // The tolerance is relative to the whole field, of which a probe may see a small effect, or a small place.
    private double Gain(Probe probe, int point, double[] values, double size)
    {
        Solution unknown = reference.Unknowns[SpeciesOf(probe)];
        double Largest(Func<int, double> of) => Later.Select(of).Aggregate(0.0, double.MaxNumber);
        if (probe.Measure is not { } measure)
        {
            double mean = Largest(k => unknown.ErrorScales[k]) / Math.Sqrt(Volume);
            double peak = Math.Min(Math.Sqrt(Volume / CellVolumes[point]), LargestPeak);
            return Math.Max(peak * mean / Math.Max(size, mean), mean / Math.Max(size, FloorShare * mean));
        }

        const double Step = 1e-3;
        double[] moved = measure.Integrand is ReactionField { Root: not null } formula
            ? reference.Record([probe with { Measure = measure.Of(formula.OfMultiple(1 + Step)) }])[0]
            : values;
        return Largest(k => measure.IsOutflow
            ? Carried(measure, unknown, k, unknown.ErrorScales[k])
            : Math.Abs(moved[k] - values[k]) / Step) / size;
    }
}
