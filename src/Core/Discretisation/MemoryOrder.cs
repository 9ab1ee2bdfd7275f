using FracNative.Meshes;

namespace FracNative.Discretisation;

/// <summary>
/// Orders unknowns so that neighbours in the mesh are close in memory, which a mesher's numbering is not.
/// </summary>
internal static class MemoryOrder
{
    private const int NodesThatFitInCache = 10_000;
    private const int BitsPerAxis = 20;

    /// <summary>Keeps the mesh's own order where that is banded, and follows Morton's curve otherwise.</summary>
    public static void Arrange(Mesh mesh, Span<int> nodes)
    {
        if (mesh.NodeCount < NodesThatFitInCache || IsBanded(mesh))
        {
            nodes.Sort();
            return;
        }

        Point origin = mesh.Bounds.Min;
        double scale = ((1 << BitsPerAxis) - 1) / (mesh.Bounds.Max - origin).LargestCoordinate;
        long[] keys = new long[nodes.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            Point cell = scale * (mesh.Node(nodes[i]) - origin);
            (long x, long y, long z) = ((long)cell.X, (long)cell.Y, (long)cell.Z);
            for (int bit = BitsPerAxis - 1; bit >= 0; bit--)
            {
                keys[i] = (keys[i] << 3) | ((z >> bit & 1) << 2) | ((y >> bit & 1) << 1) | (x >> bit & 1);
            }
        }

        keys.AsSpan().Sort(nodes);
    }

    // Numbering a grid layer by layer puts neighbours n^(1 − 1/d) apart.
    private static bool IsBanded(Mesh mesh)
    {
        const int Samples = 1000;
        double spread = 0;
        for (long i = 0; i < Samples; i++)
        {
            ReadOnlySpan<int> cell = mesh.Cell((int)(i * mesh.CellCount / Samples));
            spread += Math.Abs(cell[0] - cell[^1]);
        }

        return spread / Samples <= 2 * Math.Pow(mesh.NodeCount, 1 - 1.0 / mesh.Dimension);
    }
}
