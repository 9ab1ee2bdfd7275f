namespace FracNative.Space;

/// <summary>For each node, the simplices that have it as a corner, in rising order.</summary>
internal sealed class NodeStars
{
    private readonly int[] starts;
    private readonly int[] members;
    private readonly Tuples simplices;

    public NodeStars(int nodeCount, int[] simplices, int width)
        : this(nodeCount, new Tuples(simplices, width))
    {
    }

    public NodeStars(int nodeCount, Tuples simplices)
    {
        this.simplices = simplices;
        starts = new int[nodeCount + 1];
        foreach (int node in simplices.Items)
        {
            starts[node]++;
        }

        for (int node = 0; node < nodeCount; node++)
        {
            LargestStar = Math.Max(LargestStar, starts[node]);
            starts[node] += node > 0 ? starts[node - 1] : 0;
        }

        starts[nodeCount] = simplices.Items.Length;
        members = GC.AllocateUninitializedArray<int>(simplices.Items.Length);
        for (int simplex = simplices.Count - 1; simplex >= 0; simplex--)
        {
            foreach (int node in NodesOf(simplex))
            {
                members[--starts[node]] = simplex;
            }
        }
    }

    /// <summary>The most corners of a simplex.</summary>
    public int Width => simplices.Width;

    public int NodeCount => starts.Length - 1;

    public int SimplexCount => simplices.Count;

    public int LargestStar { get; }

    public ReadOnlySpan<int> Around(int node) => members.AsSpan(starts[node], starts[node + 1] - starts[node]);

    public ReadOnlySpan<int> NodesOf(int simplex) => simplices[simplex];

    /// <summary>The simplex's corners above <paramref name="node"/>, in rising order.</summary>
    public Span<int> CornersAbove(int simplex, int node, Span<int> buffer)
    {
        int count = 0;
        foreach (int corner in NodesOf(simplex))
        {
            if (corner > node)
            {
                int place = count++;
                for (; place > 0 && buffer[place - 1] > corner; place--)
                {
                    buffer[place] = buffer[place - 1];
                }

                buffer[place] = corner;
            }
        }

        return buffer[..count];
    }

    /// <summary>A simplex that has all of <paramref name="nodes"/> as corners, or −1.</summary>
    public int Containing(ReadOnlySpan<int> nodes)
    {
        foreach (int simplex in Around(nodes[0]))
        {
            if (!nodes.ContainsAnyExcept(NodesOf(simplex)))
            {
                return simplex;
            }
        }

        return -1;
    }
}
