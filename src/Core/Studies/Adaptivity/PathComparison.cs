using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Compares a solution with its reference between the output times. Two that have parted may meet again in a state
/// that the true one has not reached, so how far they were apart counts at each later output.
/// </summary>
internal sealed class PathComparison
{
    // A distance counts in full from Lost on. A smaller one has been forgotten by a stable state, and counts by as
    // much less, down to this share.
    private const double Lost = 0.1, LeastShare = 1.0 / 30;

    // A distance counts if it lasts for this share of the time. A sharp ignition parts them only for a moment.
    private const double LastingShare = 0.01;

    // A distance counts if it has risen by this factor. That of rough data only falls.
    private const double Rise = 1.5;

    // The steps' own error explains a distance of this many times its estimate.
    private const double StepMargin = 3;

    // The weight of the whole path in a trace, beside that of one output time.
    private const double PathWeight = 4;

    private readonly SolutionPath own, reference;
    private readonly ISpaceComparison comparison;
    private readonly Workers workers;

    // The samples at the same time, and for each the distance and each species' scale.
    private readonly (int Own, int Reference)[] pairs;
    private readonly double[] times, distances;
    private readonly double[][] scales;
    private readonly Dictionary<double, double> known = [];

    /// <summary>Collective.</summary>
    /// <param name="outputs">The output times, rising.</param>
    public PathComparison(
        SolutionPath own, SolutionPath reference, double[] outputs, ISpaceComparison comparison, Workers workers)
    {
        (this.own, this.reference, this.comparison, this.workers) = (own, reference, comparison, workers);
        pairs = [.. own.Samples.Index().Join(
            reference.Samples.Index(), each => each.Item.Time, each => each.Item.Time, (a, b) => (a.Index, b.Index))];
        (times, distances) = (Array.ConvertAll(pairs, pair => own.Samples[pair.Own].Time), new double[pairs.Length]);
        scales = [.. own.Orders.Select((_, a) => pairs.Length == 0 ? [] : Scales(a, outputs))];
        for (int a = 0; a < scales.Length; a++)
        {
            double[] squares = Squares(a, [.. pairs.Select(_ => 1.0)], traces: false);
            distances = [.. distances.Zip(squares, (known, square) => Math.Max(known, Math.Sqrt(square)))];
        }
    }

    /// <summary>The times at which data switches, and so may be rough again.</summary>
    public IReadOnlyList<double> Switches { get; init; } = [];

    /// <summary>The distance that the path up to an output time stands for.</summary>
    public double Before(double output) =>
        known.TryGetValue(output, out double distance) ? distance : known[output] = Lasting(output);

    /// <summary>Collective: notes where the two differ along the path, since error is made all along it.</summary>
    /// <param name="largest">The distance at the outputs. No time weighs more, however rough the start was.</param>
    public void Trace(double largest)
    {
        double[] weights = [.. distances.Select((distance, i) =>
            Math.Sqrt(Math.Min(PathWeight * Duration(i) / times[^1], 1)) * double.MinNumber(largest / distance, 1))];
        for (int a = 0; a < scales.Length; a++)
        {
            Squares(a, weights, traces: true);
        }
    }

    private double Lasting(double output)
    {
        List<(double Distance, double Duration)> risen = [];
        double least = double.PositiveInfinity;
        for (int i = 0; i < times.Length && times[i] <= output; i++)
        {
            double start = times[i] - Duration(i);
            bool startsAnew = Switches.Any(time => time >= start && time < times[i]);
            least = startsAnew ? distances[i] : Math.Min(least, distances[i]);
            double ofSteps = own.Samples[pairs[i].Own].Error + reference.Samples[pairs[i].Reference].Error;
            double ofSpaces = Math.Max(distances[i] - StepMargin * ofSteps, 0);
            risen.Add((distances[i] > Rise * least ? ofSpaces : 0, Duration(i)));
        }

        double lasted = 0;
        double found = risen.OrderByDescending(each => each.Distance)
            .FirstOrDefault(each => (lasted += each.Duration) > LastingShare * output).Distance;
        return Math.Min(found, 1) * Math.Clamp(found / Lost, LeastShare, 1);
    }

    private double Duration(int i) => times[i] - (i > 0 ? times[i - 1] : 0);

    private double[] Squares(int a, double[] weights, bool traces) => comparison.Squares(
        pairs.Length,
        i => (own.Nodal(a, pairs[i].Own, scales[a][i] / weights[i]),
            reference.Nodal(a, pairs[i].Reference, scales[a][i] / weights[i])),
        traces,
        workers);

    // The largest norm up to the next output. The steps' norms have the capacity in them, so one is taken again.
    private double[] Scales(int a, double[] outputs)
    {
        double[] largest = Array.ConvertAll(pairs, pair => reference.Samples[pair.Reference].Norms[a]);
        int top = Array.IndexOf(largest, largest.Max());
        if (!(largest[top] > 0))
        {
            return Array.ConvertAll(largest, _ => double.PositiveInfinity);
        }

        (double[], double[]) Alone(int _) => (
            own.Nodal(a, pairs[top].Own, double.PositiveInfinity),
            reference.Nodal(a, pairs[top].Reference, largest[top]));
        double plain = Math.Sqrt(comparison.Squares(1, Alone, traces: false, workers)[0]);
        for (int i = 1; i < largest.Length; i++)
        {
            largest[i] = Math.Max(largest[i], largest[i - 1]);
        }

        int Last(double time) => time > outputs[^1] ? times.Length - 1 : Array.FindLastIndex(
            times, each => each <= Array.Find(outputs, output => output >= time));
        return Array.ConvertAll(
            times, time => largest[Last(time)] is > 0 and var norm ? plain * norm : double.PositiveInfinity);
    }
}
