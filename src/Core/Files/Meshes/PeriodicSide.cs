using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>A side that Gmsh marks as a periodic copy of another, in the nodes of the model.</summary>
internal sealed class PeriodicSide
{
    private readonly GmshBlock[] blocks;
    private readonly int[] listedMasters;
    private readonly bool isListed, lacksEnds;

    /// <param name="nodeOf">The node with a tag, or a negative number if the file left it out.</param>
    public PeriodicSide(GmshLink link, GmshModel model, double[] coordinates, Func<long, int> nodeOf)
    {
        blocks = [.. model.Blocks.Where(block => (block.Dimension, block.Entity) == (link.Dimension, link.Entity))];
        Masters = link.NodeTags.Select(nodeOf).Zip(link.MasterTags.Select(nodeOf))
            .Where(pair => pair is ( >= 0, >= 0)).DistinctBy(pair => pair.First).ToDictionary();
        listedMasters = [.. link.MasterTags.Select(nodeOf).Where(node => node >= 0)];
        isListed = link.NodeTags.Length > 0;

        // A curve's ends may be listed only in the links of its points.
        long[] ends = [.. model.Links.Where(l => l.Dimension == 0).SelectMany(l => l.NodeTags.Concat(l.MasterTags))];
        lacksEnds = link.Dimension == 1 && ends.Length > 0 && !link.NodeTags.Intersect(ends).Any();

        // Gmsh lists no nodes for a transfinite surface, since it does not copy that mesh.
        int[] unlisted = [.. blocks.SelectMany(block => block.CornerTags).Select(nodeOf).Except(Masters.Keys)];
        if (unlisted.Length > 0 && link.Affine is { Length: 16 } map)
        {
            Point At(int node) => SimplexGeometry.AsPoints(coordinates)[node];
            double Row(int row, Point p) => new Point(map[row], map[row + 1], map[row + 2]).Dot(p) + map[row + 3];
            double near = PeriodicFacets.Mismatch * BoundingBox.Around(SimplexGeometry.AsPoints(coordinates)).Diameter;
            var images = new PointIndex(
                model.Blocks.SelectMany(block => block.CornerTags).Distinct().Select(nodeOf),
                node => new(Row(0, At(node)), Row(4, At(node)), Row(8, At(node))));
            foreach (int node in unlisted)
            {
                if (images.Around(At(node), near) is [int master])
                {
                    Masters[node] = master;
                }
            }
        }
    }

    /// <summary>For each of its nodes, the one that it is a copy of.</summary>
    public Dictionary<int, int> Masters { get; }

    /// <summary>The pairs of facets on all sides, or why some facet has no partner.</summary>
    /// <param name="meshNode">For each of the model's nodes, its index in the mesh or −1.</param>
    /// <param name="simplices">The facets of a block, in the model's nodes.</param>
    public static MeshSymmetry Pair(PeriodicSide[] sides, Mesh mesh, int[] meshNode, Func<GmshBlock, int[]> simplices)
    {
        int[][] boundary = [.. mesh.BoundaryFacets.Chunk(mesh.Dimension)];
        HashSet<Face> known = [.. boundary.Select(facet => Face.Of(facet))];
        List<int> facets = [], images = [];
        string? fault = null;
        string Unpaired(int[] facet) => $"the periodic facet with the corners {string.Join(", ", mesh.Corners(facet))} "
            + "has no partner on the other side. Mesh both sides alike and save the cells next to both, "
            + "or name the axes, as in periodic = [\"x\"]";
        foreach (PeriodicSide side in sides)
        {
            Dictionary<int, int> map = side.Masters.Select(pair => (meshNode[pair.Key], meshNode[pair.Value]))
                .Where(pair => pair.Item1 >= 0).ToDictionary();
            HashSet<Face> own =
            [
                .. side.blocks.SelectMany(simplices).Select(node => meshNode[node]).Chunk(mesh.Dimension)
                    .Select(facet => Face.Of(facet)),
            ];
            if (own.Count == 0 && !side.isListed)
            {
                fault ??= "the file links two sides but lists no nodes for them, as Gmsh does for transfinite "
                    + "surfaces. Name the axes, as in periodic = [\"x\"], or save it as MSH 4.1 with Mesh.SaveAll = 1";
            }

            // A facet of the other side has no partner either, if the cells at this one are left out.
            HashSet<int> masters = [.. side.listedMasters.Select(node => meshNode[node])];
            HashSet<int> bereft = [.. masters.Except(map.Values)];
            foreach (int[] facet in boundary.Where(facet => facet.Any(bereft.Contains) && facet.All(masters.Contains)))
            {
                fault ??= Unpaired(facet);
            }

            var onSide = own.Count > 0 ? boundary.Where(facet => own.Contains(Face.Of(facet)))
                : side.lacksEnds ? boundary.Where(facet => facet.Any(map.ContainsKey))
                : Among(boundary, map);
            foreach (int[] facet in onSide)
            {
                int[] image = Array.ConvertAll(facet, node => map.GetValueOrDefault(node, -1));
                if (!image.Contains(-1) && known.Contains(Face.Of(image)))
                {
                    facets.AddRange(facet);
                    images.AddRange(image);
                }
                else
                {
                    fault ??= Unpaired(facet);
                }
            }
        }

        return new()
        {
            Declared = facets.Count == 0 ? null : new([.. facets], [.. images], mesh.Dimension),
            DeclaredFault = fault,
        };
    }

    /// <summary>The facets between the listed nodes, and those around a gap in the list.</summary>
    private static IEnumerable<int[]> Among(int[][] boundary, Dictionary<int, int> map)
    {
        HashSet<int> outside = [.. map.Values.Where(master => !map.ContainsKey(master))];
        foreach (int[] facet in boundary)
        {
            int[] unlisted = Array.FindAll(facet, node => !map.ContainsKey(node));
            outside.UnionWith(unlisted.Length > 1 || facet.Length == 1 ? unlisted : []);
        }

        return boundary.Where(facet => !facet.Any(outside.Contains));
    }
}
