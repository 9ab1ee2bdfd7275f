using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// A mesh sliced into layers that shrink geometrically towards some vertices, then edges, then facets. Between the cuts
/// a cell is a product of simplices. Each node of those sets has its own number of layers, so a layer may taper off.
/// </summary>
internal sealed class Layers
{
    private readonly Func<LayerNode, int> depthOf;
    private readonly Dictionary<(int Inner, int Outer, int Level), int> cuts = [];

    /// <param name="mesh">A whole mesh that <see cref="Separation"/> leaves alone.</param>
    /// <param name="strata">The <see cref="LayerNode.Stratum"/> of each node.</param>
    /// <param name="depthOf">Asked once for each node in a set, and after its ends.</param>
    public Layers(Mesh mesh, int[] strata, double ratio, Func<LayerNode, int> depthOf)
    {
        (Mesh, Ratio, this.depthOf, FirstCells) = (mesh, ratio, depthOf, new int[mesh.CellCount + 1]);
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Add(new(node, mesh.Node(node), strata[node], mesh.OriginalNodes?[node] ?? node));
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Cells.AddRange(Cut(mesh.Cell(cell)));
            Parents.AddRange(Enumerable.Repeat(cell, Cells.Count - Parents.Count));
            FirstCells[cell + 1] = Cells.Count;
        }

        Coordinates = MemoryMarshal.Cast<Point, double>(Nodes.Select(node => node.Place).ToArray().AsSpan()).ToArray();
    }

    public Mesh Mesh { get; }

    /// <summary>Each cut lies at this fraction of the one before.</summary>
    public double Ratio { get; }

    /// <summary>Those of the mesh, and then the new ones.</summary>
    public List<LayerNode> Nodes { get; } = [];

    public double[] Coordinates { get; }

    public List<ProductCell> Cells { get; } = [];

    /// <summary>The cell of the mesh that each was cut from.</summary>
    public List<int> Parents { get; } = [];

    /// <summary>Where those of each cell of the mesh start, followed by their number.</summary>
    public int[] FirstCells { get; }

    /// <summary>The parts of a cell, facet or edge of the mesh.</summary>
    public List<ProductCell> Cut(ReadOnlySpan<int> simplex)
    {
        List<ProductCell> parts = [];
        int[] vertices = simplex.ToArray();
        Slice([], vertices, Array.ConvertAll(vertices, node => Nodes[node].Stratum), 0, parts);
        return parts;
    }

    /// <summary>The node one cut further out on the same edge, or that edge's outer end.</summary>
    public LayerNode Before(LayerNode node) =>
        node.Level == 1 ? node.Outer! : Nodes[cuts[(node.Inner!.Index, node.Outer!.Index, node.Level - 1)]];

    /// <summary>
    /// The mesh of the cells' <see cref="ProductCell.Simplices"/> in turn. No sides of it are joined.
    /// </summary>
    public Mesh Triangulate()
    {
        var open = new Mesh(Mesh) { Symmetry = new() { IsAxisymmetric = Mesh.IsAxisymmetric } };
        return new Subdivision(open, [.. Nodes.Skip(Mesh.NodeCount).Select(node => node.Place)], (simplex, pieces) =>
        {
            foreach (ProductCell part in Cut(simplex))
            {
                part.Simplices(this).ForEach(piece => Array.ForEach(piece, i => pieces.Add(part.Vertices[i])));
            }
        }).Mesh;
    }

    private int Add(LayerNode node)
    {
        Nodes.Add(node);
        node.Depth = node.Stratum < Mesh.Dimension ? depthOf(node) : 0;
        return node.Index;
    }

    private int DepthAt(int node, int stratum) => Nodes[node].Stratum == stratum ? Nodes[node].Depth : 0;

    // Slices the last factor of a product, whose corners have these strata, towards one stratum after another.
    private void Slice(int[] dimensions, int[] vertices, int[] strata, int stratum, List<ProductCell> parts)
    {
        int corners = strata.Length, depth = 0;
        for (int highest = strata.Max(); stratum < highest; stratum++)
        {
            for (int i = 0; i < vertices.Length; i++)
            {
                depth = Math.Max(depth, strata[i % corners] == stratum ? DepthAt(vertices[i], stratum) : 0);
            }

            if (depth > 0)
            {
                break;
            }
        }

        if (depth == 0)
        {
            parts.Add(ProductCell.Of([.. dimensions, corners - 1], vertices));
            return;
        }

        int[] all = [.. Enumerable.Range(0, corners)];
        int[] near = Array.FindAll(all, i => strata[i] <= stratum), far = Array.FindAll(all, i => strata[i] > stratum);
        int[] beyond = Array.ConvertAll(far, i => strata[i]);

        // The outermost layer is a cone over the near corners, times the far ones. The innermost is the near corners,
        // times a cone over the far ones. One between them is the near corners, times an interval, times the far ones.
        for (int layer = 0; layer <= depth; layer++)
        {
            List<int> cut = [];
            for (int start = 0; start < vertices.Length; start += corners)
            {
                foreach (int inner in near)
                {
                    if (layer == depth)
                    {
                        cut.Add(vertices[start + inner]);
                    }

                    for (int level = Math.Min(layer + 1, depth); level >= Math.Max(layer, 1); level--)
                    {
                        foreach (int outer in far)
                        {
                            cut.Add(NodeOn(vertices[start + inner], vertices[start + outer], level, stratum));
                        }
                    }
                }

                foreach (int outer in layer == 0 ? far : [])
                {
                    cut.Add(vertices[start + outer]);
                }
            }

            int[] added = layer == 0 ? [near.Length] : layer < depth ? [near.Length - 1, 1] : [near.Length - 1];
            Slice(
                [.. dimensions, .. added], [.. cut], layer < depth ? beyond : [stratum, .. beyond], stratum + 1, parts);
        }
    }

    // A cut beyond the inner node's depth falls on that node.
    private int NodeOn(int inner, int outer, int level, int stratum) => level > DepthAt(inner, stratum) ? inner
        : cuts.TryGetValue((inner, outer, level), out int node) ? node
        : cuts[(inner, outer, level)] =
            Add(new(Nodes.Count, Nodes[inner], Nodes[outer], level, Math.Pow(Ratio, level)));
}
