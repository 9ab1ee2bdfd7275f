namespace FracNative.Time;

/// <summary>The fields, norms and global error estimates at the output times that a pass has reached.</summary>
/// <param name="fields">Receives the fields.</param>
/// <param name="errorScales">What the errors are relative to.</param>
/// <param name="fluxes">Records the fluxes.</param>
/// <param name="operatorError">The relative error of each rational approximation, in space and in time.</param>
internal sealed class OutputRecord(
    SpeciesEquation[] equations,
    double[] times,
    FieldStore fields,
    ErrorScales errorScales,
    FluxRecord fluxes,
    double operatorError)
{
    // The ratio of the error to the solution's distance from the companion.
    private const double Safety = 1.25;

    // By species, then by output time. Errors are relative to the scales.
    private readonly double[][] norms = Blocks.New(equations.Length, times.Length);
    private readonly double[][] errors = Blocks.New(equations.Length, times.Length);
    private readonly double[][] scales = Blocks.New(equations.Length, times.Length);

    private readonly double[][][] work = Blocks.ForSpecies(equations, 2);
    private readonly double[] done = new double[1];

    /// <summary>How many output times have their results.</summary>
    public int Done { get => (int)done[0]; private set => done[0] = value; }

    public double NextTime => times[Done];

    public double WorstError => errors.Max(own => own.Take(Done).DefaultIfEmpty().Max());

    public IEnumerable<double[]> State => [done, .. norms, .. errors, .. scales, .. fluxes.State];

    /// <summary>Adds to the relative error of each species at the last output.</summary>
    public void AddError(double error) => Array.ForEach(errors, own => own[Done - 1] += error);

    /// <summary>The first output time at which some error is above a bound.</summary>
    public double FirstTimeAbove(double bound) =>
        times.Where((_, k) => Array.Exists(errors, own => own[k] > bound)).First();

    /// <summary>The result for a species, and the vectors that it refers to.</summary>
    public (MethodResult Result, IReadOnlyList<double[]> Vectors) Of(int a)
    {
        Combination[] stored = [.. Enumerable.Range(0, Done).Select(k => new Combination(k, [1]))];
        var result = new MethodResult(
            equations[a].Data.Times[..Done], stored, norms[a][..Done], errors[a][..Done], scales[a][..Done]);
        return (result with { Fluxes = fluxes.Of(a, Done) }, fields.Of(a, Done));
    }

    /// <summary>Whether the stored fields still have the norms that were recorded. All ranks must ask.</summary>
    public bool MatchesFields(double rounding) => equations.Index().All(each => fields.Of(each.Index, Done)
        .Zip(times, each.Item.Norm).Zip(norms[each.Index], (found, norm) => Math.Abs(found - norm) <= rounding * norm)
        .All(same => same));

    /// <summary>Records the outputs up to the end of the step in hand: all of them, or none if cancelled.</summary>
    public void Record(Trajectory path, Companion companion, double start, double end)
    {
        int output = Done;
        for (; output < times.Length && times[output] <= end; output++)
        {
            double fraction = end > start ? (times[output] - start) / (end - start) : 0;
            for (int a = 0; a < equations.Length; a++)
            {
                Record(a, output, path.At(a, fraction, work[a][0]), companion.Path.At(a, fraction, work[a][1]));
                errors[a][output] = companion.Distrusted(errors[a][output]);
            }
        }

        fluxes.Record(path, start, end, Done, output);
        Done = output;
    }

    // Overwrites the companion's values.
    private void Record(int a, int output, double[] values, double[] gap)
    {
        (SpeciesEquation equation, double time) = (equations[a], times[output]);
        fields.Write(a, output, values);
        norms[a][output] = equation.Norm(values, time);
        scales[a][output] = errorScales.Of(a, norms[a][output]);
        if (time > 0)
        {
            equation.Space.AddScaled(gap, -1, values);
            double error = Safety * equation.Operator.Norm(gap) + equation.DataError(time);
            errors[a][output] = MethodResult.Relative(error, scales[a][output]) + 2 * operatorError;
        }
    }
}
