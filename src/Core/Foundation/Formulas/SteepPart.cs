namespace FracNative.Foundation;

/// <summary>
/// A part of a formula that can make a narrow feature, such as exp(a), tanh(a) or 1/a. It is steep in a box where its
/// argument spans more than a polynomial of moderate degree can follow. For one thread.
/// </summary>
internal sealed class SteepPart
{
    /// <summary>The change, over the part's largest value or 1, that counts as none.</summary>
    private const double Negligible = 1e-13;

    private readonly BoxEnclosure enclosure;
    private readonly double floor;

    private SteepPart(Expression part, Point low, Point high, Interval time)
    {
        (enclosure, Axes, DependsOnTime) = (new BoxEnclosure(Tape.Of(part)), part.Axes(), part.DependsOnTime);
        floor = Negligible * (enclosure.Over(low, high, time)[^1].Magnitude is < 1 and var largest ? largest : 1);
    }

    /// <inheritdoc cref="Expression.Axes"/>
    public int Axes { get; }

    public bool DependsOnTime { get; }

    /// <summary>The parts of a formula, with boxes that lie in a given one.</summary>
    /// <param name="switches">Whether jumps and kinks count, since the mesh does not follow them.</param>
    /// <param name="low">One corner of the box.</param>
    /// <param name="high">The opposite corner.</param>
    public static List<SteepPart> Of(Expression root, bool switches, Point low, Point high, Interval time = default)
    {
        var pool = new ExpressionPool();
        Expression? Part(Expression node) =>
            !CanBeSteep(node, switches) ? null
            : node.Operation == Operation.Divide ? pool.Make(Operation.Divide, pool.Number(1), node.Arguments[1])
            : node;
        return
        [
            .. pool.Import(root).Nodes().Select(Part).Where(part => part is { DependsOnSpace: true }).Distinct()
                .Select(part => new SteepPart(part!, low, high, time)),
        ];
    }

    /// <summary>How much the part may change in a box, and its steepness, which is 1 where quadrature fails.</summary>
    public (double Change, double Steepness) In(Point low, Point high, Interval time = default)
    {
        ReadOnlySpan<Interval> ranges = enclosure.Over(low, high, time);
        double steepness = Steepness(enclosure.Steps[^1], ranges[^1], ranges);
        return ranges[^1].Width > floor && steepness > 0 ? (ranges[^1].Width, steepness) : (0, 0);
    }

    /// <param name="switches">Whether jumps and kinks count.</param>
    public static bool CanBeSteep(Expression node, bool switches) => node.Operation switch
    {
        // A root is singular, but so mildly that quadrature does not miss it.
        Operation.Power => node.Arguments[1] is not { IsNumber: true, Value: > 0 and <= 8 },
        Operation.Divide or Operation.Exp or Operation.ExpMinusOne or Operation.Sinh or Operation.Cosh
            or Operation.Tanh or Operation.Erf or Operation.Erfc or Operation.Atan or Operation.MittagLeffler
            or Operation.BesselI or Operation.BesselK => true,
        Operation.Less or Operation.LessOrEqual or Operation.Abs or Operation.Min or Operation.Max
            or Operation.Atan2 or Operation.Floor => switches,
        _ => false,
    };

    /// <summary>The steepness of a step that can be steep, from its range and those of the earlier steps.</summary>
    public static double Steepness(Step step, Interval value, ReadOnlySpan<Interval> ranges)
    {
        (Interval a, Interval b) = (ranges[step.A], ranges[step.B]);
        static double Folds(Interval x) => Math.Log(x.Abs().High / x.Abs().Low);
        static double Switch(bool within) => within ? double.PositiveInfinity : 0;
        return step.Operation switch
        {
            Operation.Divide => Folds(b) / 4,
            Operation.Power => Folds(value) / (b.High < 0 && b.Width == 0 ? 4 : 16),
            Operation.Tanh or Operation.Erf or Operation.Erfc => a.Width / 8,
            Operation.BesselI or Operation.BesselK => b.Width / 16,
            Operation.Floor => Switch(value.Width > 0),
            Operation.Atan or Operation.MittagLeffler => ranges[step.C].Map(Math.Asinh).Width / 4,
            Operation.Abs => Switch(a.StraddlesZero),
            Operation.Atan2 => Switch(a.StraddlesZero && b.Low < 0),
            Operation.Less or Operation.LessOrEqual or Operation.Min or Operation.Max => Switch((a - b).StraddlesZero),
            _ => a.Width / 16,
        };
    }
}
