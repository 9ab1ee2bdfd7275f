using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Reads the nodes, elements and groups of an I-DEAS universal file, as from SALOME, NX or Gmsh.</summary>
internal sealed class UnvReader(Scanner file)
{
    private const int NodeEntity = 7, ElementEntity = 8;

    // Headers, units, results, and tables of materials, properties and cross sections.
    private static readonly int[] WithoutBearing =
        [55, 56, 57, 58, 82, 151, 164, 775, 776, 790, 791, 792, 1710, 1714, 1716, 2400, 2414, 2437, 2448, 2470];

    private readonly Grid grid = new();
    private readonly NumberedMesh mesh = new();
    private readonly List<int> materials = [];
    private readonly List<(int Number, string Name, List<(int Kind, int Number)> Members)> groups = [];
    private readonly HashSet<int> usedSystems = [], localSystems = [];

    public static Grid Read(string path) => new UnvReader(new Scanner(Scanner.ReadFile(path))).Read();

    /// <summary>The shape of a type, by its "FE descriptor".</summary>
    private static Shape? ShapeOf(int type) => type switch
    {
        11 or (>= 21 and <= 24) or 31 or 32 => Shape.Line,
        41 or 42 or 51 or 52 or 61 or 62 or 72 or 74 or 81 or 82 or 91 or 92 => Shape.Triangle,
        44 or 45 or 54 or 55 or 64 or 65 or 71 or 75 or 84 or 85 or 94 or 95 => Shape.Quadrangle,
        111 or 118 => Shape.Tetrahedron,
        114 or 312 => Shape.Pyramid,
        101 or 102 or 112 or 113 => Shape.Prism,
        104 or 105 or 115 or 116 => Shape.Hexahedron,
        >= 121 and <= 161 => Shape.None,
        _ => null,
    };

    /// <summary>A parabolic element lists its nodes layer by layer, each in turn around it.</summary>
    private static int[]? Order(Shape shape, int nodes) => (shape, nodes) switch
    {
        (Shape.None, _) => [],
        _ when nodes == Grid.CornersOf(shape) => [.. Enumerable.Range(0, nodes)],
        (Shape.Line, 3) => [0, 2, 1],
        (Shape.Triangle, 6 or 7) => [0, 2, 4, 1, 3, 5],
        (Shape.Quadrangle, 8) => [0, 2, 4, 6, 1, 3, 5, 7],
        (Shape.Quadrangle, 9) => [0, 2, 4, 6, 1, 3, 5, 7, 8],
        (Shape.Tetrahedron, 10) => [0, 2, 4, 9, 1, 3, 5, 6, 7, 8],
        (Shape.Pyramid, 13) => [0, 2, 4, 6, 12, 1, 3, 5, 7, 8, 9, 10, 11],
        (Shape.Prism, 15) => [0, 2, 4, 9, 11, 13, 1, 3, 5, 10, 12, 14, 6, 7, 8],
        (Shape.Hexahedron, 20) => [0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 13, 15, 17, 19, 8, 9, 10, 11],
        _ => null,
    };

    private Grid Read()
    {
        for (string word; (word = file.Word()) != "";)
        {
            if (word != "-1")
            {
                throw file.Error(
                    $"{TextFile.Quote(word)} stands where '-1' should open a dataset", "Remove that line.");
            }

            // Some writers end with a spare delimiter.
            if (file.PeekWord() is not ("" or "-1"))
            {
                ReadDataset(file.Word());
            }
        }

        foreach (int system in usedSystems.Intersect(localSystems))
        {
            grid.Omissions.Add($"the nodes' coordinate system {system} (they are taken as global and Cartesian)");
        }

        (Func<int, int> point, Func<int, int> element) = mesh.AddTo(grid);
        groups.ForEach(group => AddGroup(group.Number, group.Name, group.Members, point, element));
        AddMaterials();
        return grid;
    }

    private void ReadDataset(string number)
    {
        file.Line();
        Action? readRecord = number switch
        {
            "2411" or "781" => ReadNode,
            "2412" => ReadElement,
            "2417" or "2429" or "2430" or "2432" => () => ReadGroup(2),
            "2435" or "2452" or "2467" or "2477" => () => ReadGroup(4),
            "2420" => ReadSystems,
            _ => null,
        };
        if (readRecord is null && !(int.TryParse(number, out int code) && WithoutBearing.Contains(code)))
        {
            grid.Omissions.Add($"dataset {TextFile.Quote(number)}");
        }

        // A delimiter ends in column 6, and a number in column 10 or later.
        while (readRecord is null ? file.PeekLine().TrimEnd() is not { Length: < 10 } line || line.Trim() != "-1"
            : file.PeekWord() != "-1")
        {
            if (file.PeekWord() == "")
            {
                throw file.Error($"it seems cut short", "Copy it again or, if it is complete, end it with '-1'.");
            }

            (readRecord ?? (() => file.Line()))();
        }

        file.Word();
    }

    private int[] Integers(double count) => Array.ConvertAll(file.Numbers(count), file.Whole);

    private void ReadNode()
    {
        int[] head = Integers(4);
        usedSystems.Add(head[1]);
        mesh.AddNode(head[0], new(file.Number(), file.Number(), file.Number()), file);
    }

    private void ReadElement()
    {
        int[] head = Integers(6);
        (int number, int type, int count) = (head[0], head[1], head[5]);
        if (ShapeOf(type) is not { } shape || Order(shape, count) is not { } order)
        {
            throw file.Error(
                $"element {number} has the type {type} with {count} nodes, which is not read",
                "Save the mesh with linear or parabolic elements, or as .msh or .vtu.");
        }

        // A beam has a line for its orientation and cross sections, which a rod may lack.
        file.Line();
        if (shape == Shape.Line && !(count == 2 && file.PeekLine().Split(' ', '\t').Count(word => word != "") == 2))
        {
            file.Numbers(3);
        }
        else if (shape == Shape.None)
        {
            grid.Omissions.Add($"an element of the type {type}");
        }

        int[] nodes = Integers(count);
        mesh.AddElement(number, shape, Array.ConvertAll(order, place => nodes[place]), file);
        materials.Add(head[3]);
    }

    private void ReadGroup(int width)
    {
        int[] head = Integers(8);
        file.Line();
        string name = file.Line().Trim();
        while (name == "" && file.PeekWord() is [_, ..] word && !int.TryParse(word, out _))
        {
            name = file.Line().Trim();
        }

        groups.Add((head[0], name, [.. Integers((double)width * head[7]).Chunk(width).Select(n => (n[0], n[1]))]));
    }

    /// <summary>After the part's number and name, each system has a label, a kind, a name and a 4 × 3 matrix.</summary>
    private void ReadSystems()
    {
        void SkipName()
        {
            file.Line();
            while (file.Line().Trim() == "" && file.PeekWord() is [_, ..] word && !NumberText.TryParse(word, out _))
            {
            }
        }

        file.Number();
        SkipName();
        while (file.PeekWord() is not ("-1" or ""))
        {
            int[] head = Integers(3);
            SkipName();
            if (file.Numbers(12) is not [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0] || head[1] != 0)
            {
                localSystems.Add(head[0]);
            }
        }
    }

    private void AddGroup(
        int number, string name, List<(int Kind, int Number)> members, Func<int, int> point, Func<int, int> element)
    {
        List<int> points = [], elements = [];
        foreach ((int kind, int member) in members)
        {
            int index = kind == NodeEntity ? point(member) : kind == ElementEntity ? element(member) : -1;
            if (index < 0)
            {
                grid.Omissions.Add($"a member of the group {TextFile.Quote(name)} that is no node or element in it");
                continue;
            }

            (kind == NodeEntity ? points : elements).Add(index);
        }

        if (elements.Count > 0)
        {
            grid.Sets.Add(new("elements", name, OnPoints: false) { Number = number, Members = elements });
        }

        // Gmsh lists the elements' own nodes too.
        if (points.Count > 0 && points.Except(elements.SelectMany(each => grid.NodesOf(each).ToArray())).Any())
        {
            grid.Sets.Add(new("nodes", name, OnPoints: true) { Number = number, Members = points });
        }
    }

    /// <summary>Groups and materials are numbered apart, so a material has its number only where no group is.</summary>
    private void AddMaterials()
    {
        int DimensionOf(int element) => Grid.DimensionOf(grid.Shapes[element]);
        int top = grid.Dimension;
        bool hasRegions = grid.Sets.Exists(set => !set.OnPoints && set.Members.Exists(e => DimensionOf(e) == top));
        bool hasGroups = grid.Sets.Count > 0;
        bool differ = materials.Where((_, element) => DimensionOf(element) == top).Distinct().Count() > 1;
        foreach ((int element, int material) in materials.Index().Where(each => each.Item > 0))
        {
            if (!hasGroups || (!hasRegions && DimensionOf(element) == top))
            {
                grid.Labels.Add((element, material));
            }
            else if (differ && DimensionOf(element) == top)
            {
                grid.Set("material", FormattableString.Invariant($"material {material}")).Members.Add(element);
            }
        }
    }
}
