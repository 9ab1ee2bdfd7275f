using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>A mesh fitted to the level sets on which a problem's formulas jump or have kinks.</summary>
/// <param name="Jumps">The vertices of the facets across which the initial value or the source jumps.</param>
/// <param name="Kinks">The vertices of the facets at which that data has a kink, or a coefficient jumps.</param>
/// <param name="FitsAllLevelSets">Whether the mesh has facets on all the level sets that do not move.</param>
internal sealed record DataInterfaces(Mesh Mesh, int[] Jumps, int[] Kinks, bool FitsAllLevelSets)
{
    /// <summary>How far the facets are from the level sets that they follow.</summary>
    public double Distance { get; init; }

    public List<Singularity> Singularities =>
        [new(SingularityKind.Jump, Jumps, Mesh.Dimension), new(SingularityKind.Kink, Kinks, Mesh.Dimension)];

    /// <param name="mesh">The problem's mesh, or another of the same domain.</param>
    /// <param name="tolerance">How far facets may be from a curved set, over the size of their cells.</param>
    public static DataInterfaces Fit(Problem problem, Mesh mesh, double tolerance, CancellationToken cancellation)
    {
        // On an arc of 50°, each degree of the curved cells gains nearly a digit.
        int degree = Math.Clamp((int)Math.Ceiling(-1.2 * Math.Log10(tolerance)), 2, mesh.Dimension == 3 ? 8 : 10);
        List<LevelSet> sets = Sets(problem, mesh);
        bool subdivides = sets.Count > 0 && DataField.AnyOnMesh(problem);
        return Classify(problem, sets, LevelSetFitting.Fit(mesh, sets, degree, tolerance, cancellation, subdivides));
    }

    /// <summary>Leaves the mesh as it is, and finds the planes on which it has facets already.</summary>
    public static DataInterfaces Aligned(Problem problem, Mesh mesh, CancellationToken cancellation)
    {
        List<LevelSet> sets = Sets(problem, mesh);
        int[]? Facets(LevelSet set) =>
            set.IsPlane && LevelSetFitting.Fit(mesh, [set], 2, 1e-6, cancellation) is var fitted
            && fitted.Mesh.Coordinates.SequenceEqual(mesh.Coordinates) ? fitted.Facets[0] : null;
        return Classify(problem, sets, new FittedMesh(mesh, sets.ConvertAll(Facets)));
    }

    public static bool AreAny(Problem problem) => Sets(problem, problem.Mesh!).Count > 0;

    /// <summary>The barycentric point at which a facet is tested. At its centre, symmetry might hide a jump.</summary>
    public static double[] TestPoint(int corners) =>
        corners switch { 1 => [1], 2 => [0.4137, 0.5863], _ => [0.2347, 0.3413, 0.424] };

    public DataInterfaces Subdivided(Subdivision split) => this with
    {
        Mesh = split.Mesh,
        Jumps = split.Split(Jumps, Mesh.Dimension),
        Kinks = split.Split(Kinks, Mesh.Dimension),
    };

    private static List<LevelSet> Sets(Problem problem, Mesh mesh) =>
        LevelSetSearch.Of(DataField.Of(problem, mesh).Select(datum => datum.Field));

    private static DataInterfaces Classify(Problem problem, List<LevelSet> sets, FittedMesh fitted)
    {
        Dictionary<Face, Discontinuity> worst = [];
        foreach (DataField datum in sets.Count > 0 ? DataField.Of(problem, fitted.Mesh) : [])
        {
            if (datum is { Field: FormulaField formula, IsWeight: false }
                && datum.Cells.Corners > fitted.Mesh.Dimension)
            {
                foreach ((Face facet, Discontinuity found) in Discontinuities(fitted, sets, formula, datum.Cells))
                {
                    // The solution is one derivative smoother across a coefficient's discontinuity.
                    Discontinuity effect = datum.IsCoefficient ? found - 1 : found;
                    worst[facet] = effect > worst.GetValueOrDefault(facet) ? effect : worst.GetValueOrDefault(facet);
                }
            }
        }

        int[] Facets(Discontinuity kind) =>
            [.. worst.Where(each => each.Value == kind).SelectMany(each => each.Key.Nodes)];
        return new(fitted.Mesh, Facets(Discontinuity.Jump), Facets(Discontinuity.Kink), !fitted.Facets.Contains(null))
        {
            Distance = fitted.Distance,
        };
    }

    /// <summary>The facets on the sets at which a formula, in the cells where it holds, is not smooth.</summary>
    private static IEnumerable<(Face, Discontinuity)> Discontinuities(
        FittedMesh fitted, List<LevelSet> sets, FormulaField formula, CellSet cells)
    {
        Mesh mesh = fitted.Mesh;
        var smoothness = new Smoothness(formula);
        HashSet<int> inside = [.. Enumerable.Range(0, cells.Count).Select(cells.CellOf)];
        double[] weights = TestPoint(mesh.Dimension);
        return from set in sets.Index()
               from facet in fitted.Facets[set.Index]?.Chunk(mesh.Dimension) ?? []
               let cell = mesh.CellStars.Containing(facet)
               where inside.Contains(cell)
               let at = SimplexGeometry.At(mesh.Corners(facet), weights)
               let size = BoundingBox.Around(mesh.Corners(mesh.Cell(cell))).Diameter
               let found = smoothness.Across(set.Item, at + mesh.OffsetAt(cell, at), size)
               where found != Discontinuity.None
               select (Face.Of(facet), found);
    }
}
