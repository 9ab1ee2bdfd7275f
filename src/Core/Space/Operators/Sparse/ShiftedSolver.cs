using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>A back end's solver for one shift, with its solves counted and open to cancellation.</summary>
internal sealed class ShiftedSolver<T>(IShiftedSolver<T> inner, Complex shift, SolveCounts counts, Workers workers)
    : IDisposable
{
    /// <summary>Solves for so many loads, one after another in the span; at once where the back end can.</summary>
    public void Solve(ReadOnlySpan<T> loads, Span<T> solutions, double tolerance, int count = 1)
    {
        int calls = inner is IBlockSolver ? 1 : count, length = loads.Length / calls;
        for (int k = 0; k < calls; k++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            int taken = inner.Solve(loads.Slice(k * length, length), solutions.Slice(k * length, length), tolerance);
            Interlocked.Add(ref counts.Iterations, taken);
        }

        Interlocked.Add(ref counts.Solves, count);
        if ((inner as IDescribedSolver)?.Description is { } description)
        {
            counts.Note(description, shift);
        }
    }

    public void Dispose() => inner.Dispose();
}
