using System.Numerics;
using MathNet.Numerics.Integration;

namespace FracNative.Tests;

/// <summary>Laplace inversion that needs no knowledge of poles: it goes round all that lie within a height.</summary>
internal static class Bromwich
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 16);

    public static double Invert(Func<Complex, Complex> transform, double t, double height = 0)
    {
        int rises = (int)Math.Ceiling(height * t) + 3;
        Complex Piece(Complex from, Complex step) => Rule.Abscissas.Zip(Rule.Weights).Aggregate(
            Complex.Zero,
            (sum, node) => sum + node.Second * step * Complex.Exp(from + node.First * step)
                * transform((from + node.First * step) / t));
        return Enumerable.Range(0, rises).Select(k => Piece(new(1, k), Complex.ImaginaryOne))
            .Concat(Enumerable.Range(0, 22).Select(k => Piece(new(1 - 2 * k, rises), -2)))
            .Sum(part => part.Imaginary) / (Math.PI * t);
    }

    /// <summary>The symbol of some terms.</summary>
    public static Complex Symbol(IEnumerable<DerivativeTerm> terms, Complex s) => terms.Aggregate(
        Complex.Zero,
        (sum, term) =>
            sum + term.Weight * (Complex.Pow(s + term.Tempering, term.Gamma) - Math.Pow(term.Tempering, term.Gamma)));
}
