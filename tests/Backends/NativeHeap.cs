using System.Runtime.InteropServices;

namespace FracNative.Tests.Backends;

/// <summary>glibc's account of malloc, which is far finer than the size of the process.</summary>
internal static class NativeHeap
{
    public static double BytesInUse()
    {
        Statistics heap = mallinfo2();
        return (double)heap.Mapped + heap.Allocated;
    }

    [DllImport("libc.so.6")]
    private static extern Statistics mallinfo2();

    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private struct Statistics
    {
        [FieldOffset(32)]
        public ulong Mapped;

        [FieldOffset(56)]
        public ulong Allocated;
    }
}
