using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>A step in time as an observer sees it. It is valid only during the call.</summary>
internal sealed class AcceptedStep(SpeciesEquation[] equations, Trajectory path)
{
    /// <summary>From 1. A further pass starts again at t = 0, and a resumed one where it had stopped.</summary>
    public required int Pass { get; init; }

    public required double Start { get; init; }

    public required double End { get; init; }

    /// <summary>About the error of the steps so far, relative to the largest norms so far.</summary>
    public required double Error { get; init; }

    /// <summary>
    /// Collective: a species at a time in the step, from the step's polynomial, which costs a few sums of vectors.
    /// Where no output is near, stiff parts that die out may be less accurate inside the step than at its end.
    /// </summary>
    public FiniteElementFunction At(int species, double time)
    {
        SpeciesEquation equation = equations[species];
        Block whole = equation.Whole(path.At(species, (time - Start) / (End - Start), new double[equation.Rows]), time);
        return equation.System.Functions!.Show(equation.AllDofs.Gather([.. whole.Span[..equation.AllDofs.Rows]]));
    }
}
