using System.Globalization;
using System.Text;

namespace FracNative.Formats;

/// <summary>
/// The structure of an MSH file: its version and its sections. Gmsh gets only the sections that describe the mesh, and
/// only if all are complete, since it takes many a truncated file for a smaller mesh.
/// </summary>
internal sealed class MshFile
{
    private const string SaveAgain = "Open it in the program that wrote it and save it as MSH 4.1 or 2.2 text "
        + "(gmsh FILE -save -format msh41 -o NEW.msh).";

    private readonly List<(string Name, long Start, long End)> sections = [];

    /// <param name="path">A file in an encoding that Gmsh reads.</param>
    /// <exception cref="InvalidDataException">The file is incomplete, or of a kind that Gmsh cannot read.</exception>
    public MshFile(string path)
    {
        using FileStream file = File.OpenRead(Path = path);
        FindSections(file);
        CheckFormat(file);
        if (sections.Find(DescribesMesh).Name is not "MeshFormat" and var first)
        {
            throw new InvalidDataException($"${first} comes before $MeshFormat. {SaveAgain}");
        }
    }

    public string Path { get; }

    public bool IsVersion2 { get; private set; }

    public bool IsVersion41 { get; private set; }

    public bool IsBinary { get; private set; }

    /// <summary>Whether the file holds only sections that describe the mesh, with nothing before them.</summary>
    public bool IsMeshOnly => sections.TrueForAll(DescribesMesh) && FileFormats.StartsLikeMsh(FileFormats.Head(Path));

    /// <summary>Whether the first word is a section's heading, which no script starts with.</summary>
    public static bool LooksLikeMsh(byte[] head)
    {
        using var reader = new StreamReader(new MemoryStream(head));
        return reader.ReadToEnd().TrimStart() is ['$', >= 'A' and <= 'Z', ..];
    }

    /// <summary>
    /// Whether a text has empty lines, or blanks around a section's heading. Gmsh then passes over sections.
    /// </summary>
    public static bool IsPadded(string path)
    {
        if (FileFormats.Head(path).Contains((byte)0))
        {
            return false;
        }

        using FileStream file = File.OpenRead(path);
        byte[] buffer = new byte[1 << 16];
        bool Has(string text) => file.Seek(0, SeekOrigin.Begin) == 0 && FileFormats.Seek(file, text, buffer);
        bool isPadded = false;
        while (!isPadded && FileFormats.Seek(file, "$", buffer))
        {
            long start = file.Position;
            file.Position = Math.Max(start - 1, 0);
            string line = Encoding.Latin1.GetString(buffer, 0, file.Read(buffer, 0, 40));
            isPadded = line.TrimStart('\r', '\n').Split('\r', '\n')[0].AsSpan().ContainsAny(' ', '\t');
            file.Position = start + 1;
        }

        return (isPadded || Has("\n\n") || Has("\n\r\n")) && !Has("\0");
    }

    /// <summary>For each section with this name, a scanner on the line after its heading.</summary>
    public IEnumerable<Scanner> Sections(string name, bool isBinary)
    {
        byte[]? bytes = null;
        foreach ((_, long start, _) in sections.Where(section => section.Name == name))
        {
            var file = new Scanner(bytes ??= Scanner.ReadFile(Path)) { IsBinary = isBinary, Position = (int)start };
            file.Line();
            yield return file;
        }
    }

    /// <summary>Writes the sections that describe the mesh to a new file, and returns its path.</summary>
    public string CopyMesh(string target)
    {
        using FileStream file = File.OpenRead(Path), copy = File.Create(target);
        byte[] buffer = new byte[1 << 16];
        foreach ((_, long start, long end) in sections.Where(DescribesMesh))
        {
            for (file.Position = start; file.Position < end;)
            {
                Span<byte> chunk = buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - file.Position));
                file.ReadExactly(chunk);
                copy.Write(chunk);
            }
        }

        return target;
    }

    private static bool DescribesMesh((string Name, long, long) section) => section.Name is "MeshFormat"
        or "PhysicalNames" or "Entities" or "PartitionedEntities" or "Nodes" or "ParametricNodes" or "Elements";

    private static string ReadLine(FileStream file)
    {
        const int Longest = 200;
        var line = new StringBuilder();
        for (int next; line.Length < Longest && (next = file.ReadByte()) is not (-1 or '\n');)
        {
            line.Append((char)next);
        }

        return line.ToString().Trim();
    }

    private bool Has(string name) => sections.Exists(section => section.Name == name);

    private void FindSections(FileStream file)
    {
        byte[] buffer = new byte[1 << 16];
        while (FileFormats.Seek(file, "$", buffer))
        {
            long start = file.Position;
            string name = string.Concat(ReadLine(file).Skip(1).TakeWhile(char.IsAsciiLetterOrDigit));
            if (name is "NOD" or "NOE" or "PTS")
            {
                throw new InvalidDataException($"it has the format MSH 1, which is not read. {SaveAgain}");
            }

            if (!FileFormats.Seek(file, "$End" + name, buffer))
            {
                throw new InvalidDataException(
                    $"it is cut short or damaged: ${name} has no $End{name}. Copy or export it again.");
            }

            ReadLine(file);
            sections.Add((name, start, file.Position));
        }
    }

    private void CheckFormat(FileStream file)
    {
        if (!Has("MeshFormat"))
        {
            throw new InvalidDataException($"it has no $MeshFormat section, so it is no Gmsh mesh. {SaveAgain}");
        }

        file.Position = sections.Find(section => section.Name == "MeshFormat").Start;
        ReadLine(file);
        string[] words = ReadLine(file).Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (words is not [var number, var type, var size]
            || !double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double version)
            || type is not ("0" or "1"))
        {
            throw new InvalidDataException($"the line after $MeshFormat is not like '4.1 0 8'. {SaveAgain}");
        }

        IsBinary = type == "1";
        (IsVersion2, IsVersion41) = (version is >= 2 and < 3, version == 4.1);
        string? unreadable = !IsVersion2 && version is not (4 or 4.1) ? $"MSH {number}"
            : type == "1" && version == 4 ? "binary MSH 4.0"
            : type == "1" && size != "8" ? $"binary MSH {number} with a {size}-byte size_t, from a 32-bit program"
            : null;
        if (unreadable is not null)
        {
            throw new InvalidDataException($"it has the format {unreadable}, which is not read. {SaveAgain}");
        }

        if (!Has("Elements") || !(Has("Nodes") || Has("ParametricNodes")))
        {
            throw new InvalidDataException(
                "it lacks $Nodes or $Elements: it is cut short, or was saved before meshing. Mesh and save it again.");
        }

        if (!IsBinary)
        {
            foreach ((_, long start, _) in sections.Where(section => section.Name == "Elements"))
            {
                CheckCounts(file, start);
            }
        }
    }

    /// <summary>Gmsh reads as many elements as are announced, and passes over any others without a word.</summary>
    private void CheckCounts(FileStream file, long start)
    {
        file.Position = start;
        using var reader = new StreamReader(file, Encoding.Latin1, false, 1 << 16, leaveOpen: true);
        string NextLine()
        {
            string? line;
            while ((line = reader.ReadLine()) is not null && string.IsNullOrWhiteSpace(line))
            {
            }

            return line?.Trim() ?? "$EndElements";
        }

        long Count(Index column) => long.TryParse(
            NextLine().Split([' ', '\t'])[column], NumberStyles.None, CultureInfo.InvariantCulture, out long count)
            ? count
            : throw Miscounted();

        NextLine();
        for (long blocks = IsVersion2 ? 1 : Count(0); blocks > 0; blocks--)
        {
            for (long left = Count(^1); left > 0; left--)
            {
                if (NextLine().StartsWith('$'))
                {
                    throw Miscounted();
                }
            }
        }

        if (!NextLine().StartsWith('$'))
        {
            throw Miscounted();
        }

        static InvalidDataException Miscounted() => new(
            "$Elements does not have as many lines as its counts announce. Correct them, or export the mesh again.");
    }
}
