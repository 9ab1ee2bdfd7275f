namespace FracNative.Foundation;

/// <summary>
/// The range of a source while t and its inputs move, and whether it may hide a narrow feature there. For one thread.
/// </summary>
internal sealed class SourceEnclosure
{
    // Stages sample a step far more thinly than quadrature does a cell.
    private const double LeastSteepness = 1.0 / 8;

    // A part that changes by less is off, even beside a large factor such as Arrhenius'.
    private const double Negligible = 1e-30;

    private readonly Step[] steps;
    private readonly int[] parts;
    private readonly Interval[] ranges, slopes;
    private readonly double[] values;

    private SourceEnclosure(Expression root, int[] parts)
    {
        (steps, this.parts) = (Tape.Of(root), parts);
        (ranges, slopes, values) = (new Interval[steps.Length], new Interval[steps.Length], new double[steps.Length]);
    }

    /// <summary>The range of the source in the last enclosure.</summary>
    public Interval Range => ranges[^1];

    /// <summary>Whether a part is unbounded in the last enclosure, as where a denominator changes its sign.</summary>
    public bool MayHavePole => Array.Exists(parts, part =>
        steps[part].Operation is Operation.Divide or Operation.Power && double.IsInfinity(ranges[part].Width));

    public bool DependsOnTime { get; private init; }

    /// <summary>Null for a formula that can hide nothing between two samples.</summary>
    public static SourceEnclosure? Of(Expression root)
    {
        List<Expression> nodes = root.Nodes();
        HashSet<Expression> moving = [];
        List<int> parts = [];
        foreach ((int i, Expression node) in nodes.Index())
        {
            if (node.Operation is Operation.Input or Operation.Time || Array.Exists(node.Arguments, moving.Contains))
            {
                moving.Add(node);
                bool isPart = node.Operation != Operation.Divide || moving.Contains(node.Arguments[1]);
                parts.AddRange(isPart && SteepPart.CanBeSteep(node, switches: true) ? [i] : []);
            }
        }

        // A single part of an affine argument is monotone, so samples on either side show it; unless it has a pole.
        bool IsAffine(Expression node) => !node.DependsOnTime && AffineForm.Of(
            node, nodes.Count(each => each.Operation == Operation.Input)) is not null;
        bool isPlain =
            parts is [var only] && nodes[only] is { Operation: not (Operation.Divide or Operation.Power) } part
            && part.Arguments.All(IsAffine);
        return parts.Count == 0 || isPlain ? null : new(root, [.. parts]) { DependsOnTime = root.DependsOnTime };
    }

    /// <summary>The value for t and the inputs, in that order.</summary>
    public double At(Point point, ReadOnlySpan<double> state)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            values[i] = step.Operation switch
            {
                Operation.Number => step.Value,
                Operation.X => point.X,
                Operation.Y => point.Y,
                Operation.Z => point.Z,
                Operation.Time => state[0],
                Operation.Input => state[1 + (int)step.Value],
                _ => Arithmetic.Apply(step.Operation, values[step.A], values[step.B], values[step.C]),
            };
        }

        return values[^1];
    }

    /// <summary>Whether some part is steep in a box in space, with t and the inputs between two states.</summary>
    public bool IsSteep(Point low, Point high, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            int slot = step.Operation == Operation.Input ? 1 + (int)step.Value : 0;
            Enclosure Of(int index) => new(ranges[index], slopes[index]);
            (ranges[i], slopes[i]) = step.Operation switch
            {
                Operation.Number => new(step.Value, 0),
                Operation.X => new(new(low.X, high.X), 0),
                Operation.Y => new(new(low.Y, high.Y), 0),
                Operation.Z => new(new(low.Z, high.Z), 0),
                Operation.Time or Operation.Input => new(Interval.Between(from[slot], to[slot]), to[slot] - from[slot]),
                _ => BoxEnclosure.Apply(step, Of(step.A), Of(step.B), Of(step.C), 0.5),
            };
        }

        return Array.Exists(parts, IsSteep);
    }

    /// <summary>Whether the ends of the last segment show all its steepness: that of one monotone part.</summary>
    public bool EndsShowAll()
    {
        if (Array.FindAll(parts, IsSteep) is not [var only] || MayHavePole)
        {
            return false;
        }

        Step step = steps[only];
        Interval slope = step.Operation == Operation.Divide || step.A == step.B
            ? slopes[step.B]
            : slopes[step.A] - slopes[step.B];
        return slope.Low >= 0 || slope.High <= 0;
    }

    private bool IsSteep(int part) =>
        ranges[part].Width > Negligible && SteepPart.Steepness(steps[part], ranges[part], ranges) > LeastSteepness;
}
