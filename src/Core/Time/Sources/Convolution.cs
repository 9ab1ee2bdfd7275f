using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The solution F(t, μ) of D F + μF = g that starts from rest, at fixed times. For Caputo's derivative it is
/// ∫₀ᵗ r^(γ−1) E_{γ,γ}(−μ r^γ) g(t − r) dr. Nothing in the set-up depends on D or μ. Safe to evaluate from several
/// threads.
/// </summary>
internal sealed class Convolution
{
    // Times further apart than this ratio get separate contours, which limits the nodes and avoids overflow.
    private const double WindowRatio = 1e10;

    // Above order 1 an early time loses as many digits as it lies decades before its window's end.
    private const double OscillatoryWindowRatio = 1e3;

    // A time's transform takes up to 10 kB. With more times than this, each evaluation forms them anew.
    private const int MaxStoredTimes = 10_000;

    private readonly double[] times;
    private readonly PiecewisePolynomial profile;
    private readonly bool isSlope;
    private List<ConvolutionWindow>? wide;
    private List<ConvolutionWindow>? narrow;

    /// <param name="profile">The source g.</param>
    /// <param name="times">Rising times within the profile's span.</param>
    /// <param name="isSlope">Whether to give the derivative of F in time instead.</param>
    public Convolution(PiecewisePolynomial profile, double[] times, bool isSlope = false)
    {
        for (int k = 0; k < times.Length; k++)
        {
            if (!double.IsFinite(times[k]) || times[k] < (k == 0 ? 0 : times[k - 1]))
            {
                throw new ArgumentException("The times must be finite, not negative, and rising.", nameof(times));
            }
        }

        (this.times, this.profile, this.isSlope) = (times, profile, isSlope);
    }

    /// <summary>Stores F(t_k, μ_j) in result[k * rates.Length + j], for μ_j ≥ 0.</summary>
    public void Evaluate(TimeKernel kernel, ReadOnlySpan<double> rates, Span<double> result)
    {
        result = result[..(times.Length * rates.Length)];
        if (profile.Coefficients is [[double level]])
        {
            Relaxation.Evaluate(kernel, Forcing.Source, times, rates, result, isSlope);
            Vectors.Scale(result, level);
            return;
        }

        // Threads that race build equal windows, so no lock is needed.
        result.Clear();
        var windows = kernel.Oscillates ? narrow ??= Windows(OscillatoryWindowRatio) : wide ??= Windows(WindowRatio);
        foreach (var window in windows)
        {
            window.Evaluate(kernel, rates, result[^(window.Count * rates.Length)..]);
            result = result[..^(window.Count * rates.Length)];
        }
    }

    // Groups the positive times into windows, the latest first.
    private List<ConvolutionWindow> Windows(double ratio)
    {
        List<ConvolutionWindow> windows = [];
        for (int end = times.Length; end > 0 && times[end - 1] > 0;)
        {
            int first = end - 1;
            while (first > 0 && times[first - 1] > times[end - 1] / ratio)
            {
                first--;
            }

            windows.Add(new ConvolutionWindow(profile, times[first..end], isSlope, times.Length <= MaxStoredTimes));
            end = first;
        }

        return windows;
    }
}
