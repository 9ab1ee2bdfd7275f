using System.Numerics;
using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>The one datum of D F + μF = g that is 1, while the others are 0.</summary>
internal enum Forcing
{
    /// <summary>F(0). The transform of F is φ/s(φ + μ).</summary>
    Value,

    /// <summary>F′(0), which counts only in the orders above 1: their part of φ, over s²(φ + μ).</summary>
    Rate,

    /// <summary>A constant g: 1/s(φ + μ).</summary>
    Source,
}

/// <summary>The response to a <see cref="Forcing"/>: a Mittag-Leffler function, or else a Laplace inversion.</summary>
internal static class Relaxation
{
    // Beyond this distance from 0 a pole does not disturb the contour, and subtracting it would only cost digits.
    private const double FarPole = 200;

    /// <summary>Stores F(t_k, μ_j) in result[k * rates.Length + j], for μ_j ≥ 0.</summary>
    /// <param name="isSlope">Whether to give the derivative of F in time instead, and 0 for it at t = 0.</param>
    public static void Evaluate(
        TimeKernel kernel,
        Forcing forcing,
        double[] times,
        ReadOnlySpan<double> rates,
        Span<double> result,
        bool isSlope = false)
    {
        for (int k = 0; k < times.Length; k++)
        {
            Span<double> row = result.Slice(k * rates.Length, rates.Length);
            if (times[k] == 0 || (forcing == Forcing.Rate && !kernel.Oscillates))
            {
                row.Fill(forcing == Forcing.Value && !isSlope ? 1 : 0);
            }
            else if (kernel.Power is { } power)
            {
                InClosedForm(power.Gamma, forcing, isSlope, times[k], kernel.ResponseScale(times[k]), rates, row);
            }
            else
            {
                Inversion.Evaluate(kernel, forcing, isSlope, times[k], rates, row);
            }
        }

        for (int j = 0; j < rates.Length && kernel is { Power: null, Oscillates: true }; j++)
        {
            // Without a rate, φ cancels from the response to a value.
            foreach (Complex pole in rates[j] > 0 || forcing != Forcing.Value ? kernel.Zeros(rates[j]) : [])
            {
                Complex numerator = forcing == Forcing.Value ? -rates[j]
                    : forcing == Forcing.Rate ? kernel.Inertia.At(pole) / pole : 1;
                Complex residue = numerator / kernel.LogSlope(pole) * (isSlope ? pole : 1);
                for (int k = times.Length - 1; k >= 0 && times[k] > 0; k--)
                {
                    Complex at = pole * times[k];
                    Complex missed = Complex.Exp(at) - (at.Magnitude < FarPole ? Inversion.OfPole(at) : 0);
                    result[k * rates.Length + j] += 2 * (residue * missed).Real;
                }
            }
        }
    }

    private static void InClosedForm(
        double gamma,
        Forcing forcing,
        bool isSlope,
        double time,
        double scale,
        ReadOnlySpan<double> rates,
        Span<double> row)
    {
        for (int j = 0; j < rates.Length; j++)
        {
            double argument = rates[j] * scale;
            row[j] = (forcing, isSlope) switch
            {
                (Forcing.Value, false) or (Forcing.Rate, true) => MittagLeffler.Evaluate(gamma, 1, -argument),
                (Forcing.Rate, false) => time * MittagLeffler.Evaluate(gamma, 2, -argument),
                (_, true) => (forcing == Forcing.Value ? -argument : scale) / time
                    * MittagLeffler.Evaluate(gamma, gamma, -argument),
                _ => argument > 1e20 ? 1 / rates[j] : scale * MittagLeffler.Evaluate(gamma, gamma + 1, -argument),
            };
        }
    }

    /// <summary>
    /// The Bromwich integral (1/2πi) ∫ e^s F̂(s) ds in units of a time, on a contour that ignores poles.
    /// </summary>
    private static class Inversion
    {
        private static readonly ConvolutionContour Contour = ConvolutionContour.ForExponential();

        private static readonly ComplexVector[] Weights =
            [.. Contour.Nodes.Zip(Contour.Weights, (node, weight) => ComplexVector.Exp(node) * weight)];

        /// <summary>What the contour gives for 1/(s − p), in place of e^p.</summary>
        public static Complex OfPole(Complex pole)
        {
            ComplexVector at = ComplexVector.Repeat(pole), mirror = ComplexVector.Repeat(Complex.Conjugate(pole));
            (ComplexVector upper, ComplexVector lower) = (default, default);
            for (int block = 0; block < Weights.Length; block++)
            {
                upper += Weights[block] / (Contour.Nodes[block] - at);
                lower += Weights[block] / (Contour.Nodes[block] - mirror);
            }

            return (upper.Sum() - Complex.Conjugate(lower.Sum())) / new Complex(0, 2);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void Evaluate(
            TimeKernel kernel, Forcing forcing, bool isSlope, double time, ReadOnlySpan<double> rates, Span<double> row)
        {
            (double scale, kernel) = (kernel.ResponseScale(time), kernel.InUnit(time));
            ComplexVector[] symbols = Contour.Symbols(kernel), numerators = new ComplexVector[symbols.Length];
            ComplexVector[] inertia = forcing == Forcing.Rate ? Contour.Symbols(kernel.Inertia) : [];
            for (int block = 0; block < symbols.Length; block++)
            {
                ComplexVector node = Contour.Nodes[block];
                ComplexVector weight = isSlope ? Weights[block] * (1 / time) : Weights[block] / node;
                numerators[block] = forcing == Forcing.Source ? weight
                    : weight * (forcing == Forcing.Value ? symbols[block] : inertia[block] / node * time);
            }

            for (int j = 0; j < rates.Length; j++)
            {
                (double symbolFactor, double rate, double resultFactor) = ScaledRate.Of(rates[j], scale);
                Vector<double> sum = default;
                for (int block = 0; block < symbols.Length; block++)
                {
                    sum += (numerators[block] / (symbols[block] * symbolFactor + rate)).Imaginary;
                }

                // A constant is kept exactly, so that an insulated body loses nothing.
                row[j] = forcing == Forcing.Value && rate == 0 ? isSlope ? 0 : 1
                    : (forcing == Forcing.Source ? resultFactor : symbolFactor) * Vector.Sum(sum);
            }
        }
    }
}
