using FracNative.Formats;

namespace FracNative.Files;

/// <summary>Reads a table <c>mesh</c> that holds the points and cells themselves.</summary>
internal static class ArrayMeshSettings
{
    public static Func<CancellationToken, Mesh> Read(Setting table)
    {
        Setting points = table.Require("points", "[[0, 0], [1, 0], [0, 1]]");
        foreach (string other in (string[])["file", "shape", "size"])
        {
            if (table[other] is { } entry)
            {
                throw entry.Error("does not go with points and cells; remove one");
            }
        }

        if (points.Value is Mesh given)
        {
            return _ => given;
        }

        Setting cells = table.Require("cells", "[[0, 1, 2]]");
        return _ =>
        {
            Point[] nodes = Points(points);
            NumberArray corners = cells.Numbers() is { Width: >= 2 and <= 4 } rows
                ? rows
                : throw cells.Expected("a row of 2, 3 or 4 node indices for each line, triangle or tetrahedron");
            int dimension = corners.Width!.Value - 1;
            if (dimension == 3 && nodes.Length > 0 && Array.TrueForAll(nodes, node => node.Z == nodes[0].Z))
            {
                throw cells.Error(
                    "has 4 nodes in a row, but the points lie in a plane; split quadrangles into triangles");
            }

            Dictionary<string, int[]>? regions = table["regions"] is { } labels ? Regions(labels, corners.Rows) : null;
            Dictionary<string, int[]>? boundaries = table["boundaries"]?.Entries
                .ToDictionary(each => each.Key, each => Facets(each.Value, dimension));
            return Numbered(Mesh.FromArrays(dimension, nodes, Indices(cells, corners), regions, boundaries));
        };
    }

    private static Point[] Points(Setting points)
    {
        (double[] all, int count, int? given) = points.Numbers();
        int width = given is null or (>= 1 and <= 3) ? given ?? 1 : throw points.Expected(
            "a row of 1, 2 or 3 coordinates for each node", count <= 3 ? "; transpose it" : "");
        var nodes = new Point[count];
        for (int i = 0; i < count; i++)
        {
            nodes[i] = new(all[i * width], width > 1 ? all[i * width + 1] : 0, width > 2 ? all[i * width + 2] : 0);
        }

        return nodes;
    }

    private static int[] Indices(Setting entry, NumberArray array) => Array.ConvertAll(array.Values, index =>
        double.IsInteger(index) && Math.Abs(index) <= int.MaxValue
            ? (int)index
            : throw entry.Error($"holds {NumberText.Exact(index)}, but node indices are whole numbers from 0"));

    private static int[] Facets(Setting entry, int dimension) =>
        entry.Numbers() is var facets && (facets.Width ?? 1) == dimension
            ? Indices(entry, facets)
            : throw entry.Expected($"a row of {dimension} node indices for each facet");

    private static Dictionary<string, int[]> Regions(Setting labels, int cells)
    {
        string[] names = labels.Value is List<Setting> items
            ? [.. items.Select(item => item.Value is double number ? NumberText.Exact(number) : item.Text())]
            : Array.ConvertAll(labels.Numbers().Vector ?? [], NumberText.Exact);
        return names.Length == cells
            ? Enumerable.Range(0, cells).GroupBy(cell => names[cell]).ToDictionary(own => own.Key, own => own.ToArray())
            : throw labels.Expected($"a label for each of the {cells} cells");
    }

    // A label that is a number is the group's number, and no other group may answer to it.
    private static Mesh Numbered(Mesh mesh)
    {
        static int? NumberOf(MeshGroup group) =>
            int.TryParse(group.Name, out int tag) && NumberText.Exact(tag) == group.Name ? tag : null;
        HashSet<int> taken = [.. mesh.Groups.Select(NumberOf).OfType<int>()];
        int next = 0;
        int Free()
        {
            while (taken.Contains(++next))
            {
            }

            return next;
        }

        return taken.Count == 0 ? mesh : new Mesh(mesh)
        {
            Groups = [.. mesh.Groups.Select(group => NumberOf(group) is { } tag
                ? new MeshGroup(group.Dimension, tag, "", group.Members)
                : new MeshGroup(group.Dimension, Free(), group.Name, group.Members))],
        };
    }
}
