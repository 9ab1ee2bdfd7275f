using FracNative.Foundation;
using FracNative.Problems;

namespace FracNative.Time;

/// <summary>The sum of <c>Weights[j]</c> times vector <c>First + j</c> of some list.</summary>
internal sealed record Combination(int First, double[] Weights);

/// <summary>The fluxes, the amounts released and their rates, by kind and boundary group, at each time.</summary>
internal sealed class Outflows : Dictionary<(MeasureKind Kind, string Group), double[]>;

/// <summary>What a method found on the unknowns, at each output time.</summary>
/// <param name="Fields">The solution, less the lifting remainder, in the method's vectors.</param>
/// <param name="Norms">The norm of the whole solution.</param>
/// <param name="Errors">The estimated error, on the tolerance's scale.</param>
/// <param name="Scales">That scale.</param>
internal sealed record MethodResult(
    double[] Times, Combination[] Fields, double[] Norms, double[] Errors, double[] Scales)
{
    /// <summary>Stands for an error of which nothing is known, and keeps reports free of infinities.</summary>
    private const double Unknown = 1e30;

    /// <summary>Set once the norms are the plain ones in L2, in place of those that a capacity weighs.</summary>
    public bool IsPlain { get; init; }

    /// <summary>Null unless some are listed.</summary>
    public Outflows? Fluxes { get; init; }

    public double WorstError => Vectors.MaxAbs(Errors);

    /// <param name="fields">One per output time.</param>
    /// <param name="norms">At all times of the grid.</param>
    /// <param name="errors">Absolute, at all times of the grid.</param>
    public static MethodResult Of(TimeGrid timeGrid, Combination[] fields, double[] norms, double[] errors)
    {
        double[] scales = TimeGrid.ErrorScales(norms, errors);
        if (!Array.TrueForAll(norms, double.IsFinite))
        {
            throw new SolverException("The solution overflows double precision; choose other units.");
        }

        return new MethodResult(
            timeGrid.OutputTimes,
            fields,
            Array.ConvertAll(timeGrid.Outputs, k => norms[k]),
            Array.ConvertAll(timeGrid.Outputs, k => Relative(errors[k], scales[k])),
            Array.ConvertAll(timeGrid.Outputs, k => scales[k]));
    }

    public static double Relative(double error, double scale) =>
        error == 0 ? 0 : double.MinNumber(error / scale, Unknown);
}
