using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Quadrature on a brick of cells or on a side, as the product of a rule for each axis.</summary>
internal sealed class TensorRule(AxisRule[] axes, Point origin)
{
    public AxisRule[] Axes => axes;

    public TensorGrid Grid { get; } = new(Array.ConvertAll(axes, axis => axis.Points), origin);

    /// <summary>The factors of the map from f at the points to ∫ f φᵢ.</summary>
    public DenseMatrix[] Tests => field ??= Array.ConvertAll(axes, axis => axis.Values.Transposed(axis.Weights));

    /// <summary>Likewise for ∫ f φᵢ².</summary>
    public DenseMatrix[] SquareTests => field ??= [.. axes.Zip(Tests, (axis, tests) =>
    {
        DenseMatrix squares = axis.Values.Transposed();
        for (int i = 0; i < squares.Entries.Length; i++)
        {
            squares.Entries[i] *= tests.Entries[i];
        }

        return squares;
    })];

    /// <summary>∫ f φᵢ for all dofs, given f at the points.</summary>
    public double[] Load(double[] values, Workers workers) => Kronecker.Apply(Tests, values, workers);

    /// <summary>∫ f, given f at the points.</summary>
    public double Sum(double[] values)
    {
        double[] across = TensorGrid.Outer(Array.ConvertAll(axes[1..], axis => axis.Weights)), along = axes[0].Weights;
        double sum = 0;
        for (int line = 0; line < across.Length; line++)
        {
            sum += across[line] * Vectors.Dot(along, values.AsSpan(line * along.Length));
        }

        return sum;
    }

    /// <summary>A function at the points, from all its dofs.</summary>
    /// <param name="derivative">0 for the value, or 1 to 3 for the derivative by x, y or z.</param>
    public double[] Interpolate(double[] dofs, int derivative, Workers workers) => derivative > axes.Length
        ? new double[Grid.Count]
        : Kronecker.Apply(
            [.. axes.Select((axis, a) => a == derivative - 1 ? axis.Slopes : axis.Values)], dofs, workers);

    /// <summary>The points, moved along an axis by a fraction of their cells.</summary>
    public TensorGrid Moved(int axis, double fraction)
    {
        double[][] points = Array.ConvertAll(axes, each => each.Points);
        points[axis] = [.. points[axis].Select((x, q) => x + fraction * axes[axis].Widths[q])];
        return new(points, origin);
    }
}
