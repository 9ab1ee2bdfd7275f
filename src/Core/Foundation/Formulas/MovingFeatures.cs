namespace FracNative.Foundation;

/// <summary>
/// Follows the narrow features of a formula through time, by interval arithmetic in x and t together.
/// </summary>
internal static class MovingFeatures
{
    private const int TimeAxis = 3, MostVisits = 30_000;

    // Between two instants, a peak then moves by less than the width of its skirts.
    private const double Steepest = 4;

    // Over the whole, the shortest side of a box that is cut in space, and in time.
    private const double Thinnest = 1e-10, Shortest = 1.0 / (1 << 16);

    // The instants that the search cannot do without, and that are left where it has found more.
    private const int LeastInstants = 4, MostSnapshots = 128;

    /// <summary>Whether x and t meet in more than sums and products, so that a narrow feature may move.</summary>
    public static bool Travels(Expression root) => root.Nodes().Exists(Mixes);

    /// <summary>Rising times up to an end, between which no narrow feature in a box moves or changes much.</summary>
    public static double[] Instants(Expression root, Point low, Point high, double end)
    {
        SortedSet<double> instants = [];
        Interval[] whole = [new(low.X, high.X), new(low.Y, high.Y), new(low.Z, high.Z), new(0, end)];
        Queue<(SteepPart Part, Interval[] Box)> open = new(
            from part in SteepPart.Of(root, switches: false, low, high, whole[TimeAxis])
            where part.DependsOnTime
            select (part, whole));
        for (int visits = 0; visits < MostVisits && open.Count > 0; visits++)
        {
            (SteepPart Part, Interval[] Box) next = open.Dequeue();
            if (Steepness(next.Part, next.Box) > Steepest && AxisToCut(next.Part, next.Box, whole) is { } axis)
            {
                Interval[][] halves = Halves(next.Box, axis);
                instants.UnionWith(axis == TimeAxis ? [halves[0][axis].High] : []);
                Array.ForEach(halves, half => open.Enqueue((next.Part, half)));
            }
        }

        // A front that sweeps a solid has too many boxes, and is there for long.
        int evenly = open.Count > 0 ? MostSnapshots : 0;
        instants.UnionWith(Enumerable.Range(1, evenly).Select(k => end * k / evenly));
        return [.. instants];
    }

    /// <summary>
    /// Formulas without t, and with their pulses on, that have all narrow features up to the last output time.
    /// </summary>
    public static Expression[] Snapshots(Expression root, Point low, Point high, IReadOnlyList<double> outputs)
    {
        double end = outputs.DefaultIfEmpty().Max();
        if (!Travels(root))
        {
            return [Smoothness.WithoutTime(root)];
        }

        double[] all = Instants(root, low, high, end);
        int stride = 1 + (all.Length - 1) / MostSnapshots;
        return [.. all.Where((_, k) => k % stride == 0).Union(SampleTimes(outputs)).Select(time => At(root, time))];
    }

    /// <summary>The times at which to look at a field whose changes are not known.</summary>
    public static IEnumerable<double> SampleTimes(IReadOnlyList<double> outputs) => Enumerable.Range(1, LeastInstants)
        .Select(k => outputs.DefaultIfEmpty().Max() * k / LeastInstants)
        .Union(outputs.Where(time => time > 0).Order().Take(1));

    private static bool Mixes(Expression node) => node is { DependsOnSpace: true, DependsOnTime: true }
        && node.Operation switch
        {
            Operation.Add or Operation.Subtract or Operation.Negate or Operation.Multiply or Operation.If
                or Operation.Sin or Operation.Cos => false,
            Operation.Divide => node.Arguments[1] is { DependsOnSpace: true, DependsOnTime: true },
            _ => true,
        };

    private static Expression At(Expression root, double time)
    {
        var pool = new ExpressionPool();
        Expression Frozen(Expression part) =>
            pool.Import(part, node => node.Operation is Operation.Time ? pool.Number(time) : null);
        return Smoothness.WithoutTime(pool.Import(root, node => Mixes(node) ? Frozen(node) : null));
    }

    private static double Steepness(SteepPart part, Interval[] box) => Math.Min(
        part.In(new(box[0].Low, box[1].Low, box[2].Low), new(box[0].High, box[1].High, box[2].High), box[TimeAxis])
            .Steepness,
        1e6);

    private static Interval[][] Halves(Interval[] box, int axis)
    {
        (Interval[] first, Interval[] second, double middle) =
            ([.. box], [.. box], box[axis].Low + box[axis].Width / 2);
        (first[axis], second[axis]) = (new(box[axis].Low, middle), new(middle, box[axis].High));
        return [first, second];
    }

    // The axis whose halves are the mildest or, among equals, the one that has been cut least.
    private static int? AxisToCut(SteepPart part, Interval[] box, Interval[] whole) => Enumerable.Range(0, box.Length)
        .Where(axis => (axis == TimeAxis || (part.Axes >> axis & 1) == 1)
            && box[axis].Width > (axis == TimeAxis ? Shortest : Thinnest) * whole[axis].Width)
        .Select(axis => (int?)axis)
        .MinBy(axis => Halves(box, axis!.Value).Sum(half => Steepness(part, half))
            * Math.Pow(box[axis.Value].Width / whole[axis.Value].Width, -0.1));
}
