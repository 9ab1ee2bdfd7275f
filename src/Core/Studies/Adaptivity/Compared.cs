using FracNative.Foundation;

namespace FracNative.Studies;

/// <summary>A solution and its reference, with their relative distance at each output time.</summary>
internal sealed class Compared
{
    /// <summary>Collective.</summary>
    /// <param name="traces">Whether the comparison is to note where they differ.</param>
    public Compared(Solution solution, Solution reference, ISpaceComparison comparison, bool traces, Workers workers)
    {
        (Solution, Reference, IsTraced) = (solution, reference, traces);
        IReadOnlyList<Snapshot> all = solution.Snapshots;

        // Where the reference has blown up sooner, nothing of the solution is known to be right.
        int common = Math.Min(all.Count, reference.Snapshots.Count);
        Distances = [.. all.Select((_, k) => k < common ? 0.0 : 1)];
        ReferenceErrors = [.. all.Select((_, k) => k < common ? reference.Snapshots[k].ErrorEstimate : 0)];

        // The projection of the initial data is not what the space is chosen for.
        int start = common > 0 && all[0].Time == 0 ? 1 : 0;
        Around = new double[solution.Unknowns.Count][][];
        foreach ((int a, (Solution own, Solution rich)) in solution.Unknowns.Zip(reference.Unknowns).Index())
        {
            List<double[]> inCells = [];
            foreach ((int first, int count) in ((int, int)[])[(0, start), (start, common - start)])
            {
                (double[], double[]) last = default;
                (double[], double[]) Pair(int i) =>
                    last = Scaled(own, rich, first + i, comparison.HoldsPairs ? default : last);
                double[] squares = comparison.Squares(count, Pair, traces && first == start, workers, inCells);
                for (int i = 0; i < count; i++)
                {
                    Distances[first + i] = Math.Max(Distances[first + i], Math.Sqrt(squares[i]));
                }
            }

            double[] Roots(double[] row, int k) => Array.ConvertAll(row, each => Unit(own, rich, k) * Math.Sqrt(each));
            Around[a] = [.. inCells.Select(Roots)];
        }
    }

    public Solution Solution { get; }

    public Solution Reference { get; }

    /// <summary>Whether the space is chosen for these orders and times.</summary>
    public bool IsTraced { get; }

    public double[] Distances { get; }

    /// <summary>The method's estimate for the reference.</summary>
    public double[] ReferenceErrors { get; }

    /// <inheritdoc cref="ProbeComparison.Around"/>
    public double[][][] Around { get; }

    /// <summary>Null if none is watched.</summary>
    public ProbeComparison? Probes { get; set; }

    /// <summary>What the method left in the reference, if that is more than its tolerance.</summary>
    public double Missed(int k) => ReferenceErrors[k] > Reference.Tolerance ? ReferenceErrors[k] : 0;

    private static double Unit(Solution solution, Solution reference, int k) =>
        reference.ErrorScales[k] > 0 ? reference.ErrorScales[k] : solution.ErrorScales[k];

    private static (double[], double[]) Scaled(
        Solution solution, Solution reference, int k, (double[]? Own, double[]? Reference) buffers)
    {
        double unit = Unit(solution, reference, k) is > 0 and var scale ? scale : double.PositiveInfinity;
        return (solution.Nodal(k, buffers.Own, unit), reference.Nodal(k, buffers.Reference, unit));
    }
}
