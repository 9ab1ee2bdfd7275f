namespace FracNative.Foundation;

/// <summary>The points at which a smooth formula in x, y and z is zero. For one thread.</summary>
internal sealed class LevelSet
{
    private readonly FormulaField function;
    private readonly BoxEnclosure enclosure;

    public LevelSet(Expression root)
    {
        function = new FormulaField(root);
        Step[] steps = Tape.Of(root);
        enclosure = new BoxEnclosure(steps);
        IsPlane = Array.TrueForAll(steps, step => step.Operation switch
        {
            Operation.X or Operation.Y or Operation.Z => true,
            Operation.Negate or Operation.Add or Operation.Subtract => true,
            Operation.Multiply => !steps[step.A].DependsOnSpace || !steps[step.B].DependsOnSpace,
            Operation.Divide => !steps[step.B].DependsOnSpace,
            _ => !step.DependsOnSpace,
        });
    }

    /// <summary>Whether the formula is affine.</summary>
    public bool IsPlane { get; }

    /// <inheritdoc cref="Expression.Axes"/>
    public int Axes => function.Root.Axes();

    public double At(Point p) => function.At(p);

    /// <summary>The gradient of a formula that varies over lengths of this size.</summary>
    public Point Gradient(Point p, double size)
    {
        double step = 1e-6 * size + 1e-11 * p.LargestCoordinate;
        double[] slopes = function.Slopes([p, p, p], [new(1), new(0, 1), new(0, 0, 1)], step, 0);
        return new(slopes[0], slopes[1], slopes[2]);
    }

    /// <summary>How far a point near the set is from it, to first order.</summary>
    public double Distance(Point p, double size) => At(p) is not 0 and var value
        ? Math.Abs(value) / Gradient(p, size).Length
        : 0;

    /// <summary>False only if the set has no point in a box.</summary>
    public bool MayMeet(Point low, Point high) => enclosure.Over(low, high)[^1] is not ({ Low: > 0 } or { High: < 0 });
}
