using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Finds the <see cref="Extremes"/> of many fields without forming them all, which could cost as much as the solve.
/// With u(t) ≈ Σ cⱼ(t)·mⱼ in a few modes, and each mⱼ within midⱼ ± radⱼ on a block of rows, u(t) lies within Σ cⱼ·midⱼ
/// ± Σ |cⱼ|·radⱼ there. The block is formed only at the times when that could beat the extremes so far.
/// </summary>
/// <param name="amplitudes">The amplitudes of the lifting's parts at each time.</param>
internal sealed class ModeScan(SolutionBasis basis, double[][] amplitudes)
{
    private const int Lanes = 8, BlocksPerTile = 16, MaxJobs = 8;

    // With up to this many times, each field is a mode of its own.
    private const int FewTimes = 32;

    private static int BlockRows => Lanes * Vector<double>.Count;

    /// <param name="tolerance">The relative error allowed in expanding each field in the modes.</param>
    /// <param name="greatest">The running max(−u) and max(u), interleaved by time.</param>
    public void Run(Combination[] fields, double tolerance, double[] greatest)
    {
        // The lifting's parts are modes as they are. Without weights, each mode is the field at one time.
        double[][] vectors = [.. basis.Vectors.Stored!, .. basis.Lifting.Parts.Select(part => part.Interior)];
        double[][] modes = [.. fields.Select((field, k) => (double[])[.. field.Weights, .. amplitudes[k]])];
        ModeWeights? weights = null;
        if (fields.Length > FewTimes)
        {
            List<double[]> own = Modes(fields, tolerance);
            weights = new([.. fields.Select((field, k) =>
                (double[])[.. own.Select(mode => Vectors.Dot(mode, field.Weights)), .. amplitudes[k]])]);
            modes =
            [
                .. own,
                .. basis.Lifting.Parts.Select((_, j) => (double[])[.. new double[basis.Vectors.Count + j], 1]),
            ];
        }

        // Each job visits tiles from all over the mesh, so that it soon knows values that are hard to beat.
        int tiles = (basis.Space.Rows - 1) / (BlocksPerTile * BlockRows) + 1;
        int jobs = Math.Min(Math.Min(MaxJobs, basis.Space.Workers.Count), tiles);
        int[] order = [.. Enumerable.Range(0, tiles).OrderByDescending(tile => BitOperations.TrailingZeroCount(tile))];
        double[][] found = new double[jobs][];
        basis.Space.Workers.For(jobs, job =>
        {
            found[job] = [.. greatest];
            double[] tile = new double[BlocksPerTile * vectors.Length * BlockRows];
            double[] values = new double[modes.Length * BlockRows];
            double[] work = new double[2 * (weights?.Padded ?? 0) + BlockRows];
            for (int i = job; i < tiles; i += jobs)
            {
                for (int block = 0, blocks = Copy(vectors, order[i], tile); block < blocks; block++)
                {
                    ReadOnlySpan<double> own = tile.AsSpan(block * vectors.Length * BlockRows);
                    for (int mode = 0; mode < modes.Length; mode++)
                    {
                        Combine(own, modes[mode], values.AsSpan(mode * BlockRows));
                    }

                    ScanBlock(values, weights, work, found[job]);
                }
            }
        });
        for (int i = 0; i < greatest.Length; i++)
        {
            greatest[i] = found.Max(own => own[i]);
        }
    }

    // Gram–Schmidt with pivoting: orthonormal modes that span each field's weights to a relative tolerance.
    private static List<double[]> Modes(Combination[] fields, double tolerance)
    {
        double[][] residuals = Array.ConvertAll(fields, field =>
        {
            double norm = Vectors.Norm(field.Weights);
            return Array.ConvertAll(field.Weights, weight => norm > 0 ? weight / norm : 0);
        });
        List<double[]> modes = [];
        while (modes.Count < residuals[0].Length && residuals.MaxBy(each => Vectors.Dot(each, each)) is { } worst
            && Vectors.Norm(worst) > tolerance)
        {
            double[] mode = [.. worst];
            modes.ForEach(earlier => Vectors.AddScaled(mode, -Vectors.Dot(mode, earlier), earlier));
            Vectors.Scale(mode, 1 / Vectors.Norm(mode));
            Array.ForEach(residuals, residual => Vectors.AddScaled(residual, -Vectors.Dot(residual, mode), mode));
            modes.Add(mode);
        }

        return modes;
    }

    // sum = Σ weights[j]·(block j), with the sum held in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(ReadOnlySpan<double> blocks, ReadOnlySpan<double> weights, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(blocks);
        Vector<double> a = default, b = default, c = default, d = default;
        Vector<double> e = default, f = default, g = default, h = default;
        for (int j = 0; j < weights.Length; j++)
        {
            ReadOnlySpan<Vector<double>> x = all.Slice(j * Lanes, Lanes);
            var w = new Vector<double>(weights[j]);
            (a, b, c, d) = (a + w * x[0], b + w * x[1], c + w * x[2], d + w * x[3]);
            (e, f, g, h) = (e + w * x[4], f + w * x[5], g + w * x[6], h + w * x[7]);
        }

        Span<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(sum);
        (y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]) = (a, b, c, d, e, f, g, h);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Low, double High) Range(ReadOnlySpan<double> block)
    {
        ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(block[..BlockRows]);
        (Vector<double> lows, Vector<double> highs) = (x[0], x[0]);
        foreach (Vector<double> lane in x)
        {
            (lows, highs) = (Vector.MinNative(lows, lane), Vector.MaxNative(highs, lane));
        }

        (double low, double high) = (lows[0], highs[0]);
        for (int i = 1; i < Vector<double>.Count; i++)
        {
            (low, high) = (double.MinNative(low, lows[i]), double.MaxNative(high, highs[i]));
        }

        return (low, high);
    }

    private static void Widen(double[] greatest, int time, (double Low, double High) range)
    {
        greatest[2 * time] = Math.Max(greatest[2 * time], -range.Low);
        greatest[2 * time + 1] = Math.Max(greatest[2 * time + 1], range.High);
    }

    // Copies a tile's rows, by block and then by vector, repeating the last row as padding. Returns the block count.
    private int Copy(double[][] vectors, int index, double[] tile)
    {
        int first = index * BlocksPerTile * BlockRows;
        int rows = Math.Min(BlocksPerTile * BlockRows, basis.Space.Rows - first), blocks = (rows - 1) / BlockRows + 1;
        for (int j = 0; j < vectors.Length; j++)
        {
            for (int block = 0; block < blocks; block++)
            {
                Span<double> target = tile.AsSpan((block * vectors.Length + j) * BlockRows, BlockRows);
                int count = Math.Min(BlockRows, rows - block * BlockRows);
                vectors[j].AsSpan(first + block * BlockRows, count).CopyTo(target);
                target[count..].Fill(target[count - 1]);
            }
        }

        return blocks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScanBlock(double[] modes, ModeWeights? weights, double[] work, double[] greatest)
    {
        int count = modes.Length / BlockRows;
        if (weights is null)
        {
            for (int k = 0; k < count; k++)
            {
                Widen(greatest, k, Range(modes.AsSpan(k * BlockRows)));
            }

            return;
        }

        Span<double> middles = stackalloc double[count], radii = stackalloc double[count];
        for (int mode = 0; mode < count; mode++)
        {
            (double low, double high) = Range(modes.AsSpan(mode * BlockRows));
            (middles[mode], radii[mode]) = ((high + low) / 2, (high - low) / 2);
        }

        Span<double> middle = work.AsSpan(0, weights.Padded), radius = work.AsSpan(weights.Padded, weights.Padded);
        for (int k = 0; k < weights.Padded; k += BlockRows)
        {
            Combine(weights.Signed.AsSpan(k * count), middles, middle[k..]);
            Combine(weights.Absolute.AsSpan(k * count), radii, radius[k..]);
        }

        Span<double> field = work.AsSpan(2 * weights.Padded);
        for (int k = 0; k < weights.ByTime.Length; k++)
        {
            if (radius[k] - middle[k] > greatest[2 * k] || radius[k] + middle[k] > greatest[2 * k + 1])
            {
                Combine(modes, weights.ByTime[k], field);
                Widen(greatest, k, Range(field));
            }
        }
    }

    /// <summary>The weight of each mode at each time, and the same in blocks of times.</summary>
    private sealed class ModeWeights
    {
        public ModeWeights(double[][] byTime)
        {
            int modes = byTime[0].Length;
            (ByTime, Padded) = (byTime, (byTime.Length + BlockRows - 1) / BlockRows * BlockRows);
            Signed = new double[Padded * modes];
            for (int k = 0; k < byTime.Length; k++)
            {
                for (int mode = 0; mode < modes; mode++)
                {
                    Signed[(k / BlockRows * modes + mode) * BlockRows + k % BlockRows] = byTime[k][mode];
                }
            }

            Absolute = Array.ConvertAll(Signed, Math.Abs);
        }

        public double[][] ByTime { get; }

        /// <summary>The number of times, rounded up to whole blocks.</summary>
        public int Padded { get; }

        public double[] Signed { get; }

        public double[] Absolute { get; }
    }
}
