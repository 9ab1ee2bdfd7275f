using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>One species, or the only unknown, at some times.</summary>
internal sealed record Unknown(
    string Name, Orders Orders, SolutionEvaluator Evaluator, Combination[] Fields,
    Outflows? Fluxes);

/// <summary>Evaluates probes of every kind, each by the cheapest way that it allows.</summary>
internal static class ProbeValues
{
    /// <summary>Collective: each probe's value at each time.</summary>
    /// <param name="repeats">Whether the same probes will be asked for many other orders.</param>
    public static double[][] Of(IReadOnlyList<Probe> probes, Unknown[] unknowns, double[] times, bool repeats = false)
    {
        string[] names = Array.ConvertAll(unknowns, unknown => unknown.Name);
        double[][] values = new double[probes.Count][];
        (var bound, int[] owners) = (new Probe[probes.Count], new int[probes.Count]);
        for (int i = 0; i < values.Length; i++)
        {
            owners[i] = Math.Max(0, Array.IndexOf(names, probes[i].Species));
            bound[i] = probes[i];
            if (probes[i].Measure is { IsOutflow: true })
            {
                (values[i], owners[i]) = (Flux(probes[i], unknowns[owners[i]], times.Length), -1);
            }
            else if (probes[i].Measure is { } measure)
            {
                Orders orders = unknowns[owners[i]].Orders;
                bound[i] = probes[i] with { Measure = measure.WithOrders(orders.Gamma, orders.Beta) };
                owners[i] = Owner(bound[i], names, unknowns[0].Evaluator) ?? owners[i];
            }
        }

        for (int a = 0; a < unknowns.Length; a++)
        {
            Probe[] own = [.. bound.Where((_, i) => owners[i] == a)];
            double[]?[] found = unknowns[a].Evaluator.Probe(own, unknowns[a].Fields, times, repeats);
            for (int i = 0, next = 0; i < values.Length; i++)
            {
                values[i] = owners[i] == a ? found[next++]! : values[i];
            }
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] ??= OfFields(bound[i], unknowns, names, times);
        }

        return values;
    }

    private static double[] Flux(Probe probe, Unknown unknown, int times) =>
        unknown.Orders.Scale == 0 ? new double[times]
        : unknown.Fluxes?.GetValueOrDefault((probe.Measure!.Kind, probe.Measure.Group!)) is { } values ? [.. values]
        : throw new InvalidInputException(
            "probes", $"the {probe.Measure} was not recorded; list it in Problem.Measures of a problem on a mesh");

    // The one species whose value a formula uses; −1 if it uses more than that, and null if none.
    private static int? Owner(Probe probe, string[] names, SolutionEvaluator evaluator)
    {
        Validation.RequireThat(evaluator.Space is not null, "probes", "need a mesh; matrices have no coordinates");
        probe.OfKnown(names, $"probes.{probe.Name}");

        // A species that does not diffuse has no conditions, and so cannot tell what the default group is.
        return probe.Measure is { IsOnBoundary: true, Group: "default" } && names.Length > 1 ? -1
            : probe.Measure!.Integrand is not ReactionField { Unknowns: [_, ..] inputs } ? null
            : inputs is [var only] ? Array.IndexOf(names, only)
            : -1;
    }

    private static double[] OfFields(Probe probe, Unknown[] unknowns, string[] names, double[] times)
    {
        double[] Field(int species, int time)
        {
            SolutionBasis basis = unknowns[species].Evaluator.Basis;
            return basis.WithGhosts(basis.Whole(unknowns[species].Fields[time], basis.Lifting.Amplitudes(times[time])));
        }

        SolutionEvaluator evaluator = (Array.Find(unknowns, each => each.Orders.Scale > 0) ?? unknowns[0]).Evaluator;
        return evaluator.Integrals(probe.Measure!.IsOnBoundary).OfFields(probe, names, times, Field);
    }
}
