using System.Xml.Linq;

namespace FracNative.Formats;

/// <summary>
/// Reads the unstructured grids of an XDMF file. FEniCS saves labels and functions as further grids, so grids with the
/// same geometry share their points, and those with the same topology their elements.
/// </summary>
internal sealed class XdmfReader(XdmfData data)
{
    private readonly Grid grid = new();
    private readonly List<(double[] Rows, int First, int Count)> geometries = [];
    private readonly Dictionary<(XElement, int), (int First, int Count)> topologies = [];

    // A grid may include others, and so also itself.
    private readonly HashSet<XElement> visited = [];

    /// <param name="meshPath">The file in which to look for what this one refers to but lacks; or null.</param>
    public static Grid Read(string path, string? meshPath)
    {
        var data = new XdmfData(meshPath);
        XElement root = data.Open(path);
        var reader = new XdmfReader(data);
        foreach (XElement domain in root.Elements("Domain"))
        {
            Array.ForEach(reader.Members(domain), part => reader.Add(part, isTimed: false));
        }

        return reader.topologies.Count > 0 ? reader.grid : throw root.Error($"it holds no grid with cells");
    }

    private static (Shape Shape, int Nodes) Kind(XElement topology, string name) => name.ToLowerInvariant() switch
    {
        "polyvertex" or "1" => (Shape.Points, 0),
        "polyline" or "2" => (Shape.Polyline, 0),
        "polygon" or "3" => (Shape.Polygon, 0),
        "triangle" or "4" => (Shape.Triangle, 3),
        "quadrilateral" or "5" => (Shape.Quadrangle, 4),
        "tetrahedron" or "6" => (Shape.Tetrahedron, 4),
        "pyramid" or "7" => (Shape.Pyramid, 5),
        "wedge" or "8" => (Shape.Prism, 6),
        "hexahedron" or "9" => (Shape.Hexahedron, 8),
        "edge_3" or "34" => (Shape.Line, 3),
        "quadrilateral_9" or "quad_9" or "35" => (Shape.Quadrangle, 9),
        "triangle_6" or "tri_6" or "36" => (Shape.Triangle, 6),
        "quadrilateral_8" or "quad_8" or "37" => (Shape.Quadrangle, 8),
        "tetrahedron_10" or "tet_10" or "38" => (Shape.Tetrahedron, 10),
        "pyramid_13" or "39" => (Shape.Pyramid, 13),
        "wedge_15" or "40" => (Shape.Prism, 15),
        "wedge_18" or "41" => (Shape.Prism, 18),
        "hexahedron_20" or "hex_20" or "48" => (Shape.Hexahedron, 20),
        "hexahedron_27" or "hex_27" or "50" => (Shape.Hexahedron, 27),
        _ => throw topology.Error($"the topology {TextFile.Quote(name)} is not read", VtkCellList.HowToConvert),
    };

    /// <summary>The grids in a domain or collection. Of the rest, it notes what is not known.</summary>
    private XElement[] Members(XElement parent)
    {
        XElement[] children = [.. data.Children(parent)];
        foreach (XElement child in children.Where(child => child.Name.LocalName is not
            ("Grid" or "Topology" or "Geometry" or "Attribute" or "DataItem" or "Time" or "Information")))
        {
            grid.Omissions.Add($"<{child.Name.LocalName}> {TextFile.Quote(child.Text("Name"))}");
        }

        return Array.FindAll(children, child => child.Name == "Grid");
    }

    private void Add(XElement part, bool isTimed)
    {
        if (!visited.Add(part))
        {
            return;
        }

        if (part.Text("GridType") == "Subset")
        {
            grid.Omissions.Add($"the Subset grid {TextFile.Quote(part.Text("Name"))}");
            return;
        }

        if (Members(part) is [_, ..] members)
        {
            bool isSeries = part.Text("CollectionType") == "Temporal";
            grid.IsSeries |= isSeries && members.Length > 1;
            Array.ForEach(isSeries ? members[^1..] : members, member => Add(member, isTimed || isSeries));
            return;
        }

        XElement[] children = [.. data.Children(part)];
        XElement Child(string name) => Array.Find(children, child => child.Name == name)
            ?? throw part.Error($"it has no {name}");
        XElement topology = Child("Topology");
        string type = topology.Text("TopologyType") ?? topology.Text("Type") ?? "";
        (Shape, int)? kind = type.Equals("Mixed", StringComparison.OrdinalIgnoreCase) ? null : Kind(topology, type);
        (int First, int Count) points = AddPoints(Child("Geometry"));
        if (!topologies.TryGetValue((topology, points.First), out (int First, int Count) cells))
        {
            cells.First = grid.ElementCount;
            AddCells(topology, kind, points.First);
            cells.Count = grid.ElementCount - cells.First;
            Omissions.RequireCount(
                $"elements in the grid {TextFile.Quote(part.Text("Name"))}",
                topology.Count("NumberOfElements", cells.Count),
                cells.Count);
            topologies[(topology, points.First)] = cells;
        }

        foreach (XElement attribute in children.Where(child => child.Name == "Attribute"))
        {
            AddField(attribute, points, cells, isTimed || children.Any(child => child.Name == "Time"));
        }
    }

    private (int First, int Count) AddPoints(XElement geometry)
    {
        string type = (geometry.Text("GeometryType") ?? geometry.Text("Type") ?? "XYZ").ToUpperInvariant();
        double[][] items = [.. data.Items(geometry).Select(data.Read)];
        int width = type.Count(char.IsLetter);
        double[] rows = type is "X" or "XY" or "XYZ" && items is [var only] && only.Length % width == 0
            && XdmfData.Columns(data.Items(geometry).First()) is var n && (n == 1 || n == width) ? only
            : type is "X_Y" or "X_Y_Z" && items.Length == width && items.All(axis => axis.Length == items[0].Length)
            ? [.. items[0].SelectMany((_, i) => items.Select(axis => axis[i]))]
            : throw geometry.Error($"it holds no points of type {TextFile.Quote(type)}", VtkCellList.HowToConvert);
        if (geometries.Find(known => known.Rows.SequenceEqual(rows)) is not { Rows: not null } same)
        {
            grid.PieceStarts.AddRange(rows.Length > 0 ? [grid.PointCount] : []);
            geometries.Add(same = (rows, grid.PointCount, rows.Length / width));
            grid.AddPoints(rows, width);
        }

        return (same.First, same.Count);
    }

    /// <summary>
    /// In a mixed topology each element starts with its type and, if that is free, its number of nodes.
    /// </summary>
    private void AddCells(XElement topology, (Shape, int)? kind, int firstPoint)
    {
        XElement item = data.Items(topology).FirstOrDefault() ?? throw topology.Error($"it has no DataItem");
        double[] nodes = topology.Text("Order") is null
            ? data.Read(item)
            : throw topology.Error($"nodes in an Order of their own are not read", VtkCellList.HowToConvert);
        int first = firstPoint - topology.Count("BaseOffset", 0), columns = XdmfData.Columns(item);
        for (int at = 0; at < nodes.Length;)
        {
            (Shape shape, double count) = kind ?? Kind(topology, NumberText.Exact(nodes[at++]));
            if (count == 0)
            {
                count = kind is null ? nodes.ElementAtOrDefault(at++) : topology.Count("NodesPerElement", columns);
            }

            if (!(count >= 1 && count <= nodes.Length - at) || (kind is not null && columns > 1 && columns != count))
            {
                throw topology.Error($"its data do not make whole elements of its type");
            }

            grid.Add(shape, nodes.AsSpan(at, (int)count), first);
            at += (int)count;
        }
    }

    private void AddField(
        XElement attribute, (int First, int Count) points, (int First, int Count) cells, bool isTimed)
    {
        XElement[] items = [.. data.Items(attribute)];
        string name = attribute.Text("Name") ?? "", centre = attribute.Text("Center") ?? "Node";
        int components = (attribute.Text("AttributeType") ?? attribute.Text("Type")) is "Scalar" or null ? 1 : 3;
        if (attribute.Text("ItemType") == "FiniteElementFunction" && items.Length > 1)
        {
            grid.Fields.Add(new(
                name, true, points.First, components, false, () => AtVertices(attribute, items, points, cells)));
        }
        else if (centre is "Node" or "Cell" && items is [var item, ..])
        {
            (int first, int count) = centre == "Node" ? points : cells;
            double[] Values() => data.Read(item) is var values && values.Length == count
                ? values
                : throw attribute.Error($"it has {values.Length} values where {count} are needed");

            // FEniCS does not declare its labels as whole numbers.
            bool isInteger = XdmfData.IsInteger(item)
                || (centre == "Cell" && !isTimed && data.Read(item).All(double.IsInteger));
            components = XdmfData.Columns(item) is > 1 and int columns && columns != count ? columns : components;
            grid.Fields.Add(
                new(name, centre == "Node", first, components, isInteger, Values) { IsFunction = isTimed });
        }
        else if (centre != "Grid")
        {
            grid.Omissions.Add($"the attribute {TextFile.Quote(name)} with Center={TextFile.Quote(centre)}");
        }
    }

    /// <summary>
    /// A checkpoint of legacy FEniCS lists each cell's dofs, its vertices' first, and then their values.
    /// </summary>
    private double[] AtVertices(
        XElement function, XElement[] items, (int First, int Count) points, (int First, int Count) cells)
    {
        if (function.Text("ElementFamily") != "CG" || cells.Count == 0)
        {
            throw function.Error($"only functions of the family CG are read", "Save it with XDMFFile.write.");
        }

        (double[] dofs, double[] vector) = (data.Read(items[0]), data.Read(items[1]));
        double[] values = new double[points.Count];
        int perCell = dofs.Length / cells.Count;
        for (int cell = 0; cell < cells.Count; cell++)
        {
            ReadOnlySpan<int> nodes = grid.NodesOf(cells.First + cell);
            for (int i = 0; i < nodes.Length; i++)
            {
                double dof = i < perCell ? dofs[cell * perCell + i] : -1;
                values[(uint)(nodes[i] - points.First) < values.Length ? nodes[i] - points.First : throw Misfit()] =
                    dof >= 0 && dof < vector.Length ? vector[(int)dof] : throw Misfit();
            }
        }

        return values;

        InvalidDataException Misfit() => function.Error($"its dofs do not fit the cells");
    }
}
