using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The hp strategy. A model of the singularities gives the first space. After that, the error that each round finds
/// sets the degree of each edge, the depth of the layers at each node, and the cells to bisect.
/// </summary>
internal sealed class RefinementStrategy
{
    // Dörfler's bulk parameter: the marked cells make at least this fraction of the squared error.
    private const double BulkFraction = 0.75;

    // The entries of element matrices from which a round takes about a second.
    private const double DearEntries = 2.5e6;

    // The reference's error over the distance, where its modes and singularities suggest no more.
    private const double LeastFactor = 0.55;

    // For the error of extrapolating the modes.
    private const double ModesMargin = 1.8;

    private readonly SpacePlan plan;
    private readonly bool isGiven;
    private readonly Dictionary<long, double[]> tails = [];
    private EdgeDegrees space = null!, reference = null!;
    private ErrorSources sources = null!;
    private SpaceChoice? choice;
    private int added, rounds;

    // Whether the rounds take so long that the reference is to serve as the result.
    private bool isDear;

    // The factor of the estimate usually falls as the space improves, by about this.
    private double slack = 1;
    private double before = double.PositiveInfinity, bisectedAt = double.PositiveInfinity;

    /// <param name="degree">The lowest degree to use.</param>
    /// <param name="target">
    /// Null where the space is the user's own, of that degree, and only a reference is wanted.
    /// </param>
    public RefinementStrategy(MacroMesh macro, LayerWidths widths, int degree, double? target)
    {
        isGiven = target is null;
        plan = new SpacePlan(macro, widths, 0.33) { Lowest = (degree, isGiven) };

        // The first round stays cheap, since it may only show that some cells are too large.
        int cells = macro.Mesh.CellCount;
        int cheap = cells > 20_000
            ? 1
            : cells > (Is3D ? 2_000 : 500) ? 2 : Is3D ? cells > 150 ? 3 : 4 : cells > 50 ? 4 : 5;
        double wanted = (target ?? 0) / (Is3D ? 1 : 2.5);
        while (!isGiven && degree < cheap && (degree == 1 || plan.TypicalError(degree) > wanted))
        {
            degree++;
        }

        plan.First = (degree, Math.Max(plan.TypicalError(degree) / (isGiven ? 3 : 1.5), Math.Max(wanted, 1e-12)));
    }

    public MacroMesh Macro => plan.Macro;

    /// <summary>Whether the error moves away from the cells that make it, as with waves and fronts.</summary>
    public bool Travels { get => field || plan.Widths.HasWaves; init; }

    /// <inheritdoc cref="ISpaceSequence.ReferenceFactor"/>
    public double? ReferenceFactor { get; private set; }

    /// <summary>The centre of the cell that made the most error.</summary>
    public Point Place => sources.Place;

    private bool Is3D => Macro.Mesh.Dimension == 3;

    // Beyond these, smaller cells are cheaper.
    private int HighestDegree => Math.Max(plan.Lowest.Degree, Is3D ? 8 : ReferenceElement.HighestDegree - 2);

    /// <summary>
    /// Collective: the next space, and then its reference, which has higher degrees on the same cells.
    /// </summary>
    public (FunctionSpace? Space, FunctionSpace Reference) Spaces(Communicator ranks)
    {
        space = plan.Make();
        added = ReferenceDegree.IsTooLow(space) ? 2 : 1;
        reference = new(space, [.. space.Degrees.Select((degree, edge) => Math.Min(
            degree + Math.Max(added, Deepening(space.Edges[edge], degree)), ReferenceElement.HighestDegree))]);
        isDear |= added == 1 && IsDear(1);
        Mesh part = Macro.Mesh.PartFor(ranks, 1, CancellationToken.None);
        return (isGiven ? null : new(part, space), new(part, reference));
    }

    /// <summary>
    /// Finds where the space makes its error, and returns the factor by which that may exceed the distance.
    /// </summary>
    public double Trace(ErrorField field)
    {
        sources = new(field, space.Layers, Macro, isGiven ? null : space, plan.Lowest.Degree);

        // At degree p, an innermost layer of the depth d leaves d/p² unresolved.
        Dictionary<int, double> depths = [];
        foreach ((int edge, (LayerNode, LayerNode) ends) in space.Edges.Index())
        {
            if (SpaceChoice.InnerEnd(ends) is var node && ends.Item1.Stratum != ends.Item2.Stratum
                && node.Inner is null)
            {
                double degrees =
                    ((isGiven ? plan.Lowest.Degree : space.Degrees[edge]) + 0.5) / (reference.Degrees[edge] + 0.5);
                double depth = degrees * degrees * (isGiven ? Math.Pow(plan.Ratio, node.Depth) : 1);
                depths[node.Index] = Math.Max(depths.GetValueOrDefault(node.Index), depth);
            }
        }

        double safety = sources.Safety(node => depths.GetValueOrDefault(node, 0.5), added, hasLayers: !isGiven);
        if (isGiven)
        {
            return Math.Max(safety, EstimatedModel.UsualSafety);
        }

        bool mayLower = !Travels && ++rounds <= 3;
        choice = new(
            plan, space, reference, new EdgeErrors(field, sources, space, reference, tails), HighestDegree, mayLower);
        double byModes = sources.Norm > 0 ? 1.2 * Math.Sqrt(1 + choice.Hidden / (sources.Norm * sources.Norm)) : 1;
        double local = sources.Norm > 0 ? Math.Sqrt(choice.Hidden) / sources.Norm : 0;
        double factor = Math.Max(EstimatedModel.UsualSafety, Math.Max(safety, byModes));
        ReferenceFactor = isDear
            ? Math.Max(LeastFactor, double.Hypot(ModesMargin * local, safety - ErrorSources.Margin))
            : null;
        slack = Math.Sqrt(ReferenceFactor / LeastFactor ?? factor / EstimatedModel.UsualSafety);
        return factor;
    }

    /// <summary>The corner, if any, whose pollution is too large although its layers can go no deeper.</summary>
    /// <param name="allowed">The fraction of the error that may stay.</param>
    public (Point Place, double Exponent)? Unresolvable(double allowed) => sources.InnermostShares()
        .Where(each => each.Value > Math.Max(allowed, 0.4))
        .Select(each => space.Layers.Nodes[each.Key])
        .FirstOrDefault(node => node.Depth >= plan.ModelOf(node).MostLayers) is { } corner
        ? (corner.Place, plan.ModelOf(corner).Set.Exponent)
        : null;

    /// <summary>Plans the next space, after one whose distance from its reference is too large.</summary>
    /// <param name="share">The fraction of the distance that may stay.</param>
    public void Advance(double share)
    {
        // The next round is dearer than this one.
        double distance = sources.Norm, gain = !isDear && IsDear(Is3D ? 4 : 2)
            ? EstimatedModel.UsualSafety / LeastFactor
            : 1;
        isDear |= gain > 1;
        HashSet<int> cells =
            choice!.Apply((Is3D ? 0.85 : 0.6) * distance * Math.Min(share * slack * gain, 0.9), distance);
        if (Travels)
        {
            plan.Lowest = (Math.Min(plan.HighestOutsideLayers, HighestDegree), false);
        }

        // Where the edges' modes have misled, all degrees rise, and the cells that make the error are halved.
        if (distance > 0.7 * before)
        {
            plan.RaiseAll(space, HighestDegree);
            cells.UnionWith(Mark());
        }

        if (cells.Count > 0)
        {
            // Marking may miss the cells where a wave was when its error was made.
            plan.Bisect(Travels && distance > 0.5 * bisectedAt ? Enumerable.Range(0, Macro.Mesh.CellCount) : cells);
            bisectedAt = Math.Min(bisectedAt, distance);
        }

        before = distance;
    }

    private bool IsDear(double growth) => !isGiven && !Travels
        && growth * Enumerable.Range(0, space.ByCell.Length)
        .Sum(cell => Math.Pow(reference.LayoutOf(cell).Count, 2)) > DearEntries;

    // Twice the degree resolves an innermost layer as much more deeply as one more layer would.
    private int Deepening((LayerNode From, LayerNode To) edge, int degree) =>
        edge.From.Stratum == edge.To.Stratum ? 0
        : Is3D ? SpaceChoice.InnerEnd(edge).Depth > 0 ? Math.Min(degree, 2) : 0
        : SpaceChoice.InnerEnd(edge).Depth > 0 || degree < 4 ? Math.Min(degree + 1, 4) : 2;

    // Dörfler's marking of the macro cells.
    private List<int> Mark()
    {
        int[] first = space.Layers.FirstCells;
        double[] errors =
            [.. first.Zip(first.Skip(1), (from, to) => Enumerable.Range(from, to - from).Sum(sources.Square))];
        List<int> marked = [];
        double sum = 0, total = errors.Sum();
        foreach (int cell in Enumerable.Range(0, errors.Length).OrderBy(cell => -errors[cell]))
        {
            // Cells with all but the same error, as by symmetry, are treated alike.
            if (sum <= BulkFraction * total || errors[cell] > 0.9 * errors[marked[^1]])
            {
                marked.Add(cell);
                sum += errors[cell];
            }
        }

        return marked;
    }
}
