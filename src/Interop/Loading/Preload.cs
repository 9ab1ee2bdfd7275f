namespace FracNative.Interop;

/// <summary>
/// The .NET host loads the system's C++ runtime and OpenSSL, and a library that needs newer ones then does not load.
/// The build records those beside the shims, as a value for LD_PRELOAD: see cmake/Preload.cmake.
/// </summary>
internal static class Preload
{
    public const string RecordName = "fracnative_preload.txt";

    public const string Variable = "LD_PRELOAD";

    /// <summary>The advice that doctor and rebuild-shims print; null if the system's copies are new enough.</summary>
    public static string? Advice() => Recorded() is { } preload
        ? "The libraries need newer copies of some that .NET loads. fracnative sees to that itself; for your own .NET "
            + $"programs, set: {Command(preload)}"
        : null;

    /// <summary>Null unless the dynamic loader misses a symbol version that preloading can supply.</summary>
    public static string? RemedyFor(string? loadError)
    {
        string[] versionPrefixes = ["`GLIBCXX_", "`CXXABI_", "`GCC_", "`OPENSSL_"];
        if (loadError is null || !versionPrefixes.Any(loadError.Contains))
        {
            return null;
        }

        return "It needs a newer copy of a library that .NET has loaded already. " + (Recorded() is { } preload
            ? $"Before starting the program, set: {Command(preload)}"
            : "Load the modules that it was built with, then run ./build.sh again or, for an installed package, "
                + "fracnative rebuild-shims.");
    }

    /// <summary>The value that the variable needs; null if it has the recorded libraries, or there are none.</summary>
    public static string? MissingSetting()
    {
        // Append, since a sanitizer or a profiler may need to be first.
        string? before = Environment.GetEnvironmentVariable(Variable);
        return Recorded() is not { } preload || before?.Contains(preload, StringComparison.Ordinal) == true ? null
            : string.IsNullOrEmpty(before) ? preload
            : $"{before}:{preload}";
    }

    private static string Command(string preload) => $"export {Variable}={preload}";

    /// <summary>The first record in the shims' folders whose files are all there.</summary>
    private static string? Recorded()
    {
        foreach (string folder in OperatingSystem.IsLinux() ? ShimLoader.Folders() : [])
        {
            string record = Path.Combine(folder, RecordName);
            if (File.Exists(record) && Read(record) is { } preload)
            {
                return preload;
            }
        }

        return null;
    }

    private static string? Read(string record)
    {
        try
        {
            // LD_PRELOAD splits at spaces too, and would take what follows one for a relative path.
            string preload = File.ReadAllText(record).Trim();
            return Array.TrueForAll(preload.Split(':', ' '), file => Path.IsPathRooted(file) && File.Exists(file))
                ? preload
                : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
