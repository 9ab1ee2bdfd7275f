using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The functions that are constant on each pure Neumann component and zero elsewhere. They are split off exactly,
/// because λ^β of a rounding error is not small.
/// </summary>
internal sealed class NullSpace
{
    private const int LongestRun = 256;

    // The stretches of rows that lie in one component.
    private readonly List<(int Start, int Length, int Component)> runs = [];
    private readonly Communicator ranks;
    private readonly int[] componentOfRow;
    private readonly double[] weights = [];
    private readonly double[] volumes = [];

    /// <param name="componentOfRow">The pure Neumann component that each local row lies in, or −1.</param>
    /// <param name="dimension">The number of such components on all ranks.</param>
    public NullSpace(Communicator ranks, Func<double[], double[]> mass, int[] componentOfRow, int dimension)
    {
        this.ranks = ranks;
        this.componentOfRow = dimension > 0 ? componentOfRow : [];
        Dimension = dimension;
        for (int start = 0, length; start < this.componentOfRow.Length; start += length)
        {
            ReadOnlySpan<int> next = componentOfRow.AsSpan(start, Math.Min(LongestRun, componentOfRow.Length - start));
            length = next.IndexOfAnyExcept(next[0]) is > 0 and int other ? other : next.Length;
            runs.AddRange(next[0] < 0 ? [] : [(start, length, next[0])]);
        }

        if (dimension > 0)
        {
            weights = mass(Array.ConvertAll(componentOfRow, component => component < 0 ? 0.0 : 1));
            volumes = Totals(weights);
        }
    }

    public int Dimension { get; }

    private static double[] Ones => field ??= [.. Enumerable.Repeat(1.0, LongestRun)];

    /// <summary>The component that a local row lies in, or −1.</summary>
    public int ComponentOf(int row) => componentOfRow[row];

    /// <summary>The sum of a load vector over each component: the integral of the data there.</summary>
    public double[] Totals(double[] load) => Sum(row => load[row]);

    /// <summary>Takes the mean out of a load vector, and returns that mean as a function.</summary>
    public double[] SplitLoad(double[] load)
    {
        double[] means = Means(Totals(load)), mean = new double[load.Length];
        for (int row = 0; row < componentOfRow.Length; row++)
        {
            mean[row] = componentOfRow[row] < 0 ? 0 : means[componentOfRow[row]];
            load[row] -= mean[row] * weights[row];
        }

        return mean;
    }

    /// <summary>Makes a function M-orthogonal to the null space.</summary>
    public void Remove(double[] x)
    {
        double[] means = Means(Sum(row => weights[row] * x[row]));
        for (int row = 0; row < componentOfRow.Length; row++)
        {
            x[row] -= componentOfRow[row] < 0 ? 0 : means[componentOfRow[row]];
        }
    }

    /// <summary>Takes the mean out of a load vector, and returns it for each component.</summary>
    public double[] TakeMeans(Span<double> load)
    {
        double[] means = MeansByRuns(load, weighted: false);
        foreach ((int start, int length, int component) in runs)
        {
            Vectors.AddScaled(load.Slice(start, length), -means[component], weights.AsSpan(start));
        }

        return means;
    }

    /// <summary>Shifts a function so that it has these means on the components; by default none.</summary>
    public void SetMeans(Span<double> x, double[]? wanted = null)
    {
        double[] means = MeansByRuns(x, weighted: true);
        foreach ((int start, int length, int component) in runs)
        {
            Vectors.AddScaled(x.Slice(start, length), (wanted?[component] ?? 0) - means[component], Ones);
        }
    }

    // Steps in time need means all the time, and SIMD sums them several times as fast as compensation would.
    private double[] MeansByRuns(ReadOnlySpan<double> x, bool weighted)
    {
        double[] sums = new double[Dimension];
        foreach ((int start, int length, int component) in runs)
        {
            sums[component] += Vectors.Dot(x.Slice(start, length), weighted ? weights.AsSpan(start) : Ones);
        }

        if (Dimension > 0)
        {
            ranks.Sum(sums);
        }

        return Means(sums);
    }

    private double[] Means(double[] totals)
    {
        for (int component = 0; component < totals.Length; component++)
        {
            totals[component] /= volumes[component];
        }

        return totals;
    }

    // Compensated, so that the integral is conserved to rounding on any number of rows.
    private double[] Sum(Func<int, double> term)
    {
        double[] sums = new double[Dimension], lost = new double[Dimension];
        for (int row = 0; row < componentOfRow.Length; row++)
        {
            if (componentOfRow[row] is >= 0 and int component)
            {
                double value = term(row) - lost[component], sum = sums[component] + value;
                lost[component] = sum - sums[component] - value;
                sums[component] = sum;
            }
        }

        if (Dimension > 0)
        {
            ranks.Sum(sums);
        }

        return sums;
    }
}
