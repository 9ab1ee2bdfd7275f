namespace FracNative.Meshes;

/// <summary>A physical group.</summary>
/// <param name="Dimension">The dimension of its elements.</param>
/// <param name="Tag">Its number, unique within that dimension.</param>
/// <param name="Name">Its name, or empty.</param>
/// <param name="Members">
/// Cell indices for a group of the mesh's own dimension; otherwise <c>Dimension + 1</c> node indices per element.
/// No member occurs twice.
/// </param>
internal sealed record MeshGroup(int Dimension, int Tag, string Name, int[] Members);
