using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The trapezoid rule on the upper half of the hyperbola s = σ (1 + sin(iu − π/4)), for times up to 1:
/// (1/2πi) ∫ f ds = Im Σ weight · f(node) where f is real on the real axis. Nodes come in blocks of one vector.
/// </summary>
internal sealed class ConvolutionContour
{
    /// <summary>σ: the strip in which the rule needs f to be analytic ends at Re s = σ.</summary>
    public const double Scale = 2;

    // The error is of the order of exp(−π² / 2h) = 3e-20. This h has exact multiples.
    private const double Step = 7.0 / 64;

    // An integrand that falls as 1/s² beyond |s| = 1/distance is below rounding at |s| = CutoffRatio/distance.
    private const double CutoffRatio = 1e18;

    // Beyond so many nodes, e^s is below 1e-22.
    private const int NodesOfExponential = 40;

    private readonly Complex[] nodes;
    private readonly double[] phases;

    private ConvolutionContour(int blocks)
    {
        nodes = new Complex[blocks * ComplexVector.Count];
        var weights = new Complex[nodes.Length];
        double slope = Scale * Math.Sqrt(0.5);
        for (int k = 0; k < nodes.Length; k++)
        {
            double cosh = Math.Cosh((k + 0.5) * Step), sinh = Math.Sinh((k + 0.5) * Step);
            nodes[k] = new Complex(Scale - slope * cosh, slope * sinh);
            weights[k] = Step / Math.PI * slope * new Complex(-sinh, cosh);
        }

        Nodes = ComplexVector.Pack(nodes);
        Weights = ComplexVector.Pack(weights);
        Moduli = Array.ConvertAll(nodes, Complex.Abs);
        phases = Array.ConvertAll(nodes, node => node.Phase);
    }

    public ComplexVector[] Nodes { get; }

    public ComplexVector[] Weights { get; }

    /// <summary>|s| node by node, rising.</summary>
    public double[] Moduli { get; }

    /// <summary>The contour for times that lie at least this far after a breakpoint of the source.</summary>
    public static ConvolutionContour For(double shortestDistance) => new(BlocksFor(shortestDistance));

    /// <summary>The shorter contour for an integrand with the factor e^s.</summary>
    public static ConvolutionContour ForExponential() => new((NodesOfExponential - 1) / ComplexVector.Count + 1);

    /// <summary>The even number of blocks that serves a time at this distance after a break.</summary>
    public static int BlocksFor(double distance) =>
        2 * (int)Math.Ceiling(Math.Log(CutoffRatio / distance) / (2 * Step * ComplexVector.Count));

    /// <summary>φ at the nodes, for a kernel from <see cref="TimeKernel.InUnit"/>.</summary>
    public ComplexVector[] Symbols(TimeKernel kernel) =>
        kernel.Power is { Weight: 1 } power
            ? Powers(power.Gamma)
            : ComplexVector.Pack(Array.ConvertAll(nodes, kernel.At));

    private ComplexVector[] Powers(double exponent)
    {
        var powers = new ComplexVector[Nodes.Length];
        Span<double> sizes = stackalloc double[ComplexVector.Count];
        for (int block = 0; block < powers.Length; block++)
        {
            // exp(γ log |s|) would lose digits at the far nodes.
            for (int lane = 0; lane < sizes.Length; lane++)
            {
                sizes[lane] = Math.Pow(Moduli[block * sizes.Length + lane], exponent);
            }

            var size = new Vector<double>(sizes);
            var (sine, cosine) = Vector.SinCos(new Vector<double>(phases, block * sizes.Length) * exponent);
            powers[block] = new ComplexVector(size * cosine, size * sine);
        }

        return powers;
    }
}
