namespace FracNative.Foundation;

/// <summary>The range of each step of a formula in x, y, z and t over a box. For one thread.</summary>
internal sealed class BoxEnclosure(Step[] steps)
{
    private const int Axes = 4;

    // For each step its value at the box's centre, its range, and those of its partial derivatives.
    private readonly double[] middles = new double[steps.Length];
    private readonly Interval[] ranges = new Interval[steps.Length], slopes = new Interval[Axes * steps.Length];

    public ReadOnlySpan<Step> Steps => steps;

    /// <summary>The ranges, in the order of the steps. They last until the next call.</summary>
    public ReadOnlySpan<Interval> Over(Point low, Point high, Interval time = default)
    {
        ReadOnlySpan<Interval> sides = [new(low.X, high.X), new(low.Y, high.Y), new(low.Z, high.Z), time];
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            if (step.Operation is <= Operation.Time)
            {
                ranges[i] = step.Operation == Operation.Number ? step.Value : sides[step.Operation - Operation.X];
                middles[i] = ranges[i].Low + ranges[i].Width / 2;
                for (int axis = 0; axis < Axes; axis++)
                {
                    slopes[Axes * i + axis] = step.Operation - Operation.X == axis ? 1 : 0;
                }

                continue;
            }

            // The mean value form is tighter where terms cancel, as in a square that is multiplied out.
            middles[i] = Arithmetic.Apply(step.Operation, middles[step.A], middles[step.B], middles[step.C]);
            double change = 0;
            for (int axis = 0; axis < Axes; axis++)
            {
                double radius = sides[axis].Width / 2;
                if (axis == 0 || radius > 0)
                {
                    Enclosure Of(int index) => new(ranges[index], slopes[Axes * index + axis]);
                    (ranges[i], slopes[Axes * i + axis]) = Apply(step, Of(step.A), Of(step.B), Of(step.C), radius);
                    change += radius > 0 ? slopes[Axes * i + axis].Magnitude * radius : 0;
                }
            }

            ranges[i] = new Enclosure(ranges[i], change).MeanValueForm(middles[i], 1).Value;
        }

        return ranges;
    }

    /// <summary>Applies any operation, also one that jumps or has a kink.</summary>
    public static Enclosure Apply(Step step, Enclosure a, Enclosure b, Enclosure c, double radius)
    {
        Interval gap = a.Value - b.Value;
        return step.Operation switch
        {
            Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual =>
                gap is { Low: <= 0, High: >= 0 } ? new(new(0, 1), Interval.Entire)
                : new(Arithmetic.Apply(step.Operation, gap.Low, 0, 0), 0),
            Operation.If => a.Value is { Low: > 0 } or { High: < 0 } ? b
                : a.Value.Magnitude == 0 ? c
                : new(b.Value.With(c.Value.Low).With(c.Value.High), Interval.Entire),
            Operation.Abs => a.Value.StraddlesZero ? new(a.Value.Abs(), new Interval(-1, 1) * a.Slope)
                : a.Value.Low < 0 ? a.Negated : a,
            Operation.Floor when Math.Floor(a.Value.Low) != Math.Floor(a.Value.High) =>
                new(a.Value.Map(Math.Floor), Interval.Entire),
            Operation.Min => Larger(a.Negated, b.Negated).Negated,
            Operation.Max => Larger(a, b),
            Operation.Multiply when step.A == step.B => a.Squared,
            _ => Enclosure.Apply(step.Operation, a, b, c, radius),
        };
    }

    private static Enclosure Larger(Enclosure a, Enclosure b) =>
        a.Value.Low >= b.Value.High ? a
        : b.Value.Low >= a.Value.High ? b
        : new(
            new(Math.Max(a.Value.Low, b.Value.Low), Math.Max(a.Value.High, b.Value.High)),
            a.Slope.With(b.Slope.Low).With(b.Slope.High));
}
