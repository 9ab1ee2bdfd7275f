using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Splits hexahedra, prisms and pyramids into tetrahedra. A face is cut by the diagonal from its lowest node, so that
/// its two cells agree, and a cell is the cone from its lowest node over its other faces. Where that would give a
/// sliver, the cone's tip is a new node at the cell's centre. Nodes are ordered along a skew line and not by their
/// numbers, so that the opposite sides of a periodic body are cut alike.
/// </summary>
internal sealed class Solids
{
    /// <summary>The least share of its cell's volume that a tetrahedron from a corner may have.</summary>
    private const double Sliver = 0.01;

    // The corners are in the order of Gmsh and VTK, and all faces of a cell turn the same way.
    private static readonly int[][] Pyramid = [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];
    private static readonly int[][] Prism = [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]];
    private static readonly int[][] Hexahedron =
        [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];

    private readonly double[] coordinates;

    // Where two tetrahedra meet a quadrangle, their common edge is its diagonal.
    private readonly HashSet<Face> edges = [];
    private readonly Dictionary<string, int> centreOf = [];

    /// <param name="tetrahedra">The corners of the cells that are tetrahedra already.</param>
    /// <param name="others">The corners of the other cells.</param>
    public Solids(double[] coordinates, IEnumerable<int> tetrahedra, IEnumerable<int> others)
    {
        this.coordinates = coordinates;
        HashSet<int> shared = [.. others];
        foreach (int[] near in tetrahedra.Chunk(4).Select(corners => Array.FindAll(corners, shared.Contains)))
        {
            edges.UnionWith(from a in near from b in near where a < b select Face.Of(a, b));
        }
    }

    /// <summary>For each new node, the corners whose mean it is. The new nodes follow all others.</summary>
    public List<int[]> Centres { get; } = [];

    public int[] SplitFaces(int[] quadrangles) => Quadrangles.Split(coordinates, quadrangles, TakesSecondDiagonal);

    /// <summary>Has each face that is a copy of another cut as that one is, also where it is turned.</summary>
    /// <param name="masters">For each node of a periodic side, the node that it is a copy of.</param>
    public void CutAlike(int[] cells, int corners, Dictionary<int, int> masters)
    {
        foreach (int[] face in
            from cell in cells.Chunk(corners)
            from side in FacesOf(corners)
            where side.Length == 4 && side.All(corner => masters.ContainsKey(cell[corner]))
            select Array.ConvertAll(side, corner => cell[corner]))
        {
            int[] image = Array.ConvertAll(face, node => masters[node]);
            int first = TakesSecondDiagonal(image[0], image[1], image[2], image[3]) ? 1 : 0;
            edges.Add(Face.Of(face[first], face[first + 2]));
        }
    }

    public int[] Split(int[] cells, int corners)
    {
        List<int> tetrahedra = [], triangles = [];
        foreach (int[] cell in cells.Chunk(corners))
        {
            // Some programs store a prism or a tetrahedron as a hexahedron with repeated corners.
            triangles.Clear();
            foreach (int[] face in FacesOf(corners).Select(face => Array.ConvertAll(face, corner => cell[corner])))
            {
                int[] distinct = [.. face.Distinct()];
                triangles.AddRange(distinct.Length switch { 4 => SplitFaces(face), 3 => distinct, _ => [] });
            }

            int tip = Lowest(cell);
            int[][] all = [.. triangles.Chunk(3)], bases = Array.FindAll(all, triangle => !triangle.Contains(tip));
            if (!IsCone(SimplexGeometry.AsPoints(coordinates)[tip], bases, Sliver))
            {
                (tip, bases) = (AddCentre([.. cell.Distinct().Order()], all), all);
            }

            foreach (int[] triangle in bases)
            {
                tetrahedra.AddRange([tip, .. triangle]);
            }
        }

        return [.. tetrahedra];
    }

    private static int[][] FacesOf(int corners) => corners switch { 5 => Pyramid, 6 => Prism, _ => Hexahedron };

    private int Lowest(int[] nodes) =>
        nodes.MinBy(node => (PointIndex.Height(SimplexGeometry.AsPoints(coordinates)[node]), node));

    private bool TakesSecondDiagonal(int a, int b, int c, int d) => edges.Contains(Face.Of(b, d))
        || (!edges.Contains(Face.Of(a, c)) && Lowest([a, b, c, d]) is var lowest && (lowest == b || lowest == d));

    private int AddCentre(int[] corners, int[][] faces)
    {
        Point[] points = SimplexGeometry.Corners(coordinates, corners, new Point[corners.Length]).ToArray();
        if (!IsCone(SimplexGeometry.Centroid(points), faces, 0))
        {
            throw new InvalidDataException($"the cell with the corners {string.Join(", ", points)} is tangled or has "
                + "zero volume. Mesh it again with smaller cells there, or with tetrahedra.");
        }

        // A cell that is listed twice gets one centre.
        string key = string.Join(' ', corners);
        if (centreOf.TryAdd(key, Centres.Count))
        {
            Centres.Add(corners);
        }

        return coordinates.Length / 3 + centreOf[key];
    }

    /// <summary>
    /// Whether the tetrahedra from the tip all turn the same way, each with more than a share of the whole.
    /// </summary>
    private bool IsCone(Point tip, int[][] bases, double share)
    {
        double[] volumes = Array.ConvertAll(bases, triangle =>
        {
            Span<Point> p = SimplexGeometry.Corners(coordinates, triangle, stackalloc Point[3]);
            return SimplexGeometry.Direction(p).Dot(p[0] - tip);
        });
        double whole = volumes.Sum();
        return whole != 0 && Array.TrueForAll(volumes, volume => volume / whole > share);
    }
}
