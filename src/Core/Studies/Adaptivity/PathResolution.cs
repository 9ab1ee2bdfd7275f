using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Finds where a space has failed to resolve a front. Two spaces that both pin a front to a cell, or both ripple ahead
/// of it, agree. So on each segment the modes have to decay at every time, unless the nodes there are closer than the
/// width ℓ = √D·(K/g)^(1/2β) at which diffusion balances the growth rate g. Below that, diffusion rules, and the
/// difference of two spaces is as good an estimate as in a linear problem.
/// </summary>
internal sealed class PathResolution
{
    // The highest modes allowed, over the range of the species, in a run of tens of folds.
    private const double UsualTail = 0.02;

    // The nodes' spacing, over ℓ, that resolves any front.
    private const double LargestSpacing = 0.7;

    // A species that varies by less than this share of its size has only small disturbances.
    private const double LeastRange = 1e-3;

    // A front moves by at most 2ℓ a fold. It cannot hide that if the nodes are this much further apart.
    private const double SpacingOverReach = 16;

    private readonly Func<double, double> width;

    /// <summary>Collective.</summary>
    /// <param name="width">ℓ for a rate.</param>
    /// <param name="slack">The factor by which the limits may be exceeded.</param>
    public PathResolution(SolutionPath path, Func<double, double> width, double slack)
    {
        (Path, this.width, Segments) = (path, width, new Segments(path.Space));
        int count = Segments.Degrees.Length;
        (Excesses, Widths, IsSteep) = (new double[count], new double[count], new bool[count]);

        // What holds a front back goes as the square of the tail, and has more effect the longer the front runs.
        double folds = path.Folds, root = Math.Sqrt(Math.Max(folds, 4));
        double allowed = slack * Math.Clamp(UsualTail, 0.1 / root, 0.2 / root);
        Spacing = Math.Min(LargestSpacing, 5 / Math.Log(Math.Max(folds, 2)));
        double reach = 2 * Math.Pow(folds, path.Orders.Max(each => Math.Max(1, 0.5 / each.Beta)));
        double SpacingOf(int segment) => Segments.Lengths[segment] / Segments.Degrees[segment];
        foreach ((int k, PathSample sample) in path.Samples.Index())
        {
            double layer = width(sample.Rate), front = folds >= 1 ? width(sample.Growth) : double.PositiveInfinity;
            int[] coarse = [.. Enumerable.Range(0, count)
                .Where(i => Segments.Degrees[i] > 1 && SpacingOf(i) > Math.Sqrt(slack) * Spacing * layer)];
            for (int a = 0; a < path.Orders.Length && coarse.Length > 0; a++)
            {
                double[] values = path.Nodal(a, k);
                Interval range = Segments.Range(values);
                Varies |= range.Width > 1e-10 * range.Magnitude;
                double limit = allowed * Math.Max(range.Width, LeastRange * range.Magnitude);
                double[] tails = Segments.Tails(values, coarse);
                foreach ((int i, double tail) in coarse.Zip(tails).Where(each => each.Second > limit))
                {
                    IsSteep[i] = true;
                    if (SpacingOf(i) > Math.Sqrt(slack) * Spacing * front
                        && (path.StoppedAt is not null || SpacingOf(i) < SpacingOverReach * reach * front))
                    {
                        (From, Widths[i]) = (Math.Min(From, sample.Time), Excesses[i] > 0 ? Widths[i] : front);
                        Excesses[i] = Math.Max(Excesses[i], tail / limit);
                    }
                }
            }
        }
    }

    public SolutionPath Path { get; }

    public Segments Segments { get; }

    /// <summary>The first time at which a front was not resolved; infinite if all were.</summary>
    public double From { get; } = double.PositiveInfinity;

    /// <summary>For each segment that has failed, its largest tail over the one allowed; 0 for the others.</summary>
    public double[] Excesses { get; }

    /// <summary>For each segment that has failed, ℓ at its first failure.</summary>
    public double[] Widths { get; }

    /// <summary>For each segment, whether it has missed a layer of the reactions, even one of decay.</summary>
    public bool[] IsSteep { get; }

    /// <summary>The nodes' spacing, over ℓ, that resolves any front on this path.</summary>
    public double Spacing { get; }

    /// <summary>Whether some species was not uniform while some nodes were further apart than that.</summary>
    public bool Varies { get; }

    /// <summary>ℓ of the first failure, or else of the fastest growth but for a blow-up's.</summary>
    public double FrontWidth => double.IsFinite(From) ? Widths.Max() : width(Path.UsualGrowth);
}
