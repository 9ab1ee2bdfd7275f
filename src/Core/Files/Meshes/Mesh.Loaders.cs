using FracNative.Files;

namespace FracNative;

public sealed partial class Mesh
{
    /// <summary>
    /// Reads a mesh (<c>.msh</c> 2.2 or 4.1, text or binary, and some other formats), or has Gmsh mesh a <c>.geo</c>
    /// script or a CAD file. See <see cref="Warnings"/> for what was changed or looks wrong.
    /// </summary>
    /// <param name="size">The largest element size where Gmsh makes the mesh; by default the file's or Gmsh's.</param>
    /// <param name="allowCommands">Whether a <c>.geo</c> script may run commands and write files.</param>
    /// <exception cref="InvalidInputException">The file or the size cannot be used; the message says why.</exception>
    /// <exception cref="MissingLibraryException">Gmsh is not installed.</exception>
    public static Mesh Load(string path, double? size = null, bool allowCommands = false) =>
        new MeshFile(path ?? throw new ArgumentNullException(nameof(path)), size, allowCommands, default).Load();

    /// <summary>Reads an XDMF mesh whose labels are in further XDMF files, as FEniCS and DOLFINx save them.</summary>
    /// <param name="tags">The files with the labels of its cells or facets. They replace the mesh file's own.</param>
    /// <exception cref="InvalidInputException">A file cannot be used, or does not belong to the mesh.</exception>
    public static Mesh LoadWithTags(string path, params string[] tags) =>
        new MeshFile(path ?? throw new ArgumentNullException(nameof(path)), null, false, default)
        {
            Tags = tags ?? throw new ArgumentNullException(nameof(tags)),
        }.Load();

    /// <summary>The square (−1, 1)² without the quadrant x &gt; 0, y &lt; 0, with the group <c>boundary</c>.</summary>
    /// <param name="size">The element size.</param>
    /// <exception cref="InvalidInputException">The size is not positive, or too small.</exception>
    /// <exception cref="MissingLibraryException">Gmsh is not installed.</exception>
    public static Mesh LShape(double size) => Mesh.LShape(size, CancellationToken.None);

    /// <summary>The disk of radius 1 about the origin, with the group <c>boundary</c>.</summary>
    /// <inheritdoc cref="LShape(double)"/>
    public static Mesh Disk(double size) => Mesh.Disk(size, CancellationToken.None);

    /// <summary>The ball of radius 1 about the origin, with the group <c>boundary</c>.</summary>
    /// <inheritdoc cref="LShape(double)"/>
    public static Mesh Ball(double size) => Mesh.Ball(size, CancellationToken.None);
}
