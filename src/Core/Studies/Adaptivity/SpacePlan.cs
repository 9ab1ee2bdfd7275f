using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The depth of the layers at each node and the degree of each edge. What a round has chosen is kept by key, and the
/// nodes and edges that new layers or bisection add take after their neighbours.
/// </summary>
internal sealed class SpacePlan
{
    private readonly Dictionary<long, int> chosen = [];

    // For each node in a set, the degree of each of its layers, from the outermost to the innermost.
    private readonly Dictionary<long, int[]> profiles = [];

    // For each node of the macro mesh, the degree of a new edge there, and the key that it had in the last layers.
    private readonly List<int> nodeDegrees = [];
    private readonly Dictionary<int, long> keys = [];
    private LayerModel?[] models;

    public SpacePlan(MacroMesh macro, LayerWidths widths, double ratio) =>
        (Macro, Widths, Ratio, models) = (macro, widths, ratio, LayerModel.Of(macro, widths, ratio));

    public MacroMesh Macro { get; private set; }

    public LayerWidths Widths { get; }

    /// <inheritdoc cref="Layers.Ratio"/>
    public double Ratio { get; }

    /// <summary>The degree of the first space, and the error at which its layers aim.</summary>
    public (int Degree, double Error) First { get; set; }

    /// <summary>
    /// The lowest degree outside the layers. It falls by one with each of them, unless it is uniform.
    /// </summary>
    public (int Degree, bool IsUniform) Lowest { get; set; }

    public int HighestOutsideLayers => nodeDegrees.Max();

    /// <summary>By degree, the work that an edge brings with the cells around it.</summary>
    public double[] Work => field ??=
        [.. Enumerable.Range(0, ErrorField.ModesEach).Select(p => Math.Pow(p + 1, Macro.Mesh.Dimension + 1))];

    /// <inheritdoc cref="LayerModel.TypicalError"/>
    public double TypicalError(int degree) => models.Max(model => model?.TypicalError(degree)) ?? 0;

    /// <summary>That of a node in a set.</summary>
    public LayerModel ModelOf(LayerNode node) => models[node.Root]!.Shrunk(node.Scale, Ratio);

    public int LowestOn(LayerNode a, LayerNode b) => Lowest.IsUniform || Lowest.Degree == 1
        ? Lowest.Degree
        : Math.Clamp(
            Lowest.Degree + 1 - (int)Math.Round(Math.Log(Math.Min(a.Scale, b.Scale), Ratio)), 1, Lowest.Degree);

    /// <summary>Cuts the layers, and gives their edges their degrees.</summary>
    public EdgeDegrees Make()
    {
        Mesh mesh = Macro.Mesh;
        int known = nodeDegrees.Count;
        for (int node = known; node < mesh.NodeCount; node++)
        {
            // Half a cell needs a lower degree than the whole one.
            int highest = Neighbours(node).Where(each => each < known).Max(each => (int?)nodeDegrees[each])
                ?? (known == 0 ? First.Degree : nodeDegrees[^1]);
            nodeDegrees.Add(known > 0 && highest > 4 ? highest - 1 : highest);
        }

        int[] strata = Array.ConvertAll(Macro.AtNodes, set => set?.Corners - 1 ?? mesh.Dimension);
        var layers = new Layers(mesh, strata, Ratio, node =>
        {
            keys[node.Index] = node.Key;
            int[] profile = profiles.GetValueOrDefault(node.Key) ?? NewProfile(node, known);
            return (profiles[node.Key] = profile[..Math.Min(profile.Length, ModelOf(node).MostLayers + 1)]).Length - 1;
        });
        return new(layers, (a, b) => Math.Max(Wanted(a, b), LowestOn(a, b)));
    }

    /// <summary>
    /// Takes a degree for each edge, and for some nodes those of the layers that replace the innermost.
    /// </summary>
    public void Choose(EdgeDegrees space, int[] degrees, IEnumerable<(LayerNode Node, int[] Degrees)> innermost)
    {
        int Of(LayerNode a, LayerNode b) => space.IndexOf(a, b) is >= 0 and int edge ? degrees[edge] : 0;
        foreach (IGrouping<(long Key, int Level), LayerNode> cuts in space.Layers.Nodes
            .Where(node => node.Inner is not null).GroupBy(node => (node.Inner!.Key, node.Level)))
        {
            profiles[cuts.Key.Key][cuts.Key.Level - 1] =
                Math.Max(1, cuts.Max(node => Of(node, space.Layers.Before(node))));
        }

        foreach ((LayerNode node, int[] added) in innermost)
        {
            profiles[node.Key] = [.. profiles[node.Key][..node.Depth], .. added];
        }

        nodeDegrees.Clear();
        nodeDegrees.AddRange(Enumerable.Repeat(1, Macro.Mesh.NodeCount));
        foreach ((int edge, (LayerNode from, LayerNode to)) in space.Edges.Index())
        {
            chosen[from.KeyOfEdgeTo(to)] = degrees[edge];
            foreach (LayerNode end in (LayerNode[])[from, to])
            {
                nodeDegrees[end.Root] = Math.Max(nodeDegrees[end.Root], degrees[edge]);
            }
        }
    }

    /// <summary>Gives each edge at least one degree more than it has in a space.</summary>
    public void RaiseAll(EdgeDegrees space, int highest)
    {
        foreach ((int edge, (LayerNode from, LayerNode to)) in space.Edges.Index())
        {
            long key = from.KeyOfEdgeTo(to);
            chosen[key] = Math.Min(Math.Max(chosen[key], space.Degrees[edge] + 1), highest);
        }
    }

    public void Bisect(IEnumerable<int> cells)
    {
        Macro = Macro.Refine(cells);
        models = LayerModel.Of(Macro, Widths, Ratio);
    }

    private IEnumerable<int> Neighbours(int node) =>
        Macro.Mesh.CellStars.Around(node).ToArray().SelectMany(cell => Macro.Mesh.Cell(cell).ToArray());

    private int[] NewProfile(LayerNode node, int knownNodes)
    {
        LayerModel model = ModelOf(node);
        int[]? like = node.Outer is { } outer
            ? profiles[outer.Key][Math.Min(node.Level, outer.Depth)..]
            : Neighbours(node.Index)
            .Where(each => each < knownNodes && Macro.AtNodes[each]?.Corners == model.Set.Corners && keys.ContainsKey(
                each))
            .Select(each => profiles.GetValueOrDefault(keys[each]))
            .MaxBy(each => each?.Length);
        if (like is not null)
        {
            return like;
        }

        // Layers in a solid are dear, so the first round looks whether it needs them, unless that is plain.
        ((int degree, double error), int dimension) = (First, Macro.Mesh.Dimension);
        if (dimension == 3 && (Widths.Cases.All(each => each.Beta > 0.75)
            || model.ByDegree(1, 0, degree)[degree].Local < Math.Pow(Math.Max(0.03, 3 * error), 2)))
        {
            return [degree];
        }

        // At this price the first degree is the cheapest for a layer that makes the error aimed at.
        double work = LayerOptions.EdgesOfLayer(dimension) * (Work[degree + 1] - Work[degree - 1]);
        return new LayerOptions(model, Ratio, 1, model.MostLayers, new(1, 1), new Errors[degree + 1], default, Work, 1)
            .Cheapest(new(4 * error * error / work, error), degree).Degrees;
    }

    public bool IsHeld(LayerNode node) =>
        node.Inner is null ? Macro.AtNodes[node.Index]?.IsHeld == true : IsHeld(node.Inner) && IsHeld(node.Outer!);

    private int Wanted(LayerNode a, LayerNode b)
    {
        if (chosen.TryGetValue(a.KeyOfEdgeTo(b), out int degree))
        {
            return degree;
        }

        if (IsHeld(a) && IsHeld(b))
        {
            return 1;
        }

        // The node that was cut last tells which layer the edge lies in.
        (LayerNode node, LayerNode other) =
            (a.Inner?.Stratum ?? -1, a.Index).CompareTo((b.Inner?.Stratum ?? -1, b.Index)) > 0 ? (a, b) : (b, a);
        if (node.Inner is not { } inner)
        {
            return nodeDegrees[node.Index];
        }

        int[] profile = profiles[inner.Key];
        LayerNode foot = other.Inner?.Stratum == inner.Stratum ? other.Inner : other;
        int smooth = nodeDegrees[Math.Max(node.Root, other.Root)] - (int)Math.Round(Math.Log(node.Scale, Ratio));
        return other == node.Outer ? Math.Max(profile[0], smooth)
            : foot != inner ? Math.Max(Math.Max(profile[node.Level], smooth), Wanted(inner, foot))
            : other == inner ? profile[^1]
            : other.Outer == node.Outer ? profile[Math.Min(node.Level, other.Level)]
            : Math.Max(Math.Max(
                profile[node.Level] - (inner.Stratum + 1 == Macro.Mesh.Dimension && IsHeld(inner) ? 1 : 0), smooth), 1);
    }
}
