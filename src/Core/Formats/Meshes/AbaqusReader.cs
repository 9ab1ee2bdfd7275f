using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Reads the mesh of an Abaqus or CalculiX input file: its parts, instances, sets and surfaces.</summary>
internal sealed class AbaqusReader
{
    private const string Flatten = "Import it in Abaqus/CAE, and write a new input file from there.";

    private readonly Grid grid = new();
    private readonly AbaqusPart model = new();
    private readonly Dictionary<string, AbaqusPart> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, AbaqusPart> instances = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> placed = new(StringComparer.OrdinalIgnoreCase);
    private readonly IncludedFiles includes;
    private AbaqusPart part;
    private Scanner file = null!;
    private bool isInStep;

    // Takes the data lines of the last keyword, which may go on in an included file.
    private Action<string[]>? takeRow;

    private AbaqusReader(string path) => (part, includes) = (model, new(path));

    public static Grid Read(string path)
    {
        var reader = new AbaqusReader(path);
        reader.takeRow = _ => reader.grid.Omissions.Add($"a line before the first keyword");
        reader.ReadFile(new Scanner(Scanner.ReadFile(path)));
        foreach (string name in reader.parts.Keys.Where(name => !reader.placed.Contains(name)))
        {
            reader.grid.Omissions.Add($"the part {TextFile.Quote(name)}, which has no *INSTANCE");
        }

        AbaqusPart.Assemble(reader.grid, reader.model, reader.instances);
        return reader.grid;
    }

    private void ReadFile(Scanner lines)
    {
        for (file = lines; PeekLine() != ""; file = lines)
        {
            string line = file.Line().Trim();
            if (line[0] != '*')
            {
                takeRow?.Invoke(AbaqusKeyword.Split(line.TrimEnd(',')));
                continue;
            }

            while (line.EndsWith(',') && AbaqusKeyword.Continues(PeekLine()))
            {
                line += file.Line().Trim();
            }

            var keyword = new AbaqusKeyword(line[1..], file, grid.Omissions);
            takeRow = keyword.Name == "INCLUDE" ? takeRow : Begin(keyword);
            if (keyword.Name == "INCLUDE" || keyword["INPUT"] is not null)
            {
                includes.Read(keyword.Require("INPUT"), file, ReadFile);
            }
        }
    }

    /// <summary>Passes over comments and empty lines, and shows the next line; nothing at the end.</summary>
    private string PeekLine()
    {
        string line;
        while ((line = file.PeekLine().Trim()) is "" or ['*', '*', ..] && !file.AtEnd)
        {
            file.Line();
        }

        return line;
    }

    /// <summary>What takes the keyword's data lines; null if they add nothing to the mesh.</summary>
    private Action<string[]>? Begin(AbaqusKeyword keyword)
    {
        switch (keyword.Name)
        {
            case "NODE" when keyword.Choice("SYSTEM", "R", "C", "S") != "R":
                throw file.Error($"nodes in cylindrical or spherical coordinates are not read", Flatten);
            case "NODE":
                return NodeRows(keyword["NSET"]);
            case "ELEMENT":
                return ElementRows(keyword.Require("TYPE").Replace(" ", ""), keyword["ELSET"]);
            case "NSET" or "ELSET":
                return SetRows(keyword);
            case "SURFACE":
                return keyword["COMBINE"] is null ? SurfaceRows(keyword) : CombinedRows(keyword);
            case "PART":
                part = parts[keyword.Require("NAME")] = new AbaqusPart();
                return null;
            case "INSTANCE":
                part = parts.GetValueOrDefault(keyword.Require("PART"))?.Instance()
                    ?? throw file.Error(
                        $"there is no part {TextFile.Quote(keyword["PART"])} above", "Define it first.");
                placed.Add(keyword.Require("PART"));
                return instances.TryAdd(keyword.Require("NAME"), part)
                    ? PlacementRows()
                    : throw file.Error($"two instances have the name {TextFile.Quote(keyword["NAME"])}", "Rename one.");
            case "ENDPART" or "ENDINSTANCE":
                part = model;
                return null;
            case "STEP" or "ENDSTEP":
                isInStep = keyword.Name == "STEP";
                return null;
            case "SYSTEM":
                return _ => throw file.Error($"nodes in a local *SYSTEM are not read", Flatten);
            case "NGEN" or "NFILL" or "NCOPY" or "NMAP" or "ELGEN" or "ELCOPY" or "IMPORT":
                throw file.Error($"*{keyword.Name} computes nodes or elements, which is not supported", Flatten);
            case "TIE" or "EQUATION" or "MPC":
                grid.Omissions.Add($"*{keyword.Name} (only parts that share their nodes are joined)");
                return null;
            default:
                // A step holds the analysis, and only one of its keywords changes the mesh.
                if (keyword.Name == "MODELCHANGE" || !(isInStep || keyword.HasNoBearing))
                {
                    grid.Omissions.Add($"the keyword {TextFile.Quote(keyword.Text)}");
                }

                return null;
        }
    }

    private Point PointAt(string[] row, int first)
    {
        double At(int index) => index < row.Length && row[index] != "" ? file.Number(row[index]) : 0;
        return new(At(first), At(first + 1), At(first + 2));
    }

    private Action<string[]> NodeRows(string? set) => row =>
    {
        int number = file.Integer(row[0]);
        part.Mesh.AddNode(number, PointAt(row, 1), file);
        (set is null ? null : part.Set("NSET", set))?.Add(new(null, number));
    };

    private Action<string[]> ElementRows(string type, string? set)
    {
        (Shape shape, int count, bool isShell) = AbaqusElements.Of(type) ?? throw file.Error(
            $"elements of the type {TextFile.Quote(type)} are not read",
            "Give them a plain type, such as C3D8 or CPS3.");
        return row =>
        {
            while (row.Length <= count && PeekLine() is [not '*', ..])
            {
                row = [.. row, .. AbaqusKeyword.Split(file.Line().Trim().TrimEnd(','))];
            }

            // A beam may have one more node, for its orientation.
            if (shape == Shape.None)
            {
                grid.Omissions.Add($"an element of the type {type}");
            }
            else if (row.Length != count + 1 && (shape != Shape.Line || row.Length != count + 2))
            {
                throw file.Error($"an element of the type {type} needs {count} nodes, but has {row.Length - 1}");
            }

            int number = file.Integer(row[0]), least = Grid.CornersOf(shape) + Shapes.Edges(shape).Length;
            int[] nodes = Array.ConvertAll(row[1..(count + 1)], word => word == "" ? 0 : file.Integer(word));

            // The nodes at the centres of a solid's faces are optional.
            nodes = count > least && nodes.AsSpan(least).Contains(0) ? nodes[..least] : nodes;
            part.Mesh.AddElement(number, shape, nodes, file);
            part.Shells.UnionWith(isShell ? [number] : []);
            (set is null ? null : part.Set("ELSET", set))?.Add(new(null, number));
        };
    }

    private Action<string[]> SetRows(AbaqusKeyword keyword)
    {
        AbaqusPart? owner = keyword["INSTANCE"] is { } instance
            ? instances.GetValueOrDefault(instance) ?? throw file.Error($"there is no instance {instance}", "Add it.")
            : null;
        string name = keyword.Require(keyword.Name);
        List<AbaqusMember> members = part.Set(keyword.Name, name);
        if (keyword.Name == "NSET" && keyword["ELSET"] is { } elements)
        {
            members.AddRange(
                from member in Members("ELSET", elements, owner)
                from node in (member.Owner ?? part).Mesh.Elements.GetValueOrDefault(member.Number).Nodes ?? []
                select new AbaqusMember(member.Owner, node));
        }

        return row =>
        {
            members.AddRange(keyword["GENERATE"] is not null
                ? Generate(row).Select(number => new AbaqusMember(owner, number, IsGenerated: true))
                : [.. row.Where(word => word != "").SelectMany(word => Members(keyword.Name, word, owner))]);
            if (members.Count > Limits.Nodes)
            {
                throw file.Error($"the set {name} has more than {Limits.Nodes} members");
            }
        };
    }

    private IEnumerable<int> Generate(string[] row)
    {
        int[] n = [.. row.Select(word => file.Integer(word)), 1];
        return n is [>= 0 and int from, int to, > 0 and int step, ..] && to >= from && (to - from) / step < Limits.Nodes
            ? Enumerable.Range(0, (to - from) / step + 1).Select(i => from + i * step)
            : throw file.Error($"GENERATE needs a first number, a last one and a positive step", "Correct that line.");
    }

    private Action<string[]>? SurfaceRows(AbaqusKeyword keyword)
    {
        (string name, string type) = (keyword.Require("NAME"), keyword.Choice("TYPE", "ELEMENT", "NODE"));
        if (type is not ("ELEMENT" or "NODE") || keyword["CROP"] is not null)
        {
            grid.Omissions.Add($"the surface {TextFile.Quote(name)}, which is not made of faces or nodes");
            return null;
        }

        return row =>
        {
            if ((type == "NODE" ? AbaqusPart.NodeFace : row.ElementAtOrDefault(1)?.ToUpperInvariant()) is [_, ..] face)
            {
                AbaqusMember[] members = [.. Members(type == "NODE" ? "NSET" : "ELSET", row[0], null)];
                part.Set("SURFACE", name).AddRange(members.Select(member => member with { Face = face }));
            }
            else
            {
                grid.Warnings.Add(
                    "surface_incomplete",
                    $"The surface {name} lacks its elements without a face label. Add one, such as S1.");
            }
        };
    }

    /// <summary>The data lines name surfaces, of which the first is combined with each further one.</summary>
    private Action<string[]> CombinedRows(AbaqusKeyword keyword)
    {
        string how = keyword.Choice("COMBINE", "UNION", "INTERSECTION", "DIFFERENCE");
        List<AbaqusMember> members = part.Set("SURFACE", keyword.Require("NAME"));
        bool isFirst = true;
        return row =>
        {
            foreach (string name in row.Where(word => word != ""))
            {
                AbaqusMember[] other = [.. Members("SURFACE", name, null)];
                HashSet<AbaqusMember> faces = [.. other.Select(member => member with { IsGenerated = false })];
                if (isFirst || how == "UNION")
                {
                    members.AddRange([.. other.Except(members)]);
                }
                else if (how is "INTERSECTION" or "DIFFERENCE")
                {
                    members.RemoveAll(face => faces.Contains(face with { IsGenerated = false }) == (how[0] == 'D'));
                }
                else
                {
                    throw file.Error($"COMBINE={how} is not known", "Use UNION, INTERSECTION or DIFFERENCE.");
                }

                isFirst = false;
            }

            if (members.DistinctBy(member => member.Face == AbaqusPart.NodeFace).Count() > 1)
            {
                throw file.Error($"surfaces of nodes and of faces cannot be combined", "Keep them apart.");
            }
        };
    }

    /// <summary>What a word stands for: a number or a set, either perhaps after an instance's name and a dot.</summary>
    private IEnumerable<AbaqusMember> Members(string keyword, string word, AbaqusPart? owner)
    {
        word = word.Replace("\"", "");
        return keyword != "SURFACE" && int.TryParse(word, out int number) ? [new(owner, number)]
            : (owner ?? part).Find(keyword, word) is { } set ? set.Select(m => m with { Owner = m.Owner ?? owner })
            : word.Split('.', 2) is [var name, var rest] && instances.TryGetValue(name, out AbaqusPart? instance)
            ? Members(keyword, rest, instance)
            : throw file.Error($"there is no set {TextFile.Quote(word)} above", "Define it before it is used.");
    }

    /// <summary>
    /// An instance is moved, and then turned about the axis through two points by an angle in degrees.
    /// </summary>
    private Action<string[]> PlacementRows()
    {
        Point shift = default;
        return row =>
        {
            Point from = PointAt(row, 0), axis = PointAt(row, 3) - from;
            (double sin, double cos) = double.SinCosPi(PointAt(row, 6).X / 180);
            shift = row.Length <= 3 ? from : shift;
            axis = 1 / axis.Length * axis;
            Point Turned(Point r) => from + cos * r + sin * axis.Cross(r) + (1 - cos) * axis.Dot(r) * axis;
            part.Placement = point => cos == 1 ? point + shift : Turned(point + shift - from);
        };
    }
}
