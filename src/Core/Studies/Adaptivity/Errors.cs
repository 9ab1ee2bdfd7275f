namespace FracNative.Studies;

/// <summary>The two kinds of error that a part of a space makes. Each adds up over the parts.</summary>
/// <param name="Local">The square of the L2 error on the spot.</param>
/// <param name="Pollution">
/// The norm of the error that it spreads over the domain, where all parts' has one shape.
/// </param>
internal readonly record struct Errors(double Local, double Pollution)
{
    public double Norm => Math.Sqrt(Local + Pollution * Pollution);

    public static Errors operator +(Errors a, Errors b) => new(a.Local + b.Local, a.Pollution + b.Pollution);

    public static Errors operator *(double factor, Errors errors) =>
        new(factor * errors.Local, factor * errors.Pollution);

    public static Errors operator *(Errors a, Errors b) => new(a.Local * b.Local, a.Pollution * b.Pollution);
}

/// <summary>What a unit of work is worth in squared error: the Lagrange multiplier in the choice of a space.</summary>
/// <param name="Aim">The error to reach, of which a part will be pollution.</param>
internal readonly record struct Price(double PerWork, double Aim)
{
    public Price Times(double factor) => this with { PerWork = factor * PerWork };

    /// <summary>The degree whose error and work together cost least, and that cost.</summary>
    /// <param name="errors">By degree.</param>
    /// <param name="work">By degree.</param>
    public (int Degree, double Cost) Cheapest(ReadOnlySpan<Errors> errors, ReadOnlySpan<double> work, int lowest)
    {
        (int Degree, double Cost) best = (errors.Length - 1, double.PositiveInfinity);
        for (int p = lowest; p < errors.Length; p++)
        {
            double cost = errors[p].Local + Aim * errors[p].Pollution + PerWork * work[p];
            best = cost < best.Cost ? (p, cost) : best;
        }

        return best;
    }
}
