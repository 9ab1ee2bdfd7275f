namespace FracNative.Space;

/// <summary>Matches cells and facets. Each is met at its lowest node, so only a few are ever compared.</summary>
internal static class MeshTopology
{
    /// <summary>For each cell, the first cell with the same corners.</summary>
    public static int[] FirstCopies(NodeStars cells)
    {
        int[] first = new int[cells.SimplexCount];
        var keys = new UInt128[cells.LargestStar];
        Span<int> buffer = stackalloc int[4];
        for (int node = 0; node < cells.NodeCount; node++)
        {
            int count = 0;
            foreach (int cell in cells.Around(node))
            {
                Span<int> others = cells.CornersAbove(cell, node, buffer);
                if (others.Length == cells.Width - 1)
                {
                    keys[count++] = new UInt128((ulong)Pack(others[1..]), (ulong)Pack([others[0], cell]));
                }
            }

            keys.AsSpan(0, count).Sort();
            for (int i = 0; i < count; i++)
            {
                bool repeats = i > 0 && keys[i] >> 32 == keys[i - 1] >> 32;
                first[(int)keys[i]] = repeats ? first[(int)keys[i - 1]] : (int)keys[i];
            }
        }

        return first;
    }

    /// <summary>The facets that belong to exactly one cell.</summary>
    public static int[] BoundaryFacets(NodeStars cells)
    {
        int dimension = cells.Width - 1;
        var boundary = new List<int>();
        long[] keys = new long[dimension * cells.LargestStar];
        for (int node = 0; node < cells.NodeCount; node++)
        {
            Span<long> facets = FacetsFrom(cells, node, keys);
            facets.Sort();
            for (int i = 0; i < facets.Length; i++)
            {
                if ((i > 0 && facets[i] == facets[i - 1]) || (i + 1 < facets.Length && facets[i] == facets[i + 1]))
                {
                    continue;
                }

                boundary.Add(node);
                for (int corner = dimension - 2; corner >= 0; corner--)
                {
                    boundary.Add((int)(facets[i] >> (32 * corner)));
                }
            }
        }

        return [.. boundary];
    }

    /// <summary>The connected component of each node, given tuples of <paramref name="width"/> linked nodes.</summary>
    public static int[] ConnectedComponents(int nodeCount, int[] links, int width, out int components) =>
        ConnectedComponents(nodeCount, new Tuples(links, width), out components);

    public static int[] ConnectedComponents(int nodeCount, Tuples links, out int components)
    {
        // Union–find in which a parent always precedes its child.
        int[] parent = [.. Enumerable.Range(0, nodeCount)];

        int Root(int node)
        {
            while (parent[node] != node)
            {
                node = parent[node] = parent[parent[node]];
            }

            return node;
        }

        for (int link = 0, count = links.Count; link < count; link++)
        {
            ReadOnlySpan<int> nodes = links[link];
            for (int i = 1; i < nodes.Length; i++)
            {
                int a = Root(nodes[0]), b = Root(nodes[i]);
                parent[Math.Max(a, b)] = Math.Min(a, b);
            }
        }

        components = 0;
        for (int node = 0; node < nodeCount; node++)
        {
            parent[node] = parent[node] == node ? components++ : parent[parent[node]];
        }

        return parent;
    }

    /// <summary>The other corners of each facet whose lowest node is <paramref name="node"/>, once per cell.</summary>
    private static Span<long> FacetsFrom(NodeStars cells, int node, Span<long> keys)
    {
        Span<int> buffer = stackalloc int[4];
        int count = 0;
        foreach (int cell in cells.Around(node))
        {
            Span<int> above = cells.CornersAbove(cell, node, buffer);
            if (above.Length == cells.Width - 2)
            {
                keys[count++] = Pack(above);
            }
            else if (above.Length == cells.Width - 1)
            {
                keys[count++] = Pack(above[1..]);
                if (above.Length > 1)
                {
                    keys[count++] = Pack(above[..^1]);
                }

                if (above.Length > 2)
                {
                    keys[count++] = Pack([above[0], above[2]]);
                }
            }
        }

        return keys[..count];
    }

    private static long Pack(ReadOnlySpan<int> atMostTwo) => atMostTwo.Length switch
    {
        0 => 0,
        1 => atMostTwo[0],
        _ => (long)atMostTwo[0] << 32 | (uint)atMostTwo[1],
    };
}
