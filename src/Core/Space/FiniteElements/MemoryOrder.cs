using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Orders nodes and cells layer by layer, as in a grid. A mesher's own numbering scatters neighbours over memory, and
/// leads AMD to more fill. A space-filling curve cures only the first.
/// </summary>
internal sealed class MemoryOrder
{
    private const int NodesThatFitInCache = 10_000;
    private const int Samples = 1000;
    private const int BitsPerAxis = 20;

    private readonly Mesh mesh;

    // Null where the mesh's own order will do.
    private readonly double? layerThickness;
    private int[]? places;

    /// <param name="isDense">Whether its cells have so many dofs that the order matters in a small mesh too.</param>
    public MemoryOrder(Mesh mesh, bool isDense = false)
    {
        this.mesh = mesh;
        double spread = 0, edge = 0;
        for (long i = 0; i < Samples && (isDense ? mesh.CellCount > 0 : mesh.NodeCount > NodesThatFitInCache); i++)
        {
            ReadOnlySpan<int> cell = mesh.Cell((int)(i * mesh.CellCount / Samples));
            spread += Math.Abs(cell[0] - cell[^1]) / (double)Samples;
            edge += (mesh.Node(cell[0]) - mesh.Node(cell[^1])).Length / Samples;
        }

        // A grid has its neighbours n^(1 − 1/d) apart.
        bool layered = !(isDense && edge > 0) && spread <= 2 * Math.Pow(mesh.NodeCount, 1 - 1.0 / mesh.Dimension);
        layerThickness = layered ? null : edge;
    }

    public void Arrange(Span<int> nodes)
    {
        if (layerThickness is null)
        {
            nodes.Sort();
            return;
        }

        SortBy(nodes, nodes.ToArray());
    }

    /// <summary>All cells, in a good order to visit them.</summary>
    public CellSet AllCells() =>
        layerThickness is null ? CellSet.All(mesh) : Cells([.. Enumerable.Range(0, mesh.CellCount)]);

    /// <summary>Some cells, in a good order to visit them.</summary>
    public CellSet Cells(int[] cells)
    {
        if (layerThickness is not null)
        {
            cells = [.. cells];
            SortBy(cells, Array.ConvertAll(cells, cell => mesh.Cell(cell)[0]));
        }

        return CellSet.OfCells(mesh, cells);
    }

    // A counting sort by the place of each item's node, which it overwrites.
    private void SortBy(Span<int> items, int[] nodes)
    {
        int[] place = places ??= Places(), next = new int[place.Length + 1], given = items.ToArray();
        foreach (ref int node in nodes.AsSpan())
        {
            next[(node = place[node]) + 1]++;
        }

        for (int i = 1; i < next.Length; i++)
        {
            next[i] += next[i - 1];
        }

        for (int i = 0; i < given.Length; i++)
        {
            items[next[nodes[i]]++] = given[i];
        }
    }

    private int[] Places()
    {
        Point origin = mesh.Bounds.Min;
        double finest = (mesh.Bounds.Max - origin).LargestCoordinate / ((1 << BitsPerAxis) - 1);
        double layer = Math.Max(layerThickness.GetValueOrDefault(), finest);
        long[] keys = new long[mesh.NodeCount];
        int[] nodes = new int[keys.Length], place = new int[keys.Length];
        for (int node = 0; node < keys.Length; node++)
        {
            Point p = mesh.Node(nodes[node] = node) - origin;
            keys[node] =
                ((long)(p.Z / layer) << 2 * BitsPerAxis) | ((long)(p.Y / layer) << BitsPerAxis) | (long)(p.X / finest);
        }

        Array.Sort(keys, nodes);
        for (int i = 0; i < nodes.Length; i++)
        {
            place[nodes[i]] = i;
        }

        return place;
    }
}
