using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Cli.Execution;

/// <summary>Turns exceptions into what the user sees.</summary>
internal static class Failures
{
    /// <summary>The exit status and the message for a failure.</summary>
    public static (ExitCode Status, string Message) Describe(Exception failure) =>
        AddressSpace.Limit is { } limit && IsOutOfAddressSpace(failure)
            ? (ExitCode.Failed, $"out of memory: ulimit -v limits this process to {MemoryBudget.Size(limit)}. "
                + (failure is SolverException ? failure.Message : "Raise that limit, or use a coarser mesh."))
            : Explain(failure);

    // Without room for a thread or an assembly, the runtime throws exceptions of many kinds.
    private static bool IsOutOfAddressSpace(Exception failure) => failure switch
    {
        OutOfMemoryException => true,
        SolverException => failure.Message.Contains("of memory", StringComparison.Ordinal),
        InvalidInputException or UsageException => false,
        _ => (failure.InnerException is { } inner && IsOutOfAddressSpace(inner)) || AddressSpace.IsNearlyFull(),
    };

    private static (ExitCode Status, string Message) Explain(Exception failure) => failure switch
    {
        AggregateException or TypeInitializationException when failure.InnerException is { } inner => Describe(inner),
        InvalidInputException or UsageException => (ExitCode.BadInput, failure.Message),
        MissingLibraryException or DllNotFoundException => (ExitCode.MissingLibrary, failure.Message),
        SolverException => (ExitCode.Failed, failure.Message),
        OutOfMemoryException => (ExitCode.Failed,
            "out of memory; use a coarser mesh, or --backend petsc, which needs less and can spread over MPI ranks"),
        IOException or UnauthorizedAccessException => (ExitCode.Failed, $"cannot write the results: {failure.Message}"),

        // This is how .NET reports EFBIG.
        ArgumentOutOfRangeException when failure.Message.Contains("file length", StringComparison.Ordinal) =>
            (ExitCode.Failed, "cannot write the results: a file passes the size limit of the disk or of ulimit -f"),
        _ => (ExitCode.Failed, Environment.GetEnvironmentVariable("FRACNATIVE_TRACE") is null
            ? $"internal fault: {failure.Message} Please report it; FRACNATIVE_TRACE=1 shows where it happened."
            : failure.ToString()),
    };
}
