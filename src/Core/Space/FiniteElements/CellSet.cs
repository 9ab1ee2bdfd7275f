using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Some cells of a mesh, or some of their facets, edges or vertices, in the order to visit them.</summary>
internal sealed class CellSet
{
    private readonly Mesh mesh;

    // The mesh's cell that each member is, lies in or bounds. Null for all cells in their own order, and for its faces.
    private readonly int[]? cells;

    public CellSet(Mesh mesh, int[] vertices, ReferenceCell reference, int[]? cells)
    {
        this.mesh = mesh;
        this.cells = cells;
        Vertices = vertices;
        Reference = reference;
    }

    /// <summary>The corners of each member in turn.</summary>
    public int[] Vertices { get; }

    /// <summary>The shape that all members have.</summary>
    public ReferenceCell Reference { get; }

    public int Corners => Reference.VertexCount;

    public int Count => Vertices.Length / Corners;

    public bool CoversMesh => HoldsCells && Count == mesh.CellCount;

    public bool HoldsCells => Reference.Dimension == mesh.Dimension;

    /// <summary>Those of the vertices, if they are not the mesh's.</summary>
    public double[]? Coordinates { get; init; }

    /// <summary>The index of each member among the cells of some layers, if it is one.</summary>
    public int[]? Numbers { get; init; }

    public static CellSet All(Mesh mesh) => new(mesh, mesh.CellNodes, ReferenceCell.Simplex(mesh.Dimension), null);

    public static CellSet OfCells(Mesh mesh, int[] cells)
    {
        var reference = ReferenceCell.Simplex(mesh.Dimension);
        int[] vertices = new int[cells.Length * reference.VertexCount];
        for (int i = 0; i < cells.Length; i++)
        {
            mesh.Cell(cells[i]).CopyTo(vertices.AsSpan(i * reference.VertexCount));
        }

        return new(mesh, vertices, reference, cells);
    }

    /// <summary>Facets, edges or vertices of the mesh's cells, given by their corners.</summary>
    public static CellSet OfFaces(Mesh mesh, int[] vertices, int corners) =>
        new(mesh, vertices, ReferenceCell.Simplex(corners - 1), null);

    public ReadOnlySpan<int> VerticesOf(int member) => Vertices.AsSpan(member * Corners, Corners);

    /// <summary>The index in the mesh of the cell that a member is or lies in, or of one that it bounds.</summary>
    public int CellOf(int member) =>
        cells?[member] ?? (HoldsCells ? member : mesh.CellStars.Containing(VerticesOf(member)));

    /// <summary>A cell's index in the whole mesh, or in its layers: the same on all ranks.</summary>
    public long NumberOf(int member) => Numbers?[member] ?? mesh.GlobalCell(CellOf(member));

    /// <summary>Collective: whether no rank has a member of this set.</summary>
    public bool IsEmpty() => !mesh.Ranks.Any(Count > 0);

    /// <summary>The members that this rank counts, so that a sum over the ranks has each once.</summary>
    public CellSet Owned()
    {
        if (mesh.Part is null)
        {
            return this;
        }

        int[] own = [.. Enumerable.Range(0, Count).Where(member => mesh.Owns(VerticesOf(member)))];
        return HoldsCells
            ? OfCells(mesh, Array.ConvertAll(own, CellOf))
            : OfFaces(mesh, [.. own.SelectMany(member => VerticesOf(member).ToArray())], Corners);
    }

    /// <summary>Collective: the centres of a few members, spread over the set on all ranks.</summary>
    public Point[] Samples()
    {
        const int MostSamples = 16;
        const double Golden = 0.6180339887498949;
        var map = new CellMap(mesh);
        long[] starts = mesh.Ranks.Starts(Count);
        var samples = new Point[Math.Min(starts[^1], MostSamples)];
        for (int i = 0; i < samples.Length; i++)
        {
            long member = (long)((i + i * Golden % 1) * starts[^1] / samples.Length) - starts[mesh.Ranks.Rank];
            if (member >= 0 && member < Count)
            {
                map.MoveTo(this, (int)member);
                samples[i] = map.At(Reference.Centre);
            }
        }

        mesh.Ranks.Sum(MemoryMarshal.Cast<Point, double>(samples.AsSpan()));
        return samples;
    }
}
