namespace FracNative.Formats;

/// <summary>Reads PLY surfaces, text or binary. Further properties of vertices and faces are fields.</summary>
internal static class PlyReader
{
    public static Grid Read(string path)
    {
        var file = new Scanner(Scanner.ReadFile(path));
        var grid = new Grid();
        foreach (Element element in ReadHeader(file))
        {
            Property[] properties = [.. element.Properties];
            Property? corners = element.Name == "face"
                ? Array.Find(properties, p => p is { Name: "vertex_indices" or "vertex_index", Length: not null })
                : null;
            if (element is { Count: > 0, Name: not ("vertex" or "material" or "camera") } && corners is null)
            {
                string why = element.Name == "face" ? ", which lack the list vertex_indices" : "";
                grid.Omissions.Add($"the {element.Count} elements {TextFile.Quote(element.Name)}{why}");
            }

            for (int row = 0; row < element.Count && properties.Length > 0; row++)
            {
                foreach (Property property in properties)
                {
                    if (property.Length is not { } length)
                    {
                        property.Values.Add(file.Number(property.Type));
                        continue;
                    }

                    double[] list = file.Numbers(file.Count(file.Number(length)), property.Type);
                    if (ReferenceEquals(property, corners))
                    {
                        grid.Add(Shape.Polygon, list, 0);
                    }
                }
            }

            AddValues(grid, element, [.. properties.Where(property => property.Length is null)]);
        }

        return file.Word().Length == 0 ? grid : throw file.Error($"there is more data than the header announces");
    }

    private static void AddValues(Grid grid, Element element, Property[] scalars)
    {
        if (element.Name == "vertex")
        {
            List<double>? Axis(string name) => Array.Find(scalars, property => property.Name == name)?.Values;
            (List<double>? x, List<double>? y, List<double>? z) = (Axis("x"), Axis("y"), Axis("z"));
            for (int i = 0; i < element.Count; i++)
            {
                grid.AddPoints(
                    x is null || y is null ? throw Grid.Damage($"its vertices lack x or y") : [x[i], y[i], z?[i] ?? 0],
                    3);
            }
        }

        grid.Fields.AddRange(
            from p in element.Name is "vertex" or "face" ? scalars : []
            where p.Name is not ("x" or "y" or "z" or "red" or "green" or "blue" or "alpha" or "flags")
            select new GridField(p.Name, element.Name == "vertex", 0, 1, p.Type.IsInteger, p.Values.ToArray));
    }

    private static List<Element> ReadHeader(Scanner file)
    {
        if (file.Line().Trim() != "ply")
        {
            throw file.Error($"it is no PLY file, since it does not start with 'ply'");
        }

        List<Element> elements = [];
        string format = "ascii";
        BinaryNumbers Type(string name) => BinaryNumbers.Named(name, format == "binary_big_endian")
            ?? throw file.Error($"the number type {TextFile.Quote(name)} is not known");
        while (true)
        {
            string line = file.AtEnd ? throw file.CutShort() : file.Line();
            switch (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                case ["end_header"]:
                    file.IsBinary = format != "ascii";
                    return elements;
                case ["format", "ascii" or "binary_little_endian" or "binary_big_endian", _] words:
                    format = words[1];
                    break;
                case ["element", "tristrips", _]:
                    throw file.Error($"triangle strips are not read", "Save it again from MeshLab or ParaView.");
                case ["element", var name, var count] when elements.TrueForAll(element => element.Name != name):
                    elements.Add(new(name, file.Count(file.Number(count)), []));
                    break;
                case ["property", "list", var length, var type, var name] when elements.Count > 0:
                    elements[^1].Properties.Add(new(name, Type(type), Type(length), []));
                    break;
                case ["property", var type, var name] when elements.Count > 0:
                    elements[^1].Properties.Add(new(name, Type(type), null, []));
                    break;
                case not ([] or ["comment" or "obj_info", ..]):
                    throw file.Error($"{TextFile.Quote(line)} does not belong in the header");
            }
        }
    }

    private sealed record Element(string Name, int Count, List<Property> Properties);

    /// <summary>A number, or a list if it has a type for its length.</summary>
    private sealed record Property(string Name, BinaryNumbers Type, BinaryNumbers? Length, List<double> Values);
}
