using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Reads Medit meshes, as text (.mesh) or binary (.meshb). An element's reference is its label.</summary>
internal static class MeditReader
{
    private const int DimensionCode = 3, VerticesCode = 4, EndCode = 54;

    private static readonly (string Keyword, int Code, Shape Shape, int Nodes)[] Elements =
    [
        ("Edges", 5, Shape.Line, 2), ("Triangles", 6, Shape.Triangle, 3), ("Quadrilaterals", 7, Shape.Quadrangle, 4),
        ("Tetrahedra", 8, Shape.Tetrahedron, 4), ("Prisms", 9, Shape.Prism, 6), ("Hexahedra", 10, Shape.Hexahedron, 8),
        ("Pyramids", 49, Shape.Pyramid, 5), ("EdgesP2", 25, Shape.Line, 3), ("TrianglesP2", 24, Shape.Triangle, 6),
        ("QuadrilateralsQ2", 27, Shape.Quadrangle, 9), ("TetrahedraP2", 30, Shape.Tetrahedron, 10),
        ("HexahedraQ2", 33, Shape.Hexahedron, 27), ("Hexaedra", 10, Shape.Hexahedron, 8),
        ("Pentahedra", 9, Shape.Prism, 6), ("Quadrangles", 7, Shape.Quadrangle, 4),
    ];

    // Sections that hold no cells, which may be passed over.
    private static readonly string[] Notes =
    [
        "Corners", "Ridges", "Required", "Normal", "Tangent", "Identifier", "Geometry", "SubDomain", "VertexOn",
        "EdgeOn", "AngleOf", "BoundingBox", "Parallel", "Cracked", "MeshSupportOf",
    ];

    private static readonly int[] NoteCodes = [11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 50, 59, 60, 61, 62];

    public static Grid Read(string path)
    {
        byte[] bytes = Scanner.ReadFile(path);
        var file = new Scanner(bytes) { Comment = '#', IsBinary = bytes is [1, 0, 0, 0, ..] or [0, 0, 0, 1, ..] };
        return file.IsBinary ? ReadBinary(file, bigEndian: bytes[0] == 0) : ReadText(file);
    }

    private static Grid ReadText(Scanner file)
    {
        if (file.Word() is not "MeshVersionFormatted" and var first)
        {
            throw first == "MFEM"
                ? new InvalidDataException("it is MFEM's format, which is not read. Save it with Mesh::PrintVTK.")
                : file.Error($"it is no Medit mesh, since it does not start with MeshVersionFormatted");
        }

        file.Number();
        var grid = new Grid();
        int dimension = 0;
        for (string word; !Is(word = file.Word(), "End");)
        {
            if (Is(word, "Dimension"))
            {
                dimension = file.Whole(file.Number());
            }
            else if (Is(word, "Vertices"))
            {
                AddVertices(grid, file, dimension, file.Count(), () => file.Numbers(dimension + 1));
            }
            else if (Array.Find(Elements, kind => Is(word, kind.Keyword)) is { Nodes: > 0 } kind)
            {
                int count = file.Count();
                RequireOrder(file, word, kind.Shape, kind.Nodes, count);
                AddElements(grid, file, kind.Shape, count, () => file.Numbers(kind.Nodes + 1));
            }
            else if (Notes.Any(note => word.StartsWith(note, StringComparison.OrdinalIgnoreCase)))
            {
                for (string next; (next = file.PeekWord()) is [var sign, ..] && !char.IsAsciiLetter(sign);)
                {
                    file.Word();
                    if (sign == '"' && next is not [_, .., '"'])
                    {
                        file.Line();
                    }
                }
            }
            else
            {
                throw word.Length == 0
                    ? file.Error($"it seems cut short", "Copy it again or, if it is complete, end it with 'End'.")
                    : char.IsAsciiLetter(word[0])
                    ? file.Error($"the section {TextFile.Quote(word)} is not read", "Save the mesh as .msh or .vtu.")
                    : file.Error($"{TextFile.Quote(word)} is not a keyword, so a count or the Dimension is wrong");
            }
        }

        if (file.Word() != "")
        {
            grid.Omissions.Add($"the text after End");
        }

        return grid;
    }

    /// <summary>Gmsh 4.8 writes the nodes of a higher order under the keyword of the first.</summary>
    private static void RequireOrder(Scanner file, string section, Shape shape, int nodes, int count)
    {
        int start = file.Position;
        int Width() => file.Line().Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
        int width = count > 0 && Width() == 0 ? Width() : 0;
        bool isHigher = width > nodes + 1 && (width % (nodes + 1) != 0 || count == 1)
            && Enumerable.Range(1, count - 1).All(_ => Width() == width) && file.PeekWord() is [>= 'A', ..];
        file.Position = start;
        if (isHigher)
        {
            string order = width - 1 < Grid.CornersOf(shape) + 2 * Shapes.Edges(shape).Length ? "2" : "2 or more";
            throw file.Error(
                $"its {section} have {width - 1} nodes each, as Gmsh 4.8 wrongly saves cells of order {order}",
                "Save the mesh as .msh, or with Mesh.ElementOrder = 1.");
        }
    }

    /// <summary>Each section starts with its code and the position of the next. The version gives the sizes.</summary>
    private static Grid ReadBinary(Scanner file, bool bigEndian)
    {
        var word = new BinaryNumbers('i', 4, bigEndian);
        double version = word.Read(file, 2)[1];
        BinaryNumbers real = version is >= 1 and <= 4
            ? new('f', version == 1 ? 4 : 8, bigEndian)
            : throw file.Error($"version {version} of the binary format is not known");
        BinaryNumbers position = word with { Size = version >= 3 ? 8 : 4 };
        BinaryNumbers integer = word with { Size = version == 4 ? 8 : 4 };
        var grid = new Grid();
        int dimension = 0;
        for (int code; (code = (int)word.Read(file)) != EndCode;)
        {
            double next = position.Read(file);
            if (code == DimensionCode)
            {
                dimension = (int)word.Read(file);
            }
            else if (code == VerticesCode)
            {
                int count = file.Count(integer.Read(file));
                AddVertices(grid, file, dimension, count, () => [.. real.Read(file, dimension), integer.Read(file)]);
            }
            else if (Array.Find(Elements, kind => kind.Code == code) is { Nodes: > 0 } kind)
            {
                int count = file.Count(integer.Read(file));
                AddElements(grid, file, kind.Shape, count, () => integer.Read(file, kind.Nodes + 1));
            }
            else if (NoteCodes.Contains(code))
            {
                file.Bytes(next - file.Position);
            }
            else
            {
                throw file.Error($"the section with the code {code} is not read", "Save the mesh as text.");
            }

            if (next > file.Position)
            {
                grid.Omissions.Add($"{file.Bytes(next - file.Position).Length} bytes after section {code}");
            }
        }

        return grid;
    }

    private static bool Is(string word, string keyword) => word.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private static void AddVertices(Grid grid, Scanner file, int dimension, int count, Func<double[]> row)
    {
        if (dimension is < 1 or > 3 || grid.PointCount > 0)
        {
            throw file.Error($"Vertices must come once, after a Dimension of 2 or 3");
        }

        for (int i = 0; i < count; i++)
        {
            grid.AddPoints(row().AsSpan(0, dimension), dimension);
        }
    }

    private static void AddElements(Grid grid, Scanner file, Shape shape, int count, Func<double[]> row)
    {
        for (int i = 0; i < count; i++)
        {
            double[] numbers = row();
            grid.Labels.Add((grid.Add(shape, numbers.AsSpan(..^1), -1), file.Whole(numbers[^1])));
        }
    }
}
