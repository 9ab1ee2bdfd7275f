using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The map from the reference cell to one cell or facet of a mesh at a time: that of its vertices, plus the offset
/// that bends it where the mesh is curved. For one thread.
/// </summary>
internal sealed class CellMap(Mesh mesh)
{
    private readonly Point[] corners = new Point[ReferenceCell.MostVertices];
    private readonly double[] coordinates = mesh.Coordinates;
    private readonly CellCurvature? curvature = mesh.Curvature;

    // Each corner's barycentric coordinates in the curved cell that holds this one, four places apart.
    private readonly double[] inCurvedCell = new double[4 * ReferenceCell.MostVertices];
    private ReferenceCell reference = ReferenceCell.Simplex(0);
    private int curvedCell = -1;
    private bool isPlaced;

    public bool IsCurved => curvedCell >= 0;

    public bool IsAffine => !IsCurved && reference.IsSimplex;

    /// <summary>The corners of the straight cell.</summary>
    public ReadOnlySpan<Point> Corners => corners.AsSpan(0, reference.VertexCount);

    public void MoveTo(CellSet set, int member)
    {
        reference = set.Reference;
        SimplexGeometry.Corners(set.Coordinates ?? coordinates, set.VerticesOf(member), corners);
        if (curvature is not null)
        {
            int cell = mesh.CurvedCellOf(set.CellOf(member));
            (curvedCell, isPlaced) = (curvature.Bends(cell) ? cell : -1, false);
        }
    }

    /// <summary>The image of the point at which the vertices have these weights.</summary>
    public Point At(ReadOnlySpan<double> weights) => Map(weights, []);

    /// <summary>The image of a point, and the Jacobian there as a tangent simplex.</summary>
    public Point At(ReadOnlySpan<double> point, Span<Point> tangent)
    {
        Span<double> functions = stackalloc double[(reference.Dimension + 1) * reference.VertexCount];
        reference.VertexFunctions(point, functions);
        return Map(functions, tangent[..(reference.Dimension + 1)]);
    }

    /// <summary>The same from the <see cref="ReferenceCell.VertexFunctions"/> at the point.</summary>
    public Point Map(ReadOnlySpan<double> functions, Span<Point> tangent)
    {
        ReadOnlySpan<Point> vertices = Corners;
        Span<Point> derivatives = stackalloc Point[4];
        Point offset = IsCurved
            ? curvature!.Offset(curvedCell, InCurvedCell(functions, stackalloc double[4]), derivatives)
            : default;
        tangent.Clear();
        for (int i = 1; i < vertices.Length && !tangent.IsEmpty; i++)
        {
            // The corner relative to the first, moved by the offset's linear part.
            Point moved = vertices[i] - vertices[0];
            for (int b = 0; IsCurved && b <= mesh.Dimension; b++)
            {
                moved += (inCurvedCell[4 * i + b] - inCurvedCell[b]) * derivatives[b];
            }

            for (int a = 1; a < tangent.Length; a++)
            {
                tangent[a] += functions[a * vertices.Length + i] * moved;
            }
        }

        return SimplexGeometry.At(vertices, functions[..vertices.Length]) + offset;
    }

    private Span<double> InCurvedCell(ReadOnlySpan<double> weights, Span<double> barycentric)
    {
        barycentric = barycentric[..(mesh.Dimension + 1)];
        for (int i = 0; i < reference.VertexCount; i++)
        {
            if (!isPlaced)
            {
                curvature!.Straight.Barycentric(curvedCell, corners[i], inCurvedCell.AsSpan(4 * i, barycentric.Length));
            }

            for (int b = 0; b < barycentric.Length; b++)
            {
                barycentric[b] += weights[i] * inCurvedCell[4 * i + b];
            }
        }

        isPlaced = true;
        return barycentric;
    }
}
