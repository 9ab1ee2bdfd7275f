using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>The shapes of elements. The nodes of each are in VTK's order, corners first.</summary>
internal enum Shape : byte
{
    None,
    Points,
    Line,
    Polyline,
    Triangle,
    Quadrangle,
    Polygon,
    TriangleStrip,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

/// <summary>What a mesh file holds, as it stands there: points, elements of any dimension, sets and fields.</summary>
internal sealed class Grid
{
    private readonly List<int> nodes = [], starts = [0];
    private readonly Dictionary<(string Kind, string Name), GridSet> named = [];

    /// <summary>x, y and z of each point in turn.</summary>
    public List<double> Coordinates { get; } = [];

    public List<Shape> Shapes { get; } = [];

    /// <summary>The number that the file gives to an element's region or boundary, where it gives one.</summary>
    public List<(int Element, int Label)> Labels { get; } = [];

    public List<GridSet> Sets { get; } = [];

    public List<GridField> Fields { get; } = [];

    public WarningList Warnings { get; } = [];

    public Omissions Omissions { get; } = new();

    /// <summary>The <see cref="Warnings"/>, and one that names the <see cref="Omissions"/>.</summary>
    public IEnumerable<Warning> AllWarnings =>
        Omissions.Text is { } text ? [.. Warnings, new Warning("keyword_ignored", text)] : Warnings;

    /// <summary>The first point of each piece. Each has its own copy of the points that it shares.</summary>
    public List<int> PieceStarts { get; } = [];

    /// <summary>Whether the file has several times, of which the last was read.</summary>
    public bool IsSeries { get; set; }

    public int PointCount => Coordinates.Count / 3;

    public int ElementCount => Shapes.Count;

    /// <summary>The highest dimension of an element.</summary>
    public int Dimension => DimensionOf(Shapes.DefaultIfEmpty().Max());

    public static int DimensionOf(Shape shape) =>
        shape < Shape.Line ? 0 : shape < Shape.Triangle ? 1 : shape < Shape.Tetrahedron ? 2 : 3;

    /// <summary>The number of corners, or the least number where it is free.</summary>
    public static int CornersOf(Shape shape) => shape switch
    {
        Shape.None => 0,
        Shape.Points => 1,
        Shape.Line or Shape.Polyline => 2,
        Shape.Triangle or Shape.Polygon or Shape.TriangleStrip => 3,
        Shape.Quadrangle or Shape.Tetrahedron => 4,
        Shape.Pyramid => 5,
        Shape.Prism => 6,
        _ => 8,
    };

    /// <summary>A fault that the user cannot be expected to mend by hand.</summary>
    public static InvalidDataException Damage(FormattableString what) =>
        new($"{FormattableString.Invariant(what)}. Copy or export the file again.");

    /// <summary>The set of a kind and name, which starts empty.</summary>
    public GridSet Set(string kind, string name, bool onPoints = false)
    {
        if (!named.TryGetValue((kind, name), out GridSet? set))
        {
            Sets.Add(named[(kind, name)] = set = new(kind, name, onPoints));
        }

        return set;
    }

    public ReadOnlySpan<int> NodesOf(int element) =>
        CollectionsMarshal.AsSpan(nodes)[starts[element]..starts[element + 1]];

    /// <summary>The nodes without those on edges and faces.</summary>
    public ReadOnlySpan<int> CornersOf(int element) =>
        Shapes[element] is Shape.Points or Shape.Polyline or Shape.Polygon or Shape.TriangleStrip
            ? NodesOf(element)
            : NodesOf(element)[..CornersOf(Shapes[element])];

    /// <summary>An element's dimension; −1 if it has no shape.</summary>
    public int DimensionOf(int element) => Shapes[element] == Shape.None ? -1 : DimensionOf(Shapes[element]);

    public Point PointAt(int point) =>
        new(Coordinates[3 * point], Coordinates[3 * point + 1], Coordinates[3 * point + 2]);

    public int AddPoint(Point point)
    {
        Coordinates.AddRange([point.X, point.Y, point.Z]);
        return PointCount - 1;
    }

    /// <summary>Adds the face, edge or end of an element between some of its corners, and returns its index.</summary>
    public int AddSide(int element, int[] corners) => Add(
        corners.Length switch { 1 => Shape.Points, 2 => Shape.Line, _ => Shape.Polygon },
        Array.ConvertAll(corners, corner => NodesOf(element)[corner]));

    /// <summary>Adds points from rows of one to three coordinates.</summary>
    public void AddPoints(ReadOnlySpan<double> rows, int width)
    {
        for (int start = 0; start < rows.Length; start += width)
        {
            Coordinates.AddRange([rows[start], width > 1 ? rows[start + 1] : 0, width > 2 ? rows[start + 2] : 0]);
        }
    }

    /// <summary>Adds an element and returns its index. Its points may follow later.</summary>
    public int Add(Shape shape, params ReadOnlySpan<int> points)
    {
        if (points.Length < CornersOf(shape))
        {
            throw Damage($"element {ElementCount + 1} has {points.Length} nodes, too few for its type");
        }

        nodes.AddRange(points);
        starts.Add(nodes.Count);
        Shapes.Add(shape);
        return ElementCount - 1;
    }

    /// <summary>Adds an element whose nodes count from the point <paramref name="first"/>.</summary>
    public int Add(Shape shape, ReadOnlySpan<double> points, int first)
    {
        Span<int> indices = points.Length <= 64 ? stackalloc int[points.Length] : new int[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            indices[i] = points[i] >= 0 && double.IsInteger(points[i]) && points[i] < Limits.Nodes
                ? first + (int)points[i]
                : -1;
        }

        return Add(shape, indices);
    }

    public void RequirePoints()
    {
        for (int element = 0; element < ElementCount; element++)
        {
            if (NodesOf(element).ContainsAnyExceptInRange(0, PointCount - 1) || PointCount == 0)
            {
                throw Damage($"element {element + 1} uses a node that is not among the {PointCount} in the file");
            }
        }
    }
}

/// <summary>A named set of points or elements.</summary>
/// <param name="Kind">The format's word for it. Sets of different kinds may have one name.</param>
internal sealed record GridSet(string Kind, string Name, bool OnPoints)
{
    public List<int> Members { get; init; } = [];

    /// <summary>Its number, if the file gives it one.</summary>
    public int? Number { get; init; }
}

/// <summary>Values on a run of points or elements. They are decoded on demand, since most are never needed.</summary>
/// <param name="OnPoints">False for values on elements.</param>
/// <param name="First">The first of the points or elements.</param>
/// <param name="Components">The numbers per point or element.</param>
/// <param name="IsInteger">Whether it is stored as whole numbers.</param>
/// <param name="Read">Gives the values, or throws <see cref="InvalidDataException"/>.</param>
internal sealed record GridField(
    string Name, bool OnPoints, int First, int Components, bool IsInteger, Func<double[]> Read)
{
    /// <summary>Whether the file saves it with a time, as it does functions.</summary>
    public bool IsFunction { get; init; }
}
