using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>All combinations of some coordinates on each axis, with x running fastest.</summary>
/// <param name="origin">Gives the coordinates for which there is no axis.</param>
internal sealed class TensorGrid(double[][] axes, Point origin)
{
    private const int PointsOfBatch = 512, BatchesOfJob = 32;

    private readonly double[] xs = axes[0];
    private readonly double[] ys = axes.Length > 1 ? axes[1] : [origin.Y], zs = axes.Length > 2 ? axes[2] : [origin.Z];

    public int Count => checked(xs.Length * ys.Length * zs.Length);

    public Point this[int index] =>
        new(xs[index % xs.Length], ys[index / xs.Length % ys.Length], zs[index / xs.Length / ys.Length]);

    /// <summary>The products of a number for each axis, at each point.</summary>
    public static double[] Outer(double[][] factors)
    {
        double[] products = [1];
        foreach (double[] factor in factors)
        {
            double[] next = new double[checked(products.Length * factor.Length)];
            for (int j = 0; j < factor.Length; j++)
            {
                Vectors.AddScaled(next.AsSpan(j * products.Length, products.Length), factor[j], products);
            }

            products = next;
        }

        return products;
    }

    /// <summary>The axes along which a field may vary, as bits.</summary>
    public static int AxesOf(Field field) =>
        field is FormulaField formula ? formula.Root.Axes() : field.DependsOnSpace ? 0b111 : 0;

    /// <summary>A field's values, which must be finite.</summary>
    public double[] Sample(string key, Field field, double time, Workers workers)
    {
        double[] values = Evaluate(field, time, [], workers);
        if (!double.IsFinite(Vectors.MaxAbs(values)))
        {
            int at = Array.FindIndex(values, value => !double.IsFinite(value));
            throw FieldChecks.NotFinite(key, field, values[at], this[at], time);
        }

        return values;
    }

    /// <param name="inputs">What a <see cref="ReactionField"/> needs, at each point.</param>
    public double[] Evaluate(Field field, double time, double[][] inputs, Workers workers)
    {
        double[] values = GC.AllocateUninitializedArray<double>(Count);
        ForBatches(inputs, workers, (first, points, own) =>
            field.Evaluate(points, time, own, values.AsSpan(first, points.Length)));
        return values;
    }

    /// <summary>Visits the points a few at a time: the first one's index, the points, and the inputs there.</summary>
    public void ForBatches(double[][] inputs, Workers workers, Action<int, ReadOnlySpan<Point>, double[][]> visit)
    {
        const int PointsOfJob = PointsOfBatch * BatchesOfJob;
        workers.For((Count + PointsOfJob - 1) / PointsOfJob, job =>
        {
            var points = new Point[Math.Min(PointsOfBatch, Count)];
            double[][] own = Array.ConvertAll(inputs, _ => new double[points.Length]);
            int end = (int)Math.Min(Count, (job + 1L) * PointsOfJob);
            for (int first = job * PointsOfJob; first < end; first += PointsOfBatch)
            {
                (int length, Point at) = (Math.Min(PointsOfBatch, end - first), this[first]);
                for (int i = 0, column = first % xs.Length; i < length; i++, column++)
                {
                    (at, column) = column == xs.Length ? (this[first + i], 0) : (at, column);
                    points[i] = at with { X = xs[column] };
                }

                for (int input = 0; input < own.Length; input++)
                {
                    inputs[input].AsSpan(first, length).CopyTo(own[input]);
                }

                visit(first, points.AsSpan(0, length), own);
            }
        });
    }
}
