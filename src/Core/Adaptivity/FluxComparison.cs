using static System.FormattableString;

namespace FracNative.Adaptivity;

/// <summary>
/// Checks the fluxes against those of a richer space. They usually converge faster than the L2 norm, for which the
/// space is chosen, but not next to a singularity on the boundary.
/// </summary>
internal static class FluxComparison
{
    private const double Margin = 10;

    private static readonly Measure Volume = Measure.Integral("1");

    /// <summary>Collective: a warning for each flux that changes by much more than a relative error.</summary>
    public static List<string> Warnings(Solution solution, Solution reference, double error)
    {
        List<string> warnings = [];
        foreach ((Solution own, Solution rich) in solution.Unknowns.Zip(reference.Unknowns))
        {
            int[] later = [.. Enumerable.Range(0, Math.Min(own.Snapshots.Count, rich.Snapshots.Count))
                .Where(k => own.Snapshots[k].Time != 0)];
            foreach ((string group, double[] flux) in later.Length > 0 ? own.Fluxes ?? [] : [])
            {
                double[] better = rich.Fluxes![group];
                double peak = later.Max(k => Math.Abs(better[k])), volume = own.Measure(Volume)[0];
                double change = later.Select(k => Math.Abs(flux[k] - better[k]))
                    .Where((gap, i) => gap > error * Math.Max(Margin * peak, Natural(own, later[i], volume)))
                    .DefaultIfEmpty().Max();
                warnings.AddRange(change == 0 ? [] :
                [
                    Invariant($"The flux through \"{group}\" is less accurate than u: a richer space changes it by ")
                    + Invariant($"{change / peak:0.0e+00} of its largest value. Where two Dirichlet values meet and ")
                    + "differ, it is infinite.",
                ]);
            }
        }

        return warnings;
    }

    // The flux that would empty the body, against which one that is nearly 0 is judged.
    private static double Natural(Solution own, int k, double volume) => own.ErrorScales[k] * Math.Sqrt(volume)
        * (own.Snapshots[k].Time is { } time
            ? 1 / own.Orders.Kernel.Reach(time)
            : own.Orders.Rate(Math.Pow(volume, -2.0 / own.Space!.Mesh.Dimension)));
}
