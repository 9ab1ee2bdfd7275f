namespace FracNative.Foundation;

/// <summary>Writes the values at some points, given there the inputs that a reaction needs.</summary>
internal delegate void BatchFunction(ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values);

/// <summary>A field given by the caller's code, of which nothing is known but the times at which it switches.</summary>
internal sealed class DelegateField(
    BatchFunction function, bool dependsOnSpace, bool dependsOnTime, double[] switchTimes) : Field
{
    public DelegateField(Func<Point, double, double> function, bool dependsOnTime, double[] switchTimes)
        : this(AtEach(function), dependsOnSpace: true, dependsOnTime, switchTimes)
    {
    }

    public double[] SwitchTimes => switchTimes;

    internal override bool DependsOnSpace => dependsOnSpace;

    internal override bool DependsOnTime => dependsOnTime;

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
        function(points, time, [], values);

    private static BatchFunction AtEach(Func<Point, double, double> function) => (points, time, _, values) =>
    {
        for (int i = 0; i < points.Length; i++)
        {
            values[i] = function(points[i], time);
        }
    };
}
