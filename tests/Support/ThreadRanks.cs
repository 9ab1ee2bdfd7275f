using FracNative.Foundation;

namespace FracNative.Tests;

/// <summary>Ranks that are threads of this process, for what needs no PETSc.</summary>
internal sealed class ThreadRanks(int rank, double[][][] shared, Barrier barrier) : Communicator
{
    public override int Rank => rank;

    public override int Size => shared.Length;

    /// <summary>What each rank returns.</summary>
    public static T[] Run<T>(int count, Func<Communicator, T> job)
    {
        double[][][] shared = new double[count][][];
        using var barrier = new Barrier(count);
        return Task.WhenAll(Enumerable.Range(0, count).Select(rank => Task.Factory.StartNew(
            () => job(new ThreadRanks(rank, shared, barrier)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default))).GetAwaiter().GetResult();
    }

    public override void Sum(Span<double> values) => Reduce(values, Enumerable.Sum);

    public override void Max(Span<double> values) => Reduce(values, Enumerable.Max);

    public override void Exchange(
        ReadOnlySpan<double> sent, ReadOnlySpan<int> sentCounts, Span<double> received,
        ReadOnlySpan<int> receivedCounts)
    {
        shared[rank] = new double[Size][];
        for (int other = 0, next = 0; other < Size; next += sentCounts[other++])
        {
            shared[rank][other] = sent.Slice(next, sentCounts[other]).ToArray();
        }

        Meet();
        for (int other = 0, next = 0; other < Size; next += receivedCounts[other++])
        {
            Assert.That(shared[other][rank], Has.Length.EqualTo(receivedCounts[other]));
            shared[other][rank].CopyTo(received[next..]);
        }

        Meet();
    }

    private void Reduce(Span<double> values, Func<IEnumerable<double>, double> combine)
    {
        shared[rank] = [values.ToArray()];
        Meet();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = combine(shared.Select(part => part[0][i]));
        }

        Meet();
    }

    private void Meet()
    {
        if (!barrier.SignalAndWait(TimeSpan.FromMinutes(1)))
        {
            throw new InvalidOperationException("The ranks took different decisions.");
        }
    }
}
