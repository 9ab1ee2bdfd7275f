using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// With an order above 1, K = 1/(φ + μ) has poles at p and its conjugate, with the residue r = 1/φ′(p). No one contour
/// encloses them for all μ, so r/(s − p) + r̄/(s − p̄) is subtracted from K and convolved exactly.
/// </summary>
internal readonly struct KernelPoles
{
    // Within this relative distance of p, subtracting the pole would cancel more than two digits.
    private const double Near = 0.1;

    private readonly TimeKernel kernel;
    private readonly double rate;

    // p in the kernel's own unit of time, and r/p.
    private readonly Complex zero, share;

    /// <param name="unit">The unit of time of the contour.</param>
    public KernelPoles(TimeKernel kernel, Complex zero, double unit, ScaledRate scaled)
    {
        (this.kernel, this.zero, rate, Position) = (kernel, zero, scaled.Rate, zero * unit);
        share = kernel.Power is { } power
            ? -1 / (power.Gamma * rate)
            : 1 / (kernel.LogSlope(zero) * scaled.ResultFactor);
    }

    public Complex Position { get; }

    public Complex Residue => Position * share;

    /// <summary>
    /// False near 0, where the poles harm the quadrature no more than the branch point does, and very far out, where
    /// their part of K is below rounding.
    /// </summary>
    public bool NeedsSubtraction => Position.Magnitude is > 0.05 and < 1e60;

    /// <summary>The poles' part of K at a real point.</summary>
    public double At(double s) => 2 * (Residue / (s - Position)).Real;

    /// <summary>Subtracts the poles' part from K and from K − K(0) at the contour's nodes.</summary>
    /// <param name="isAlone">
    /// Whether it is the only pair, so that a series can stand for the difference near it.
    /// </param>
    public void Subtract(ConvolutionContour contour, Span<ComplexVector> plain, Span<ComplexVector> stiff, bool isAlone)
    {
        ComplexVector pole = ComplexVector.Repeat(Position), mirror = ComplexVector.Repeat(Complex.Conjugate(Position));
        ComplexVector residue = ComplexVector.Repeat(Residue);
        ComplexVector conjugate = ComplexVector.Repeat(Complex.Conjugate(Residue));
        ComplexVector above = ComplexVector.Repeat(share), below = ComplexVector.Repeat(Complex.Conjugate(share));
        double modulus = Position.Magnitude;
        for (int block = 0; block < plain.Length; block++)
        {
            ComplexVector s = contour.Nodes[block], upper = 1 / (s - pole), lower = 1 / (s - mirror);
            plain[block] -= residue * upper + conjugate * lower;
            stiff[block] -= s * (above * upper + below * lower);
            if (isAlone && contour.Moduli[block * ComplexVector.Count] < (1 + Near) * modulus
                && contour.Moduli[(block + 1) * ComplexVector.Count - 1] > (1 - Near) * modulus)
            {
                RecomputeNearPole(s, ref plain[block], ref stiff[block]);
            }
        }
    }

    private void RecomputeNearPole(ComplexVector nodes, ref ComplexVector values, ref ComplexVector stiffValues)
    {
        Span<Complex> plain = stackalloc Complex[ComplexVector.Count], stiff = stackalloc Complex[ComplexVector.Count];
        for (int lane = 0; lane < plain.Length; lane++)
        {
            (plain[lane], stiff[lane]) = (values[lane], stiffValues[lane]);
            Complex z = (nodes[lane] - Position) / Position;
            if (z.Magnitude < Near)
            {
                plain[lane] = WithoutPole(z) - Complex.Conjugate(Residue) / (nodes[lane] - Complex.Conjugate(Position));
                stiff[lane] = plain[lane] - (1 / rate + 2 * share.Real);
            }
        }

        (values, stiffValues) = (ComplexVector.Pack(plain)[0], ComplexVector.Pack(stiff)[0]);
    }

    // K − r/(s − p) at s = p(1 + z).
    private Complex WithoutPole(Complex z)
    {
        Complex q = kernel.Bend(zero, z);
        return -share * q / (1 + z * q);
    }
}
