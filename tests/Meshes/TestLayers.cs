using FracNative.Space;

namespace FracNative.Tests.Meshes;

/// <summary>Layers of the ratio ¼ along the boundary of a mesh, and towards some of its vertices and edges.</summary>
internal static class TestLayers
{
    /// <param name="ridges">Picks the vertices and edges from the boundary's facets.</param>
    public static Layers Of(Mesh mesh, Func<int[][], IEnumerable<int[]>> ridges, Func<LayerNode, int> depth)
    {
        int[][] facets = [.. mesh.BoundaryFacets.Chunk(mesh.Dimension)];
        List<int[]> sets = [.. ridges(facets), .. facets];
        for (int corners = 1; corners <= mesh.Dimension; corners++)
        {
            while (Separation.Of(mesh, sets.Where(set => set.Length <= corners)) is { } split)
            {
                (mesh, sets) =
                    (split.Mesh, [.. sets.SelectMany(set => split.Split(set, set.Length).Chunk(set.Length))]);
            }
        }

        int[] strata = [.. Enumerable.Range(0, mesh.NodeCount).Select(node =>
            sets.Where(set => set.Contains(node)).Min(set => (int?)set.Length - 1) ?? mesh.Dimension)];
        return new(mesh, strata, 0.25, depth);
    }

    /// <summary>With up to two layers at each node, so that many of them taper off.</summary>
    public static Layers Random(Mesh mesh, int seed)
    {
        var random = new Random(seed);
        return Of(
            mesh,
            facets =>
                facets.Take(5).SelectMany(facet => Enumerable.Range(1, mesh.Dimension - 1).Select(n => facet[..n])),
            node => node.Index == mesh.BoundaryFacets[0] ? 2 : random.Next(3));
    }
}
