using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// Tells when a solution has reached its steady state. A slow drift can hide behind a fast decay, so it has to stay
/// put for far longer than it took to get there.
/// </summary>
/// <param name="timeScale">The slowest time scale that is known beforehand.</param>
/// <param name="tolerance">The global tolerance.</param>
internal sealed class Settling(SpeciesEquation[] equations, double timeScale, double tolerance)
{
    /// <summary>A solution that has not settled after so many steps is taken to have no steady state.</summary>
    public const int MostSteps = 3000;

    // It stays within this share of the tolerance, until this multiple of the time at which it came to rest.
    private const double RestShare = 0.1, Wait = 1e6;

    // Where the steps cannot grow, so many of them move it at a rate that would take this share in all the time so far.
    private const int ManySteps = 30;
    private const double DriftShare = 0.01;

    private readonly double[][][] references = Blocks.ForSpecies(equations, 2);

    /// <summary>All that later judgements depend on, with the <see cref="Vectors"/>.</summary>
    public double[] State { get; } = new double[4];

    public IEnumerable<(int Species, double[] Vector)> Vectors => references.Select(own => own[0]).Index();

    /// <summary>How far the solution has moved of late, relative to its norm.</summary>
    public ref double Movement => ref State[0];

    private ref double Since => ref State[1];

    private ref double Steps => ref State[2];

    private ref double SlowestScale => ref State[3];

    /// <summary>Takes note of the solution after a step. True if it has settled.</summary>
    /// <param name="rate">That of the reactions.</param>
    /// <param name="sizes">What the tolerance is relative to, for each species.</param>
    public bool Observe(double time, double[][] values, double[] sizes, double rate)
    {
        SlowestScale = SlowestScale > 0 ? SlowestScale : Math.Max(timeScale, rate > 0 ? 1 / rate : 0);
        Movement = equations.Select((equation, a) =>
        {
            Block change = references[a][1];
            new Workers(1).Combine([change], adds: false, [values[a], references[a][0]], [[1, -1]]);
            return equation.RoughNorm(change) / sizes[a];
        }).Max();
        double horizon = Math.Max(time, SlowestScale);
        bool rests = Movement <= RestShare * tolerance, isLong = ++Steps >= ManySteps;
        if (rests && (time > Wait * Math.Max(Since, SlowestScale)
            || (isLong && Movement * horizon <= DriftShare * tolerance * (time - Since))))
        {
            return true;
        }

        if (!rests || isLong)
        {
            (Since, Steps) = (time, 0);
            Array.ForEach([.. Vectors], own => values[own.Species].CopyTo(own.Vector, 0));
        }

        return false;
    }
}
