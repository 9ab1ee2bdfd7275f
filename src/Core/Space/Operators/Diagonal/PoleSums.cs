using System.Buffers;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>
/// The matrix of rational functions Σⱼ weights[k][j·n + l]/(λ + shifts[j]), from n loads to some sums.
/// </summary>
internal sealed class PoleSums
{
    private const int Chunk = 256, ChunksOfJob = 16;

    private readonly double[] shifts;

    // The sum and the load of each entry that is not zero, and a column of weights for each.
    private readonly List<(int Sum, int Load)> entries = [];
    private readonly double[] residues;

    public PoleSums(double[] shifts, double[][] weights, int loads)
    {
        (this.shifts, residues) = (shifts, new double[shifts.Length * weights.Length * loads]);
        for (int entry = 0; entry < weights.Length * loads; entry++)
        {
            (int sum, int load) = Math.DivRem(entry, loads);
            Span<double> own = residues.AsSpan(entries.Count * shifts.Length, shifts.Length);
            for (int j = 0; j < own.Length; j++)
            {
                own[j] = weights[sum][j * loads + load];
            }

            if (Vectors.MaxAbs(own) != 0)
            {
                entries.Add((sum, load));
            }
        }
    }

    /// <summary>Writes the modes of the sums, given the eigenvalues and the modes of the loads.</summary>
    public void Apply(double[] values, Block loads, Block sums, Workers workers)
    {
        const int RowsOfJob = Chunk * ChunksOfJob;
        sums.Span.Clear();
        workers.For(entries.Count == 0 ? 0 : (values.Length + RowsOfJob - 1) / RowsOfJob, job =>
        {
            double[] poles = ArrayPool<double>.Shared.Rent(Chunk * shifts.Length);
            double[] factors = ArrayPool<double>.Shared.Rent(Chunk * entries.Count);
            for (int first = job * RowsOfJob; first < Math.Min(values.Length, (job + 1) * RowsOfJob); first += Chunk)
            {
                ReadOnlySpan<double> own = values.AsSpan(first, Math.Min(Chunk, values.Length - first));
                for (int j = 0; j < shifts.Length; j++)
                {
                    Invert(own, shifts[j], poles.AsSpan(j * Chunk, own.Length));
                }

                Lapack.Multiply(
                    own.Length, entries.Count, shifts.Length, new(poles, Chunk), new(
                        residues, shifts.Length), factors, Chunk);
                for (int entry = 0; entry < entries.Count; entry++)
                {
                    Span<double> sum = sums[entries[entry].Sum].Span.Slice(first, own.Length);
                    AddProducts(sum, factors.AsSpan(entry * Chunk), loads[entries[entry].Load].Span[first..]);
                }
            }

            ArrayPool<double>.Shared.Return(poles);
            ArrayPool<double>.Shared.Return(factors);
        });
    }

    // The null space has no part in a solve without a shift.
    private static void Invert(ReadOnlySpan<double> values, double shift, Span<double> inverses)
    {
        for (int i = 0; i < values.Length; i++)
        {
            inverses[i] = values[i] + shift is not 0 and var sum ? 1 / sum : 0;
        }
    }

    private static void AddProducts(Span<double> sums, ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += left[i] * right[i];
        }
    }
}
