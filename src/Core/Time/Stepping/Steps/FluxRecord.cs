using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// What the steps contribute to the fluxes at the output times: (f, ψ) − (c·D w, ψ), where D includes the decay. D w is
/// interpolated between the stages, since K·L^β w would magnify the errors of the steps. The amounts released follow
/// from D y = flux by the same rule, so they balance the amount inside exactly.
/// </summary>
internal sealed class FluxRecord(FractionalOperators[] species, RadauRule rule, double[] times)
{
    // By species, kind, functional and output time.
    private readonly double[][][][] values =
        Array.ConvertAll(species, each => each.Equation.Data.Fluxes?.Zeros(times.Length) ?? []);

    // The amounts y of each species that records them.
    private readonly Evolution?[] amounts = Array.ConvertAll(species, each =>
        each.Equation.Data.Fluxes is { Kinds.Length: > 1 } terms
            ? new Evolution(each.Derivative, rule, new(terms.Loads.Length, Communicator.Single, new Workers(1)))
            : null);

    public IEnumerable<double[]> State =>
    [
        .. values.SelectMany(own => own).SelectMany(block => block),
        .. amounts.OfType<Evolution>().SelectMany(own => (double[][])[own.Values, own.Velocity, .. own.History]),
    ];

    /// <summary>A species' outflows at the first output times; null if it records none.</summary>
    public Outflows? Of(int a, int done) => species[a].Equation.Data.Fluxes?.At(species[a].Equation.Data.Times[..done])(
        species[a].Equation.Orders, Array.ConvertAll(values[a], kind => Array.ConvertAll(kind, own => own[..done])));

    /// <summary>Takes note of the step in hand, or of t = 0, and records some outputs that lie in it.</summary>
    public void Record(Trajectory path, double start, double end, int first, int last)
    {
        bool releases = end > start && Array.Exists(amounts, own => own is not null);
        if ((first == last && !releases) || Array.TrueForAll(values, own => own.Length == 0))
        {
            return;
        }

        double[][][] rates = [.. species.Select((_, a) => end > start ? TestedRates(path, a, end - start) : [])];
        double[][][] atStages = releases
            ? Array.ConvertAll(rule.Nodes, node => Fluxes(path, start, end, start + node * (end - start), rates))
            : [];
        for (int a = 0; a < species.Length && releases; a++)
        {
            amounts[a]?.Drive(end - start, Array.ConvertAll(atStages, stage => stage[a]));
        }

        for (int output = first; output < last; output++)
        {
            double[][] fluxes = Fluxes(path, start, end, times[output], rates);
            for (int a = 0; a < species.Length; a++)
            {
                double[][] kinds = releases && amounts[a] is { } own
                    ? [fluxes[a], .. Released(own, end - start, (times[output] - start) / (end - start))]
                    : [fluxes[a]];
                foreach ((double[] found, double[][] kept) in kinds.Zip(values[a]))
                {
                    Array.ForEach([.. found.Zip(kept)], pair => pair.Second[output] = pair.First);
                }
            }
        }
    }

    /// <summary>Moves to the end of the step that was recorded last.</summary>
    public void Advance(double step) => Array.ForEach(amounts, own => own?.Advance(step));

    // The amounts and their rates.
    private double[][] Released(Evolution amount, double step, double fraction)
    {
        double[] rates = amount.Velocity.Length > 0 ? [.. amount.Velocity] : new double[amount.Values.Length];
        foreach ((double weight, double[] slopes) in rule.InterpolationAt(fraction).Zip(amount.Slopes(step)))
        {
            Vectors.AddScaled(rates, weight, slopes);
        }

        return [amount.At(fraction, new double[rates.Length]), rates];
    }

    // By species and functional, at a time in the step.
    private double[][] Fluxes(Trajectory path, double start, double end, double time, double[][][] rates)
    {
        double fraction = end > start ? (time - start) / (end - start) : 0;
        Block[] fields = [.. species.Select((each, a) =>
            each.Equation.Whole(path.At(a, fraction, new double[each.Equation.Rows]), time))];
        time = end > start ? TimePoints.Inside(time, start, end) : 0;
        SpeciesEquation any = species[0].Equation;
        double[][] loads = Blocks.New(species.Length, any.AllDofs.Rows);
        any.Reactions.Assemble([new ReactionSample(time, fields, loads.Columns())], [], any.Node);
        double[] weights = rule.InterpolationAt(fraction);
        return [.. loads.Select((load, a) => values[a].Length == 0 ? [] : TestedLoad(path, a, load, time, end == start)
            .Select((tested, i) => tested - (end > start ? Vectors.Dot(weights, rates[a][i]) : 0)).ToArray())];
    }

    // (c·D w, ψ) by functional and stage.
    private double[][] TestedRates(Trajectory path, int a, double step)
    {
        SpeciesEquation equation = species[a].Equation;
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
    private double[] TestedLoad(Trajectory path, int a, double[] load, double time, bool atStart)
    {
        (SpeciesEquation equation, FluxTerms terms) = (species[a].Equation, species[a].Equation.Data.Fluxes!);
        double[]? inflow = equation.MovingInflow(time);
        double[] tested = [.. terms.Loads.Select((_, i) => equation.Reactions.Fault is not null ? double.NaN
            : Vectors.Dot(load, terms.Whole(i)) + (inflow is null ? 0 : terms.OfInflow(inflow, i)))];
        if (atStart)
        {
            (double[] rate, double[] function) = (load[..equation.Rows], [.. path.Values[a]]);
            Vectors.AddScaled(inflow is null ? [] : rate, 1, inflow);
            equation.AddData(function, TermKind.Lift, 0, -1);
            species[a].SubtractPower(rate, new double[equation.Rows], function);
            tested = [.. tested.Select((own, i) => own - Vectors.Dot(rate, terms.Projected(i)))];
        }

        equation.Space.Communicator.Sum(tested);
        return tested;
    }
}
