using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;

namespace FracNative.Space;

/// <summary>
/// The degree of each edge of some layers, which fixes their function space: a face or cell takes the highest of its
/// edges in each of its factors. Periodic images count as one edge.
/// </summary>
internal sealed class EdgeDegrees
{
    private readonly Dictionary<long, int> indices = [];
    private readonly ConcurrentDictionary<(ReferenceCell, long), DofLayout> layouts = [];

    /// <param name="wanted">The least degree of an edge.</param>
    public EdgeDegrees(Layers layers, Func<LayerEdge, int> wanted)
    {
        (Layers, ByCell) = (layers, [.. layers.Cells.Select(cell => EdgesOf(layers, cell))]);
        int[] least = [.. Edges.Select(wanted)];

        // An edge costs next to nothing up to the degree that all cells around it have anyway.
        Degrees = Array.ConvertAll(least, _ => int.MaxValue);
        Span<int> highest = stackalloc int[3];
        for (int cell = 0; cell < ByCell.Length; cell++)
        {
            ((int, int, int Factor)[] own, int[] edges) =
                (ReferenceCell.Of(layers.Cells[cell].Dimensions).Edges, ByCell[cell]);
            highest.Clear();
            for (int e = 0; e < edges.Length; e++)
            {
                highest[own[e].Factor] = Math.Max(highest[own[e].Factor], edges[e] < 0 ? 0 : least[edges[e]]);
            }

            for (int e = 0; e < edges.Length; e++)
            {
                if (edges[e] >= 0)
                {
                    Degrees[edges[e]] = Math.Min(Degrees[edges[e]], highest[own[e].Factor]);
                }
            }
        }
    }

    /// <summary>Other degrees on the same edges.</summary>
    public EdgeDegrees(EdgeDegrees other, int[] degrees) =>
        (Layers, Edges, ByCell, indices, layouts, Degrees) =
        (other.Layers, other.Edges, other.ByCell, other.indices, other.layouts, degrees);

    public Layers Layers { get; }

    public List<LayerEdge> Edges { get; } = [];

    public int[] Degrees { get; }

    public LayerLocator Locator => field ??= new(Layers);

    /// <summary>For each cell, its <see cref="ReferenceCell.Edges"/>; −1 for one without length.</summary>
    public int[][] ByCell { get; }

    /// <summary>The index of an edge, or −1.</summary>
    public int IndexOf(LayerEdge edge) => indices.GetValueOrDefault(edge.Key, -1);

    /// <summary>The dofs of one of the layers' cells.</summary>
    public DofLayout LayoutOf(int cell) => LayoutOf(Layers.Cells[cell], ByCell[cell]);

    /// <summary>The dofs of a face of those cells.</summary>
    public DofLayout LayoutOf(ProductCell face) => LayoutOf(face, EdgesOf(Layers, face));

    private int[] EdgesOf(Layers layers, ProductCell cell) => Array.ConvertAll(
        ReferenceCell.Of(cell.Dimensions).Edges,
        edge => Add(layers.Nodes[cell.Vertices[edge.From]], layers.Nodes[cell.Vertices[edge.To]]));

    private int Add(LayerNode from, LayerNode to)
    {
        if (from == to)
        {
            return -1;
        }

        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(indices, from.KeyOfEdgeTo(to), out bool known);
        if (!known)
        {
            index = Edges.Count;
            Edges.Add(new(from, to));
        }

        return index;
    }

    private DofLayout LayoutOf(ProductCell cell, int[] edges)
    {
        var shape = ReferenceCell.Of(cell.Dimensions);
        long key = 0;
        foreach (int edge in edges)
        {
            key = key << 5 | (uint)(edge < 0 ? 0 : Degrees[edge]);
        }

        return layouts.TryGetValue((shape, key), out DofLayout? known)
            ? known
            : layouts[(shape, key)] =
                Layout(shape, cell.Vertices, Array.ConvertAll(edges, e => e < 0 ? 0 : Degrees[e]));
    }

    private DofLayout Layout(ReferenceCell shape, int[] vertices, int[] edgeDegrees)
    {
        int[] degrees = Array.ConvertAll(shape.Dimensions, _ => 1);
        foreach ((int e, (_, _, int factor)) in shape.Edges.Index())
        {
            degrees[factor] = Math.Max(degrees[factor], edgeDegrees[e]);
        }

        // A quadrilateral face that has shrunk to a triangle needs the triangle's degree in both directions.
        foreach (int face in Layers.Mesh.Dimension < 3 ? [] : shape.Dimension == 3 ? shape.Facets : [15])
        {
            if (BitOperations.PopCount((uint)face) == 4 && !shape.IsSimplex
                && vertices.Where((_, i) => (face >> i & 1) == 1).Distinct().Count() == 3)
            {
                int[] own = [.. Enumerable.Range(0, edgeDegrees.Length)
                    .Where(e => (face >> shape.Edges[e].From & face >> shape.Edges[e].To & 1) == 1)];
                int highest = own.Max(e => edgeDegrees[e]);
                Array.ForEach(
                    own, e => degrees[shape.Edges[e].Factor] = Math.Max(degrees[shape.Edges[e].Factor], highest));
            }
        }

        return new(shape.Element(degrees), edgeDegrees, isCell: shape.Dimension == Layers.Mesh.Dimension);
    }
}
