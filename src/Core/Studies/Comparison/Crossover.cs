namespace FracNative;

/// <summary>Between two sizes of a <see cref="Comparison"/>, another way of solving becomes the fastest.</summary>
public sealed class Crossover
{
    private Crossover(ComparisonRun below, ComparisonRun above, double? unknowns) =>
        (Below, Above, Unknowns) = (below, above, unknowns);

    /// <summary>The fastest run at the smaller size.</summary>
    public ComparisonRun Below { get; }

    /// <summary>The fastest run at the larger size.</summary>
    public ComparisonRun Above { get; }

    /// <summary>Where their times meet, as powers of the unknowns; null unless both finished at both sizes.</summary>
    public double? Unknowns { get; }

    /// <param name="sizes">The finished runs of each size, in rising order.</param>
    internal static IEnumerable<Crossover> Along(IReadOnlyList<ComparisonRun[]> sizes)
    {
        foreach ((ComparisonRun[] small, ComparisonRun[] large) in sizes.Zip(sizes.Skip(1)))
        {
            (ComparisonRun below, ComparisonRun above) = (Fastest(small), Fastest(large));
            if (below.Series == above.Series)
            {
                continue;
            }

            double Lead(ComparisonRun fastest, ComparisonRun[] others, ComparisonRun rival) => Math.Log(
                Array.Find(others, run => run.Series == rival.Series)?.Seconds / fastest.Seconds ?? double.NaN);
            (double before, double after) = (Lead(below, small, above), Lead(above, large, below));
            (double from, double to) = (below.Statistics.UnknownCount, above.Statistics.UnknownCount);
            double unknowns = from * Math.Pow(to / from, before / (before + after));
            yield return new(below, above, double.IsFinite(unknowns) ? Math.Round(unknowns) : null);
        }
    }

    private static ComparisonRun Fastest(ComparisonRun[] runs) => runs.MinBy(run => (!run.Converged, run.Seconds))!;
}
