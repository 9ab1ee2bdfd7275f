using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace FracNative.CApi;

/// <summary>The functions of libfracnative.h. An exception that left one would end the host's process.</summary>
internal static unsafe class Exports
{
    private static readonly ConcurrentDictionary<long, Job> Jobs = [];
    private static long lastHandle;

    [UnmanagedCallersOnly(EntryPoint = "fracnative_start")]
    public static long Start(
        long target, byte* operation, byte* arguments, CArray* arrays, int arrayCount, nint callback, nint context)
    {
        var job = new Job(new HostCallback(callback, context));
        try
        {
            string name = Marshal.PtrToStringUTF8((nint)operation) ?? "";
            var given = Arguments.Parse(
                MemoryMarshal.CreateReadOnlySpanFromNullTerminated(arguments),
                new ReadOnlySpan<CArray>(arrays, arrays is null ? 0 : Math.Max(0, arrayCount)));
            Job? owner = target == 0 ? null : Jobs.GetValueOrDefault(target) ?? throw Job.NoTarget();
            job.Prepare(owner, LibraryTarget.Instance, name, given);
        }
        catch (Exception failure)
        {
            job.Refuse(failure);
        }

        long handle = Interlocked.Increment(ref lastHandle);
        Jobs[handle] = job;
        return handle;
    }

    [UnmanagedCallersOnly(EntryPoint = "fracnative_wait")]
    public static int Wait(long job, double seconds) =>
        (int)(Jobs.GetValueOrDefault(job)?.Wait(seconds) ?? Status.BadInput);

    [UnmanagedCallersOnly(EntryPoint = "fracnative_answer")]
    public static nint Answer(long job) => Jobs.GetValueOrDefault(job)?.Text() ?? 0;

    [UnmanagedCallersOnly(EntryPoint = "fracnative_answer_array")]
    public static int AnswerArray(long job, int index, CArray* array)
    {
        if (array is null || Jobs.GetValueOrDefault(job)?.ArrayAt(index) is not { } found)
        {
            return (int)Status.BadInput;
        }

        *array = found;
        return (int)Status.Done;
    }

    [UnmanagedCallersOnly(EntryPoint = "fracnative_cancel")]
    public static void Cancel(long job) => Jobs.GetValueOrDefault(job)?.Cancel();

    [UnmanagedCallersOnly(EntryPoint = "fracnative_free")]
    public static void Free(long job)
    {
        if (Jobs.TryRemove(job, out Job? freed))
        {
            freed.Free();
        }
    }
}
