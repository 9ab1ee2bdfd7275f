namespace FracNative.Meshes;

/// <summary>
/// The extensions for which Gmsh has a reader of its own. It compares them by letter case, and runs a file with any
/// other extension as a script unless it starts like a mesh.
/// </summary>
internal static class FileFormats
{
    public const string Known = ".msh, .geo, .step, .iges, .brep, .stl, .unv, .vtk, .mesh, .bdf, .med and .ply";

    public static bool IsCad(string extension) =>
        extension is ".step" or ".stp" or ".iges" or ".igs" or ".brep" or ".STEP" or ".STP" or ".IGES" or ".IGS";

    public static bool IsOtherMesh(string extension) =>
        extension is ".stl" or ".STL" or ".unv" or ".vtk" or ".mesh" or ".bdf" or ".nas" or ".med" or ".ply";

    public static bool IsScript(string extension) => extension is ".geo" or ".GEO" or ".geo_unrolled";

    public static bool StartsLikeMsh(ReadOnlySpan<byte> head) =>
        head.StartsWith("$MeshFormat"u8) || head.StartsWith("$Comments"u8);

    public static bool IsUtf16(ReadOnlySpan<byte> head) => head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..];

    public static bool HasByteOrderMark(ReadOnlySpan<byte> head) => IsUtf16(head) || head is [0xEF, 0xBB, 0xBF, ..];

    public static byte[] Head(string path)
    {
        byte[] head = new byte[256];
        using FileStream file = File.OpenRead(path);
        return head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }
}
