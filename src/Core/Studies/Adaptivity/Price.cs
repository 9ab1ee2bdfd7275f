namespace FracNative.Studies;

/// <summary>What a unit of work is worth in squared error: the Lagrange multiplier in the choice of a space.</summary>
/// <param name="Aim">The error to reach, of which a part will be pollution.</param>
internal readonly record struct Price(double PerWork, double Aim)
{
    public double Of(Errors errors, double work) => errors.Local + Aim * errors.Pollution + PerWork * work;

    /// <summary>The degree whose errors and work, which are given by degree, cost least; and that cost.</summary>
    public (int Degree, double Cost) Cheapest(Errors[] errors, double[] work, int lowest)
    {
        (int Degree, double Cost) best = (errors.Length - 1, double.PositiveInfinity);
        for (int p = lowest; p < errors.Length; p++)
        {
            best = Of(errors[p], work[p]) is var cost && cost < best.Cost ? (p, cost) : best;
        }

        return best;
    }
}
