using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Finds the straight cell that is nearest to each of very many points, most of which lie in the mesh. Unlike
/// <see cref="CellLocator"/>, it does not judge whether a point belongs to the domain. Safe on several threads.
/// </summary>
internal sealed class CellFinder(Mesh mesh)
{
    /// <summary>In cell diameters, the distance that counts as none.</summary>
    public const double Tolerance = 1e-9;

    // In cell diameters: how far from its cell a point is sought, at first and then beside curved walls.
    private static readonly double[] Reaches = [1e-6, 1];

    [ThreadStatic]
    private static List<int>? candidates;

    private readonly Lazy<BoxTree>[] trees = Array.ConvertAll(Reaches, reach => new Lazy<BoxTree>(() =>
        new([.. Enumerable.Range(0, mesh.CellCount)], mesh.Bounds, cell => BoxOf(mesh, cell, reach))));

    public static CellFinder Of(Mesh mesh) => mesh.Cache.Get(() => new CellFinder(mesh));

    /// <summary>The cell, or −1 far from the mesh. A guess saves time, and never changes the answer.</summary>
    /// <param name="weights">Receives the barycentric coordinates of the cell's nearest point.</param>
    public int Find(Point p, int guess, Span<double> weights)
    {
        if (guess >= 0 && Depth(guess, p, weights) > Tolerance)
        {
            return guess;
        }

        Span<Point> buffer = stackalloc Point[4];
        Span<double> own = stackalloc double[mesh.Dimension + 1];
        List<int> found = candidates ??= [];
        (int nearest, double distance) = (-1, double.PositiveInfinity);
        for (int pass = 0; pass < Reaches.Length; pass++)
        {
            found.Clear();
            trees[pass].Value.Collect(p, found);
            foreach (int cell in found)
            {
                if (BoxOf(mesh, cell, Reaches[pass]).Contains(p)
                    && SimplexGeometry.Nearest(mesh.Corners(mesh.Cell(cell), buffer), p, own) is var toCell
                    && (toCell < distance || (toCell == distance && cell < nearest)))
                {
                    (nearest, distance) = (cell, toCell);
                    own.CopyTo(weights);
                }
            }

            if (nearest >= 0 && distance <= Reaches[0] * BoxOf(mesh, nearest, 0).Diameter)
            {
                break;
            }
        }

        return nearest;
    }

    /// <summary>A point's least barycentric coordinate in a cell, or −1 off the cell's line or plane.</summary>
    public double Depth(int cell, Point p, Span<double> weights)
    {
        ReadOnlySpan<Point> corners = mesh.Corners(mesh.Cell(cell), stackalloc Point[4]);
        double off = SimplexGeometry.Project(corners, p, weights), least = 1;
        foreach (double weight in weights[..corners.Length])
        {
            least = Math.Min(least, weight);
        }

        return off <= Tolerance * (corners[1] - corners[0]).LargestCoordinate ? least : -1;
    }

    private static BoundingBox BoxOf(Mesh mesh, int cell, double reach)
    {
        var box = BoundingBox.Around(mesh.Corners(mesh.Cell(cell), stackalloc Point[4]));
        return box.Widened(reach * box.Diameter);
    }
}
