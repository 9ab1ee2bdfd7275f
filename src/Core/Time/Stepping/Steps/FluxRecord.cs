using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// What the steps contribute to the fluxes at the output times: (f, ψ) − (c·D w, ψ), where D includes the decay. D w is
/// interpolated between the stages, since K·L^β w would magnify the errors of the steps.
/// </summary>
internal sealed class FluxRecord(FractionalOperators[] species, double[] times)
{
    // By species, functional and output time.
    private readonly double[][][] values =
        Array.ConvertAll(species, each => Blocks.New(each.Equation.Data.Fluxes?.Loads.Length ?? 0, times.Length));

    public IEnumerable<double[]> State => values.SelectMany(block => block);

    /// <summary>A species' fluxes at the first output times; null if it records none.</summary>
    public Dictionary<string, double[]>? Of(int a, int done) => species[a].Equation.Data.Fluxes?.At(
        species[a].Equation.Data.Times[..done])(
        species[a].Equation.Orders, Array.ConvertAll(values[a], own => own[..done]));

    /// <summary>Records some outputs, which lie in the step in hand or at t = 0.</summary>
    public void Record(Trajectory path, double start, double end, int first, int last)
    {
        if (first == last || !State.Any())
        {
            return;
        }

        double[][][] rates = [.. species.Select((_, a) => end > start ? TestedRates(path, a, end - start) : [])];
        for (int output = first; output < last; output++)
        {
            double fraction = end > start ? (times[output] - start) / (end - start) : 0;
            Block[] fields = [.. species.Select((each, a) =>
                each.Equation.Whole(path.At(a, fraction, new double[each.Equation.Rows]), times[output]))];
            double time = end > start ? TimePoints.Inside(times[output], start, end) : 0;
            SpeciesEquation any = species[0].Equation;
            double[][] loads = Blocks.New(species.Length, any.AllDofs.Rows);
            any.Reactions.Assemble([new ReactionSample(time, fields, loads.Columns())], [], any.Node);
            double[] weights = [.. path.Rule.Nodes.Select(node => path.Rule.Nodes.Where(other => other != node)
                .Aggregate(1.0, (product, other) => product * (fraction - other) / (node - other)))];
            foreach (int a in Enumerable.Range(0, species.Length).Where(a => values[a].Length > 0))
            {
                double[] tested = TestedLoad(path, a, loads[a], atStart: end == start);
                for (int i = 0; i < tested.Length; i++)
                {
                    values[a][i][output] = tested[i] - (end > start ? Vectors.Dot(weights, rates[a][i]) : 0);
                }
            }
        }
    }

    // (c·D w, ψ) by functional and stage.
    private double[][] TestedRates(Trajectory path, int a, double step)
    {
        (SpeciesEquation equation, RadauRule rule) = (species[a].Equation, path.Rule);
        if (equation.Data.Fluxes is not { } terms)
        {
            return [];
        }

        double[][] rates = Blocks.New(rule.Stages, equation.Rows);
        path.Memory(a, step, rates.Columns());
        foreach ((int k, double[] row) in rule.Function(species[a].Derivative.OnStep(rule, step)).Index())
        {
            equation.Space.AddCombination(rates[k], path.Increments[a], row);
        }

        return [.. equation.Space.InnerProducts(terms.Loads, rates).Chunk(rule.Stages)];
    }

    // (f, ψ) for each functional. At t = 0 there are no stages, and the equation gives c·D w, which is taken off.
    private double[] TestedLoad(Trajectory path, int a, double[] load, bool atStart)
    {
        (SpeciesEquation equation, FluxTerms terms) = (species[a].Equation, species[a].Equation.Data.Fluxes!);
        double[] tested = [.. values[a].Select((_, i) =>
            equation.Reactions.Fault is null ? Vectors.Dot(load, terms.Whole(i)) : double.NaN)];
        if (atStart)
        {
            (double[] rate, double[] function) = (load[..equation.Rows], [.. path.Values[a]]);
            equation.AddData(function, TermKind.Lift, 0, -1);
            species[a].SubtractPower(rate, new double[equation.Rows], function);
            tested = [.. tested.Select((own, i) => own - Vectors.Dot(rate, terms.Projected(i)))];
        }

        equation.Space.Communicator.Sum(tested);
        return tested;
    }
}
