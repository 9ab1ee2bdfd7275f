using System.Globalization;
using System.Text.RegularExpressions;
using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>
/// Makes groups of another program's labels and sets. A set with only a name gets a negative number, so that no number
/// which the user knows from elsewhere picks it by chance.
/// </summary>
internal sealed partial class GridGroups
{
    private readonly Grid grid;
    private readonly WarningList warnings;

    // Elements in the same groups share a combination. Each adds one group to an earlier one; the first is empty.
    private readonly List<int> combinationOf = [];
    private readonly List<(int Earlier, (int Tag, string Name) Group)> combinations = [default];
    private readonly Dictionary<(int Earlier, (int, string) Group), int> known = [];

    // Regions and boundary groups are looked up apart, so each have their own names.
    private readonly Dictionary<(string Name, bool IsRegion), GridSet> names = [];
    private readonly HashSet<(int Tag, int Dimension)> numbers = [];
    private readonly List<(GridSet Set, int Tag, string Name)> nodeSets = [];

    public GridGroups(Grid grid, List<(int Element, int Label)> labels, WarningList warnings)
    {
        (this.grid, this.warnings) = (grid, warnings);
        foreach ((int element, int label) in labels)
        {
            numbers.Add((label, grid.DimensionOf(element)));
            Add(element, (label, ""));
        }

        int top = grid.Dimension;
        var sets = grid.Sets.Index().Where(each => each.Item.Members.Count > 0)
            .OrderBy(each => each.Item is { OnPoints: true, Kind: not "SURFACE" });
        foreach ((int index, GridSet set) in sets)
        {
            if (set.OnPoints && NameOf(set, isRegion: false) is { } name)
            {
                AddNodes(set, name, index, top);
            }

            foreach (var part in set.Members.Distinct().Where(_ => !set.OnPoints).GroupBy(grid.DimensionOf))
            {
                if (NameOf(set, isRegion: part.Key == top) is { } own)
                {
                    (int, string) group = (TagOf(set, index, part.Key), own);
                    part.ToList().ForEach(element => Add(element, group));
                }
            }
        }
    }

    private HashSet<int> MidSideNodes => field ??=
    [
        .. Enumerable.Range(0, grid.ElementCount)
            .SelectMany(element => grid.NodesOf(element)[grid.CornersOf(element).Length..].ToArray()),
    ];

    /// <summary>
    /// A set of corners stands for the boundary facets between them or, if those leave some out, for the nodes alone.
    /// </summary>
    public Mesh WithNodeSets(Mesh mesh, int[] meshNode)
    {
        List<MeshGroup> groups = [.. mesh.Groups];
        foreach ((GridSet set, int tag, string name) in nodeSets)
        {
            HashSet<int> nodes = [.. set.Members.Select(point => meshNode[point]).Where(node => node >= 0)];
            int[] facets =
                [.. mesh.BoundaryFacets.Chunk(mesh.Dimension).Where(f => f.All(nodes.Contains)).SelectMany(f => f)];
            groups.Add(nodes.SetEquals(facets)
                ? new(mesh.Dimension - 1, tag, name, facets)
                : new(0, tag, name, [.. nodes]));
        }

        return new(mesh) { Groups = [.. groups] };
    }

    public int CombinationOf(int element) => element < combinationOf.Count ? combinationOf[element] : 0;

    public (int Tag, string Name)[] Members(int combination)
    {
        List<(int, string)> groups = [];
        for (; combination > 0; combination = combinations[combination].Earlier)
        {
            groups.Add(combinations[combination].Group);
        }

        return [.. groups];
    }

    [GeneratedRegex("^Physical(?:Point|Line|Curve|Surface|Volume)([0-9]{1,9})$")]
    private static partial Regex GmshNumber();

    /// <summary>The set's own number, unless another group of that dimension has it.</summary>
    private int TagOf(GridSet set, int index, int dimension)
    {
        int? own = GmshNumber().Match(set.Name) is { Success: true } number
            ? int.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture)
            : set.Number;
        return own is >= 0 and int tag && numbers.Add((tag, dimension)) ? tag : -2 - index;
    }

    /// <summary>Sets of two kinds are never united. Null for one that only repeats the first of its name.</summary>
    private string? NameOf(GridSet set, bool isRegion)
    {
        names.TryAdd((set.Name, isRegion), set);
        GridSet first = names[(set.Name, isRegion)];
        if (first.Kind == set.Kind)
        {
            return set.Name;
        }

        // A face that was taken from an element has only its corners.
        HashSet<int> Points(GridSet each) =>
            each.OnPoints ? [.. each.Members] : [.. each.Members.SelectMany(e => grid.NodesOf(e).ToArray())];
        HashSet<int> difference = Points(set);
        difference.SymmetricExceptWith(Points(first));
        difference.RemoveWhere(MidSideNodes.Contains);
        if (isRegion ? first.Members.ToHashSet().SetEquals(set.Members) : difference.Count == 0)
        {
            return null;
        }

        string name = $"{set.Kind}.{set.Name}";
        warnings.Add(
            "group_renamed",
            $"The file gives the name {TextFile.Quote(set.Name)} to both {first.Kind} and {set.Kind}, with different "
            + $"members. It stands for the first, and the second is called {TextFile.Quote(name)}.");
        return name;
    }

    /// <summary>
    /// The mesh keeps only corners, so a set with mid-side nodes stands for the faces or edges that it holds whole.
    /// </summary>
    private void AddNodes(GridSet set, string name, int index, int top)
    {
        HashSet<int> nodes = [.. set.Members];
        bool Touches(int cell)
        {
            foreach (int node in grid.DimensionOf(cell) == top ? grid.NodesOf(cell) : [])
            {
                if (nodes.Contains(node))
                {
                    return true;
                }
            }

            return false;
        }

        for (int dimension = top - 1; dimension >= 1 && MidSideNodes.Overlaps(nodes); dimension--)
        {
            Dictionary<ElementKey, (int Cell, int[] Corners)> sides = [];
            HashSet<int> wanted = [], covered = [];
            foreach (int cell in Enumerable.Range(0, grid.ElementCount).Where(Touches))
            {
                (Shape shape, int[] own) = (grid.Shapes[cell], grid.NodesOf(cell).ToArray());
                int[][] edges = Shapes.Edges(shape);
                int[] held = [.. Enumerable.Range(0, own.Length).Where(place => nodes.Contains(own[place]))];
                wanted.UnionWith(held.Where(place => place < Grid.CornersOf(shape) + edges.Length).Select(p => own[p]));
                foreach (int[] side in dimension == 1 ? edges : Shapes.Sides(shape))
                {
                    int[] places =
                    [
                        .. Enumerable.Range(0, own.Length)
                            .Where(place => (Shapes.EdgeOf(shape, place) ?? [place]).All(side.Contains)),
                    ];
                    if (places.All(held.Contains))
                    {
                        sides.TryAdd(ElementKey.Of(Array.ConvertAll(side, corner => own[corner])), (cell, side));
                        covered.UnionWith(places.Select(place => own[place]));
                    }
                }
            }

            if (sides.Count > 0 && covered.IsSupersetOf(wanted))
            {
                (int, string) group = (TagOf(set, index, dimension), name);
                sides.Values.ToList().ForEach(side => Add(grid.AddSide(side.Cell, side.Corners), group));
                return;
            }
        }

        if (MidSideNodes.Overlaps(nodes))
        {
            grid.Omissions.Add($"the mid-side nodes of the set {TextFile.Quote(name)}, which is no set of whole edges");
        }

        nodeSets.Add((set, TagOf(set, index, top - 1), name));
    }

    private void Add(int element, (int Tag, string Name) group)
    {
        (int, (int, string)) key = (CombinationOf(element), group);
        if (known.TryAdd(key, combinations.Count))
        {
            combinations.Add(key);
        }

        combinationOf.AddRange(Enumerable.Repeat(0, Math.Max(0, element + 1 - combinationOf.Count)));
        combinationOf[element] = known[key];
    }
}
