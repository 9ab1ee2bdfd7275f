using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Makes a mesh follow level sets, one after another. Cells are bisected until a set is nearly flat in each, then cut
/// along it; where the cut fails, they are bisected further. A set that is not smooth, as at a cone's tip, is given up.
/// </summary>
internal static class LevelSetFitting
{
    private const int MostAttempts = 24;

    // The fitted mesh may have three times the cells of the start, plus this many.
    private const int MostNewCells = 30_000;

    // Relative to the coordinates, the size of a cell in which they have too few digits left.
    private const double SmallestCell = 1e-8;

    /// <param name="mesh">A mesh, which may be curved. Its domain and groups keep their shapes.</param>
    /// <param name="sets">The sets, planes first.</param>
    /// <param name="degree">The degree of the cells that bend.</param>
    /// <param name="tolerance">How far facets may be from a curved set, over the size of their cells.</param>
    /// <param name="subdivides">Whether all facets keep their shapes, so that each new cell lies in an old one.</param>
    public static FittedMesh Fit(
        Mesh mesh, IEnumerable<LevelSet> sets, int degree, double tolerance, CancellationToken cancellation,
        bool subdivides = false)
    {
        IEnumerable<Face> facets =
            from cell in Enumerable.Range(0, mesh.CellCount)
            from opposite in Enumerable.Range(0, mesh.Dimension + 1)
            select Face.Of(mesh.Cell(cell), (2 << mesh.Dimension) - 1 - (1 << opposite));
        var fitted = new FittedMesh(mesh, subdivides ? [[.. facets.Distinct().SelectMany(facet => facet.Nodes)]] : []);
        foreach (LevelSet set in sets)
        {
            fitted = Add(fitted, set, (degree, tolerance), 3L * mesh.CellCount + MostNewCells, cancellation)
                ?? fitted with { Facets = [.. fitted.Facets, null] };
        }

        return subdivides ? fitted with { Facets = [.. fitted.Facets.Skip(1)] } : fitted;
    }

    private static FittedMesh? Add(
        FittedMesh start, LevelSet set, (int, double) shape, long mostCells, CancellationToken cancellation)
    {
        (Point low, Point high) = start.Mesh.Bounds;
        double smallest = SmallestCell * Math.Max(low.LargestCoordinate, high.LargestCoordinate);
        IEnumerable<int> unseen = Enumerable.Range(0, start.Mesh.CellCount);
        for (int attempts = 0; attempts < MostAttempts && start.Mesh.CellCount <= mostCells;)
        {
            cancellation.ThrowIfCancellationRequested();
            var sampler = new LevelSetSampler(start.Mesh, set);
            int[] marked = [.. unseen.Where(sampler.IsTooLarge)];
            if (marked.Length == 0)
            {
                if (sampler.NodeSides() is not { } sides)
                {
                    return null;
                }

                // The set need not be periodic, so the images of a node on it have sides of their own.
                if (start.Mesh.Symmetry.Periodic is { } pairs
                    && LevelSetCut.CrossingEdges(start.Mesh, sides).Where(pairs.Holds).ToList() is [_, ..] edges)
                {
                    start = start.Subdivided(
                        Subdivision.SplitEdges(start.Mesh, edges.Select(edge => (edge.A, edge.B, sampler.Root(edge)))));
                    (unseen, attempts) = (Enumerable.Range(0, start.Mesh.CellCount), attempts + 1);
                    continue;
                }

                var cut = new LevelSetCut(start, set, sides, shape, cancellation);
                if (cut.Faulty.Length == 0)
                {
                    Mesh mesh = cut.Result.Mesh;
                    return mesh.Symmetry.Periodic?.AreCongruent(mesh) == false ? null : cut.Result;
                }

                (marked, attempts) = (cut.Faulty, attempts + 1);
            }

            if (marked.Min(sampler.Size) < smallest)
            {
                return null;
            }

            Subdivision split = Bisection.Of(start.Mesh, marked);
            start = start.Subdivided(split);
            unseen = split.Parents.Index().GroupBy(cell => cell.Item, cell => cell.Index)
                .Where(children => children.Count() > 1).SelectMany(children => children);
        }

        return null;
    }
}
