using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// D + decay, with the Laplace symbol of D approximated by s·(c + Σ wⱼ/(s + sⱼ)), so that its kernel is a sum of
/// exponentials. An order γ above 1 is the order γ − 1 applied to the velocity w′.
/// </summary>
internal sealed class DiscreteDerivative
{
    // A tempered term (s + a)^γ − a^γ is O(γ), but the errors of its two powers are not, so they must be smaller.
    private const double TemperedShare = 0.01, MinError = 1e-14;

    /// <param name="times">The shortest and the longest time over which memory matters.</param>
    /// <param name="error">The relative error allowed in the symbol.</param>
    public DiscreteDerivative(Orders orders, (double Shortest, double Longest) times, double error)
    {
        (Decay, HasVelocity, IReadOnlyList<DerivativeTerm> terms) =
            (orders.Decay, orders.HasWaves, orders.Kernel.Terms);
        Kernel = Approximation([.. terms.Where(term => term.Gamma <= 1)], times, error);
        KernelOfVelocity = Approximation(
            [.. terms.Where(term => term.Gamma > 1).Select(term => term with { Gamma = term.Gamma - 1 })],
            times,
            error);
    }

    /// <summary>The symbol of the orders up to 1. Its shifts are the rates of the exponentials.</summary>
    public PowerApproximation Kernel { get; }

    /// <summary>That of the others, each less 1, which acts on w′.</summary>
    public PowerApproximation KernelOfVelocity { get; }

    public double Decay { get; }

    /// <summary>Whether there are such others.</summary>
    public bool HasVelocity { get; }

    /// <summary>That of D alone.</summary>
    public Complex Symbol(Complex s) => HasVelocity ? Kernel.At(s) + KernelOfVelocity.At(s) * s : Kernel.At(s);

    public Complex At(Complex s) => Symbol(s) + Decay;

    /// <summary>The symbol at λ/step, for each eigenvalue λ of the rule's differentiation matrix.</summary>
    public Complex[] OnStep(RadauRule rule, double step) =>
        Array.ConvertAll(rule.Eigenvalues, eigenvalue => At(eigenvalue / step));

    private static PowerApproximation Approximation(
        DerivativeTerm[] all, (double Shortest, double Longest) times, double error)
    {
        if (all.Length == 0)
        {
            return new([], []);
        }

        double tempered = Math.Max(TemperedShare * all.Min(term => term.Gamma) * error, MinError);
        PowerApproximation kernel = all.GroupBy(term => term.Tempering)
            .Select(terms => PowerApproximation.Of(
                [.. terms.Select(term => (term.Gamma, term.Weight))],
                terms.Key > 0 ? Math.Max(terms.Key, 1e-100 / times.Longest) : 1 / times.Longest,
                1 / times.Shortest + 2 * terms.Key,
                Math.PI / 2,
                terms.Key > 0 ? tempered : error).Tempered(terms.Key))
            .Aggregate((sum, part) => sum.Plus(part));

        // A tiny multiple of the first derivative keeps the symbol growing with s, so that shorter steps converge
        // faster.
        double minSlope = 0.1 * error * times.Shortest / TimeKernel.Of(all).ResponseScale(times.Shortest);
        return kernel with { Slope = Math.Max(kernel.Slope, minSlope) };
    }
}
