using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>Asks the steps to keep the solution along its path, so that its function space can be judged.</summary>
/// <param name="Times">Rising times at which to keep it. After the last, it is kept at the ends of steps.</param>
/// <param name="IsPilot">Whether a rough path is all that is wanted: one pass, at a loose tolerance.</param>
internal sealed record PathRequest(double[] Times, bool IsPilot = false);

/// <summary>What is known of the solution at a time on its path.</summary>
/// <param name="Error">About the relative error that the steps have there.</param>
/// <param name="Growth">The fastest local growth of a disturbance so far, as a value of ∂f/∂u.</param>
/// <param name="Rate">The fastest rate of the reactions so far, whether of growth or of decay.</param>
/// <param name="Norms">That of each species.</param>
internal sealed record PathSample(double Time, double Error, double Growth, double Rate, double[] Norms);

/// <summary>
/// Keeps the fields of a pass at about every step, and less often as they grow many. They follow those of the output
/// times in the store, and so are part of a checkpoint.
/// </summary>
/// <param name="request">Null if no path is wanted.</param>
internal sealed class PathRecord(SpeciesEquation[] equations, PathRequest? request, FieldStore fields)
{
    // The numbers of a sample before its norms, and those of the record before its samples.
    private const int SampleHead = 4, RecordHead = 3;

    private readonly int period = Period(equations), first = equations[0].Data.Times.Length;
    private (int Skipped, double Growth, double Rate) state;
    private ReactionJacobian? jacobian;

    public List<PathSample> Samples { get; } = [];

    /// <summary>The places in the store that hold its fields.</summary>
    public IEnumerable<int> Places => Enumerable.Range(first, Samples.Count);

    /// <summary>All its numbers, for a checkpoint.</summary>
    public double[] Numbers
    {
        get =>
        [
            state.Skipped, state.Growth, state.Rate,
            .. Samples.SelectMany(each => (double[])[each.Time, each.Error, each.Growth, each.Rate, .. each.Norms]),
        ];
        set
        {
            state = ((int)value[0], value[1], value[2]);
            Samples.Clear();
            Samples.AddRange(value.Skip(RecordHead).Chunk(SampleHead + equations.Length)
                .Select(each => new PathSample(each[0], each[1], each[2], each[3], each[SampleHead..])));
        }
    }

    /// <summary>After each so many samples, the steps between two of them double.</summary>
    public static int Period(SpeciesEquation[] equations) =>
        (int)Math.Clamp(1e6 / (1.0 + equations.Sum(each => each.Operator.Dimension)), 6, 256);

    public IReadOnlyList<double[]> Of(int a) => fields.Of(a, Samples.Count, first);

    /// <inheritdoc cref="OutputRecord.MatchesFields"/>
    public bool MatchesFields(double rounding) => equations.Index().Sum(each => Of(each.Index).Zip(Samples).Count(
        pair => !(Math.Abs(each.Item.Norm(pair.First, pair.Second.Time) - pair.Second.Norms[each.Index])
            <= rounding * pair.Second.Norms[each.Index]))) == 0;

    /// <summary>Writes the fields of the step in hand. They count only once the result is called.</summary>
    /// <param name="error">About the relative error within the step.</param>
    /// <param name="isLast">Whether the step ends the pass.</param>
    public Action Write(Trajectory path, StageResidual residual, double start, double end, double error, bool isLast)
    {
        if (request is null)
        {
            return () => { };
        }

        (double growth, double rate) = Rates(path, residual, TimePoints.Inside(end, start, end));
        bool isDue = end > request.Times.LastOrDefault() && state.Skipped + 1 >= 1 << Samples.Count / period;
        double[] times =
            [.. request.Times.Where(time => time > start && time <= end).Union(isDue || isLast ? [end] : [])];
        double[] Store(double time, int place) => [.. equations.Select((equation, a) =>
        {
            double[] values = path.At(a, (time - start) / (end - start), new double[equation.Rows]);
            fields.Write(a, place, values);
            return equation.Norm(values, time);
        })];
        int next = first + Samples.Count;
        PathSample[] added =
            [.. times.Select((time, i) => new PathSample(time, error, growth, rate, Store(time, next + i)))];
        return () =>
        {
            Samples.AddRange(added);
            state = (added.Length > 0 ? 0 : state.Skipped + 1, growth, rate);
        };
    }

    // The steps' own Jacobian is that of a guess, which may be far off.
    private (double Growth, double Rate) Rates(Trajectory path, StageResidual residual, double end)
    {
        Block[] values = [.. equations.Select((each, a) => each.Whole(path.At(a, 1, new double[each.Rows]), end))];
        Block[] loads = Array.ConvertAll(equations, each => (Block)new double[each.Rows]);
        jacobian ??= new(equations);
        jacobian.Forget();
        equations[0].Reactions.Assemble(
            [new(end, values, loads, jacobian.Entries)], residual.TypicalSizes(values), equations[0].Node);
        double growth = equations.Select((each, a) => jacobian.FastestGrowth(a) - each.Orders.Decay).Max();
        return (double.MaxNumber(state.Growth, growth), double.MaxNumber(state.Rate, jacobian.FastestRate));
    }
}
