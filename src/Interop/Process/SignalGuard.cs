namespace FracNative.Interop;

/// <summary>
/// Restores the runtime's signal handlers after a library has loaded or started. UCX, for one, takes over SIGHUP and
/// SIGSEGV, which .NET needs for NullReferenceException.
/// </summary>
internal static unsafe class SignalGuard
{
    /// <summary>More than any system's struct sigaction or stack_t, whose contents do not matter here.</summary>
    private const int SlotLength = 32;

    private static readonly Lock Gate = new();

    /// <summary>HUP, INT, QUIT, ILL, TRAP, ABRT, BUS, FPE, SEGV, TERM and USR1.</summary>
    private static readonly int[] Signals =
        [1, 2, 3, 4, 5, 6, OperatingSystem.IsLinux() ? 7 : 10, 8, 11, 15, Libc.UserSignal];

    public static T Run<T>(Func<T> call)
    {
        if (OperatingSystem.IsWindows())
        {
            return call();
        }

        // Otherwise one thread could save a handler that another is about to remove.
        using Lock.Scope alone = Gate.EnterScope();
        long* stack = stackalloc long[SlotLength];
        long* actions = stackalloc long[SlotLength * Signals.Length];
        _ = Libc.sigaltstack(null, stack);
        for (int i = 0; i < Signals.Length; i++)
        {
            _ = Libc.sigaction(Signals[i], null, actions + (i * SlotLength));
        }

        try
        {
            return call();
        }
        finally
        {
            _ = Libc.sigaltstack(stack, null);
            for (int i = 0; i < Signals.Length; i++)
            {
                _ = Libc.sigaction(Signals[i], actions + (i * SlotLength), null);
            }
        }
    }
}
