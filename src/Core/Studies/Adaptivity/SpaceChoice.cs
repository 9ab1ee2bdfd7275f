using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Chooses the degrees, layers and bisections that reach an error with the least work. Each edge, and the innermost
/// layer at each node, takes what is cheapest at a common price, and the price is the highest that reaches the error.
/// </summary>
internal sealed class SpaceChoice
{
    // From this factor between modes, the solution is not smooth along an edge, and halving it gains more than a
    // degree.
    private const double SlowRate = 0.58;

    // How far the measured error may exceed the model's, and still count as the singularity's.
    private const double ModelMargin = 30;

    private const int MostCuts = 12;

    private readonly SpacePlan plan;
    private readonly EdgeDegrees space, reference;
    private readonly EdgeErrors errors;
    private readonly int highest;
    private readonly bool mayLower;

    // The work of each edge, over that of one in a mesh of simplices.
    private readonly double[] sizes;

    // The edges that end in no innermost layer, with their errors by degree.
    private readonly List<(int Edge, Errors[] Errors, int Lowest, bool Splits)> edges = [];
    private readonly List<(LayerNode Node, int[] Edges, LayerOptions Options, int Lowest)> nodes = [];

    /// <param name="highest">The highest degree.</param>
    /// <param name="mayLower">Whether an edge may lose degrees that it does not need.</param>
    public SpaceChoice(
        SpacePlan plan, EdgeDegrees space, EdgeDegrees reference, EdgeErrors errors, int highest, bool mayLower)
    {
        (this.plan, this.space, this.reference, this.errors, this.highest, this.mayLower) =
            (plan, space, reference, errors, highest, mayLower);
        sizes = new double[space.Edges.Count];
        foreach ((int cell, int[] own) in space.ByCell.Index())
        {
            // The element matrices of a shape, over a simplex's, and the edges that each simplex of a mesh adds.
            double size =
                own.Length switch { 4 => 3 * 1.5, 3 => 1.5, 12 => 12 * 1.2, 9 => 4.5 * 1.2, 6 => 1.2, _ => 1 };
            Array.ForEach(Array.FindAll(own, edge => edge >= 0), edge => sizes[edge] += size / own.Length);
        }

        int[] along = new int[space.Layers.Nodes.Count];
        foreach ((int edge, (LayerNode from, LayerNode to)) in space.Edges.Index())
        {
            if (from.Stratum == to.Stratum)
            {
                bool acrossLayer = from.Inner is not null && from.Inner == to.Inner && from.Outer == to.Outer;
                bool slow = !acrossLayer && errors.Rates[edge] > SlowRate && reference.Degrees[edge] >= (Is3D ? 6 : 5);
                int most = Math.Min(slow ? space.Degrees[edge] + 1 : MostFor(edge), highest);
                edges.Add(
                    (edge, errors.ByDegree(edge, most + 1), Math.Min(Lowest(edge), most), slow || most == highest));
                if (edges[^1].Splits)
                {
                    edges[^1].Errors[^1] = (slow ? 0.1 : 0.01) * edges[^1].Errors[most];
                }

                int needed = edges[^1].Errors[1].Local > 0 && !plan.IsHeld(from) ? space.Degrees[edge] : 1;
                (along[from.Index], along[to.Index]) =
                    (Math.Max(along[from.Index], needed), Math.Max(along[to.Index], needed));
            }
        }

        foreach (IGrouping<long, int> own in Enumerable.Range(0, space.Edges.Count)
            .Where(edge => space.Edges[edge].From.Stratum != space.Edges[edge].To.Stratum)
            .GroupBy(edge => InnerEnd(space.Edges[edge]).Key))
        {
            LayerNode node = InnerEnd(space.Edges[own.First()]);
            AddNode(node, [.. own], along[node.Index]);
        }

        Hidden += edges.Sum(each => errors.Hidden(each.Edge).Local);
    }

    /// <summary>
    /// The squared error that the reference itself makes on the spot, as the decay of its modes and the singularities
    /// suggest.
    /// </summary>
    public double Hidden { get; private set; }

    private bool Is3D => space.Layers.Mesh.Dimension == 3;

    /// <summary>The end of an edge that lies in the smaller set.</summary>
    public static LayerNode InnerEnd((LayerNode From, LayerNode To) edge) => edge.From.Stratum < edge.To.Stratum
        ? edge.From
        : edge.To;

    /// <summary>
    /// Changes the plan for an error, or for one that a single step can reach. Returns the cells to bisect.
    /// </summary>
    public HashSet<int> Apply(double aim, double now)
    {
        double least = Total(new(0, aim)).Norm;
        aim = Math.Max(aim, Math.Clamp(0.3 * now, 1.2 * least, 2 * least));
        (double low, double high) = (1e-14 * aim * aim, 10 * aim * aim);
        while (high > 1.05 * low)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Total(new(middle, aim)).Norm <= aim ? (middle, high) : (low, middle);
        }

        (Price price, int[] degrees, HashSet<int> split) = (new(low, aim), [.. space.Degrees], []);
        Predicted = Total(price);
        foreach ((int edge, Errors[] own, int lowest, bool splits) in edges)
        {
            int degree = Cheapest(price.Times(sizes[edge]), own, lowest, splits);
            degrees[edge] = Math.Min(degree, own.Length - 2);
            _ = degree > degrees[edge] && split.Add(edge);
        }

        List<(LayerNode, int[])> innermost = [];
        foreach ((LayerNode node, int[] own, LayerOptions options, int lowest) in nodes)
        {
            int[] profile = options.Cheapest(price, lowest).Degrees;
            innermost.Add((node, profile));
            foreach (int edge in own)
            {
                // The edges at a node differ in what they need, but none needs more than all together.
                int alone = price.Cheapest(
                    errors.ByDegree(edge, profile[0]), plan.Work, Math.Min(Lowest(edge), profile[0])).Degree;
                degrees[edge] = node.Depth == 0 && profile.Length == 1
                    ? Math.Max(alone, Math.Min(profile[0], space.Degrees[edge] + 1))
                    : profile[0];
                _ = profile is [var only] && only == highest && node.Depth == 0 && space.Degrees[edge] == highest
                    && split.Add(edge);
            }
        }

        plan.Choose(space, degrees, innermost);
        return [.. space.Layers.Parents.Where((_, cell) => Array.Exists(space.ByCell[cell], split.Contains))];
    }

    public Errors Predicted { get; private set; }

    // Modes that lie far ahead are guesswork.
    private int MostFor(int edge) => space.Degrees[edge] + (int)(Is3D ? 4 : 5);

    private int Lowest(int edge) => Math.Max(
        plan.LowestOn(space.Edges[edge].From, space.Edges[edge].To), mayLower ? 1 : space.Degrees[edge]);

    // The entry beyond the highest degree stands for a bisection.
    private int Cheapest(Price price, Errors[] own, int lowest, bool splits)
    {
        (int degree, double cost) = price.Cheapest(own.AsSpan(..^1), plan.Work, lowest);
        double halved = own[^1].Local + price.Aim * own[^1].Pollution
            + price.PerWork * (own.Length - 2 < highest ? 2.5 : 6) * (Is3D ? 5 : 1) * plan.Work[own.Length - 2];
        return splits && halved < cost ? own.Length - 1 : degree;
    }

    private Errors Total(Price price)
    {
        Errors sum = default;
        edges.ForEach(
            each => sum += each.Errors[Cheapest(price.Times(sizes[each.Edge]), each.Errors, each.Lowest, each.Splits)]);
        nodes.ForEach(each => sum += each.Options.Cheapest(price, each.Lowest).Errors);
        return sum;
    }

    // Splits the error of the edges that leave a node into the singularity's, which falls as the model says, and the
    // rest.
    private void AddNode(LayerNode node, int[] own, int along)
    {
        int largest = own.MaxBy(edge => errors.Seen(edge).Norm), degree =
            space.Degrees[largest], richer = reference.Degrees[largest];
        int most = Math.Min(Math.Max(own.Max(MostFor), node.Depth > 0 ? 6 : 0), highest);
        bool isRough = errors.Rates[largest] > 0.5 && richer >= 4;
        LayerModel model = plan.ModelOf(node) with { IsRough = isRough };
        double fraction = Math.Pow(plan.Ratio, node.Depth);
        Errors[] modelled = model.ByDegree(fraction, 0, richer), smooth = new Errors[most + 1];
        Errors seen = default, hidden = default;
        foreach (int edge in own)
        {
            (seen, hidden) = (seen + errors.Seen(edge), hidden + errors.Hidden(edge));
            smooth = [.. smooth.Zip(errors.ByDegree(edge, most), (a, b) => a + b)];
        }

        // The shares that are the singularity's, and those of that which the reference keeps.
        double inward = own.Sum(edge => errors.Seen(edge).Local * errors.Inwardness(edge)) / seen.Local;
        Errors singular = new(
            node.Depth > 1 ? 1 : double.MinNumber(double.MinNumber(1, inward), isRough
                ? 1
                : ModelMargin * model.Share * modelled[degree].Local / seen.Local),
            model.Set.Pollutes ? 1 : 0);
        Errors rest = new(1 - singular.Local, 1 - singular.Pollution), kept = new(
            double.MinNumber(modelled[richer].Local / modelled[degree].Local, 0.8),
            double.MinNumber(modelled[richer].Pollution / modelled[degree].Pollution, 0.9));
        Errors whole = singular * seen * new Errors(1 / (1 - kept.Local), 1 / (1 - kept.Pollution));
        Hidden += (whole * kept + rest * hidden).Local;
        Errors scale =
            whole * new Errors(1 / (modelled[degree].Local + 1e-300), 1 / (modelled[degree].Pollution + 1e-300));
        double[] work = Array.ConvertAll(plan.Work, each => own.Length * each);
        int cuts = Math.Clamp(model.MostLayers - node.Depth, 0, MostCuts);
        var options =
            new LayerOptions(model, plan.Ratio, fraction, cuts, scale, smooth, rest, work, Math.Max(along, 1));
        nodes.Add((node, own, options, Math.Min(own.Max(Lowest), most)));
    }
}
