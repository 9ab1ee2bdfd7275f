namespace FracNative.Interop;

/// <summary>A mesh as Gmsh holds it.</summary>
/// <param name="Dimension">The highest dimension of an entity, whether or not it has elements.</param>
/// <param name="IsTrial">Whether this is a coarse trial in place of the mesh that was asked for.</param>
/// <param name="Warnings">Gmsh's first warnings.</param>
/// <param name="NodeTags">The tags of all nodes, in no particular order.</param>
/// <param name="Coordinates">x, y and z of each of those nodes.</param>
internal sealed record GmshModel(
    int Dimension, bool IsTrial, string[] Warnings, long[] NodeTags, double[] Coordinates, List<GmshBlock> Blocks)
{
    /// <summary>One for each entity whose mesh is a periodic copy of another's.</summary>
    public List<GmshLink> Links { get; init; } = [];
}

/// <summary>The tags of an entity's nodes, and of the nodes that they are periodic copies of.</summary>
/// <param name="Affine">The 4 × 4 matrix, row by row, that takes the master to the entity; empty if not known.</param>
internal sealed record GmshLink(int Dimension, int Entity, long[] NodeTags, long[] MasterTags, double[] Affine);

/// <summary>The elements of one type in one entity.</summary>
/// <param name="NodeTags">The nodes of each element in turn, its corners first.</param>
/// <param name="ReferenceNodes">The coordinates of an element's nodes in Gmsh's reference element.</param>
/// <param name="Groups">The physical groups that hold these elements.</param>
internal sealed record GmshBlock(
    FnGmshBlock Header, long[] NodeTags, double[] ReferenceNodes, (int Tag, string Name)[] Groups)
{
    public int Dimension => Header.Dimension;

    public int Entity => Header.Entity;

    public int Corners => Header.Corners;

    public int Order => Header.Order;

    public bool IsCurved => Header.IsCurved != 0;

    public long[] CornerTags =>
        Header.Nodes <= Corners ? NodeTags : [.. NodeTags.Where((_, place) => place % Header.Nodes < Corners)];
}
