namespace FracNative.Interop;

/// <summary>A shim was not built, or the library behind it does not load.</summary>
internal sealed class ShimMissingException(Shim shim, ShimSearch search) : DllNotFoundException(
    $"{shim.Library} is not available: {search.LoadError ?? "FracNative was built without it"}. "
    + shim.RemedyAfter(search))
{
    public string Library => shim.Library;

    /// <summary>Why the shim does not load; null if it was not built.</summary>
    public string? Reason => search.LoadError;
}

/// <summary>A call into a shim failed. The message is the library's own.</summary>
internal sealed class NativeException(FnStatus status, string message) : Exception(message)
{
    public FnStatus Status => status;
}
