using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>A node, an element or a face in a set.</summary>
/// <param name="Owner">The instance that has it; null for the part that has the set.</param>
/// <param name="Face">The label of an element's face in a surface, such as S1; else empty.</param>
/// <param name="IsGenerated">Whether it comes from a range, whose numbers need not all be in use.</param>
internal readonly record struct AbaqusMember(AbaqusPart? Owner, int Number, string Face = "", bool IsGenerated = false);

/// <summary>The nodes, elements and sets of an Abaqus part or instance.</summary>
internal sealed class AbaqusPart
{
    /// <summary>The face label of a node in a surface.</summary>
    public const string NodeFace = "node";

    private readonly OrderedDictionary<(string Keyword, string Key), (string Name, List<AbaqusMember> Members)> sets =
        [];

    public NumberedMesh Mesh { get; private init; } = new();

    /// <summary>The numbers of the shell and membrane elements.</summary>
    public HashSet<int> Shells { get; private init; } = [];

    /// <summary>Where an instance puts the points of its part.</summary>
    public Func<Point, Point>? Placement { get; set; }

    /// <summary>
    /// Joins the model and its instances. A set of an instance is INSTANCE.SET where SET is not unique.
    /// </summary>
    public static void Assemble(Grid grid, AbaqusPart model, OrderedDictionary<string, AbaqusPart> instances)
    {
        KeyValuePair<string, AbaqusPart>[] parts = [new("", model), .. instances];
        var indices = parts.ToDictionary(part => part.Value, part => part.Value.AddTo(grid));
        var uses = parts.SelectMany(part => part.Value.sets.Keys).CountBy(key => key).ToDictionary();

        // Where a surface and a set have one name, the surface keeps it.
        foreach (var (instance, part, key, (plain, members)) in
            from part in parts
            from set in part.Value.sets
            orderby set.Key.Keyword != "SURFACE"
            select (part.Key, part.Value, set.Key, set.Value))
        {
            string name = part == model || uses[key] == 1 ? plain : $"{instance}.{plain}";
            bool onPoints = key.Keyword == "NSET" || members is [{ Face: NodeFace }, ..];
            List<int> found = grid.Set(key.Keyword, name, onPoints).Members;
            foreach ((AbaqusPart? other, int number, string face, bool isGenerated) in members)
            {
                AbaqusPart owner = other ?? part;
                if ((onPoints ? indices[owner].Point : indices[owner].Element)(number) is >= 0 and int index)
                {
                    found.Add(
                        onPoints || face == "" ? index : AddFace(grid, index, face, owner.Shells.Contains(number)));
                }
                else if (!isGenerated)
                {
                    grid.Omissions.Add($"a member of *{key.Keyword} {TextFile.Quote(name)} that does not exist");
                }
            }

            int AddFace(Grid grid, int element, string label, bool isShell) =>
                AbaqusElements.Face(grid.Shapes[element], label, isShell) switch
                {
                    null => throw new InvalidDataException(
                        $"the surface {name} names a face {TextFile.Quote(label)} that its element does not have. "
                        + "Correct the label."),
                    [] => element,
                    var corners => grid.AddSide(element, corners),
                };
        }
    }

    public List<AbaqusMember>? Find(string keyword, string name) =>
        sets.GetValueOrDefault((keyword, name.ToUpperInvariant())).Members;

    public List<AbaqusMember> Set(string keyword, string name) =>
        Find(keyword, name) ?? (sets[(keyword, name.ToUpperInvariant())] = (name, [])).Members;

    public AbaqusPart Instance()
    {
        var instance = new AbaqusPart
        {
            Mesh = new() { Nodes = new(Mesh.Nodes), Elements = new(Mesh.Elements) },
            Shells = [.. Shells],
        };
        foreach (var (key, (name, members)) in sets)
        {
            instance.sets[key] = (name, [.. members]);
        }

        return instance;
    }

    private (Func<int, int> Point, Func<int, int> Element) AddTo(Grid grid)
    {
        // Abaqus puts a line's middle node second, and meshio last.
        foreach ((_, int[] nodes) in Mesh.Elements.Values.Where(element => element is (Shape.Line, [_, _, _])))
        {
            Point[] at = Array.ConvertAll(nodes, Mesh.Nodes.GetValueOrDefault);
            nodes.AsSpan(1, (at[2] - at[0]).Length > (at[1] - at[0]).Length ? 2 : 0).Reverse();
        }

        return Mesh.AddTo(grid, Placement);
    }
}
