using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Fits a macro mesh to the path of a solution with reactions. Rough pilot solves show where it has fronts, and the
/// cells there are bisected until a <see cref="PathResolution"/> finds no fault.
/// </summary>
/// <param name="width">The width of a front, for a rate of the reactions.</param>
/// <param name="lowest">The lowest degree to use.</param>
/// <param name="delay">The shortest time from the start, or from a switch in the data, to an output.</param>
internal sealed class PathFitting(
    MacroMesh macro, IReadOnlyList<Orders> cases, Func<double, double> width, int lowest, double delay)
{
    private const int MostPilots = 14;

    // The error at which a pilot's layers aim.
    private const double LayerError = 0.02;

    // Up to this excess, the modes tell how much smaller a cell has to be, and no pilot needs to check that.
    private const double GrossExcess = 5;

    // From so many folds, a disturbance that the space could not hold would have mattered.
    private const double ManyFolds = 5;

    // By dimension: a pilot's degree; the cells of a solve that takes no time, and of the largest pilot.
    private static readonly int[] PilotDegrees = [0, 6, 5, 3], FewCells = [0, 600, 150, 150];
    private static readonly int[] MostCells = [0, 20_000, 6_000, 4_000];

    // For each cell, whether the last fit has refined it.
    private bool[] wasRefined = [];
    private int rings;
    private double layerRate;

    private MacroMesh Macro { get; set; } = macro;

    // The lowest degree at which the mesh resolves the fronts.
    private int Degree { get; set; } = lowest;

    // The depth that layers at a jump have to reach, so that a front can leave it.
    private double Innermost { get; set; } = double.PositiveInfinity;

    // Those of the layers, with the reactions' own if a space has missed that.
    private LayerWidths Widths =>
        Macro.Widths([.. cases.Select(each => each with { Decay = each.Decay + layerRate })], delay);

    private int Dimension => Macro.Mesh.Dimension;

    /// <summary>A strategy that starts from the mesh as it is fitted.</summary>
    public RefinementStrategy Strategy(double target) =>
        new(Macro, Widths, Degree, target) { FollowsPath = true, Innermost = Innermost };

    /// <summary>Collective: solves and refines in turn.</summary>
    /// <param name="pilot">Solves roughly in a space, and gives the path and the delay that it shows.</param>
    public PathFitting Run(Func<FunctionSpace, (SolutionPath Path, double Delay)> pilot, Communicator ranks)
    {
        int degree = Math.Max(Degree, PilotDegrees[Dimension]);
        for (int count = 0; count < MostPilots && Macro.Mesh.CellCount <= MostCells[Dimension]; count++)
        {
            var plan = new SpacePlan(Macro, Widths, RefinementStrategy.Ratio)
            {
                Lowest = (degree, true),
                First = (degree, LayerError),
                Innermost = Innermost,
            };
            (SolutionPath path, delay) = pilot(new(Macro.Mesh.PartFor(ranks, 1, default), plan.Make()));
            var found = new PathResolution(path, width, slack: 1);
            Degree = found.Varies && path.Folds >= 1 ? degree : Degree;
            if (!Fit(Macro, found))
            {
                break;
            }
        }

        return this;
    }

    /// <summary>Refines where a space on a mesh has failed. Returns whether it may well fail again.</summary>
    public bool Fit(MacroMesh mesh, PathResolution found)
    {
        (Macro, wasRefined) = (mesh, mesh == Macro ? wasRefined : []);
        EdgeDegrees space = ((FunctionSpace)found.Path.Space).Degrees!;
        int degree = Math.Max(Degree, Math.Min(space.Degrees.Max(), PilotDegrees[Dimension]));
        bool AtJump(int edge) =>
            space.Edges[edge].InnerEnd is { Inner: null } end && Macro.AtNodes[end.Index]!.Kind == SingularityKind.Jump;
        bool deepens = Enumerable.Range(0, space.Edges.Count).Any(edge => found.IsSteep[edge] && AtJump(edge))
            && Deepen(found.Path.Samples[^1].Rate, found.Spacing * degree);

        // New layers come first, since they are far cheaper than small cells all along a wall.
        if (deepens && Dimension > 1)
        {
            return true;
        }

        // A blow-up needs small cells only at its peak, so they are halved once at a time.
        bool runsAway = found.Path.RunsAwayAt(found.From);
        double[] sizes = [.. Enumerable.Repeat(double.PositiveInfinity, Macro.Mesh.CellCount)];
        HashSet<int> gross = [];
        foreach ((int cell, int parent) in space.Layers.Parents.Index())
        {
            foreach (int edge in space.ByCell[cell].Where(edge => edge >= 0 && found.Excesses[edge] > 0))
            {
                double excess = found.Excesses[edge];
                double enough = found.Spacing * degree * found.Widths[edge] / found.Segments.Lengths[edge];
                double share = Math.Max(enough, excess > GrossExcess ? 0 : Math.Pow(excess, -0.4));
                share = Math.Clamp(share, runsAway ? 0.6 : 0, 0.9);
                sizes[parent] = Math.Min(sizes[parent], share * Macro.SizeOf(parent));
                gross.UnionWith(excess > GrossExcess && !runsAway ? [parent] : []);
            }
        }

        Spread(sizes, gross);
        bool isCovered = !runsAway && Cover(sizes, found, found.Spacing * degree);
        if (Array.TrueForAll(sizes, double.IsInfinity))
        {
            return deepens;
        }

        (Macro, sizes) = Macro.Refine(sizes, FewCells[Dimension]);
        wasRefined = Array.ConvertAll(sizes, double.IsFinite);
        return deepens || isCovered || found.Path.StoppedAt is not null || found.Excesses.Max() > GrossExcess;
    }

    private bool Deepen(double rate, double widths)
    {
        double depth = widths * width(rate);
        bool deepens = depth < 0.5 * Innermost;
        (Innermost, layerRate) = deepens ? (depth, rate) : (Innermost, layerRate);
        return deepens;
    }

    // A front that has run out of the fine cells will go further, so ever more rings of cells around it follow.
    private void Spread(double[] sizes, HashSet<int> front)
    {
        front.RemoveWhere(cell => wasRefined.Length == 0 || wasRefined[cell]);
        rings = front.Count > 0 ? 2 * rings + 1 : rings;
        for (int ring = 0; ring < rings && front.Count > 0; ring++)
        {
            HashSet<int> next = [];
            foreach (int cell in front)
            {
                foreach (int other in Macro.Mesh.Cell(cell).ToArray()
                    .SelectMany(node => Macro.Mesh.CellStars.Around(node).ToArray())
                    .Where(other => sizes[other] > sizes[cell]))
                {
                    sizes[other] = sizes[cell];
                    next.Add(other);
                }
            }

            front = next;
        }
    }

    // Makes all cells fine, where that is cheap or no path could show which have to be: past a blow-up, and where
    // unequal diffusion may make a pattern of waves that are shorter than the cells.
    private bool Cover(double[] sizes, PathResolution found, double widths)
    {
        SolutionPath path = found.Path;
        bool mayFormPatterns = cases.DistinctBy(each => (each.Scale, each.Beta)).Count() > 1;
        bool isWanted = Dimension == 1 || mayFormPatterns || path.StoppedAt is not null;
        if (!isWanted || !found.Varies || path.Folds < ManyFolds)
        {
            return false;
        }

        double size = widths * found.FrontWidth;
        int[] large = [.. Enumerable.Range(0, sizes.Length).Where(cell => Macro.SizeOf(cell) > size)];
        double cells = large.Sum(cell => Math.Pow(Macro.SizeOf(cell) / size, Dimension));
        if (cells > (mayFormPatterns ? MostCells[Dimension] / 2 : FewCells[1]))
        {
            return false;
        }

        Array.ForEach(large, cell => sizes[cell] = Math.Min(sizes[cell], size));
        return large.Length > 0;
    }
}
