namespace FracNative.Time;

/// <summary>What errors are relative to: a species' norm, but at least a fraction of its largest so far.</summary>
/// <param name="tightening">The local tolerance over the global one.</param>
internal sealed class ErrorScales(SpeciesEquation[] equations, double[][] initial, double tightening)
{
    // Below this size, errors would not be normal numbers.
    private const double Least = 1e-280;

    // A species that outgrows its past by this factor in one step starts from rest.
    private const double Outgrowth = 10;

    // The share of its size ahead that such a species' errors are relative to.
    private const double AheadShare = 1e-2;

    public double[] Largest { get; } = [.. equations.Zip(initial, (equation, w) => equation.Norm(w, 0))];

    /// <summary>For a species that starts from rest, a norm that it will reach by the next output time.</summary>
    public double[] Ahead { get; } = new double[equations.Length];

    /// <summary>The scale of the tolerance.</summary>
    public double Of(int a, double norm) => Math.Max(Math.Max(norm, Least), TimeGrid.DecayFloor * Largest[a]);

    /// <summary>
    /// The scale of a step's error. A later pass follows decay further, since a remnant may grow back.
    /// </summary>
    public double InStep(int a, double norm) => Math.Max(
        Math.Max(norm, Least), Math.Max(tightening * TimeGrid.DecayFloor * Largest[a], AheadShare * Ahead[a]));

    /// <summary>Takes note of the norms at a time up to the next output. True if a species starts from rest.</summary>
    public bool Foresee(double[] norms)
    {
        bool fromRest = false;
        for (int a = 0; a < norms.Length; a++)
        {
            if (norms[a] > Outgrowth * Largest[a])
            {
                (Ahead[a], fromRest) = (Math.Max(Ahead[a], norms[a]), true);
            }
        }

        return fromRest;
    }

    /// <summary>Records the norm of each species at the end of a step.</summary>
    public void Observe(double[] norms)
    {
        for (int a = 0; a < norms.Length; a++)
        {
            Largest[a] = Math.Max(Largest[a], norms[a]);
        }
    }
}
