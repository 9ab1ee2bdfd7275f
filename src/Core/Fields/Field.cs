namespace FracNative;

/// <summary>A real function of position and, where the problem allows it, of time. Numbers convert to it.</summary>
public abstract partial class Field
{
    private protected Field()
    {
    }

    internal abstract bool DependsOnSpace { get; }

    internal abstract bool DependsOnTime { get; }

    /// <summary>The value, when it is the same everywhere and always.</summary>
    internal double? Constant => DependsOnSpace || DependsOnTime ? null : At(default);

    /// <summary>The value at one point and time.</summary>
    /// <param name="point">The position.</param>
    /// <param name="time">The time.</param>
    public double At(Point point, double time = 0)
    {
        double value = 0;
        Evaluate([point], time, new Span<double>(ref value));
        return value;
    }

    /// <summary>The values at many points. Safe to call from several threads.</summary>
    internal abstract void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values);

    /// <summary>The constant function.</summary>
    /// <param name="value">Its value.</param>
    public static implicit operator Field(double value) => new ConstantField(value);

    private sealed class ConstantField(double value) : Field
    {
        internal override bool DependsOnSpace => false;

        internal override bool DependsOnTime => false;

        internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
            values.Fill(value);
    }
}
