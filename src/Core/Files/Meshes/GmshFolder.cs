using System.Text;
using FracNative.Formats;

namespace FracNative.Files;

/// <summary>
/// A private folder from which Gmsh opens its file. Gmsh picks its reader by the name, and runs any script NAME.opt
/// beside it; here both are ours to choose.
/// </summary>
internal sealed class GmshFolder : IDisposable
{
    private readonly string root;

    public GmshFolder()
    {
        try
        {
            root = Directory.CreateTempSubdirectory("fracnative-mesh-").FullName;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new SolverException(
                $"Cannot write to {Path.GetTempPath()}. Set TMPDIR to a writable folder.", failure);
        }
    }

    /// <summary>For the copy of a script, the user's file.</summary>
    public Dictionary<string, string> Originals { get; } = [];

    public string PathOf(string name) => Path.Combine(root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Link(string name, string target)
    {
        if (OperatingSystem.IsWindows())
        {
            File.Copy(target, PathOf(name));
        }
        else
        {
            File.CreateSymbolicLink(PathOf(name), Path.GetFullPath(target));
        }

        return PathOf(name);
    }

    /// <summary>
    /// The file itself or, if Gmsh would stumble over its byte order mark, line endings or padding, a plain copy.
    /// </summary>
    public string AsPlain(string name, string source)
    {
        byte[] head = FileFormats.Head(source);
        (bool hasMark, bool isMsh) = (FileFormats.HasByteOrderMark(head), MshFile.LooksLikeMsh(head));
        if (!hasMark && !FileFormats.HasOddEndings(source) && !(isMsh && MshFile.IsPadded(source)))
        {
            return source;
        }

        // Latin-1 keeps every byte as it is.
        Encoding encoding = hasMark ? new UTF8Encoding(false) : Encoding.Latin1;
        IEnumerable<string> lines = File.ReadLines(source, encoding);
        lines = isMsh ? lines.Select(line => line.Trim(' ', '\t')).Where(line => line != "") : lines;
        File.WriteAllLines(PathOf(name), lines, encoding);
        return PathOf(name);
    }

    /// <summary>The sections of an MSH file that describe its mesh, as a file in this folder.</summary>
    public string MeshOf(MshFile msh) => msh.IsMeshOnly ? Link("mesh.msh", msh.Path) : msh.CopyMesh(PathOf("mesh.msh"));

    /// <summary>A message of Gmsh's, with the user's file in place of those in this folder.</summary>
    public string WithoutOwnPaths(string message, string original) =>
        Directory.GetFiles(root)
            .Aggregate(message, (text, own) => text.Replace(own, Originals.GetValueOrDefault(own, original)));

    public void Dispose() => Directory.Delete(root, recursive: true);
}
