using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FracNative.Interop;

/// <summary>A shim's handle, or 0, and a line for each file that was tried.</summary>
internal sealed record ShimSearch(nint Handle, IReadOnlyList<string> Trace, string? LoadError)
{
    public bool Found => Handle != 0;

    /// <summary>Whether the loader failed for want of address space.</summary>
    public bool LacksRoom => AddressSpace.Limit is not null && LoadError is { } error
        && (error.Contains(" map ", StringComparison.Ordinal) || error.Contains("allocate", StringComparison.Ordinal));
}

/// <summary>Finds the shims. Every P/Invoke of this assembly resolves through it.</summary>
internal static class ShimLoader
{
    public const string FolderVariable = "FRACNATIVE_NATIVE_DIR";

    /// <summary>The folder of the installed shims, if it is not this assembly's.</summary>
    public static string? Home { get; set; }

    /// <summary>A host's folder of shims that suit the libraries in its process, to search before the rest.</summary>
    public static string? Preferred { get; set; }

    /// <summary>Where the user's own shims are, and rebuilt ones go. Null for an account without a home.</summary>
    public static string? UserFolder()
    {
        if (Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } chosen)
        {
            return Path.GetFullPath(chosen);
        }

        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return Path.IsPathRooted(data) ? Path.Combine(data, "fracnative", ShimSources.Id, Platform()) : null;
    }

    /// <summary>The search path: the user's folder, this assembly's, and NuGet's for native files.</summary>
    public static List<string> Folders()
    {
        string home = Home ?? (Path.GetDirectoryName(typeof(ShimLoader).Assembly.Location) is { Length: > 0 } beside
            ? beside
            : AppContext.BaseDirectory);
        List<string> folders = [home, Path.Combine(home, "runtimes", Platform(), "native")];
        if (UserFolder() is { } own)
        {
            folders.Insert(0, own);
        }

        return Preferred is null ? folders : [Preferred, .. folders];
    }

    /// <summary>
    /// Loads the first file of that name. If it is broken, the search ends, since going on would quietly use other
    /// libraries than the user chose.
    /// </summary>
    public static ShimSearch Search(string importName, IEnumerable<string> folders)
    {
        List<string> trace = [];
        foreach (string folder in folders)
        {
            string path = Path.Combine(folder, FileName(importName));
            if (!File.Exists(path))
            {
                trace.Add($"{path}: no such file");
                continue;
            }

            try
            {
                nint handle = SignalGuard.Run(() => NativeLibrary.Load(path));
                trace.Add($"{path}: loaded");
                return new(handle, trace, null);
            }
            catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
            {
                // The runtime's advice comes first, and the system's own reason on the last line.
                trace.Add($"{path}: does not load ({failure.Message.TrimEnd().Split('\n')[^1]})");
                return new(0, trace, trace[^1]);
            }
        }

        return new(0, trace, null);
    }

    public static string FileName(string importName) =>
        OperatingSystem.IsWindows() ? $"{importName}.dll"
        : OperatingSystem.IsMacOS() ? $"lib{importName}.dylib"
        : $"lib{importName}.so";

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "The resolver must precede any P/Invoke; it loads nothing.")]
    internal static void Register() => NativeLibrary.SetDllImportResolver(typeof(ShimLoader).Assembly, Resolve);

    /// <summary>NuGet's name for this platform. A distribution's own .NET has one such as rhel.9-x64.</summary>
    private static string Platform()
    {
        string name = RuntimeInformation.RuntimeIdentifier;
        return OperatingSystem.IsLinux() && !name.StartsWith("linux", StringComparison.Ordinal)
            ? string.Concat("linux", name.AsSpan(name.LastIndexOf('-')))
            : name;
    }

    private static nint Resolve(string importName, Assembly assembly, DllImportSearchPath? searchPath)
    {
        foreach (Shim shim in Shim.All)
        {
            if (shim.ImportName == importName)
            {
                return shim.Load();
            }
        }

        return 0;
    }
}
