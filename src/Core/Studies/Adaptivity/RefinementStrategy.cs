using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The hp strategy. A model of the singularities gives the first space. After that, the error that each round finds
/// sets the degree of each edge, the depth of the layers at each node, and the cells to bisect.
/// </summary>
internal sealed class RefinementStrategy
{
    /// <summary>The layers' σ. A smaller one needs fewer unknowns, but higher degrees and so denser matrices.</summary>
    public const double Ratio = 0.33;

    // The entries of element matrices from which a round takes about a second.
    private const double DearEntries = 2.5e6;

    // The reference's error over the distance, where its modes and singularities suggest no more.
    private const double LeastFactor = 0.55;

    // For the error of extrapolating the modes: to the first space's error, and to the reference's.
    private const double OwnMargin = 1.2, ReferenceMargin = 1.8;

    // After these, no edge loses a degree, so that the rounds cannot go in circles.
    private const int RoundsThatLower = 3;

    private const double NearGoal = 0.15;

    private readonly SpacePlan plan;
    private readonly bool isGiven;
    private readonly Dictionary<long, double[]> tails = [];
    private EdgeDegrees space = null!, reference = null!;
    private ErrorField field = null!;
    private ErrorSources sources = null!;
    private SpaceChoice? choice;
    private int added, rounds;

    // Whether the rounds take so long that the reference is to serve as the result.
    private bool isDear;

    // The last estimate over its distance, and what that is likely to be next: for the first space, and the reference.
    private (double Now, double Own, double Reference) factors;

    // The last round's distance, and the least that has led to a bisection.
    private double before = double.PositiveInfinity, bisectedAt = double.PositiveInfinity;

    /// <param name="degree">The lowest degree to use.</param>
    /// <param name="target">Null for the reference of a space that is the user's own, and has that degree.</param>
    public RefinementStrategy(MacroMesh macro, LayerWidths widths, int degree, double? target)
    {
        isGiven = target is null;
        plan = new SpacePlan(macro, widths, Ratio) { Lowest = (degree, isGiven) };

        // The first round stays cheap, since it may only show that some cells are too large.
        int cheap = (Is3D, macro.Mesh.CellCount) switch
        {
            (_, > 20_000) => 1,
            (true, > 2_000) or (false, > 500) => 2,
            (true, > 150) => 3,
            (true, _) or (false, > 50) => 4,
            _ => 5,
        };
        double wanted = (target ?? 0) / (Is3D ? 1 : 2.5);
        while (!isGiven && degree < cheap && (degree == 1 || plan.TypicalError(degree) > wanted))
        {
            degree++;
        }

        plan.First = (degree, Math.Max(plan.TypicalError(degree) / 1.5, Math.Max(wanted, 1e-12)));
    }

    /// <summary>Whether the error is traced along the path of a solution with reactions.</summary>
    public bool FollowsPath { get; init; }

    /// <inheritdoc cref="SpacePlan.Innermost"/>
    public double Innermost { init => plan.Innermost = value; }

    public MacroMesh Macro => plan.Macro;

    /// <inheritdoc cref="ISpaceSequence.ReferenceFactor"/>
    public double? ReferenceFactor { get; private set; }

    /// <summary>The centre of the cell that made the most error.</summary>
    public Point Place => sources.Place;

    private Mesh Mesh => plan.Macro.Mesh;

    // Whether the error moves away from the cells that make it, as with waves and fronts.
    private bool Travels => FollowsPath || plan.Widths.HasWaves;

    private bool Is3D => Mesh.Dimension == 3;

    // Beyond these, smaller cells are cheaper.
    private int HighestDegree => Math.Max(plan.Lowest.Degree, Is3D ? 8 : ReferenceElement.HighestDegree - 2);

    /// <summary>Collective: the next space, unless it is given, and its reference on the same cells.</summary>
    public (FunctionSpace? Space, FunctionSpace Reference) Spaces(Communicator ranks)
    {
        space = plan.Make();
        added = ReferenceDegree.IsTooLow(space) ? 2 : 1;
        int Richer(int degree, int edge) => degree + Math.Max(added, Deepening(space.Edges[edge], degree));
        reference =
            new(space, [.. space.Degrees.Select(Richer).Select(p => Math.Min(p, ReferenceElement.HighestDegree))]);
        isDear |= added == 1 && IsDear(1);
        Mesh part = Mesh.PartFor(ranks, 1, CancellationToken.None);
        return (isGiven ? null : new(part, space), new(part, reference));
    }

    /// <summary>Finds where the space makes its error, and returns that error over the distance.</summary>
    public double Trace(ErrorField field)
    {
        if (FollowsPath)
        {
            // A front may reach an edge that it had not in an earlier round.
            tails.Clear();
            field.KeepWhatIsMade(space);
        }

        this.field = field;
        sources = new(field, space.Layers, plan.Macro, isGiven ? null : space, plan.Lowest.Degree);
        Dictionary<int, double> depths = UnresolvedDepths();
        double byPollution = sources.Safety(node => depths.GetValueOrDefault(node, 0.5), added, hasLayers: !isGiven);
        double factor = Math.Max(EstimatedModel.UsualSafety, byPollution);
        if (isGiven)
        {
            return factor;
        }

        choice = Choice(mayLower: false);
        double hidden = sources.Norm > 0 ? Math.Sqrt(choice.Hidden) / sources.Norm : 0;
        factor = Math.Max(factor, OwnMargin * double.Hypot(1, hidden));
        double OfReference(double share) =>
            Math.Max(LeastFactor, double.Hypot(ReferenceMargin * share, byPollution - ErrorSources.Margin));
        ReferenceFactor = isDear ? OfReference(hidden) : null;

        // Refinement removes first what decays fast, and resolves what a coarse space only seemed to hide.
        double next = Math.Sqrt(factor * EstimatedModel.UsualSafety);
        factors = (ReferenceFactor ?? factor, next, OfReference(Math.Min(2 * hidden, 0.45)));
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

    /// <summary>Plans the next space, after one whose estimate is too large.</summary>
    /// <param name="worst">The distance at the worst time.</param>
    /// <param name="share">The fraction of the estimate that may stay.</param>
    /// <param name="points">The cell of each watched point, and its error over what is allowed.</param>
    public void Advance(double worst, double share, (int Cell, double Excess)[] points)
    {
        isDear |= IsDear(growth: Is3D ? 4 : 2);
        double relief = factors.Now / (isDear ? factors.Reference : factors.Own);
        (int Cell, double Excess)[] watched =
            [.. points.GroupBy(each => each.Cell).Select(own => (own.Key, own.Max(each => each.Excess)))];

        // What a point's cell does not make itself falls only with the error of the whole field.
        double LocalPart(int cell) => double.MinNumber(sources.Made[cell].Local / field.Squares[cell], 1);
        double afar = watched.Select(each => each.Excess * Math.Sqrt(1 - LocalPart(each.Cell))).DefaultIfEmpty().Max();
        share = Math.Clamp(1 / afar, Math.Min(share, 1) / (Is3D ? 5 : 30), share);
        bool isLocal = share >= 1;
        share *= relief;

        // In a solid, aiming too high costs as much as another round.
        double distance = sources.Norm, margin = Is3D ? 0.9 : 0.7;

        // The errors are sums over the times, of which the worst will have a larger part.
        margin *= Math.Pow(Math.Min(worst / distance, 1), 0.3);
        double aim = Math.Min(margin * share, isLocal ? 1 : 0.35) * distance;
        if (watched.Length > 0)
        {
            // At a common price, each of many cells is left with a small part of the aim.
            double each = aim * aim / Math.Pow(watched.Length + 3, 0.75) / Math.Pow(0.7 * relief, 2);
            double[] weights =
                sources.Weigh(watched.Select(own => (own.Cell, each * Math.Pow(Math.Min(own.Excess, 1e3), 2))));
            for (int cell = 0; cell < weights.Length; cell++)
            {
                field.Volumes[cell] *= weights[cell];
            }
        }

        // Close to the goal, a wrong guess of what an edge can spare would cost a dear round.
        bool mayLower = !Travels && !isLocal && ++rounds <= RoundsThatLower && !(isDear && share > NearGoal);
        HashSet<int> cells = (mayLower || watched.Length > 0 ? Choice(mayLower) : choice!).Apply(aim, sources.Norm);
        if (plan.Widths.HasWaves)
        {
            plan.Lowest = (Math.Min(plan.HighestDegree, HighestDegree), false);
        }

        // Where the edges' modes have misled, all degrees rise, and the cells that make the error are halved.
        if (!isLocal && distance > 0.7 * before)
        {
            plan.RaiseAll(space, HighestDegree);
            cells.UnionWith(Is3D ? [] : sources.Mark());
        }

        if (cells.Count > 0)
        {
            // Marking may miss the cells where a wave was when its error was made.
            plan.Bisect(
                Travels && !isLocal && distance > 0.5 * bisectedAt ? Enumerable.Range(0, Mesh.CellCount) : cells);
            bisectedAt = Math.Min(bisectedAt, distance);
        }

        before = isLocal ? double.PositiveInfinity : distance;
    }

    private SpaceChoice Choice(bool mayLower) =>
        new(plan, space, new EdgeErrors(field, sources, space, reference, tails), HighestDegree, mayLower);

    private bool IsDear(double growth)
    {
        double Entries(int cell) => Math.Pow(reference.LayoutOf(cell).Count, 2);
        return !isGiven && !Travels && growth * Enumerable.Range(0, space.ByCell.Length).Sum(Entries) > DearEntries;
    }

    // Twice the degree resolves an innermost layer as much more deeply as one more layer would.
    private int Deepening(LayerEdge edge, int degree) => isGiven || edge.InnerEnd is not { } node ? 0
        : Is3D ? node.Depth > 0 ? Math.Min(degree, 2) : 0
        : node.Depth > 0 || degree < 4 ? Math.Min(degree + 1, 4) : 2;

    // By node of the mesh, what the reference leaves unresolved over what the space does: d/p² in a layer of depth d.
    private Dictionary<int, double> UnresolvedDepths()
    {
        Dictionary<int, double> depths = [];
        foreach ((int edge, LayerEdge ends) in space.Edges.Index())
        {
            if (ends.InnerEnd is { Inner: null } node)
            {
                double own = isGiven ? plan.Lowest.Degree : space.Degrees[edge];
                double depth = Math.Pow((own + 0.5) / (reference.Degrees[edge] + 0.5), 2);
                depth *= isGiven ? Math.Pow(Ratio, node.Depth) : 1;
                depths[node.Index] = Math.Max(depths.GetValueOrDefault(node.Index), depth);
            }
        }

        return depths;
    }
}
