namespace FracNative.Evolution;

/// <summary>The sum of <c>Weights[j]</c> times vector <c>First + j</c> of some list.</summary>
internal sealed record Combination(int First, double[] Weights);

/// <summary>What a method found on the unknowns, at each output time.</summary>
/// <param name="Times">The output times.</param>
/// <param name="Fields">The solution, less the boundary layer, in the method's vectors.</param>
/// <param name="Norms">The norm of the whole solution.</param>
/// <param name="Errors">The estimated error, on the tolerance's scale.</param>
/// <param name="Scales">That scale.</param>
internal sealed record Outcome(double[] Times, Combination[] Fields, double[] Norms, double[] Errors, double[] Scales)
{
    /// <summary>Stands for an error of which nothing is known, and keeps reports free of infinities.</summary>
    private const double Unknown = 1e30;

    public double WorstError => Algebra.Vectors.MaxAbs(Errors);

    /// <param name="schedule">The times.</param>
    /// <param name="fields">One per output time.</param>
    /// <param name="norms">At all times of the schedule.</param>
    /// <param name="errors">Absolute, at all times of the schedule.</param>
    public static Outcome Of(Schedule schedule, Combination[] fields, double[] norms, double[] errors)
    {
        double[] scales = Schedule.ErrorScales(norms, errors);
        if (!Array.TrueForAll(norms, double.IsFinite))
        {
            throw new SolverException("The solution overflows double precision; choose other units.");
        }

        return new Outcome(
            schedule.OutputTimes,
            fields,
            Array.ConvertAll(schedule.Outputs, k => norms[k]),
            Array.ConvertAll(schedule.Outputs, k => Relative(errors[k], scales[k])),
            Array.ConvertAll(schedule.Outputs, k => scales[k]));
    }

    public static double Relative(double error, double scale) =>
        error == 0 ? 0 : double.MinNumber(error / scale, Unknown);
}
