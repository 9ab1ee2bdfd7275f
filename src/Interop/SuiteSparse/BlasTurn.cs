namespace FracNative.Interop;

/// <summary>A slot of the semaphore that limits how many threads are inside the BLAS.</summary>
internal readonly struct BlasTurn : IDisposable
{
    private static readonly Lazy<Gate> Shared = new(() => SuitesparseShim.fn_suitesparse_start() is > 0 and int limit
        ? new(limit)
        : throw new InsufficientMemoryException("the BLAS has no room for its buffer"));

    public static int Limit => Shared.Value.Limit;

    public static BlasTurn Take()
    {
        Shared.Value.Turns.Wait();
        return default;
    }

    public void Dispose() => Shared.Value.Turns.Release();

    private sealed record Gate(int Limit)
    {
        public SemaphoreSlim Turns { get; } = new(Limit);
    }
}
