using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>The first guess of a step's stage increments, by extrapolating the last step's polynomial.</summary>
internal sealed class Predictor(SpeciesEquation[] equations, Trajectory path, double tolerance)
{
    // The largest ratio of the new step to the last one at which to extrapolate.
    private const double MaxStepRatio = 2.5;

    /// <summary>The increments of the last step, by species, then by stage.</summary>
    public double[][][] Last { get; } = Blocks.ForSpecies(equations, path.Rule.Stages);

    public IEnumerable<(int Species, double[] Vector)> State =>
        Last.SelectMany((block, a) => block.Select(increment => (a, increment)));

    /// <summary>Extrapolates if the last step is trusted; otherwise the increments are 0, or time × velocity.</summary>
    public void Guess(double step, double lastStep, bool trusted)
    {
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            Blocks.Clear(path.Increments[a]);

            // Increments below the tolerance are much iteration error, which extrapolation would magnify.
            bool extrapolates = trusted && step <= MaxStepRatio * lastStep
                && equation.RoughNorm(Last[a][^1]) > tolerance * equation.RoughNorm(path.Values[a]);
            for (int k = 0; !extrapolates && path.Velocities[a].Length > 0 && k < path.Rule.Stages; k++)
            {
                Vectors.AddScaled(path.Increments[a][k], path.Rule.Nodes[k] * step, path.Velocities[a]);
            }

            for (int k = 0; extrapolates && k < path.Rule.Stages; k++)
            {
                double[] weights = path.Rule.WeightsAt(1 + path.Rule.Nodes[k] * step / lastStep);

                // The new increments count from the end of the last step.
                weights[^1]--;
                equation.Space.AddCombination(path.Increments[a][k], Last[a], weights);
            }
        }
    }

    /// <summary>Keeps the increments of a step that was accepted.</summary>
    public void KeepStep()
    {
        foreach ((double[] increment, double[] kept) in path.Increments.SelectMany(block => block).Zip(
            Last.SelectMany(block => block)))
        {
            increment.CopyTo(kept, 0);
        }
    }
}
