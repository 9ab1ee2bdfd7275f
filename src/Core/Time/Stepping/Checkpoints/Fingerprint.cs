using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// Numbers that tell one discrete problem from another. They are weighted sums and not a hash, since a batch job may
/// resume on a processor that rounds differently, or on other ranks.
/// </summary>
internal sealed class Fingerprint
{
    public const double Rounding = 1e-10;

    // How many output times the boundary data is sampled at, and how many times the source.
    private const int DataTimes = 8, SourceTimes = 4;

    private static readonly RandomField Weights = new(0.5, 1.5, 0);

    private readonly List<(double Value, Origin Origin)> numbers = [];
    private readonly Communicator ranks;
    private readonly double[] weights;

    /// <summary>Collective.</summary>
    /// <param name="rows">The number in the whole mesh of each row. Null for format 1, with sums for each rank.</param>
    public Fingerprint(SpeciesEquation[] equations, double tolerance, long[]? rows, int rankCount)
    {
        void Add(Origin origin, IEnumerable<double> values) => numbers.AddRange(values.Select(each => (each, origin)));
        ranks = rows is null ? Communicator.Single : equations[0].Space.Communicator;
        weights = [.. Enumerable.Range(0, equations[0].AllDofs.Rows).Select(row => Weights.AtNode(rows?[row] ?? row))];
        double[] times = equations[0].Data.Times;
        double[][] loads = Loads(equations, times[^1]);
        Add(Origin.Problem, [tolerance, rows is null ? rankCount : 0, .. InOrder(times)]);
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            (Orders orders, IOperator op, double[] some) =
                (equation.Orders, equation.Operator, weights[..equation.Rows]);
            Add(Origin.Problem, [orders.Beta, orders.Scale, orders.Decay]);
            Add(Origin.Operator, [rows is null ? equation.Rows : op.Dimension]);
            Add(Origin.Problem, orders.Kernel.Terms.SelectMany(of => new[] { of.Gamma, of.Weight, of.Tempering }));
            Add(Origin.Operator, rows is null
                ? op.Entries.SelectMany(entries => InOrder(entries.Span))
                : [.. Sums(op.Stiffness(some)), .. Sums(op.Mass(some))]);
            Add(Origin.Data, equation.Data.Fluxes?.Loads.SelectMany(Sums) ?? []);
            Add(Origin.Problem, equation.Data.Fluxes?.Kinds.Skip(1).Select(kind => (double)kind) ?? []);
            Add(Origin.Problem, equation.Data.MovingInflow.SelectMany(piece => OfFormula(piece.Field)));
            Add(Origin.Data, OfData(equation, times));
            Add(Origin.Problem, equation.Data.Switches);
            Add(Origin.Problem, equation.Reactions.SourcesOf(a).SelectMany(OfFormula));
            Add(Origin.Data, loads[a].Length == equation.Rows ? Sums(loads[a]) : []);
        }
    }

    // What a number comes from. Those of the operator and the data also change with the function space.
    private enum Origin
    {
        Problem,
        Operator,
        Data,
    }

    public double[] Numbers => [.. numbers.Select(number => number.Value)];

    /// <param name="dataRounding">How far the data may differ, which iterative solves give less exactly.</param>
    public bool Matches(double[] other, double dataRounding) =>
        AgreeIn(other, Origin.Problem, Rounding) && AgreeIn(other, Origin.Operator, Rounding)
        && AgreeIn(other, Origin.Data, dataRounding);

    /// <summary>Whether other numbers may be those of the same problem in another function space.</summary>
    public bool DiffersInSpace(double[] other) =>
        AgreeIn(other, Origin.Problem, Rounding) && !AgreeIn(other, Origin.Operator, Rounding);

    private static IEnumerable<double> OfFormula(Field source) =>
        ((source as ReactionField)?.Root ?? (source as FormulaField)?.Root) is { } root
            ? Tape.Of(root).SelectMany(step => new[] { (int)step.Operation, step.A, step.B, step.C, step.Value })
            : [];

    private static double[] InOrder(ReadOnlySpan<double> values) => Sums(values, i => Weights.AtNode(i));

    // Neither sum can cancel.
    private static double[] Sums(ReadOnlySpan<double> values, Func<int, double> weight)
    {
        double[] sums = new double[2];
        for (int i = 0; i < values.Length; i++)
        {
            sums[0] += weight(i) * Math.Abs(values[i]);
            sums[1] += weight(i) * (2 * Math.Abs(values[i]) + values[i]);
        }

        return sums;
    }

    private double[] Sums(double[] rows)
    {
        double[] sums = Sums(rows, row => weights[row]);
        ranks.Sum(sums);
        return sums;
    }

    private bool AgreeIn(double[] other, Origin origin, double rounding) =>
        other.Length == numbers.Count && numbers.Zip(other).All(pair => pair is var ((own, from), saved)
            && (from != origin || own.Equals(saved) || Math.Abs(own - saved) <= rounding * Math.Abs(saved)));

    private List<double> OfData(SpeciesEquation equation, double[] outputs)
    {
        List<double> found = [];
        double[] times = [.. outputs.Where((_, k) => k % (1 + outputs.Length / DataTimes) == 0)];
        foreach (TermKind kind in Enum.GetValues<TermKind>())
        {
            foreach (double time in kind is TermKind.Initial or TermKind.InitialRate ? [0] : times)
            {
                double[] data = new double[equation.Rows];
                equation.AddData(data, kind, time, 1);
                found.AddRange(Sums(data));
            }
        }

        return found;
    }

    // This also covers regions and the caller's code. The times avoid round numbers, where a source may switch. A
    // species whose source is not finite gets a load of another length.
    private double[][] Loads(SpeciesEquation[] equations, double end)
    {
        Block[] solution = Array.ConvertAll(equations, each => each.Whole(weights[..each.Rows], 0));
        double[][] totals = Array.ConvertAll(equations, each => new double[each.Rows]);
        for (int i = 1; i <= SourceTimes; i++)
        {
            double[][] loads = Array.ConvertAll(equations, each => new double[each.Rows]);
            var sample = new ReactionSample(end * i / (SourceTimes + 0.1), solution, loads.Columns());
            equations[0].Reactions.Assemble([sample], [], equations[0].Node);
            Array.ForEach([.. totals.Zip(loads)], pair => Vectors.AddScaled(pair.First, 1, pair.Second));
        }

        return Array.ConvertAll(totals, total =>
            ranks.Any(!double.IsFinite(Vectors.MaxAbs(total))) ? new double[total.Length + 1] : total);
    }
}
