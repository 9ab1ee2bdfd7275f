using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The depth of the layers at each node and the degree of each edge. What a round has chosen is kept by key, and the
/// nodes and edges that new layers or bisection add take after their neighbours.
/// </summary>
internal sealed class SpacePlan(MacroMesh macro, LayerWidths widths, double ratio)
{
    private readonly Dictionary<long, int> chosen = [];

    // For each node in a set, the degree of each of its layers, from the outermost to the innermost.
    private readonly Dictionary<long, int[]> profiles = [];

    // For each node of the macro mesh, the degree of a new edge there.
    private readonly List<int> nodeDegrees = [];
    private LayerModel?[] models = LayerModel.Of(macro, widths, ratio);

    // The nodes of the macro mesh in the last layers.
    private List<LayerNode> known = [];

    public MacroMesh Macro { get; private set; } = macro;

    public LayerWidths Widths => widths;

    /// <inheritdoc cref="Layers.Ratio"/>
    public double Ratio => ratio;

    /// <summary>The degree of the first space, and the error at which its layers aim.</summary>
    public (int Degree, double Error) First { get; set; }

    /// <summary>The lowest degree outside the layers. It falls by one in each of them, unless it is uniform.</summary>
    public (int Degree, bool IsUniform) Lowest { get; set; }

    /// <summary>The most that the innermost layer at a jump may be deep in the first space.</summary>
    public double Innermost { get; set; } = double.PositiveInfinity;

    /// <summary>The highest that was chosen.</summary>
    public int HighestDegree => nodeDegrees.Max();

    /// <summary>By degree, the work that an edge in a mesh of simplices brings, most of it in the reference.</summary>
    public double[] Work { get; } =
        [.. Enumerable.Range(1, ErrorField.ModesEach).Select(next => Math.Pow(next, macro.Mesh.Dimension + 1))];

    /// <summary>That of a layer on an edge, with the edges along and across it, in those units.</summary>
    public double WorkOfLayer => Dimension switch { 1 => 1, 2 => 4, _ => 14 };

    private int Dimension => Macro.Mesh.Dimension;

    /// <inheritdoc cref="LayerModel.TypicalError"/>
    public double TypicalError(int degree) => models.Max(model => model?.TypicalError(degree)) ?? 0;

    /// <summary>That of a node in a set.</summary>
    public LayerModel ModelOf(LayerNode node) => models[node.Root]!.Shrunk(node.Scale, ratio);

    /// <inheritdoc cref="Singularity.IsHeld"/>
    public bool IsHeld(LayerNode node) =>
        node.Inner is null ? Macro.AtNodes[node.Index]?.IsHeld == true : IsHeld(node.Inner) && IsHeld(node.Outer!);

    public int LowestOn(LayerEdge edge) => Lowest.IsUniform || Lowest.Degree == 1
        ? Lowest.Degree
        : Math.Clamp(Lowest.Degree + 1 - Math.Max(Cuts(edge.From), Cuts(edge.To)), 1, Lowest.Degree);

    /// <summary>Cuts the layers, and gives their edges their degrees.</summary>
    public EdgeDegrees Make()
    {
        for (int node = nodeDegrees.Count; node < Macro.Mesh.NodeCount; node++)
        {
            // Half a cell needs a lower degree than the whole one.
            int? highest = known.Count == 0 ? null : OlderNeighbours(node).Max(each => (int?)nodeDegrees[each]);
            nodeDegrees.Add(
                highest > 4 ? highest.Value - 1 : highest ?? (known.Count == 0 ? First.Degree : nodeDegrees[^1]));
        }

        int[] strata = Array.ConvertAll(Macro.AtNodes, set => set?.Corners - 1 ?? Dimension);
        var layers = new Layers(Macro.Mesh, strata, ratio, node =>
        {
            int[] profile = profiles.GetValueOrDefault(node.Key) ?? Inherited(node) ?? Deepened(ModelOf(node));
            profiles[node.Key] = profile = profile[..Math.Min(profile.Length, ModelOf(node).MostLayers + 1)];
            return profile.Length - 1;
        });
        known = layers.Nodes[..Macro.Mesh.NodeCount];
        return new(layers, edge => Math.Max(Wanted(edge.From, edge.To), LowestOn(edge)));
    }

    /// <summary>Takes a degree for each edge, and for some nodes those of layers to replace the innermost.</summary>
    public void Choose(EdgeDegrees space, int[] degrees, IEnumerable<(LayerNode Node, int[] Degrees)> innermost)
    {
        int Outside(LayerNode cut) => space.IndexOf(new(cut, space.Layers.Before(cut))) is >= 0 and int i
            ? degrees[i]
            : 1;
        foreach (IGrouping<(long Key, int Level), LayerNode> cuts in
            space.Layers.Nodes.Skip(known.Count).GroupBy(node => (node.Inner!.Key, node.Level)))
        {
            profiles[cuts.Key.Key][cuts.Key.Level - 1] = cuts.Max(Outside);
        }

        foreach ((LayerNode node, int[] added) in innermost)
        {
            profiles[node.Key] = [.. profiles[node.Key][..node.Depth], .. added];
        }

        nodeDegrees.Clear();
        nodeDegrees.AddRange(Enumerable.Repeat(1, known.Count));
        foreach ((LayerEdge edge, int degree) in space.Edges.Zip(degrees))
        {
            chosen[edge.Key] = degree;
            nodeDegrees[edge.From.Root] = Math.Max(nodeDegrees[edge.From.Root], degree);
            nodeDegrees[edge.To.Root] = Math.Max(nodeDegrees[edge.To.Root], degree);
        }
    }

    /// <summary>Gives each edge at least one degree more than it has in a space.</summary>
    public void RaiseAll(EdgeDegrees space, int highest)
    {
        foreach ((LayerEdge edge, int degree) in space.Edges.Zip(space.Degrees))
        {
            chosen[edge.Key] = Math.Min(Math.Max(chosen[edge.Key], degree + 1), highest);
        }
    }

    public void Bisect(IEnumerable<int> cells)
    {
        Macro = Macro.Refine(cells);
        models = LayerModel.Of(Macro, widths, ratio);
    }

    // How many cuts lie outside a node, towards all sets together.
    private int Cuts(LayerNode node) => (int)Math.Round(Math.Log(node.Scale, ratio));

    private IEnumerable<int> OlderNeighbours(int node) => Macro.Mesh.CellStars.Around(node).ToArray()
        .SelectMany(cell => Macro.Mesh.Cell(cell).ToArray())
        .Where(each => each < known.Count);

    // A cut has its layers end at the same distance from the set as those of the node outside it.
    private int[]? Inherited(LayerNode node) => node.Outer is { } outer
        ? profiles[outer.Key][Math.Min(node.Level, outer.Depth)..]
        : (known.Count == 0 ? [] : OlderNeighbours(node.Index))
            .Where(each => known[each].Stratum == node.Stratum)
            .Select(each => profiles[known[each].Key])
            .MaxBy(profile => profile.Length)?[..];

    private int[] Deepened(LayerModel model)
    {
        int[] profile = Modelled(model);
        double least = model.Set.Kind == SingularityKind.Jump ? Math.Log(Innermost / model.Reach, ratio) : 0;
        int missing = (int)Math.Ceiling(Math.Clamp(least + 1 - profile.Length, 0, model.MostLayers));
        return [.. Enumerable.Repeat(First.Degree, missing), .. profile];
    }

    private int[] Modelled(LayerModel model)
    {
        // Layers in a solid are dear, so the first round looks whether it needs them, unless that is plain.
        (int degree, double error) = First;
        bool IsThin(double width) => model.Set.IsHeld && width * degree * degree < model.Reach;
        bool isPlain = Widths.Cases.Any(each => each.Beta <= 0.75 || IsThin(each.Width))
            && model.ByDegree(1, 0, degree)[degree].Local > Math.Pow(Math.Max(0.03, 3 * error), 2);
        if (Dimension == 3 && !isPlain && !Lowest.IsUniform)
        {
            return [degree];
        }

        // At this price the first degree is the cheapest for a layer that makes the error aimed at.
        var price = new Price(4 * error * error / (WorkOfLayer * (Work[degree + 1] - Work[degree - 1])), error);
        var options = new LayerOptions(model, this, depth: 0, edges: 1, along: 1);
        options.Add(model.MostLayers, new(1, 1), new Errors[degree + 1], default);
        return options.Cheapest(price, degree).Degrees;
    }

    private int Wanted(LayerNode node, LayerNode other)
    {
        if (chosen.TryGetValue(node.KeyOfEdgeTo(other), out int degree) || (IsHeld(node) && IsHeld(other)))
        {
            return Math.Max(degree, 1);
        }

        // The end that was cut last tells which layer the edge lies in.
        static (int, int) Age(LayerNode end) => (end.Inner?.Stratum ?? -1, end.Index);
        (node, other) = Age(node).CompareTo(Age(other)) > 0 ? (node, other) : (other, node);
        if (node.Inner is not { } inner)
        {
            return nodeDegrees[node.Index];
        }

        // What the solution needs away from the set still holds near it, but less so on a short edge.
        (int[] profile, int around) = (profiles[inner.Key], nodeDegrees[Math.Max(node.Root, other.Root)]);
        LayerNode foot = other.Inner?.Stratum == inner.Stratum ? other.Inner : other;
        int along = Math.Max(profile[node.Level], IsHeld(inner) ? around - Cuts(node) : 1);
        int across = profile[node.Level] - (inner.Stratum + 1 == Dimension && IsHeld(inner) ? 1 : 0);

        // It spans the outermost layer, runs along the set, spans an inner layer, or joins two edges from the set.
        return other == node.Outer ? Math.Max(profile[0], around - 1)
            : foot != inner ? Math.Max(along, Wanted(inner, foot))
            : other == inner ? profile[^1]
            : other.Outer == node.Outer ? profile[Math.Min(node.Level, other.Level)]
            : Math.Max(Math.Max(across, (int)Math.Round(around / (1 + 0.7 * Cuts(node)))), 1);
    }
}
