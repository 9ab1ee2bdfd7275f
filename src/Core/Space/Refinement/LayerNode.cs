using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>A node of a mesh, or one that <see cref="Layers"/> put on an edge.</summary>
internal sealed class LayerNode
{
    /// <param name="original">The node that stands for all its periodic images.</param>
    public LayerNode(int index, Point place, int stratum, int original)
    {
        (Index, Place, Stratum, Support) = (index, place, stratum, Face.Of(index));
        (Root, Key, Scale) = (index, Mix(original + 1), 1);
    }

    public LayerNode(int index, LayerNode inner, LayerNode outer, int level, double fraction)
    {
        // By differences, so that it keeps the digits of its small distance from the inner node.
        (Index, Place) = (index, inner.Place + fraction * (outer.Place - inner.Place));
        (Inner, Outer, Level, Stratum, Root) = (inner, outer, level, outer.Stratum, outer.Root);
        (Key, Scale) = (Mix(Mix(inner.Key + level) + outer.Key), fraction * outer.Scale);
        Support = Face.Of([.. inner.Support.Nodes.Union(outer.Support.Nodes)]);
    }

    public int Index { get; }

    public Point Place { get; }

    /// <summary>The dimension of the smallest singular set that holds it; the mesh's, if none does.</summary>
    public int Stratum { get; }

    /// <summary>Names it alike in all layers of a mesh and of its bisections, and on periodic sides.</summary>
    public long Key { get; }

    /// <summary>The smallest face of the mesh that holds it.</summary>
    public Face Support { get; }

    /// <summary>The end of its edge that the layers shrink towards; null for a node of the mesh.</summary>
    public LayerNode? Inner { get; }

    /// <summary>The other end.</summary>
    public LayerNode? Outer { get; }

    /// <summary>Which cut of that edge it is, from 1 for the outermost.</summary>
    public int Level { get; }

    /// <summary>
    /// The node of the mesh that its outer ends lead to. Its surroundings are a small copy of that one's.
    /// </summary>
    public int Root { get; }

    /// <summary>The size of that copy.</summary>
    public double Scale { get; }

    /// <summary>How many cuts its edges to higher strata get.</summary>
    public int Depth { get; set; }

    /// <summary>Names an edge as <see cref="Key"/> does a node.</summary>
    public long KeyOfEdgeTo(LayerNode other) => Mix(Mix(Math.Min(Key, other.Key)) + Math.Max(Key, other.Key));

    private static long Mix(long key)
    {
        ulong bits = (ulong)key * 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9;
        return (long)(bits ^ bits >> 29);
    }
}
