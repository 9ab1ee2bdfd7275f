using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The convolution at positive times that share a contour, with the last of them as the unit of time:
/// F(t) = g(t) K(s₀) + (1/2πi) ∫ K(s) Y(s) ds, K = 1 / (φ(s) + μ), Y = ∫₀ᵗ e^(s(t−τ)) g(τ) dτ + g(t) / (s − s₀).
/// The pole at s₀, right of the contour, cancels the tail −g(t) / s, so Y falls as 1/s² and its own integral is 0.
/// F′ has the same form, with g′ on the last panel and s·y + g in place of what the earlier ones have left, y.
/// </summary>
internal sealed class ConvolutionWindow
{
    private readonly PiecewisePolynomial profile;
    private readonly double[] times;
    private readonly double unit;
    private readonly bool isSlope;
    private readonly ConvolutionContour contour;
    private readonly IEnumerable<Transform> transforms;

    public ConvolutionWindow(PiecewisePolynomial profile, double[] times, bool isSlope, bool store)
    {
        (this.profile, this.times, this.isSlope, unit) = (profile, times, isSlope, times[^1]);
        double shortest = unit;
        foreach (double time in times)
        {
            shortest = Math.Min(shortest, time - profile.Breaks[profile.PanelOf(time)]);
        }

        contour = ConvolutionContour.For(shortest / unit);
        transforms = store ? new List<Transform>(Transforms()) : Transforms();
    }

    /// <summary>The number of times.</summary>
    public int Count => times.Length;

    private double[][] LastSeries => field ??= Array.ConvertAll(times, Restricted);

    public void Evaluate(TimeKernel kernel, ReadOnlySpan<double> rates, Span<double> result)
    {
        double responseScale = kernel.ResponseScale(unit);
        (TimeKernel given, kernel) = (kernel, kernel.InUnit(unit));
        var symbols = contour.Symbols(kernel);
        var kernels = ArrayPool<ComplexVector>.Shared.Rent(2 * rates.Length * symbols.Length);
        var scaled = new ScaledRate[rates.Length];
        var poles = new KernelPoles[rates.Length][];
        for (int j = 0; j < rates.Length; j++)
        {
            scaled[j] = ScaledRate.Of(rates[j], responseScale);
            var plain = kernels.AsSpan(2 * j * symbols.Length, symbols.Length);
            var stiff = kernels.AsSpan((2 * j + 1) * symbols.Length, symbols.Length);
            for (int block = 0; block < symbols.Length; block++)
            {
                var symbol = symbols[block] * scaled[j].SymbolFactor;
                plain[block] = 1 / (symbol + scaled[j].Rate);
                stiff[block] = plain[block] * symbol * -1;
            }

            poles[j] = Poles(given, rates[j], scaled[j]);
            foreach (KernelPoles pair in poles[j])
            {
                pair.Subtract(contour, plain, stiff, isAlone: poles[j].Length == 1);
            }
        }

        int next = 0;
        foreach (var transform in transforms)
        {
            double atPole = 1 / kernel.ResponseScale(1 / transform.Pole);
            double stiffRate = 1 / kernel.ResponseScale(transform.TimeSinceBreak);
            for (int j = 0; j < rates.Length; j++)
            {
                // A stiff mode's response to a past source is only O(1/μ²), so K − K(0) replaces K to avoid
                // cancellation.
                var (symbolFactor, rate, resultFactor) = scaled[j];
                bool stiff = rate > stiffRate * symbolFactor;
                var values = kernels.AsSpan((2 * j + (stiff ? 1 : 0)) * symbols.Length, transform.Weighted.Length);
                double local = transform.Source / (atPole * symbolFactor + rate);
                foreach (KernelPoles pair in poles[j])
                {
                    local -= transform.Source * pair.At(transform.Pole);
                }

                result[next++] = resultFactor * (ImaginaryDot(transform.Weighted, values) + local);
            }
        }

        ArrayPool<ComplexVector>.Shared.Return(kernels);
        for (int j = 0; j < rates.Length; j++)
        {
            foreach (KernelPoles pair in poles[j])
            {
                AddOscillation(pair, scaled[j].ResultFactor, result[j..], rates.Length);
            }
        }

        Vectors.Scale(isSlope ? result : [], 1 / unit);
    }

    private KernelPoles[] Poles(TimeKernel kernel, double rate, ScaledRate scaled) => !kernel.Oscillates
        ? []
        : [.. kernel.Zeros(rate).Select(zero => new KernelPoles(kernel, zero, unit, scaled))
            .Where(pair => pair.NeedsSubtraction)];

    // A pair of poles adds 2 Re r·∫₀ᵗ e^(p(t−τ)) g(τ) dτ.
    private void AddOscillation(KernelPoles pair, double factor, Span<double> result, int stride)
    {
        var (breaks, coefficients) = (profile.Breaks, profile.Coefficients);
        (Complex history, int panel) = (0, 0);
        foreach ((int k, (double time, double[] series)) in times.Zip(LastSeries).Index())
        {
            for (int target = profile.PanelOf(time); panel < target; panel++)
            {
                double width = (breaks[panel + 1] - breaks[panel]) / unit;
                history = ConvolutionPanel.Advance(pair.Position, coefficients[panel], width, history);
            }

            Complex before = isSlope ? pair.Position * history + profile.At(breaks[panel], panel) : history;
            Complex integral = ConvolutionPanel.Advance(pair.Position, series, (time - breaks[panel]) / unit, before);
            result[k * stride] += 2 * factor * (pair.Residue * integral).Real;
        }
    }

    // g or g′, from the start of a time's panel up to that time.
    private double[] Restricted(double time)
    {
        int panel = profile.PanelOf(time);
        (double start, double[] series) = (profile.Breaks[panel], profile.Coefficients[panel]);
        double width = profile.Breaks[panel + 1] - start;
        return ConvolutionPanel.Restrict(
            isSlope ? ConvolutionPanel.Derivative(series, width / unit) : series, (time - start) / width);
    }

    private IEnumerable<Transform> Transforms()
    {
        var (breaks, coefficients) = (profile.Breaks, profile.Coefficients);
        var history = new ComplexVector[contour.Nodes.Length];
        int panel = 0;
        double lastActive = 0;
        foreach (double time in times)
        {
            for (int target = profile.PanelOf(time); panel < target; panel++)
            {
                double width = (breaks[panel + 1] - breaks[panel]) / unit;
                ConvolutionPanel.Advance(contour, coefficients[panel], width, history, history);
                lastActive = IsZero(coefficients[panel]) ? lastActive : breaks[panel + 1];
            }

            // Each time starts from its panel's start, so that rounding does not pile up over many times.
            (double distance, double[] series) = ((time - breaks[panel]) / unit, Restricted(time));
            var weighted = new ComplexVector[ConvolutionContour.BlocksFor(distance)];
            for (int block = 0; isSlope && block < weighted.Length; block++)
            {
                weighted[block] = contour.Nodes[block] * history[block] + profile.At(breaks[panel], panel);
            }

            ConvolutionPanel.Advance(contour, series, distance, isSlope ? weighted : history, weighted);

            // With s₀ near 1/distance, the pole's term is no larger than this panel's contribution to F.
            double source = ConvolutionPanel.AtEnd(series).Value, pole = 2 * ConvolutionContour.Scale / distance;
            AddPoleAndWeigh(weighted, source, pole);
            double smoothFor = IsZero(coefficients[panel]) ? (time - lastActive) / unit : distance;
            yield return new Transform(weighted, source, pole, smoothFor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPoleAndWeigh(ComplexVector[] values, double source, double pole)
    {
        for (int block = 0; block < values.Length; block++)
        {
            values[block] = (values[block] + source / (contour.Nodes[block] + -pole)) * contour.Weights[block];
        }
    }

    private static bool IsZero(double[] series) => Array.TrueForAll(series, coefficient => coefficient == 0);

    // Im Σ a b over an even number of blocks, in four independent sums to keep the multipliers busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ImaginaryDot(ReadOnlySpan<ComplexVector> a, ReadOnlySpan<ComplexVector> b)
    {
        Vector<double> first = default, second = default, third = default, fourth = default;
        for (int k = 0; k < a.Length - 1; k += 2)
        {
            first = Vector.MultiplyAddEstimate(a[k].Real, b[k].Imaginary, first);
            second = Vector.MultiplyAddEstimate(a[k].Imaginary, b[k].Real, second);
            third = Vector.MultiplyAddEstimate(a[k + 1].Real, b[k + 1].Imaginary, third);
            fourth = Vector.MultiplyAddEstimate(a[k + 1].Imaginary, b[k + 1].Real, fourth);
        }

        return Vector.Sum(first + second + (third + fourth));
    }

    /// <summary>The transform of g at one output time, which does not depend on the kernel.</summary>
    /// <param name="Weighted">Y times the weight, at the nodes that this time needs.</param>
    /// <param name="Source">g(t).</param>
    /// <param name="Pole">s₀.</param>
    /// <param name="TimeSinceBreak">For how long g has been one polynomial, or zero.</param>
    private sealed record Transform(ComplexVector[] Weighted, double Source, double Pole, double TimeSinceBreak);
}
