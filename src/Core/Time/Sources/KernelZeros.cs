using System.Numerics;

namespace FracNative.Time;

/// <summary>
/// The zeros of φ(s) + μ in the upper half plane, for a sum of derivatives with an order above 1. They lie on the
/// curves along which φ is real and falls. Those are traced once, in z = log s, and give Newton's method its start.
/// Zeros next to the negative axis are left out, since they harm a contour no more than the cut does.
/// </summary>
internal sealed class KernelZeros
{
    // The greatest arg s, and the greatest |log |s||.
    private const double Edge = Math.PI - 0.1, Reach = 140;

    private const double LongestStep = 0.25;

    private readonly TimeKernel kernel;
    private readonly List<(double[] Rates, Complex[] Logs)> curves = [];

    public KernelZeros(TimeKernel kernel)
    {
        this.kernel = kernel;
        if (!IsAbove(new(-Reach, Edge)))
        {
            Trace(Crossing(new(-Reach, Math.PI / 2), new(-Reach, Edge)));
        }

        // Without tempering, Descartes' rule allows one crossing of the edge.
        double step = kernel.Terms.Any(term => term.Tempering > 0) ? 0.05 : 2;
        bool wasAbove = IsAbove(new(-Reach, Edge));
        for (double size = -Reach + step; size < Reach; size += step)
        {
            bool isAbove = IsAbove(new(size, Edge));
            if (wasAbove && !isAbove)
            {
                Trace(Crossing(new(size - step, Edge), new(size, Edge)));
            }

            wasAbove = isAbove;
        }
    }

    /// <summary>The zeros for a μ: mostly one or none.</summary>
    public Complex[] For(double rate)
    {
        List<Complex> zeros = [];
        foreach ((double[] rates, Complex[] logs) in curves.Where(each => each.Rates[0] <= rate))
        {
            int next = Array.BinarySearch(rates, rate) is var found && found < 0 ? ~found : Math.Max(found, 1);
            if (next < rates.Length)
            {
                double share = (rate - rates[next - 1]) / (rates[next] - rates[next - 1]);
                zeros.Add(Polished(Complex.Exp(logs[next - 1] + share * (logs[next] - logs[next - 1])), rate));
            }
        }

        return [.. zeros];
    }

    private bool IsAbove(Complex log) => kernel.At(Complex.Exp(log)).Imaginary > 0;

    private Complex Crossing(Complex above, Complex below)
    {
        for (int i = 0; i < 50; i++)
        {
            Complex middle = (above + below) / 2;
            (above, below) = IsAbove(middle) ? (middle, below) : (above, middle);
        }

        return below;
    }

    private void Trace(Complex log)
    {
        const int MostPoints = 20_000;
        (List<double> rates, List<Complex> logs) = ([], []);
        while (logs.Count < MostPoints)
        {
            Complex s = Complex.Exp(log), slope = kernel.LogSlope(s);
            double rate = -kernel.At(s).Real;
            if (rates.Count == 0 || rate > rates[^1])
            {
                rates.Add(rate);
                logs.Add(log);
            }

            if (!(log.Real < Reach && log.Imaginary <= Edge))
            {
                break;
            }

            // Curves bend sharply only near the cut, and where the slope is about to vanish.
            double bend = 0.1 / kernel.Bend(s, 0).Magnitude;
            double step = Math.Max(Math.Min(Math.Min(LongestStep, bend), (Math.PI - log.Imaginary) / 2), 1e-3);
            log -= step * slope.Magnitude / slope;
            for (int i = 0; i < 2; i++)
            {
                s = Complex.Exp(log);
                log -= new Complex(0, kernel.At(s).Imaginary) / kernel.LogSlope(s);
            }
        }

        curves.Add(([.. rates], [.. logs]));
    }

    private Complex Polished(Complex s, double rate)
    {
        Complex change = 1;
        for (int i = 0; i < 20 && change.Magnitude > 1e-10; i++)
        {
            change = (kernel.At(s) + rate) / kernel.LogSlope(s);
            s -= s * change;
        }

        return s;
    }
}
