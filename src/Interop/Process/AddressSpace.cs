using System.Globalization;
using System.Runtime.InteropServices;

namespace FracNative.Interop;

/// <summary>The limit of <c>ulimit -v</c>, which counts what is only reserved too.</summary>
internal static unsafe class AddressSpace
{
    // RLIMIT_AS.
    private const int Resource = 9;

    /// <summary>In bytes; null if there is none, and outside Linux.</summary>
    public static double? Limit { get; } = ReadLimit();

    /// <summary>
    /// Names and values in turn, for the environment of a process that starts under a limit. By default the collector
    /// reserves half of it and the compiler a fifth, and each thread of malloc and OpenBLAS takes 64 and 128 MB. That
    /// leaves the libraries no room even to load.
    /// </summary>
    public static string[] FrugalSettings =>
    [
        // This collector reserves one segment at a time.
        "DOTNET_GCName", "libclrgc.so",
        "DOTNET_gcConcurrent", "0",
        "DOTNET_InitialExecMemoryPercent", "4",
        "MALLOC_ARENA_MAX", "1",
        "OPENBLAS_NUM_THREADS", "1",
    ];

    /// <summary>Whether so little is left that loading a file or starting a thread may have failed for that.</summary>
    public static bool IsNearlyFull()
    {
        const double Margin = 100e6;
        return Limit is { } limit && limit - Mapped() < Margin;
    }

    private static double Mapped() => Environment.SystemPageSize
        * double.Parse(File.ReadAllText("/proc/self/statm").Split(' ')[0], CultureInfo.InvariantCulture);

    private static double? ReadLimit()
    {
        nuint* limits = stackalloc nuint[2];
        return OperatingSystem.IsLinux() && getrlimit(Resource, limits) == 0 && limits[0] != nuint.MaxValue
            ? limits[0]
            : null;
    }

    [DllImport("libc")]
    private static extern int getrlimit(int resource, nuint* limits);
}
