using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>The eigenvalues in a range of at most a factor of 4, at the places First … First + Count − 1.</summary>
internal sealed record SpectralPanel(int First, int Count, double Low, double High)
{
    /// <summary>The eigenvalue at a position from −1 to 1, which is linear in log λ.</summary>
    public double At(double position) => Low * Math.Pow(High / Low, (position + 1) / 2);
}

/// <summary>
/// The eigenvalues, grouped by size. On each panel a function of λ is close to a short Chebyshev series in log λ, so a
/// few hundred of its values serve millions of modes.
/// </summary>
internal sealed class SpectralPanels
{
    /// <summary>So many modes of a panel are worked on at once, in the cache.</summary>
    public const int Chunk = 512;

    private const int Keys = 1025, LeastForThreads = 1 << 15;

    // By place: the mode, and its position in its panel.
    private readonly int[] order;
    private readonly double[] positions;

    public SpectralPanels(double[] values, Workers workers)
    {
        static int Key(double value) => value == 0 ? 0 : (int)(BitConverter.DoubleToInt64Bits(value) >> 53) + 1;
        int[] starts = new int[Keys + 1];
        foreach (double value in values)
        {
            starts[Key(value) + 1]++;
        }

        List<SpectralPanel> panels = [];
        for (int key = 0; key < Keys; key++)
        {
            panels.AddRange(starts[key + 1] > 0 ? [new(starts[key], starts[key + 1], 0, 0)] : []);
            starts[key + 1] += starts[key];
        }

        order = GC.AllocateUninitializedArray<int>(values.Length);
        positions = GC.AllocateUninitializedArray<double>(values.Length);
        for (int mode = 0; mode < values.Length; mode++)
        {
            int place = starts[Key(values[mode])]++;
            (order[place], positions[place]) = (mode, values[mode]);
        }

        All = [.. panels];
        ForEach(workers, index => All[index] = Place(All[index]));
        Lowest = Array.Find(All, panel => panel.Low > 0)?.Low ?? double.PositiveInfinity;
    }

    /// <summary>Writes weights for some places of a panel: <see cref="Chunk"/> entries apart for each sum.</summary>
    public delegate void Weights(int first, int length, Span<double> columns);

    /// <summary>Rising. The null space is a panel of its own.</summary>
    public SpectralPanel[] All { get; }

    /// <summary>The mode at each place.</summary>
    public ReadOnlySpan<int> Order => order;

    /// <summary>The lowest positive eigenvalue, or infinity.</summary>
    public double Lowest { get; }

    public double Highest => All[^1].High;

    public void ForEach(Workers workers, Action<int> job) =>
        (order.Length < LeastForThreads ? new Workers(1) : workers).For(All.Length, job);

    /// <summary>A vector's modes by place: only those in the null space, or only the others.</summary>
    public double[] Sorted(double[] modes, bool inNullSpace)
    {
        double[] sorted = new double[modes.Length];
        int nulls = All[0].High == 0 ? All[0].Count : 0;
        for (int place = inNullSpace ? 0 : nulls, end = inNullSpace ? nulls : sorted.Length; place < end; place++)
        {
            sorted[place] = modes[order[place]];
        }

        return sorted;
    }

    /// <summary>Σ wᵢ·Tₖ(xᵢ) over a panel for k below a limit: so many values for each of some weights.</summary>
    public double[] Moments(SpectralPanel panel, int limit, int count, Weights weights)
    {
        (double[] sums, double[] part) = (new double[limit * count], new double[limit * count]);
        double[] table = GC.AllocateUninitializedArray<double>(Chunk * (limit + 1));
        double[] columns = GC.AllocateUninitializedArray<double>(Chunk * count);
        for (int first = panel.First, end = first + panel.Count; first < end; first += Chunk)
        {
            ReadOnlySpan<double> x = positions.AsSpan(first, Math.Min(Chunk, end - first));
            table.AsSpan(0, x.Length).Fill(1);
            x.CopyTo(table.AsSpan(Chunk));
            for (int k = 2; k < limit; k++)
            {
                Recur(x, table.AsSpan((k - 1) * Chunk), table.AsSpan((k - 2) * Chunk), 0, table.AsSpan(k * Chunk));
            }

            weights(first, x.Length, columns);
            Lapack.Multiply(
                limit, count, x.Length, new(table, Chunk, transposed: true), new(columns, Chunk), part, limit);
            Vectors.AddScaled(sums, 1, part);
        }

        return sums;
    }

    /// <summary>sums += factors·Σ cₖ·Tₖ(x) at the places from some one on, by Clenshaw's recurrence.</summary>
    /// <param name="scratch">Twice as long as the sums.</param>
    public void AddSeries(
        int first, ReadOnlySpan<double> series, ReadOnlySpan<double> factors, Span<double> sums, Span<double> scratch)
    {
        ReadOnlySpan<double> x = positions.AsSpan(first, sums.Length);
        Span<double> last = scratch[..x.Length], before = scratch.Slice(x.Length, x.Length);
        last.Fill(series[^1]);
        before.Clear();
        for (int k = series.Length - 2; k > 0; k--)
        {
            Recur(x, last, before, series[k], before);
            Span<double> newest = before;
            before = last;
            last = newest;
        }

        for (int i = 0; i < x.Length; i++)
        {
            sums[i] += factors[i] * (series[0] + x[i] * last[i] - before[i]);
        }
    }

    // next = 2x·last − before + constant. Vectors of 128 bits are compiled ahead of time.
    private static void Recur(
        ReadOnlySpan<double> x, Span<double> last, Span<double> before, double constant, Span<double> next)
    {
        ReadOnlySpan<Vector128<double>> xs = MemoryMarshal.Cast<double, Vector128<double>>(x);
        Span<Vector128<double>> a = MemoryMarshal.Cast<double, Vector128<double>>(last)[..xs.Length];
        Span<Vector128<double>> b = MemoryMarshal.Cast<double, Vector128<double>>(before)[..xs.Length];
        Span<Vector128<double>> c = MemoryMarshal.Cast<double, Vector128<double>>(next)[..xs.Length];
        var constants = Vector128.Create(constant);
        for (int i = 0; i < xs.Length; i++)
        {
            c[i] = (xs[i] + xs[i]) * a[i] + (constants - b[i]);
        }

        for (int i = 2 * xs.Length; i < x.Length; i++)
        {
            next[i] = 2 * x[i] * last[i] + (constant - before[i]);
        }
    }

    // Turns a panel's eigenvalues into positions.
    private SpectralPanel Place(SpectralPanel panel)
    {
        Span<double> own = positions.AsSpan(panel.First, panel.Count);
        (double low, double high) = (own[0], own[0]);
        foreach (double value in own)
        {
            (low, high) = (value < low ? value : low, value > high ? value : high);
        }

        double scale = high > low ? 2 / Math.Log(high / low) : 0;
        foreach (ref double value in own)
        {
            value = high > low ? Math.Log(value / low) * scale - 1 : 0;
        }

        return panel with { Low = low, High = high };
    }
}
