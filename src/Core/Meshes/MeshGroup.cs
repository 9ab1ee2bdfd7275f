namespace FracNative.Meshes;

/// <summary>A physical group.</summary>
/// <param name="Dimension">The dimension of its elements.</param>
/// <param name="Tag">Its number, unique within that dimension.</param>
/// <param name="Name">Its name, or empty.</param>
/// <param name="Members">
/// Cell indices for a group of the mesh's own dimension; otherwise <c>Dimension + 1</c> node indices per element.
/// No member occurs twice.
/// </param>
internal sealed record MeshGroup(int Dimension, int Tag, string Name, int[] Members)
{
    public const string HowToAttach = "In Gmsh, embed the group's points, curves or surfaces in the domain "
        + "(as in 'Curve{5} In Surface{1};'), and put all of the domain in a physical group.";

    /// <summary>The group as messages name it: <c>"inlet" (curve 3)</c>, or <c>curve 3</c> without a name.</summary>
    public string Label => Name.Length == 0
        ? FormattableString.Invariant($"{KindOf(Dimension)} {Tag}")
        : FormattableString.Invariant($"\"{Name}\" ({KindOf(Dimension)} {Tag})");

    /// <summary>What Gmsh calls an entity of this dimension.</summary>
    public static string KindOf(int dimension) =>
        dimension switch { 0 => "point", 1 => "curve", 2 => "surface", _ => "volume" };
}
