using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// A product of simplices: a simplex, a quadrilateral, a prism or a hexahedron. Where a layer ends, some of its edges
/// have no length, and it lists a node more than once.
/// </summary>
/// <param name="Dimensions">Those of the factors, rising.</param>
/// <param name="Vertices">A node for each choice of a corner in each factor; the last factor runs fastest.</param>
internal readonly record struct ProductCell(int[] Dimensions, int[] Vertices)
{
    /// <summary>Drops the factors that are points, and puts a prism's interval first.</summary>
    public static ProductCell Of(int[] dimensions, int[] vertices) => Array.FindAll(dimensions, each => each > 0) switch
    {
        [] => new([0], vertices),
        [2, 1] => new([1, 2], [vertices[0], vertices[2], vertices[4], vertices[1], vertices[3], vertices[5]]),
        var kept => new(kept, vertices),
    };

    /// <summary>
    /// Simplices that fill it, as places in <see cref="Vertices"/>. Each face is a cone over its other facets, from
    /// its node that lies furthest from the sets. So neighbours agree, and no simplex lies flat on a wall.
    /// </summary>
    public List<int[]> Simplices(Layers layers)
    {
        (int[] vertices, List<LayerNode> nodes, List<int> withCorner, List<int[]> simplices) =
            (Vertices, layers.Nodes, [], []);
        for (int f = Dimensions.Length - 1, stride = 1; f >= 0; stride *= Dimensions[f--] + 1)
        {
            for (int corner = 0, corners = Dimensions[f] + 1; corner < corners; corner++)
            {
                withCorner.Add(Mask(i => i / stride % corners == corner));
            }
        }

        int[] path = new int[Dimensions.Sum() + 1];
        Cone((1 << vertices.Length) - 1, 0);
        return simplices;

        (int, double, int) Rank(int i) => (nodes[vertices[i]].Stratum, Height(nodes[vertices[i]]), vertices[i]);

        // In 2D the node nearest to a corner goes first. Its diagonal runs along the wall, where u varies least.
        double Height(LayerNode node) => layers.Mesh.Dimension != 2
            ? node.Scale
            : node.Scale / Math.Pow(node.Inner?.Stratum == 0 ? node.Scale : node.Outer?.Scale ?? 1, 3);

        int Mask(Func<int, bool> holds)
        {
            int mask = 0;
            for (int i = 0; i < vertices.Length; i++)
            {
                mask |= holds(i) ? 1 << i : 0;
            }

            return mask;
        }

        void Cone(int face, int length)
        {
            int apex = -1;
            for (int i = 0; i < vertices.Length; i++)
            {
                apex = (face >> i & 1) == 1 && (apex < 0 || Rank(i).CompareTo(Rank(apex)) > 0) ? i : apex;
            }

            path[length++] = apex;
            if (length == path.Length)
            {
                simplices.Add([.. path]);
                return;
            }

            int atApex = Mask(i => vertices[i] == vertices[apex]);
            foreach (int corner in withCorner)
            {
                if ((face & ~corner) is > 0 and int facet && (facet & atApex) == 0)
                {
                    Cone(facet, length);
                }
            }
        }
    }

    /// <summary>The positions of its vertices.</summary>
    public Point[] Corners(double[] coordinates) =>
        SimplexGeometry.Corners(coordinates, Vertices, new Point[Vertices.Length]).ToArray();
}
