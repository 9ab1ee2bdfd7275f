namespace FracNative.Formats;

/// <summary>The edges and sides of the shapes, by their corners.</summary>
internal static class Shapes
{
    private static readonly int[][]
        Line = Parse("01"), Triangle = Parse("01 12 20"), Quadrangle = Parse("01 12 23 30"),
        TetrahedronEdges = Parse("01 12 20 03 13 23"), TetrahedronFaces = Parse("012 031 132 230"),
        PyramidEdges = Parse("01 12 23 30 04 14 24 34"), PyramidFaces = Parse("0123 041 142 243 340"),
        PrismEdges = Parse("01 12 20 34 45 53 03 14 25"), PrismFaces = Parse("012 354 0341 1452 2530"),
        HexahedronEdges = Parse("01 12 23 30 45 56 67 74 04 15 26 37"),
        HexahedronFaces = Parse("0123 4765 0451 1562 2673 3740"), Ends = Parse("0 1");

    /// <summary>In the order of a quadratic element's mid-side nodes.</summary>
    public static int[][] Edges(Shape shape) => shape switch
    {
        Shape.Line => Line,
        Shape.Triangle => Triangle,
        Shape.Quadrangle => Quadrangle,
        Shape.Tetrahedron => TetrahedronEdges,
        Shape.Pyramid => PyramidEdges,
        Shape.Prism => PrismEdges,
        Shape.Hexahedron => HexahedronEdges,
        _ => [],
    };

    /// <summary>The faces of a solid, the edges of a plane element or the ends of a line, in Abaqus's order.</summary>
    public static int[][] Sides(Shape shape) => shape switch
    {
        Shape.Line => Ends,
        Shape.Tetrahedron => TetrahedronFaces,
        Shape.Pyramid => PyramidFaces,
        Shape.Prism => PrismFaces,
        Shape.Hexahedron => HexahedronFaces,
        _ => Edges(shape),
    };

    /// <summary>The edge that holds a quadratic element's node; null for a corner or a centre.</summary>
    public static int[]? EdgeOf(Shape shape, int node) => Edges(shape).ElementAtOrDefault(node - Grid.CornersOf(shape));

    private static int[][] Parse(string lists) =>
        [.. lists.Split(' ').Select(list => list.Select(corner => corner - '0').ToArray())];
}
