using System.Diagnostics;

namespace FracNative.CApi;

/// <summary>
/// A thread for each running job, kept a while for the next. The runtime's pool is for the jobs' own workers: it would
/// make a job wait for others to end, and its stacks are smaller than a main thread's.
/// </summary>
internal static class JobThreads
{
    private const int StackBytes = 16 << 20, IdleMilliseconds = 10_000, SpinMicroseconds = 400;

    private static readonly Queue<Action> Waiting = [];
    private static readonly SemaphoreSlim Arrivals = new(0);
    private static int idle;

    /// <summary>False if the system gives no more threads.</summary>
    public static bool TryRun(Action job)
    {
        lock (Waiting)
        {
            if (idle > Waiting.Count)
            {
                Waiting.Enqueue(job);
                Arrivals.Release();
                return true;
            }
        }

        try
        {
            var first = new Queue<Action>([job]);
            new Thread(() => Serve(first), StackBytes) { IsBackground = true, Name = "fracnative" }.UnsafeStart();
            return true;
        }
        catch (Exception failure) when (failure is OutOfMemoryException or ThreadStartException)
        {
            return false;
        }
    }

    /// <summary>Stays awake a moment for a condition, since waking a thread costs a fair part of a small job.</summary>
    public static void Spin(Func<bool> isOver)
    {
        long start = Stopwatch.GetTimestamp();
        while (!isOver() && Stopwatch.GetElapsedTime(start).TotalMicroseconds < SpinMicroseconds)
        {
            Thread.Yield();
        }
    }

    // Jobs come in queues, so that no variable keeps a finished one alive.
    private static void Serve(Queue<Action> own)
    {
        do
        {
            own.Dequeue()();
        }
        while (TakeNext(own));
    }

    private static bool TakeNext(Queue<Action> own)
    {
        lock (Waiting)
        {
            idle++;
        }

        Spin(() => Arrivals.CurrentCount > 0);
        bool arrived = Arrivals.Wait(IdleMilliseconds);
        lock (Waiting)
        {
            idle--;
            if (arrived || Arrivals.Wait(0))
            {
                own.Enqueue(Waiting.Dequeue());
            }

            return own.Count > 0;
        }
    }
}
