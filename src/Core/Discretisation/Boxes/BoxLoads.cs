using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>bᵢ = ∫ f φᵢ over bricks or sides of a box, for all dofs.</summary>
/// <param name="density">Gives a further factor along an axis, at some coordinates.</param>
internal sealed class BoxLoads(TensorSpace space, Workers workers, Func<int, double[], double[]>? density = null)
{
    private readonly List<Known> rules = [];

    /// <summary>A few points spread over some bricks, for a <see cref="DataPiece"/>.</summary>
    public static Point[] Samples(List<BoundingBox> bricks)
    {
        var points = new Point[16];
        for (int i = 0; i < points.Length; i++)
        {
            // Steps that are powers of the root of x⁴ = x + 1 fill a cube evenly.
            (Point min, Point max) = bricks[i % bricks.Count];
            double Place(int axis, double step) => double.Lerp(min.Along(axis), max.Along(axis), (0.5 + i * step) % 1);
            points[i] = new(Place(0, 0.819172513), Place(1, 0.671043607), Place(2, 0.549700478));
        }

        return points;
    }

    public double[] Of(BoxData<Field> data, double time)
    {
        double[]? sum = null;
        foreach (BoundingBox brick in data.Bricks)
        {
            TensorRule rule = Rule(brick, TensorGrid.AxesOf(data.Value));
            double[] load = rule.Load(rule.Grid.Sample(data.Key, data.Value, time, workers), workers);
            Vectors.AddScaled(sum, 1, load);
            sum ??= load;
        }

        return sum ?? new double[space.Count];
    }

    /// <inheritdoc cref="TensorSpace.Rule"/>
    public TensorRule Rule(BoundingBox brick, int varying = 0b111)
    {
        lock (rules)
        {
            if (rules.Find(each => each.Brick == brick && each.Varying == varying) is not { } known)
            {
                rules.Add(known = new(brick, varying, space.Rule(brick, varying, density)));
            }

            return known.Rule;
        }
    }

    private sealed record Known(BoundingBox Brick, int Varying, TensorRule Rule);
}
