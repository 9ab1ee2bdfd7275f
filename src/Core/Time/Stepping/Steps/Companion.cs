using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// A second solution of lower order, which takes the same steps and is never corrected by the first. So their distance
/// shows the global error, with all that the dynamics make of it. It is watched along the whole path, because two
/// solutions that have parted may meet again in a state that the true one has not reached.
/// </summary>
internal sealed class Companion
{
    // Beyond this relative distance, it says no more than that all digits are lost.
    private const double Saturated = 0.3;

    // The two have parted once they were apart for this share of the time. A sharp jump parts them only for a moment.
    private const double PartedShare = 0.01;

    // The first part of the time to an output does not count, since rough data takes inaccurate steps there.
    private const double StartShare = 1e-3;

    private readonly SpeciesEquation[] equations;
    private readonly Trajectory path;
    private readonly double[][][] work;
    private readonly double apart, earliest;

    /// <param name="path">The solution, at its start.</param>
    /// <param name="operatorError">Both use the same rational approximations, so K is perturbed by their error.</param>
    /// <param name="asked">The global tolerance.</param>
    /// <param name="firstDelay">The time to the first output.</param>
    public Companion(
        FractionalOperators[] species, Trajectory path, double operatorError, double asked, double firstDelay)
    {
        (equations, this.path) = (Array.ConvertAll(species, each => each.Equation), path);
        (work, apart, earliest) =
            (Blocks.ForSpecies(equations, 1), Math.Max(0.02, 10 * asked), StartShare * firstDelay);
        Path = new Trajectory(species, new RadauRule(path.Rule.Stages - 1))
        {
            ScaleFactor = 1 + operatorError,
            HasDataError = true,
        };
        Path.Start();
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            // Both have the same rounding in their data too.
            double everywhere = equation.KeepsTails ? 0 : equation.Space.MaxAbs(Path.Values[a]);
            Disturb(a, (value, noise) => value + Vectors.Epsilon * noise * (2 * value + everywhere));
        }
    }

    public Trajectory Path { get; }

    /// <summary>All that later judgements depend on.</summary>
    public double[] State { get; } = new double[4];

    /// <summary>The relative distance after the last step.</summary>
    public ref double Distance => ref State[0];

    /// <summary>The time at which the two parted, or 0.</summary>
    public ref double PartedAt => ref State[1];

    /// <summary>Whether they have parted so far that the rest of the pass can tell nothing.</summary>
    public bool IsLost => PartedAt > 0 && Peak > Saturated;

    private ref double TimeApart => ref State[2];

    private ref double Peak => ref State[3];

    /// <summary>Replaces each value by a function of it and of a random number near 1.</summary>
    public void Disturb(int a, Func<double, double, double> change)
    {
        var noise = new RandomField(0.5, 1.5, a);
        double[] values = Path.Values[a];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = change(values[row], noise.AtNode(equations[a].AllDofs.Layout.First + row));
        }
    }

    /// <summary>Takes the solution's polynomial as the first guess.</summary>
    public void Guess()
    {
        double[][] weights = Array.ConvertAll(Path.Rule.Nodes, path.Rule.WeightsAt);
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            equation.Workers.Combine(Path.Increments[a].Columns(), adds: false, path.Increments[a].Columns(), weights);
        }
    }

    /// <summary>The distance at the end of the step in hand, relative to the largest norms so far.</summary>
    public double Measure(ErrorScales scales, double[] norms) => equations.Select((equation, a) =>
    {
        Block[] parts = [path.Values[a], Path.Values[a], path.Increments[a][^1], Path.Increments[a][^1]];
        equation.Workers.Combine([work[a][0]], adds: false, parts, [[1, -1, 1, -1]]);
        return equation.RoughNorm(work[a][0]) / scales.InStep(a, Math.Max(norms[a], scales.Largest[a]));
    }).Max();

    /// <summary>Moves to the end of a step, at which it has this distance.</summary>
    public void Advance(double start, double end, double distance)
    {
        if (start >= earliest && Math.Min(Distance, distance) > apart)
        {
            (TimeApart, Peak) = (TimeApart + end - start, Math.Max(Peak, distance));
            PartedAt = PartedAt == 0 && TimeApart > PartedShare * end ? end : PartedAt;
        }

        Distance = distance;
        Path.Advance(end - start);
    }

    /// <summary>Whether it is so far off that a step which it cannot take says nothing of the solution.</summary>
    public bool MayBeGivenUp(double time) => Distance > Saturated && time > 0;

    /// <summary>Starts again from the solution, which from then on has no estimate.</summary>
    public void GiveUp(double time)
    {
        foreach (((_, double[] from), (_, double[] to)) in path.State.Zip(Path.State))
        {
            from.CopyTo(to, 0);
        }

        (PartedAt, Peak, Distance) = (PartedAt > 0 ? PartedAt : time, 1, 0);
    }

    /// <summary>The error to report, given the one that the distance now shows.</summary>
    public double Distrusted(double error) =>
        PartedAt == 0 ? error : Math.Max(error, IsLost || error < Peak / 2 ? 1 : Peak);
}
