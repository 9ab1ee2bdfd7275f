using FracNative.Foundation;
using FracNative.Problems;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Checks measures against those of a richer space. They usually converge faster than the L2 norm, for which the space
/// is chosen; but not a flux next to a singularity, or a formula with jumps that the mesh does not follow.
/// </summary>
internal static class MeasureComparison
{
    private const double Margin = 10;

    private static readonly Measure Volume = Measure.Integral("1");

    /// <summary>Collective: a warning for each measure that changes by much more than a relative error.</summary>
    public static WarningList Warnings(
        IReadOnlyList<Measure> measures, Solution solution, Solution reference, double error)
    {
        WarningList warnings = [];
        int[] later = [.. Enumerable.Range(0, Math.Min(solution.Snapshots.Count, reference.Snapshots.Count))
            .Where(k => solution.Snapshots[k].Time != 0)];
        if (later.Length == 0)
        {
            return warnings;
        }

        // A value that is nearly 0 is judged against a natural size, which may be dear to find.
        void Check(string name, double[] own, double[] better, Func<double[]> natural, string cause)
        {
            double Gap(int k) => Math.Abs(own[k] - better[k]);
            double peak = later.Select(k => Math.Abs(better[k])).Aggregate(double.MaxNumber);
            int[] off = Array.FindAll(later, k => Gap(k) > error * Margin * peak);
            double[] sizes = off.Length > 0 ? natural() : [];
            if (off.Where(k => Gap(k) > error * sizes[k]).Select(Gap).DefaultIfEmpty().Max() is > 0 and double change)
            {
                warnings.Add(
                    "measure_inaccurate",
                    $"The {name} is less accurate than u: another degree changes it by "
                    + Invariant($"{change / peak:0.0e+00} of its largest value. {cause}"));
            }
        }

        foreach ((Solution own, Solution rich) in solution.Unknowns.Zip(reference.Unknowns))
        {
            foreach ((string group, double[] flux) in own.Fluxes ?? [])
            {
                Check(
                    $"flux through \"{group}\"",
                    flux,
                    rich.Fluxes![group],
                    () => [.. own.Measure(Volume).Select((volume, k) => Emptying(own, k, volume))],
                    "Where two Dirichlet values meet and differ, it is infinite.");
            }
        }

        // Taken together, they share a pass over each mesh.
        Measure[] integrals = [.. measures.Where(each => each.Kind != MeasureKind.Flux).Distinct()];
        Probe[] probes = Array.ConvertAll(integrals, measure => Probe.Of(measure.Name ?? $"{measure}", measure));
        foreach ((Measure measure, double[] own, double[] better) in
            integrals.Zip(solution.Record(probes), reference.Record(probes)))
        {
            Check(
                $"{measure}",
                own,
                better,
                () => Array.ConvertAll(reference.Measure(Absolute(measure)), size => Margin * size),
                "Start from a mesh that is fine where the formula jumps or varies fast, or ask for more accuracy.");
        }

        return warnings;
    }

    private static Measure Absolute(Measure measure) =>
        new(measure.Kind, ReactionField.Absolute(measure.Integrand), measure.Group, measure.Formula);

    // The flux that would empty the body.
    private static double Emptying(Solution own, int k, double volume) => own.ErrorScales[k] * Math.Sqrt(volume)
        * (own.Snapshots[k].Time is { } time
            ? 1 / own.Orders.Kernel.ResponseScale(time)
            : own.Orders.Rate(Math.Pow(volume, -2.0 / own.Mesh!.Dimension)));
}
