using System.Runtime.ExceptionServices;

namespace FracNative.Foundation;

/// <summary>The threads that one run may use, and its cancellation.</summary>
internal sealed class Workers(int count, CancellationToken cancellation = default)
{
    public int Count => count;

    public CancellationToken Cancellation { get; set; } = cancellation;

    /// <summary>Runs the jobs 0 … <paramref name="jobs"/> − 1. A failure surfaces as itself, not wrapped.</summary>
    public void For(int jobs, Action<int> job)
    {
        if (count > 1 && jobs > 1)
        {
            InParallel(jobs, job);
            return;
        }

        for (int i = 0; i < jobs; i++)
        {
            Cancellation.ThrowIfCancellationRequested();
            job(i);
        }
    }

    /// <summary>Covers 0 … <paramref name="length"/> − 1 by one range per thread, or fewer when it is short.</summary>
    /// <param name="weight">The work of an item, over that of a short row of a matrix.</param>
    public void ForRanges(int length, Action<int, int> range, int weight = 1)
    {
        const int MinLengthPerThread = 8192;
        int parts = (int)Math.Clamp((long)length * weight / MinLengthPerThread, 1, count);
        For(parts, part => range((int)((long)length * part / parts), (int)((long)length * (part + 1) / parts)));
    }

    /// <summary>
    /// A zeroed array for all threads to add to. It is written first, since a fresh page that is read first faults
    /// twice, and the second fault interrupts the other threads.
    /// </summary>
    public double[] Zeros(int length)
    {
        double[] zeros = GC.AllocateUninitializedArray<double>(length);
        ForRanges(length, (from, to) => zeros.AsSpan(from, to - from).Clear());
        return zeros;
    }

    // The caller works too, and waits only for jobs that have started, so nested calls cannot starve. This loads
    // faster than Parallel.For, which counts in a tiny run.
    private void InParallel(int jobs, Action<int> job)
    {
        int next = -1;
        Exception? failure = null;
        var unfinished = new CountdownEvent(jobs);

        void Work(object? state)
        {
            for (int i; (i = Interlocked.Increment(ref next)) < jobs; unfinished.Signal())
            {
                try
                {
                    Cancellation.ThrowIfCancellationRequested();
                    if (Volatile.Read(ref failure) is null)
                    {
                        job(i);
                    }
                }
                catch (Exception exception)
                {
                    Interlocked.CompareExchange(ref failure, exception, null);
                }
            }
        }

        for (int helper = 1; helper < Math.Min(count, jobs); helper++)
        {
            ThreadPool.QueueUserWorkItem(Work);
        }

        Work(null);
        unfinished.Wait(CancellationToken.None);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
