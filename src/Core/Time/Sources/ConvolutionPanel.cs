using System.Numerics;
using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// Carries y(s, t) = ∫₀ᵗ e^(s(t−τ)) g(τ) dτ exactly across a panel of width w on which g = Σ c_n P_n:
/// y ← e^z y + w Σ c_n M_n, z = sw. The moments M_n = ∫₀¹ e^(z(1−ξ)) P_n(2ξ − 1) dξ are modified spherical Bessel
/// functions e^(−a) i_n(a), a = −z/2, so M_(n+1) = M_(n−1) − (2n + 1) M_n / a.
/// </summary>
/// <remarks>The loops skip tiered compilation, since the set-up would end before they were optimised.</remarks>
internal static class ConvolutionPanel
{
    // On the contour, e^z underflows beyond this |a|.
    private const double ExpUnderflow = 600;

    // Beyond this multiple of the squared degree, three terms in 1/z reach rounding.
    private const double AsymptoticThreshold = 1e5;

    /// <summary>Computes y at the panel's end from y at its start. The two spans may be the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Advance(
        ConvolutionContour contour,
        double[] series,
        double width,
        ReadOnlySpan<ComplexVector> before,
        Span<ComplexVector> after)
    {
        double squaredDegree = Math.Max(4, (series.Length - 1.0) * (series.Length - 1.0));
        var (value, slope, curvature) = AtEnd(series);
        for (int block = 0; block < after.Length; block++)
        {
            var z = contour.Nodes[block] * width;
            double smallest = contour.Moduli[block * ComplexVector.Count] * width / 2;
            if (smallest > AsymptoticThreshold * squaredDegree)
            {
                var inverse = 1 / z;
                after[block] = ((inverse * curvature + slope) * inverse + value) * inverse * -width;
                continue;
            }

            double largest = contour.Moduli[(block + 1) * ComplexVector.Count - 1] * width / 2;
            var decay = smallest < ExpUnderflow ? ComplexVector.Exp(z) : default;
            var integral = smallest > squaredDegree / 2
                ? SumForward(series, z * -0.5, decay)
                : SumBackward(series, z * -0.5, Depth(largest, squaredDegree));
            after[block] = decay * before[block] + integral * width;
        }
    }

    /// <summary>Advances y at a single s in the left half plane, however close to the imaginary axis.</summary>
    public static Complex Advance(Complex s, double[] series, double width, Complex before)
    {
        double squaredDegree = Math.Max(4, (series.Length - 1.0) * (series.Length - 1.0));
        double modulus = s.Magnitude * width / 2;
        Complex decay = Complex.Exp(s * width);
        var a = ComplexVector.Repeat(s * (-width / 2));

        // Near that axis the moments only start to fall at n = |a|.
        var integral = modulus > squaredDegree / 2
            ? SumForward(series, a, ComplexVector.Repeat(decay))
            : SumBackward(series, a, Depth(modulus, squaredDegree) + (int)modulus);
        return decay * before + integral[0] * width;
    }

    /// <summary>The Legendre series of the derivative, on a panel of some width.</summary>
    public static double[] Derivative(double[] series, double width) =>
    [
        .. Enumerable.Range(0, Math.Max(series.Length - 1, 1)).Select(n =>
            (2 * n + 1) * 2 / width * series.Where((_, m) => m > n && (m - n) % 2 == 1).Sum()),
    ];

    /// <summary>The Legendre series of the same polynomial on the first part of its panel.</summary>
    public static double[] Restrict(double[] series, double fraction)
    {
        if (fraction == 1)
        {
            return series;
        }

        // Clenshaw's recurrence for Σ c_n P_n(x), with x = fraction · ξ + fraction − 1, on Legendre series in ξ.
        double[] current = new double[series.Length + 1], previous = new double[series.Length + 1];
        for (int n = series.Length - 1; n >= 0; n--)
        {
            double gain = (2.0 * n + 1) / (n + 1), loss = (n + 1.0) / (n + 2);
            for (int m = 0; m < series.Length - n; m++)
            {
                double fromBelow = m == 0 ? 0 : current[m - 1] * m / (2 * m - 1);
                double timesXi = fromBelow + current[m + 1] * (m + 1) / (2 * m + 3);
                previous[m] = gain * (fraction * (timesXi + current[m]) - current[m]) - loss * previous[m];
            }

            previous[0] += series[n];
            (current, previous) = (previous, current);
        }

        return current[..series.Length];
    }

    /// <summary>g and its first two derivatives at the panel's end, the panel having length 1.</summary>
    public static (double Value, double Slope, double Curvature) AtEnd(double[] series)
    {
        double value = 0, slope = 0, curvature = 0;
        for (int n = series.Length - 1; n >= 0; n--)
        {
            value += series[n];
            slope += series[n] * n * (n + 1);
            curvature += series[n] * (n - 1) * n * (n + 1) * (n + 2) / 2;
        }

        return (value, slope, curvature);
    }

    // Σ c_n M_n by the forward recurrence, in which errors grow by exp(n² / |a|).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexVector SumForward(double[] series, ComplexVector a, ComplexVector decay)
    {
        var inverse = 1 / a;
        var previous = (decay + 1) * inverse * 0.5;
        var moment = (decay + -1) * inverse * -0.5;
        var sum = moment * series[0];
        for (int n = 1; n < series.Length; n++)
        {
            (previous, moment) = (moment, previous - inverse * (2 * n - 1) * moment);
            sum += moment * series[n];
        }

        return sum;
    }

    // Σ c_n M_n by the backward recurrence. The ratios r_n = M_n / M_(n−1) = a / (2n + 1 + a r_(n+1)) form a continued
    // fraction, and 1/M₀ = 1 + a + a r₁.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexVector SumBackward(double[] series, ComplexVector a, int depth)
    {
        ComplexVector ratio = default, sum = default;
        for (int n = depth; n >= 1; n--)
        {
            ratio = a / (a * ratio + (2 * n + 1));
            if (n < series.Length)
            {
                sum = ratio * (sum + series[n]);
            }
        }

        return (sum + series[0]) / (a * ratio + a + 1);
    }

    // Where the backward recurrence starts: M_n falls faster than (|a| / 3)^n, and for a large a as exp(−n² / 2a).
    private static int Depth(double modulus, double squaredDegree) =>
        modulus < 0.25 ? 1 + (int)(40 / Math.Log(3 / modulus)) : 8 + (int)Math.Sqrt(squaredDegree + 60 * modulus);
}
