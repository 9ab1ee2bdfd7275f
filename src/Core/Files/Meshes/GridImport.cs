using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Sorts another program's elements into blocks like Gmsh's, so that both become a mesh in one way.</summary>
internal sealed class GridImport
{
    private static readonly double[] SquareNodes = [-1, -1, 1, -1, 1, 1, -1, 1, 0, -1, 1, 0, 0, 1, -1, 0, 0, 0];

    private readonly OrderedDictionary<(Shape Shape, int Nodes, int Groups), List<long>> blocks = [];
    private readonly int[]? firstCopy;

    private GridImport(Grid grid) => firstCopy = grid.PieceStarts.Count > 1 ? GridPieces.FirstCopies(grid) : null;

    /// <summary>The mesh in a file, with the labels of some further files.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, or holds no mesh that can be solved on.</exception>
    public static Mesh Load(string path, IReadOnlyList<string> tags, WarningList warnings)
    {
        Grid grid = GridFile.Read(path);
        if (grid.Dimension == 0)
        {
            throw new InvalidDataException("it holds no lines, triangles or tetrahedra. "
                + (grid.Omissions.Text ?? "Mesh the geometry, and save it with its elements."));
        }

        List<(int Element, int Label)> labels = GridLabels.Of(grid, warnings);
        TagsFile.Apply(tags, path, grid, labels, warnings);
        var groups = new GridGroups(grid, labels, warnings);
        warnings.AddRange(grid.AllWarnings);
        var import = new GmshImport(ToModel(grid, groups));
        return groups.WithNodeSets(import.ToMesh(warnings), import.MeshNodes);
    }

    /// <summary>A node's tag is its index.</summary>
    public static GmshModel ToModel(Grid grid, GridGroups? groups)
    {
        var import = new GridImport(grid);
        double[] coordinates = [.. grid.Coordinates];
        for (int element = 0; element < grid.ElementCount; element++)
        {
            import.Add(grid.Shapes[element], grid.NodesOf(element), groups?.CombinationOf(element) ?? 0, coordinates);
        }

        List<GmshBlock> blocks =
        [
            .. import.blocks.Select(block => Block(
                block.Key.Shape, block.Key.Nodes, [.. block.Value], groups?.Members(block.Key.Groups) ?? [])),
        ];
        long[] tags = [.. Enumerable.Range(0, grid.PointCount).Select(point => (long)point)];
        return new(0, IsTrial: false, [], tags, coordinates, blocks);
    }

    /// <summary>Reference nodes are given only where the element's curves can be followed.</summary>
    private static GmshBlock Block(Shape shape, int nodes, long[] tags, (int, string)[] groups)
    {
        (int dimension, int corners) = (Grid.DimensionOf(shape), Grid.CornersOf(shape));
        int order = nodes == corners ? 1 : 2;
        double[] reference = shape == Shape.Quadrangle && nodes is 4 or 8 or 9 ? SquareNodes[..(2 * nodes)] : [];
        for (int degree = 1; degree <= ReferenceElement.HighestDegree && corners == dimension + 1; degree++)
        {
            if (VtkCells.Nodes(dimension, degree) is var lattice && lattice.Count >= nodes)
            {
                // Gmsh's reference line is (−1, 1).
                double Position(int step) => dimension == 1 ? 2.0 * step / degree - 1 : (double)step / degree;
                (order, reference) = lattice.Count == nodes
                    ? (degree, lattice.SelectMany(node => node[1..].Select(Position)).ToArray())
                    : (order, []);
                break;
            }
        }

        var header = new FnGmshBlock { Dimension = dimension, Corners = corners, Nodes = nodes, Order = order };
        return new(header, tags, reference, groups);
    }

    private void Add(Shape shape, ReadOnlySpan<int> nodes, int groups, double[] coordinates)
    {
        switch (shape)
        {
            case Shape.Points or Shape.Polyline or Shape.TriangleStrip:
                int width = Grid.CornersOf(shape);
                Shape piece = width == 1 ? shape : width == 2 ? Shape.Line : Shape.Triangle;
                for (int start = 0; start + width <= nodes.Length; start++)
                {
                    // A strip turns a corner by repeating a node.
                    if (nodes.Slice(start, width) is not [int a, int b, int c] || (a != b && b != c && a != c))
                    {
                        Append(piece, nodes.Slice(start, width), groups);
                    }
                }

                break;
            case Shape.Polygon when nodes.Length > 4:
                foreach (int[] triangle in Polygons.Split(coordinates, [.. nodes]))
                {
                    Append(Shape.Triangle, triangle, groups);
                }

                break;
            case Shape.Polygon:
                Append(nodes.Length == 3 ? Shape.Triangle : Shape.Quadrangle, nodes, groups);
                break;
            case not Shape.None:
                Append(shape, nodes, groups);
                break;
        }
    }

    private void Append(Shape shape, ReadOnlySpan<int> nodes, int groups)
    {
        if (!blocks.TryGetValue((shape, nodes.Length, groups), out List<long>? block))
        {
            blocks[(shape, nodes.Length, groups)] = block = [];
        }

        foreach (int node in nodes)
        {
            block.Add(firstCopy?[node] ?? node);
        }
    }
}
