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
        (Decay, HasVelocity) = (orders.Decay, orders.Kernel.Oscillates);
        TimeKernel kernel = HasVelocity ? TimeKernel.Of(orders.Gamma - 1) : orders.Kernel;
        double tempered = Math.Max(TemperedShare * kernel.Terms.Min(term => term.Gamma) * error, MinError);
        Kernel = kernel.Terms.GroupBy(term => term.Tempering)
            .Select(terms => PowerApproximation.Of(
                [.. terms.Select(term => (term.Gamma, term.Weight))],
                terms.Key > 0 ? Math.Max(terms.Key, 1e-100 / times.Longest) : 1 / times.Longest,
                1 / times.Shortest + 2 * terms.Key,
                Math.PI / 2,
                terms.Key > 0 ? tempered : error).Tempered(terms.Key))
            .Aggregate((sum, part) => sum.Plus(part));

        // A tiny multiple of the first derivative keeps the symbol growing with s, so that shorter steps converge
        // faster.
        double minSlope = 0.1 * error * times.Shortest / kernel.ResponseScale(times.Shortest);
        Kernel = Kernel with { Slope = Math.Max(Kernel.Slope, minSlope) };
    }

    /// <summary>The symbol of the part with order up to 1. Its shifts are the rates of the exponentials.</summary>
    public PowerApproximation Kernel { get; }

    public double Decay { get; }

    /// <summary>Whether the kernel acts on w′ and not on w.</summary>
    public bool HasVelocity { get; }

    public Complex At(Complex s) => Kernel.At(s) * (HasVelocity ? s : 1) + Decay;

    /// <summary>The symbol at λ/step, for each eigenvalue λ of the rule's differentiation matrix.</summary>
    public Complex[] OnStep(RadauRule rule, double step) =>
        Array.ConvertAll(rule.Eigenvalues, eigenvalue => At(eigenvalue / step));
}
