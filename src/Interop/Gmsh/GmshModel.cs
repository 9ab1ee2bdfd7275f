namespace FracNative.Interop;

/// <summary>A mesh as Gmsh holds it.</summary>
/// <param name="Dimension">The highest dimension of an entity, whether or not it has elements.</param>
/// <param name="IsTrial">Whether this is a coarse trial in place of the mesh that was asked for.</param>
/// <param name="Warnings">Gmsh's first warnings.</param>
/// <param name="NodeTags">In no particular order.</param>
/// <param name="Coordinates">x, y and z of each of those nodes.</param>
/// <param name="Blocks">The elements.</param>
internal sealed record GmshModel(
    int Dimension, bool IsTrial, string[] Warnings, long[] NodeTags, double[] Coordinates, List<GmshBlock> Blocks)
{
    /// <summary>Whether some entity's mesh is a periodic copy of another's.</summary>
    public bool IsPeriodic => Blocks.Exists(block => block.IsCopy);
}

/// <summary>The elements of one type in one entity, by the node tags of their corners.</summary>
internal sealed record GmshBlock(
    int Dimension, int Entity, int Corners, int Order, bool IsCopy, long[] CornerTags, (int Tag, string Name)[] Groups);
