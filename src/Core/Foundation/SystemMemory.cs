using System.Globalization;
using FracNative.Interop;

namespace FracNative.Foundation;

/// <summary>How much more memory this process can take without swapping or being killed.</summary>
internal static class SystemMemory
{
    /// <summary>In bytes. The runtime knows only the total, which has to do outside Linux.</summary>
    public static double Available() => OnLinux("/") ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>
    /// The most that <c>ulimit -v</c> leaves this process. What is reserved but unused may yet serve, so it is not
    /// taken off.
    /// </summary>
    public static double WithinLimit() =>
        AddressSpace.Limit is { } limit ? limit - Environment.WorkingSet : double.PositiveInfinity;

    /// <summary>The least that the machine and any enclosing control group (container, batch job) have left.</summary>
    public static double? OnLinux(string root)
    {
        double? least = 1024 * Number(Path.Join(root, "proc/meminfo"), "MemAvailable:");
        foreach (string line in Lines(Path.Join(root, "proc/self/cgroup")))
        {
            if (line.Split(':', 3) is not [_, ("" or "memory") and string controller, string innermost])
            {
                continue;
            }

            for (string? group = innermost; group is not null; group = Path.GetDirectoryName(group))
            {
                string folder = Path.Join(root, "sys/fs/cgroup", controller, group);
                double? left = controller == ""
                    ? Left(folder, "memory.max", "memory.current", "")
                    : Left(folder, "memory.limit_in_bytes", "memory.usage_in_bytes", "total_");
                least = least is null || left < least ? left : least;
            }
        }

        return least;
    }

    private static double? Left(string group, string limitFile, string usageFile, string statisticPrefix)
    {
        // Usage includes cached files, which the kernel gives up when asked.
        double Cached(string list) => Number(Path.Join(group, "memory.stat"), $"{statisticPrefix}{list}_file ") ?? 0;
        return Number(Path.Join(group, limitFile)) is double limit
            ? limit - (Number(Path.Join(group, usageFile)) ?? 0) + Cached("inactive") + Cached("active")
            : null;
    }

    private static double? Number(string file, string label = "")
    {
        string? line = Array.Find(Lines(file), line => line.StartsWith(label, StringComparison.Ordinal));
        string? word = line?[label.Length..].TrimStart().Split(' ')[0];
        return double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : null;
    }

    private static string[] Lines(string file)
    {
        try
        {
            return File.Exists(file) ? File.ReadAllLines(file) : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
