using System.Numerics;

namespace FracNative.Tests.Solving;

/// <summary>
/// Solutions of D u + (K·λ^β + decay)·u = g as functions of λ: closed forms for Caputo's derivative, and Talbot's
/// inversion of the Laplace transform for a sum of terms.
/// </summary>
internal sealed record Scalar(double Gamma, double Beta, double Scale = 1)
{
    public double Decay { get; init; }

    public DerivativeTerm[] Terms { get; init; } = [];

    public static Scalar Sum(double beta, params DerivativeTerm[] terms) => new(double.NaN, beta) { Terms = terms };

    public double Rate(double lambda) => Scale * Math.Pow(lambda, Beta);

    /// <summary>From u(0) = 1.</summary>
    public Func<double, double> Relaxation(double t) => lambda => Terms.Length == 0
        ? MittagLeffler.Evaluate(Gamma, 1, Argument(lambda, t))
        : t == 0 ? 1 : Talbot(s => Symbol(s) / s / (Symbol(s) + Rate(lambda) + Decay), t);

    /// <summary>From u′(0) = 1, for γ above 1.</summary>
    public Func<double, double> Launch(double t) => lambda => t * MittagLeffler.Evaluate(Gamma, 2, Argument(lambda, t));

    /// <summary>For g = t^power, and zero before t = 0.</summary>
    public Func<double, double> Power(double power, double t) => lambda => t <= 0
        ? 0
        : MathNet.Numerics.SpecialFunctions.Gamma(power + 1) * (Terms.Length == 0
            ? Math.Pow(t, Gamma + power) * MittagLeffler.Evaluate(Gamma, Gamma + power + 1, Argument(lambda, t))
            : Talbot(s => Complex.Pow(s, -power - 1) / (Symbol(s) + Rate(lambda) + Decay), t));

    /// <summary>For g = 1 between two times.</summary>
    public Func<double, double> Pulse(double from, double to, double t) =>
        lambda => Power(0, t - from)(lambda) - Power(0, t - to)(lambda);

    public Problem On(Mesh mesh, params double[] times) =>
        new(mesh) { Gamma = Gamma, Derivative = Terms, Beta = Beta, Scale = Scale, Decay = Decay, Times = times };

    public override string ToString() =>
        $"γ = {Gamma}, β = {Beta}, K = {Scale}, decay = {Decay}; {string.Join<DerivativeTerm>(", ", Terms)}";

    // Weideman's cotangent contour, which is good to about 1e-13 of the function's size.
    public static double Talbot(Func<Complex, Complex> transform, double t)
    {
        const int Nodes = 32;
        double sum = 0;
        for (int k = 0; k < Nodes / 2; k++)
        {
            double angle = (k + 0.5) * 2 * Math.PI / Nodes, cot = 1 / Math.Tan(0.6407 * angle);
            Complex z = Nodes * new Complex(0.5017 * angle * cot - 0.6122, 0.2645 * angle);
            Complex slope = new(0.5017 * (cot - 0.6407 * angle * (1 + cot * cot)), 0.2645);
            sum += (Complex.Exp(z) * transform(z / t) * slope).Imaginary;
        }

        return 2 * sum / t;
    }

    private double Argument(double lambda, double t) => -(Rate(lambda) + Decay) * Math.Pow(t, Gamma);

    private Complex Symbol(Complex s) => Terms.Aggregate(Complex.Zero, (sum, term) =>
        sum + term.Weight * (Complex.Pow(s + term.Tempering, term.Gamma) - Math.Pow(term.Tempering, term.Gamma)));
}
