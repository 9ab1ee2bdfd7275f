using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Recognises the reactions that suit the diagonal form. A dense transform puts its rounding everywhere, also ahead of
/// a front, so they must not amplify that much. And there is no Newton matrix to factor, so they must not be stiff.
/// </summary>
internal static class MildReactions
{
    // The most times, in the whole run, that a disturbance may grow by e, and that one may decay by e.
    private const double MostGrowth = 12, MostDecay = 1000;

    private const int States = 256;

    /// <summary>Judges by the sources' derivatives at states between 0 and the initial and boundary data.</summary>
    public static bool AreOf(Problem problem, SolverOptions options, BoxShape box)
    {
        OrderedDictionary<string, Problem> split = Reactions.Split(problem, options);
        Problem[] species = [.. split.Values];
        bool isHeld = Array.Exists(species, own =>
            own.Scale > 0 && new BoxParts(own, box).Conditions.Exists(part => part.Value.IsDirichlet));
        if (problem.Steady || (isHeld && Array.Exists(species, own => own.Scale == 0))
            || Array.Exists(species, own => own.InitialValues is not null || own.InitialRateValues is not null))
        {
            return false;
        }

        (var random, double end) = (new Random(0), problem.Times.Max());
        Point Anywhere() => box.Bounds.Min + new Point(Part(0), Part(1), Part(2));
        double Part(int axis) => random.NextDouble() * (box.Bounds.Max - box.Bounds.Min).Along(axis);
        double[][] data = Array.ConvertAll(species, own => (double[])
        [
            0,
            .. from field in own.Regions.Values.Select(region => region.Initial).OfType<Field>().Append(own.Initial)
                   .Concat(own.Boundaries.Values.Where(side => side.IsDirichlet).Select(side => side.Value))
               from sample in Enumerable.Range(0, States)
               select field.At(Anywhere(), end * random.NextDouble()),
        ]);
        return Enumerable.Range(0, species.Length).All(a => Sources(species[a]).All(source =>
            IsSmooth(source, split.Keys) && Enumerable.Range(0, States).All(_ =>
            {
                double[] state = Array.ConvertAll(data, values =>
                    random.Next(4) == 0 ? 0 : double.Lerp(values.Min(), values.Max(), random.NextDouble()));
                (Point point, double time) = (Anywhere(), end * random.NextDouble());
                double capacity = species[a].Regions.Values.Select(region => region.Capacity).OfType<Field>()
                    .Append(species[a].Capacity).Min(field => field.At(point));
                double[] slopes = Slopes(source, split.Keys, state, point, time);
                double coupling = slopes.Sum(Math.Abs) - Math.Abs(slopes[a]);
                TimeKernel kernel = Orders.Of(species[a]).Kernel;
                return (slopes[a] + coupling) / capacity * kernel.ResponseScale(end / MostGrowth) <= 1
                    && -slopes[a] / capacity * kernel.ResponseScale(end) <= MostDecay;
            })));
    }

    private static IEnumerable<ReactionField> Sources(Problem own) =>
        own.Regions.Values.Select(region => region.Source).Append(own.Source).OfType<ReactionField>();

    // A switch in u leaves a kink along a curve, and a gradient makes the stages stiff.
    private static bool IsSmooth(ReactionField source, IEnumerable<string> names) =>
        source is { Root: { } root } && Array.TrueForAll(source.Inputs, input => names.Contains(input))
        && !root.Nodes().Exists(node => (Arithmetic.IsComparison(node.Operation)
                || node.Operation is Operation.Abs or Operation.Min or Operation.Max or Operation.Floor)
            && node.Nodes().Exists(part => part.Operation == Operation.Input));

    private static double[] Slopes(
        ReactionField source, IEnumerable<string> names, double[] state, Point point, double time)
    {
        int[] used = Array.ConvertAll(source.Inputs, input => Reactions.Resolve(input, names)!.Value.Species);
        (double[] slopes, double[] value) = (new double[state.Length], [0]);
        double At(int moved, double step)
        {
            source.Evaluate(
                [point], time, Array.ConvertAll(used, b => new[] { state[b] + (b == moved ? step : 0) }), value);
            return value[0];
        }

        foreach (int b in used)
        {
            double step = 1e-6 * Math.Max(Math.Abs(state[b]), 1e-3 * Math.Max(Vectors.MaxAbs(state), 1e-3));
            slopes[b] = (At(b, step) - At(b, 0)) / step;
        }

        return slopes;
    }
}
