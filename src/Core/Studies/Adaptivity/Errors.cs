namespace FracNative.Studies;

/// <summary>The two kinds of error that a part of a space makes, or a factor for each. Each adds up.</summary>
/// <param name="Local">The square of the L2 error on the spot.</param>
/// <param name="Pollution">The norm of the error that it spreads over the domain, where all has one shape.</param>
internal readonly record struct Errors(double Local, double Pollution)
{
    public double Norm => Math.Sqrt(Local + Pollution * Pollution);

    /// <summary>What two shares leave of 1.</summary>
    public Errors Complement => new(1 - Local, 1 - Pollution);

    public static Errors operator +(Errors a, Errors b) => new(a.Local + b.Local, a.Pollution + b.Pollution);

    public static Errors operator *(double factor, Errors a) => new(factor * a.Local, factor * a.Pollution);

    public static Errors operator *(Errors a, Errors b) => new(a.Local * b.Local, a.Pollution * b.Pollution);

    /// <summary>0 for a kind that the divisor lacks.</summary>
    public static Errors operator /(Errors a, Errors b) =>
        new(b.Local > 0 ? a.Local / b.Local : 0, b.Pollution > 0 ? a.Pollution / b.Pollution : 0);
}
