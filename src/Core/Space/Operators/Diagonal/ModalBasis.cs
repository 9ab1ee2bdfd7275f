using System.Buffers;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// For each of some vectors v, the functions Tₖ(L)v on each panel of the spectrum, for k below the panel's size. Where
/// that size is the panel's number of modes, they are v's parts in the single modes instead. None is stored.
/// </summary>
/// <param name="modes">The modes of each v, by place.</param>
/// <param name="sizes">One for each panel.</param>
internal sealed class ModalBasis(
    Eigenbasis basis, SpectralPanels panels, double[][] modes, int[] sizes, Workers workers) : IBasis
{
    private const int Chunk = SpectralPanels.Chunk;

    /// <summary>Where each panel's functions start among those of one vector, followed by their number.</summary>
    public int[] Starts { get; } = RunningSums(sizes);

    public int[] Sizes => sizes;

    public int Count => modes.Length * Starts[^1];

    public IReadOnlyList<double[]>? Stored => null;

    public bool IsExactOn(int panel) => sizes[panel] == panels.All[panel].Count;

    /// <summary>The eigenvalues at which a function is needed: Chebyshev points, or those of the modes.</summary>
    public double[] Nodes()
    {
        double[] nodes = new double[Starts[^1]];
        for (int p = 0; p < sizes.Length; p++)
        {
            for (int j = 0; j < sizes[p]; j++)
            {
                nodes[Starts[p] + j] = IsExactOn(p)
                    ? basis.Values[panels.Order[panels.All[p].First + j]]
                    : panels.All[p].At(-double.CosPi((j + 0.5) / sizes[p]));
            }
        }

        return nodes;
    }

    public void AddCombination(double[] target, int first, double[] weights)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first, 0);
        if (Vectors.MaxAbs(weights) == 0)
        {
            return;
        }

        int rows = basis.Values.Length;
        (double[] sum, double[] field) = (ArrayPool<double>.Shared.Rent(rows), ArrayPool<double>.Shared.Rent(rows));
        panels.ForEach(workers, p => Combine(p, weights, sum));
        basis.ToNodes(new Block(sum, 0, rows, 1), new Block(field, 0, rows, 1), workers);
        Vectors.AddScaled(target.AsSpan(0, rows), 1, field);
        ArrayPool<double>.Shared.Return(sum);
        ArrayPool<double>.Shared.Return(field);
    }

    public void Products(double[][] loads, int first, double[][] products)
    {
        int rows = basis.Values.Length;
        double[] load = ArrayPool<double>.Shared.Rent(rows);
        for (int i = 0; i < loads.Length && modes.Length > 0; i++)
        {
            basis.ToModes(new Block(loads[i], 0, rows, 1), new Block(load, 0, rows, 1), workers);
            panels.ForEach(workers, p => Test(p, load, products[i]));
        }

        ArrayPool<double>.Shared.Return(load);
    }

    private static int[] RunningSums(int[] counts)
    {
        int[] sums = new int[counts.Length + 1];
        for (int i = 0; i < counts.Length; i++)
        {
            sums[i + 1] = sums[i] + counts[i];
        }

        return sums;
    }

    // Writes the modes of a combination that lie in a panel.
    private void Combine(int p, double[] weights, double[] result)
    {
        SpectralPanel panel = panels.All[p];
        double[] scratch = new double[3 * Math.Min(Chunk, panel.Count)];
        for (int done = 0; done < panel.Count; done += Chunk)
        {
            int first = panel.First + done;
            Span<double> sums = scratch.AsSpan(0, Math.Min(Chunk, panel.Count - done));
            sums.Clear();
            for (int term = 0; term < modes.Length; term++)
            {
                ReadOnlySpan<double> own = weights.AsSpan(term * Starts[^1] + Starts[p], sizes[p]);
                ReadOnlySpan<double> v = modes[term].AsSpan(first);
                for (int i = 0; IsExactOn(p) && i < sums.Length; i++)
                {
                    sums[i] += own[done + i] * v[i];
                }

                if (!IsExactOn(p) && Vectors.MaxAbs(own) != 0)
                {
                    panels.AddSeries(first, own, v, sums, scratch.AsSpan(sums.Length));
                }
            }

            ReadOnlySpan<int> order = panels.Order.Slice(first, sums.Length);
            for (int i = 0; i < order.Length; i++)
            {
                result[order[i]] = sums[i];
            }
        }
    }

    // Writes the products of a load, by its modes, with a panel's functions.
    private void Test(int p, double[] load, double[] products)
    {
        void Weigh(int first, int length, Span<double> columns, int step)
        {
            ReadOnlySpan<int> order = panels.Order.Slice(first, length);
            for (int term = 0; term < modes.Length; term++)
            {
                ReadOnlySpan<double> v = modes[term].AsSpan(first, length);
                for (int i = 0; i < order.Length; i++)
                {
                    columns[term * step + i] = v[i] * load[order[i]];
                }
            }
        }

        SpectralPanel panel = panels.All[p];
        if (IsExactOn(p))
        {
            Weigh(panel.First, panel.Count, products.AsSpan(Starts[p]), Starts[^1]);
            return;
        }

        double[] moments = panels.Moments(
            panel, sizes[p], modes.Length, (first, length, columns) => Weigh(first, length, columns, Chunk));
        for (int term = 0; term < modes.Length; term++)
        {
            moments.AsSpan(term * sizes[p], sizes[p]).CopyTo(products.AsSpan(term * Starts[^1] + Starts[p]));
        }
    }
}
