using System.Numerics;
using System.Runtime.InteropServices;

namespace FracNative.Files;

/// <summary>A file that the program wrote, as it was when written.</summary>
internal sealed record ManifestEntry(string Name, string Command, long Length, long Modified, uint Checksum);

/// <summary>The list of the program's own files in a result folder. It tells them from the user's.</summary>
internal static class Manifest
{
    public const string FileName = ".fracnative-files";

    /// <summary>The one folder within a result folder whose files it may list.</summary>
    public const string LogFolder = "logs";

    /// <summary>The listed files that are still as they were written, by name.</summary>
    public static Dictionary<string, ManifestEntry> ReadUnchanged(string folder)
    {
        var entries = new Dictionary<string, ManifestEntry>();
        string path = Path.Combine(folder, FileName);
        foreach (string line in File.Exists(path) ? File.ReadAllLines(path) : [])
        {
            if (line.Split('\t') is [var name, var command, var size, var ticks, var sum]
                && (name == Path.GetFileName(name)
                    || (name == $"{LogFolder}/{Path.GetFileName(name)}" && HasLogs(folder)))
                && !name.Contains('\0')
                && long.TryParse(size, out long length)
                && long.TryParse(ticks, out long modified)
                && uint.TryParse(sum, out uint checksum)
                && new FileInfo(Path.Combine(folder, name)) is { Exists: true, LinkTarget: null } file
                && file.Length == length
                && (file.LastWriteTimeUtc.Ticks == modified || Checksum(file) == checksum)) // Copying changes the time.
            {
                entries[name] = new ManifestEntry(name, command, length, modified, checksum);
            }
        }

        return entries;
    }

    /// <summary>Whether a result folder has a real folder for logs, and no link.</summary>
    public static bool HasLogs(string folder) =>
        new DirectoryInfo(Path.Combine(folder, LogFolder)) is { Exists: true, LinkTarget: null };

    public static ManifestEntry Describe(string path, string name, string command)
    {
        var file = new FileInfo(path);
        return new ManifestEntry(name, command, file.Length, file.LastWriteTimeUtc.Ticks, Checksum(file));
    }

    public static void Write(string folder, IEnumerable<ManifestEntry> entries) => File.WriteAllLines(
        Path.Combine(folder, FileName),
        entries.Select(entry => $"{entry.Name}\t{entry.Command}\t{entry.Length}\t{entry.Modified}\t{entry.Checksum}")
            .Prepend("# The files that fracnative wrote here. It replaces or removes no others."));

    private static uint Checksum(FileInfo file)
    {
        using FileStream stream = file.OpenRead();
        var words = new ulong[Math.Min(1 << 13, file.Length / 8 + 1)];
        Span<byte> bytes = MemoryMarshal.AsBytes(words.AsSpan());
        uint checksum = 0;
        for (int read; (read = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)) > 0;)
        {
            bytes[read..].Clear();
            foreach (ulong word in words)
            {
                checksum = BitOperations.Crc32C(checksum, word);
            }
        }

        return checksum;
    }
}
