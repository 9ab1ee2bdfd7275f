using System.Text;
using System.Text.RegularExpressions;

namespace FracNative.Formats;

/// <summary>
/// Tells a mesh file's format by its extension and its first bytes. Gmsh compares extensions by letter case, and runs a
/// file with one that it does not know as a script, unless that starts like a mesh.
/// </summary>
internal static partial class FileFormats
{
    public static bool IsCad(string extension) =>
        extension is ".step" or ".stp" or ".iges" or ".igs" or ".brep" or ".STEP" or ".STP" or ".IGES" or ".IGS";

    public static bool IsOtherMesh(string extension) =>
        extension is ".stl" or ".STL" or ".unv" or ".vtk" or ".mesh" or ".bdf" or ".nas" or ".med" or ".ply";

    public static bool IsScript(string extension) => extension is ".geo" or ".GEO" or ".geo_unrolled";

    public static bool IsNamedMsh(string path) =>
        Path.GetExtension(path).StartsWith(".msh", StringComparison.OrdinalIgnoreCase);

    public static bool StartsLikeMsh(ReadOnlySpan<byte> head) =>
        head.StartsWith("$MeshFormat"u8) || head.StartsWith("$Comments"u8);

    public static bool HasByteOrderMark(ReadOnlySpan<byte> head) =>
        head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..];

    /// <summary>What a file that no reader takes seems to be, and what to do about it.</summary>
    public static string WhyUnread(string path, ReadOnlySpan<byte> head) => head switch
    {
        _ when GridFile.HowToConvert(path) is { } known => known,
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => "it is compressed. Unpack it first.",
        _ when head.StartsWith("version https://git-lfs"u8) =>
            "it is a Git LFS pointer. Fetch the file with 'git lfs pull'.",
        _ when IsNamedMsh(path) && FreeFemCounts().IsMatch(Encoding.Latin1.GetString(head)) =>
            "it is a FreeFEM mesh, which is not read. In FreeFEM, save it with savemesh(Th, \"NAME.mesh\").",
        [(byte)'(', >= (byte)'0' and <= (byte)'9', ..] when IsNamedMsh(path) =>
            $"it is a Fluent mesh, which is not read. Convert it: meshio convert -i ansys \"{path}\" NEW.vtu",
        _ when IsNamedMsh(path) =>
            "it is no Gmsh mesh, since it does not start with $MeshFormat. If it is a Gmsh script, name it .geo; "
            + "if it is another program's mesh, export it in Gmsh's format.",
        _ => "its format is not known. The formats are "
            + ".msh, .geo, .step, .iges, .brep, .vtu, .vtk, .xdmf, .inp, .mesh, .bdf, .ply, .obj, .stl, .unv and .med.",
    };

    /// <summary>Whether a text ends its lines otherwise than all in LF or all in CRLF, which Gmsh misreads.</summary>
    public static bool HasOddEndings(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] buffer = new byte[1 << 16];
        (long returns, long feeds, long pairs) = (0, 0, 0);
        for (int length; (length = file.Read(buffer.AsSpan(1))) > 0; buffer[0] = buffer[length])
        {
            ReadOnlySpan<byte> text = buffer.AsSpan(1, length);
            if (text.Contains((byte)0))
            {
                return false;
            }

            (returns, feeds) = (returns + text.Count((byte)'\r'), feeds + text.Count((byte)'\n'));
            pairs += buffer.AsSpan(0, length + 1).Count("\r\n"u8);
        }

        return returns > 0 && (returns != pairs || feeds != pairs);
    }

    /// <summary>False for an empty file, and for a pipe or a device, which reading might never finish.</summary>
    public static bool HasContents(string path) => File.Exists(path)
        && (File.ResolveLinkTarget(Path.GetFullPath(path), true) ?? new FileInfo(path)) is FileInfo { Length: > 0 };

    /// <summary>Moves to the next occurrence of the text, if there is one.</summary>
    public static bool Seek(FileStream file, string text, byte[] buffer)
    {
        byte[] pattern = Encoding.Latin1.GetBytes(text);
        while (true)
        {
            int length = file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            int found = buffer.AsSpan(0, length).IndexOf(pattern);
            if (found >= 0)
            {
                file.Position += found - length;
                return true;
            }

            if (length < buffer.Length)
            {
                return false;
            }

            file.Position -= pattern.Length;
        }
    }

    public static byte[] Head(string path)
    {
        byte[] head = new byte[256];
        using FileStream file = File.OpenRead(path);
        return head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    /// <summary>The numbers of vertices, cells and boundary facets.</summary>
    [GeneratedRegex(@"^\s*[0-9]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*[\r\n]")]
    private static partial Regex FreeFemCounts();
}
