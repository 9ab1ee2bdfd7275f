using FracNative.Algebra;

namespace FracNative.Discretisation;

/// <summary>Finds the connected pieces on which A annihilates constants.</summary>
internal static class InsulatedPieces
{
    /// <param name="matrices">The matrices.</param>
    /// <param name="unknowns">Their numbering.</param>
    /// <param name="links">Tuples of <paramref name="width"/> nodes that are coupled.</param>
    /// <param name="width">The nodes per tuple.</param>
    /// <param name="rowSums">The row sums of A, exactly zero where it conserves.</param>
    public static NullSpace Find(PencilOperator matrices, Unknowns unknowns, int[] links, int width, double[] rowSums)
    {
        int[] pieceOfNode = Label(unknowns.ColumnOfNode.Length, links, width, out int pieces);
        double[] leaks = new double[pieces];
        for (int node = 0; node < pieceOfNode.Length; node++)
        {
            int column = unknowns.ColumnOfNode[node];
            if (column == Unknowns.Fixed || (unknowns.Owns(node) && rowSums[column] != 0))
            {
                leaks[pieceOfNode[node]] = 1;
            }
        }

        unknowns.Layout.Communicator.Max(leaks);
        int insulated = 0;
        int[] numbers = Array.ConvertAll(leaks, leak => leak == 0 ? insulated++ : -1);
        return new NullSpace(
            matrices, Array.ConvertAll(unknowns.NodeOfRow, node => numbers[pieceOfNode[node]]), insulated);
    }

    // Union–find in which a parent always precedes its child.
    private static int[] Label(int nodeCount, int[] links, int width, out int pieces)
    {
        int[] parent = [.. Enumerable.Range(0, nodeCount)];

        int Root(int node)
        {
            while (parent[node] != node)
            {
                node = parent[node] = parent[parent[node]];
            }

            return node;
        }

        for (int start = 0; start < links.Length; start += width)
        {
            for (int i = 1; i < width; i++)
            {
                int a = Root(links[start]), b = Root(links[start + i]);
                parent[Math.Max(a, b)] = Math.Min(a, b);
            }
        }

        pieces = 0;
        for (int node = 0; node < nodeCount; node++)
        {
            parent[node] = parent[node] == node ? pieces++ : parent[parent[node]];
        }

        return parent;
    }
}
