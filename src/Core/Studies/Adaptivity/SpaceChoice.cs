using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Chooses the degrees, layers and bisections that reach an error with the least work. Each edge, and the innermost
/// layer at each node, takes what is cheapest at a common price, and the price is the highest that reaches the error.
/// </summary>
internal sealed class SpaceChoice
{
    // From this factor between its modes, halving an edge gains more than a degree does.
    private const double SlowRate = 0.58;

    // How far the measured squared error may exceed the model's, and still count as the singularity's.
    private const double ModelMargin = 30;

    private const int MostCuts = 12;

    private readonly SpacePlan plan;
    private readonly EdgeDegrees space;
    private readonly EdgeErrors errors;
    private readonly int highest;
    private readonly bool mayLower;
    private readonly List<EdgeOptions> edges = [];
    private readonly List<(LayerNode Node, int[] Edges, LayerOptions Options, int Lowest)> nodes = [];

    /// <param name="highest">The highest degree.</param>
    /// <param name="mayLower">Whether an edge may lose degrees that it does not need.</param>
    public SpaceChoice(SpacePlan plan, EdgeDegrees space, EdgeErrors errors, int highest, bool mayLower)
    {
        (this.plan, this.space, this.errors, this.highest, this.mayLower) = (plan, space, errors, highest, mayLower);
        ILookup<long?, int> byInnerEnd =
            Enumerable.Range(0, space.Edges.Count).ToLookup(edge => space.Edges[edge].InnerEnd?.Key);

        // For each node, the degree that the solution needs along its set.
        (double[] sizes, int[] along) = (Sizes(), new int[space.Layers.Nodes.Count]);
        foreach (int edge in byInnerEnd[null])
        {
            edges.Add(OptionsOf(edge, sizes[edge]));
            Hidden += errors.Hidden(edge).Local;
            (LayerNode from, LayerNode to) = space.Edges[edge];
            int needed = plan.IsHeld(from) ? 1 : space.Degrees[edge];
            along[from.Index] = Math.Max(along[from.Index], needed);
            along[to.Index] = Math.Max(along[to.Index], needed);
        }

        foreach (IGrouping<long?, int> own in byInnerEnd.Where(each => each.Key is not null))
        {
            LayerNode node = space.Edges[own.First()].InnerEnd!;
            AddNode(node, [.. own], Math.Max(along[node.Index], 1));
        }
    }

    /// <summary>
    /// The squared error that the reference itself makes on the spot, by its modes and singularities.
    /// </summary>
    public double Hidden { get; private set; }

    private bool Is3D => space.Layers.Mesh.Dimension == 3;

    /// <summary>
    /// Changes the plan for an error, or for one that one step can reach. Returns the cells to bisect.
    /// </summary>
    /// <param name="now">The present error.</param>
    public HashSet<int> Apply(double aim, double now)
    {
        double least = Total(new(0, aim)).Norm;
        Price price = PriceFor(Math.Max(aim, Math.Clamp(0.3 * now, 1.2 * least, 2 * least)));
        (int[] degrees, bool[] halved) = ([.. space.Degrees], new bool[space.Edges.Count]);
        foreach (EdgeOptions each in edges)
        {
            (degrees[each.Edge], halved[each.Edge], _) = each.Cheapest(price, plan.Work);
        }

        List<(LayerNode, int[])> innermost = [];
        foreach ((LayerNode node, int[] own, LayerOptions options, int lowest) in nodes)
        {
            int[] profile = options.Cheapest(price, lowest).Degrees;
            bool staysWhole = node.Depth == 0 && profile.Length == 1;
            innermost.Add((node, profile));
            foreach (int edge in own)
            {
                // The edges at a node differ in what they need, but none needs more than all together.
                (int most, int degree) = (profile[0], space.Degrees[edge]);
                int alone = price.Cheapest(errors.ByDegree(edge, most), plan.Work, Math.Min(Lowest(edge), most)).Degree;
                degrees[edge] = staysWhole ? Math.Max(alone, Math.Min(most, degree + 1)) : most;
                halved[edge] = staysWhole && most == highest && degree == highest;
            }
        }

        plan.Choose(space, degrees, innermost);
        return [.. space.Layers.Parents.Where((_, cell) => space.ByCell[cell].Any(edge => edge >= 0 && halved[edge]))];
    }

    // Modes that lie far ahead are guesswork.
    private int Most(int edge) => Math.Min(space.Degrees[edge] + (Is3D ? 4 : 5), highest);

    private int Lowest(int edge) => Math.Max(plan.LowestOn(space.Edges[edge]), mayLower ? 1 : space.Degrees[edge]);

    private Price PriceFor(double aim)
    {
        (double low, double high) = (1e-14 * aim * aim, 10 * aim * aim);
        while (high > 1.05 * low)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Total(new(middle, aim)).Norm <= aim ? (middle, high) : (low, middle);
        }

        return new(low, aim);
    }

    private Errors Total(Price price)
    {
        Errors sum = default;
        edges.ForEach(each => sum += each.Cheapest(price, plan.Work).Errors);
        nodes.ForEach(each => sum += each.Options.Cheapest(price, each.Lowest).Errors);
        return sum;
    }

    // The work of each edge, over that of one in a mesh of simplices.
    private double[] Sizes()
    {
        double[] sizes = new double[space.Edges.Count];
        foreach (int[] own in space.ByCell)
        {
            // By its number of edges: a cell's element matrix over a simplex's, times a mesh's edges for each simplex.
            double size = own.Length switch { 3 => 1.5, 4 => 4.5, 6 => 1.2, 9 => 5.4, 12 => 14.4, _ => 1 };
            Array.ForEach(Array.FindAll(own, edge => edge >= 0), edge => sizes[edge] += size / own.Length);
        }

        return sizes;
    }

    private EdgeOptions OptionsOf(int edge, double size)
    {
        // Between two cuts the ratio stays, however the cell is halved.
        bool slow = !space.Edges[edge].IsBetweenCuts && errors.Rates[edge] > SlowRate
            && errors.ReferenceDegree(edge) >= (Is3D ? 6 : 5);
        int most = slow ? Math.Min(space.Degrees[edge] + 1, highest) : Most(edge);

        // Halving a cell also cuts its neighbours, and in a solid many of them.
        double halving = (most < highest ? 2.5 : 6) * (Is3D ? 5 : 1);
        return new(edge, errors.ByDegree(edge, most), Math.Min(Lowest(edge), most), size)
        {
            Halving = slow || most == highest ? (slow ? 0.1 : 0.01, halving) : null,
        };
    }

    // Splits the error of the edges that leave a node into the singularity's, which falls as modelled, and the rest.
    private void AddNode(LayerNode node, int[] own, int along)
    {
        int largest = own.MaxBy(edge => errors.Seen(edge).Norm);
        (int degree, int richer) = (space.Degrees[largest], errors.ReferenceDegree(largest));
        int most = Math.Max(own.Max(Most), node.Depth > 0 ? 6 : 0);
        (Errors seen, Errors hidden, Errors[] byDegree) = (default, default, new Errors[most + 1]);
        foreach (int edge in own)
        {
            (seen, hidden) = (seen + errors.Seen(edge), hidden + errors.Hidden(edge));
            byDegree = [.. byDegree.Zip(errors.ByDegree(edge, most), (a, b) => a + b)];
        }

        LayerModel model = plan.ModelOf(node) with { IsRough = errors.Rates[largest] > 0.5 && richer >= 4 };
        Errors[] modelled = model.ByDegree(Math.Pow(plan.Ratio, node.Depth), 0, richer);
        double inward = own.Sum(edge => errors.Seen(edge).Local * errors.Inwardness(edge)) / seen.Local;
        double explained = model.IsRough ? 1 : ModelMargin * model.Share * modelled[degree].Local / seen.Local;
        Errors share = new(
            node.Depth > 1 ? 1 : double.MinNumber(double.MinNumber(inward, explained), 1), model.Set.Pollutes ? 1 : 0);

        // The distance shows only the part of it that the reference does not keep.
        Errors kept = modelled[richer] / modelled[degree];
        kept = new(Math.Min(kept.Local, 0.8), Math.Min(kept.Pollution, 0.9));
        Errors singular = share * seen / kept.Complement;
        Hidden += (singular * kept + share.Complement * hidden).Local;
        var options = new LayerOptions(model, plan, node.Depth, own.Length, along);
        int cuts = Math.Clamp(model.MostLayers - node.Depth, 0, MostCuts);
        options.Add(cuts, singular / modelled[degree], byDegree, share.Complement);
        nodes.Add((node, own, options, Math.Min(own.Max(Lowest), most)));
    }

    /// <param name="Errors">By degree.</param>
    /// <param name="Size">Its work, over that of an edge in a mesh of simplices.</param>
    private sealed record EdgeOptions(int Edge, Errors[] Errors, int Lowest, double Size)
    {
        /// <summary>The factors of the squared error and of the work, if its cells may be halved.</summary>
        public (double Error, double Work)? Halving { get; init; }

        public (int Degree, bool IsHalved, Errors Errors) Cheapest(Price price, double[] work)
        {
            price = price with { PerWork = Size * price.PerWork };
            (int degree, double cost) = price.Cheapest(Errors, work, Lowest);
            return Halving is var (error, more) && price.Of(error * Errors[^1], more * work[Errors.Length - 1]) < cost
                ? (Errors.Length - 1, true, error * Errors[^1])
                : (degree, false, Errors[degree]);
        }
    }
}
