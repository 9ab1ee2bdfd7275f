using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The time derivative D, by its Laplace symbol φ(s) = Σ w·((s + a)^γ − a^γ). With orders up to 1, φ + μ has no zero
/// off the negative axis for any μ ≥ 0. With an order between 1 and 2 it may have conjugate pairs of them, and
/// modes oscillate.
/// </summary>
internal sealed class TimeKernel : IEquatable<TimeKernel>
{
    private readonly DerivativeTerm[] terms;

    private TimeKernel(DerivativeTerm[] terms) => this.terms = terms;

    public IReadOnlyList<DerivativeTerm> Terms => terms;

    /// <summary>The one term, if φ is a multiple of a power of s.</summary>
    public DerivativeTerm? Power => terms is [{ Tempering: 0 } only] ? only : null;

    public double HighestOrder => Power?.Gamma ?? terms.Max(term => term.Gamma);

    public bool Oscillates => HighestOrder > 1;

    /// <summary>The terms of an order above 1, which take the initial rate.</summary>
    public TimeKernel Inertia => new(Array.FindAll(terms, term => term.Gamma > 1));

    private KernelZeros ZerosOfSum => field ??= new(this);

    /// <summary>Caputo's derivative.</summary>
    public static TimeKernel Of(double gamma) => new([new DerivativeTerm(gamma)]);

    /// <summary>A sum. Terms without weight are dropped, and tempering has no effect at order 1.</summary>
    public static TimeKernel Of(IEnumerable<DerivativeTerm> terms) => new(
        [.. from term in terms where term.Weight > 0 select term.Gamma < 1 ? term : term with { Tempering = 0 }]);

    public Complex At(Complex s)
    {
        Complex sum = 0;
        foreach ((double gamma, double weight, double tempering) in terms)
        {
            // The difference of two powers cancels where s is small beside the tempering.
            sum += weight * (s.Magnitude < tempering / 2
                ? Math.Pow(tempering, gamma) * Elementary.ExpMinusOne(gamma * Elementary.LogOnePlus(s / tempering))
                : Complex.Pow(s + tempering, gamma) - Math.Pow(tempering, gamma));
        }

        return sum;
    }

    /// <summary>s·φ′(s).</summary>
    public Complex LogSlope(Complex s)
    {
        Complex sum = 0;
        Array.ForEach(terms, term => sum += LogSlope(term, s));
        return sum;
    }

    /// <summary>The q in φ(s·(1 + z)) − φ(s) = s·φ′(s)·z·(1 + zq), for |z| up to 0.1.</summary>
    public Complex Bend(Complex s, Complex z)
    {
        const int SeriesTerms = 18;
        Complex sum = 0;
        foreach (DerivativeTerm term in terms)
        {
            (Complex ratio, Complex q) = (s / (s + term.Tempering), 0);
            for (int n = z == 0 ? 1 : SeriesTerms; n >= 1; n--)
            {
                q = (term.Gamma - n) / (n + 1) * (1 + ratio * z * q);
            }

            sum += LogSlope(term, s) * ratio * q;
        }

        return sum / LogSlope(s);
    }

    /// <summary>The zeros of φ + rate above the real axis; for a sum, without those next to it.</summary>
    public Complex[] Zeros(double rate) => !Oscillates ? []
        : Power is not var (gamma, weight, _) ? ZerosOfSum.For(rate)
        : rate == 0 ? []
        : [Math.Pow(rate / weight, 1 / gamma) * new Complex(double.CosPi(1 / gamma), double.SinPi(1 / gamma))];

    /// <summary>1/φ(1/t), the size of the response to a unit source after a time t; t^γ for Caputo's.</summary>
    public double ResponseScale(double time) =>
        Power is { } power ? Math.Pow(time, power.Gamma) / power.Weight : time == 0 ? 0 : 1 / At(1 / time).Real;

    /// <summary>The t with φ(1/t) = rate > 0: the e-folding time of the solution of D u = rate·u.</summary>
    public double GrowthTime(double rate)
    {
        if (Power is { } power)
        {
            return Math.Pow(rate / power.Weight, -1 / power.Gamma);
        }

        double low = -600, high = 600;
        while (high - low > 1e-3)
        {
            double middle = (low + high) / 2;
            (low, high) = ResponseScale(Math.Exp(middle)) * rate < 1 ? (middle, high) : (low, middle);
        }

        return Math.Exp(low);
    }

    /// <summary>φ(s/unit)/φ(1/unit): the kernel in another unit of time, where it is 1 at s = 1.</summary>
    public TimeKernel InUnit(double unit)
    {
        if (Power is { } power)
        {
            return Of(power.Gamma);
        }

        double scale = ResponseScale(unit);
        return new(Array.ConvertAll(terms, term =>
            new DerivativeTerm(term.Gamma, term.Weight * scale / Math.Pow(unit, term.Gamma), term.Tempering * unit)));
    }

    public bool Equals(TimeKernel? other) => other is not null && terms.SequenceEqual(other.terms);

    public override bool Equals(object? obj) => Equals(obj as TimeKernel);

    public override int GetHashCode() => terms[0].GetHashCode();

    private static Complex LogSlope(DerivativeTerm term, Complex s) =>
        term.Weight * term.Gamma * Complex.Pow(s + term.Tempering, term.Gamma) * (s / (s + term.Tempering));
}
