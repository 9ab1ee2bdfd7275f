namespace FracNative.Space;

/// <summary>A vertex, edge, face or interior of a reference cell, with the dofs inside it.</summary>
/// <param name="element">Its own; null for the interior of a product, which no other cell shares.</param>
internal sealed class DofEntity(int[] vertices, ReferenceElement? element)
{
    // By the order of the vertices' nodes.
    private readonly int[]?[] places = new int[element is null || vertices.Length == 1 ? 1 : 64][];

    public int[] Vertices => vertices;

    public ReferenceElement? Element => element;

    /// <summary>Places among the cell's dofs.</summary>
    public List<int> Dofs { get; } = [];

    /// <summary>For each dof, the whole weight of each vertex on the lattice of its element.</summary>
    public List<int[]> Indices { get; } = [];

    /// <summary>The sum of those weights.</summary>
    public int Total { get; } = element?.Factors.Aggregate(1, (product, factor) => product * factor.Degree) ?? 0;

    /// <summary>The entity as a face of a cell that has these nodes.</summary>
    public Face FaceOf(ReadOnlySpan<int> nodes)
    {
        int mask = 0;
        foreach (int vertex in vertices)
        {
            mask |= 1 << vertex;
        }

        return Face.Of(nodes, mask);
    }

    /// <summary>
    /// The place of each dof in an order on which all cells around agree: that of their indices, with the vertices
    /// taken by their rising nodes.
    /// </summary>
    public int[] Places(ReadOnlySpan<int> nodes)
    {
        int order = 0;
        for (int i = 1; element is not null && Dofs.Count > 1 && i < vertices.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                order = 2 * order + (nodes[vertices[j]] < nodes[vertices[i]] ? 0 : 1);
            }
        }

        return places[order] ??= Ranks(nodes.ToArray());
    }

    private int[] Ranks(int[] nodes)
    {
        int[] rising = [.. Enumerable.Range(0, element is null ? 0 : vertices.Length).OrderBy(i => nodes[vertices[i]])];
        int[] ranks = new int[Dofs.Count];
        foreach ((int rank, int dof) in Enumerable.Range(0, ranks.Length)
            .OrderBy(dof => rising.Aggregate(0L, (key, i) => key << 8 | (uint)Indices[dof][i])).Index())
        {
            ranks[dof] = rank;
        }

        return ranks;
    }
}
