using System.Runtime.InteropServices;

namespace FracNative.Interop;

/// <summary>The POSIX calls that .NET does not offer.</summary>
internal static unsafe class Libc
{
    /// <summary>SIG_IGN.</summary>
    public const nint IgnoreSignal = 1;

    /// <summary>SIGUSR1.</summary>
    public static int UserSignal => OperatingSystem.IsLinux() ? 10 : 30;

    [DllImport("libc")]
    public static extern void _exit(int status);

    [DllImport("libc")]
    public static extern int open(byte* path, int flags);

    [DllImport("libc")]
    public static extern int fsync(int descriptor);

    [DllImport("libc")]
    public static extern int close(int descriptor);

    [DllImport("libc")]
    public static extern int execv(byte* path, byte** arguments);

    [DllImport("libc")]
    public static extern int setenv(byte* name, byte* value, int overwrite);

    [DllImport("libc")]
    public static extern int unsetenv(byte* name);

    [DllImport("libc")]
    public static extern nint signal(int signal, nint handler);

    [DllImport("libc")]
    public static extern int sigaction(int signal, void* action, void* previous);

    [DllImport("libc")]
    public static extern int sigaltstack(void* stack, void* previous);
}
