using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Takes points of a straight cell of some layers back to its reference cell, by way of its simplices.
/// </summary>
internal sealed class InverseMap
{
    private const int NewtonSteps = 20;

    private readonly ReferenceCell shape;
    private readonly Point origin;

    // From the origin, so that a thin cell keeps its digits.
    private readonly Point[] vertices;

    // What rounding leaves of a position, and of a reference coordinate.
    private readonly double rounding, noise;

    public InverseMap(Layers layers, int cell)
    {
        ProductCell own = layers.Cells[cell];
        (shape, origin, Simplices) =
            (ReferenceCell.Of(own.Dimensions), layers.Nodes[own.Vertices[0]].Place, own.Simplices(layers));
        vertices = Array.ConvertAll(own.Vertices, node => layers.Nodes[node].Place - origin);
        rounding = 4 * Vectors.Epsilon * BoundingBox.Around(vertices).Diameter;
        double shortest = shape.Edges.Select(edge => (vertices[edge.To] - vertices[edge.From]).Length)
            .Where(length => length > 0).Min();
        noise = 20 * (rounding + Vectors.Epsilon * origin.LargestCoordinate) / shortest;
    }

    /// <inheritdoc cref="ProductCell.Simplices"/>
    public List<int[]> Simplices { get; }

    /// <summary>The simplex that a point lies deepest in, and its barycentric coordinates there.</summary>
    public (int[] Simplex, double[] Weights) Locate(Point point) => Simplices.Select(simplex =>
    {
        double[] weights = new double[simplex.Length];
        SimplexGeometry.Project(Array.ConvertAll(simplex, i => vertices[i]), point - origin, weights);
        return (simplex, weights);
    }).MaxBy(each => each.weights.Min());

    /// <summary>The point of the reference cell that has these barycentric coordinates in a simplex.</summary>
    public double[] PointIn(int[] simplex, ReadOnlySpan<double> barycentric)
    {
        Span<double> weights = stackalloc double[vertices.Length];
        for (int i = 0; i < simplex.Length; i++)
        {
            weights[simplex[i]] = barycentric[i];
        }

        double[] guess = shape.PointOf(weights), point = [.. guess];
        Improve(point, SimplexGeometry.At(vertices, weights));
        for (int i = 0; i < point.Length; i++)
        {
            // A point on a facet stays there.
            point[i] = guess[i] == 0 && Math.Abs(point[i]) < noise ? 0 : point[i];
        }

        return point;
    }

    /// <summary>The same for a point in or near the cell.</summary>
    public double[] PointAt(Point point)
    {
        double[] found = shape.Centre;
        Improve(found, point - origin);
        return found;
    }

    public Point At(int[] simplex, double[] barycentric) =>
        origin + SimplexGeometry.At(Array.ConvertAll(simplex, i => vertices[i]), barycentric);

    // By Newton's method.
    private void Improve(Span<double> point, Point target)
    {
        Span<double> table = stackalloc double[(shape.Dimension + 1) * vertices.Length];
        Span<double> change = stackalloc double[point.Length];
        Span<Point> tangent = stackalloc Point[shape.Dimension + 1], gradients = stackalloc Point[4];
        double size = 1;
        for (int step = 0; !shape.IsSimplex && step < NewtonSteps && size > Math.Max(noise, 1e-9); step++)
        {
            shape.VertexFunctions(point, table);
            for (int a = 0; a < tangent.Length; a++)
            {
                tangent[a] = SimplexGeometry.At(vertices, table.Slice(a * vertices.Length, vertices.Length));
            }

            Point gap = target - tangent[0];
            tangent[0] = default;
            shape.Invert(tangent, gradients);
            change.Clear();
            for (int f = 0, a = 1; f < shape.Dimensions.Length; f++)
            {
                for (int axis = 1; axis <= shape.Dimensions[f]; axis++)
                {
                    change[shape.StartOf(f)] -= change[shape.StartOf(f) + axis] = gradients[a++].Dot(gap);
                }
            }

            // On an edge without length the Jacobian is singular, and there the guess is right already.
            size = Vectors.MaxAbs(change);
            if (gap.Length <= rounding || !double.IsFinite(size))
            {
                break;
            }

            Vectors.AddScaled(point, Math.Min(1, 0.3 / size), change);
        }
    }
}
