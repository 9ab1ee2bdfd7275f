using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// All that elements, dof maps and forms know of a cell's shape, which is a product of simplices. A point of it is
/// given by its barycentric coordinates in each factor in turn, and a sub-entity (a vertex, edge, face or the cell) by
/// the bit mask of its vertices. In lists of vertices, nodes and points the last factor runs fastest. The reference
/// coordinates ξₐ, for a = 1 … d, run from corner 0 to the other corners of each factor. A Jacobian ∂x/∂ξ is passed as
/// a tangent simplex: d + 1 points, whose differences from the first are its columns.
/// </summary>
internal sealed class ReferenceCell
{
    public const int MostVertices = 8;

    private static readonly ReferenceCell[] Simplices = [new(0), new(1), new(2), new(3)];
    private static readonly ReferenceCell[] Products = [new(1, 1), new(1, 2), new(1, 1, 1)];

    private readonly Dictionary<int, ReferenceElement> elements = [];

    // Where each factor starts in a point, and the step in the list of vertices from one of its corners to the next.
    private readonly int[] starts, strides;

    // The cell's measure over that of its tangent simplex.
    private readonly double scale;

    private ReferenceCell(params int[] dimensions)
    {
        (Dimensions, starts, strides, VertexCount) = (dimensions, new int[dimensions.Length], [.. dimensions], 1);
        for (int f = 0; f < dimensions.Length; f++)
        {
            (starts[f], Dimension) = (Dimension + f, Dimension + dimensions[f]);
            (strides[^(f + 1)], VertexCount) = (VertexCount, VertexCount * (dimensions[^(f + 1)] + 1));
        }

        IsSimplex = dimensions.Length == 1;
        scale = IsSimplex ? 1 : dimensions.Length == 3 ? 6 : Dimension;
    }

    /// <summary>Those of the factors.</summary>
    public int[] Dimensions { get; }

    public int Dimension { get; }

    public int VertexCount { get; }

    /// <summary>Whether it has one factor, so that its vertices alone give a constant Jacobian.</summary>
    public bool IsSimplex { get; }

    public double[] Centre => PointOf(Array.ConvertAll(new double[VertexCount], _ => 1.0 / VertexCount));

    /// <summary>The ends of each edge, and the factor that it runs in.</summary>
    public (int From, int To, int Factor)[] Edges => field ??=
    [
        .. from f in Enumerable.Range(0, Dimensions.Length)
           from to in Enumerable.Range(0, VertexCount)
           from steps in Enumerable.Range(1, CornerIn(f, to))
           select (to - steps * strides[f], to, f),
    ];

    /// <summary>The vertices of each facet: those with all corners but one of a factor.</summary>
    public int[] Facets => field ??=
    [
        .. from f in Enumerable.Range(0, Dimensions.Length)
           from opposite in Enumerable.Range(0, Dimensions[f] + 1)
           select Enumerable.Range(0, VertexCount).Sum(vertex => CornerIn(f, vertex) == opposite ? 0 : 1 << vertex),
    ];

    public static ReferenceCell Simplex(int dimension) => Simplices[dimension];

    /// <summary>The product of simplices of these rising dimensions.</summary>
    public static ReferenceCell Of(ReadOnlySpan<int> dimensions) =>
        dimensions is [int only] ? Simplices[only] : Products[dimensions.Length == 3 ? 2 : dimensions[1] - 1];

    /// <summary>The element with a degree for each factor.</summary>
    public ReferenceElement Element(params ReadOnlySpan<int> degrees)
    {
        int key = 0;
        foreach (int degree in degrees)
        {
            key = key << 8 | degree;
        }

        lock (elements)
        {
            return elements.TryGetValue(key, out ReferenceElement? known) ? known : elements[key] = new(this, degrees);
        }
    }

    /// <summary>Where a factor's coordinates start in a point or a multi-index.</summary>
    public int StartOf(int factor) => starts[factor];

    public int CornerIn(int factor, int vertex) => vertex / strides[factor] % (Dimensions[factor] + 1);

    /// <summary>Which of a factor's own reference coordinates ξₐ is; 0 if none.</summary>
    public int AxisIn(int factor, int a) =>
        a - (starts[factor] - factor) is > 0 and int own && own <= Dimensions[factor] ? own : 0;

    /// <summary>The mean of the vertices with these weights.</summary>
    public double[] PointOf(ReadOnlySpan<double> weights)
    {
        double[] point = new double[Dimension + Dimensions.Length];
        for (int f = 0; f < starts.Length; f++)
        {
            for (int vertex = 0; vertex < VertexCount; vertex++)
            {
                point[starts[f] + CornerIn(f, vertex)] += weights[vertex];
            }
        }

        return point;
    }

    /// <summary>Each factor's rule on a facet, whose points are moved into the cell by a small fraction.</summary>
    public SimplexQuadrature[] FacetRules(int facet, int exactness, double inset)
    {
        (int factor, int opposite) = Opposite(facet);
        var rule = SimplexQuadrature.For(Dimensions[factor] - 1, exactness);
        double[] InCell(double[] point) => Array.ConvertAll(
            [.. point[..opposite], 0, .. point[opposite..]],
            share => (share + inset) / (1 + (Dimensions[factor] + 1) * inset));
        return [.. Dimensions.Select((dimension, f) => f == factor
            ? rule with { Points = Array.ConvertAll(rule.Points, InCell) }
            : SimplexQuadrature.For(dimension, exactness))];
    }

    /// <summary>
    /// Writes the functions of degree 1 in each factor that are 1 at one vertex each: their values at a point, and then
    /// their derivatives by each ξₐ, as far as there is room.
    /// </summary>
    public void VertexFunctions(ReadOnlySpan<double> point, Span<double> table)
    {
        table.Fill(1);
        for (int a = 0; a * VertexCount < table.Length; a++)
        {
            for (int f = 0; f < starts.Length; f++)
            {
                for (int vertex = 0, axis = AxisIn(f, a); vertex < VertexCount; vertex++)
                {
                    int corner = IsSimplex ? vertex : CornerIn(f, vertex);
                    table[a * VertexCount + vertex] *=
                        axis == 0 ? point[starts[f] + corner] : corner == axis ? 1 : corner == 0 ? -1 : 0;
                }
            }
        }
    }

    /// <summary>The length, area or volume of the cell that has this Jacobian everywhere; 1 for a point.</summary>
    public double Measure(ReadOnlySpan<Point> tangent) => Dimension == 0 ? 1 : scale * SimplexGeometry.Measure(tangent);

    /// <summary>Inverts a Jacobian: writes ∇ξₐ at a, and −Σ∇ξₐ at 0. Returns the <see cref="Measure"/>.</summary>
    public double Invert(ReadOnlySpan<Point> tangent, Span<Point> gradients) =>
        scale * SimplexGeometry.BarycentricGradients(tangent[..(Dimension + 1)], gradients);

    /// <summary>A facet's inward normal, times its measure over the cell's, from an inverted Jacobian.</summary>
    public Point InwardNormal(int facet, ReadOnlySpan<Point> gradients)
    {
        (int factor, int opposite) = Opposite(facet);
        Point gradient = default;
        for (int a = 1; a <= Dimension; a++)
        {
            int axis = AxisIn(factor, a);
            gradient += (axis == 0 ? 0 : axis == opposite ? 1 : opposite == 0 ? -1 : 0) * gradients[a];
        }

        return Dimensions[factor] * gradient;
    }

    // The factor, and its corner, that a facet lacks.
    private (int Factor, int Corner) Opposite(int facet)
    {
        int place = Array.IndexOf(Facets, facet), factor = Array.FindLastIndex(starts, start => start <= place);
        return (factor, place - starts[factor]);
    }
}
