using System.Numerics;

namespace FracNative.Time;

/// <summary>The scalar function F(t, λ) of a <see cref="TermKind"/>, at fixed times.</summary>
/// <param name="isSlope">Whether it is the derivative of F in time.</param>
internal class Response(TermKind kind, PiecewisePolynomial profile, double[] times, bool steady, bool isSlope = false)
{
    // A mode so fast that it stands for what no function of the space resolves.
    private const double Unresolved = 1e20;

    private readonly Convolution? convolution =
        kind is TermKind.Initial or TermKind.InitialRate || steady || times[^1] == 0
            ? null
            : new Convolution(profile, times, isSlope);

    protected TermKind Kind => kind;

    protected double[] Times => times;

    /// <summary>F(times[k], eigenvalues[j]) at index <c>k * eigenvalues.Length + j</c>.</summary>
    public virtual double[] Evaluate(Orders orders, double[] eigenvalues) =>
        Amplified(orders, eigenvalues, AtRates(orders, Rates(orders, eigenvalues)));

    /// <summary>The limit for λ → ∞ at each time.</summary>
    public double[] AtInfinity(Orders orders)
    {
        double first = Array.Find(times, time => time > 0);
        double rate = Unresolved * (orders.Decay + (first > 0 ? 1 / orders.Kernel.ResponseScale(first) : 0));
        return Evaluate(orders with { Scale = rate, Beta = 1 }, [1]);
    }

    /// <summary>A bound of |F| for all data that is no larger than the profile.</summary>
    public double[] Bound(Orders orders, double[] eigenvalues)
    {
        TimeKernel kernel = orders.Kernel;
        if (!kernel.Oscillates || convolution is null)
        {
            return Evaluate(orders, eigenvalues);
        }

        // W is then a part of one sign, plus an oscillation within 2·|e^(pt)/φ′(p)| for the least damped pole p. It is
        // also no larger than at μ = 0.
        double[] rates = Rates(orders, eigenvalues);
        Complex[] poles = Array.ConvertAll(rates, mu => kernel.Zeros(mu).DefaultIfEmpty().MaxBy(pole => pole.Real));
        double[] sizes = Array.ConvertAll(poles, pole => pole == 0 ? 0 : 2 * (pole / kernel.LogSlope(pole)).Magnitude);
        double[] values = AtRates(orders, rates), free = AtRates(orders, [0]), envelopes = new double[values.Length];
        convolution.Evaluate(TimeKernel.Of(1), Array.ConvertAll(poles, pole => -pole.Real), envelopes);
        for (int i = 0; i < values.Length; i++)
        {
            double envelope = sizes[i % rates.Length] * Math.Abs(envelopes[i]);
            values[i] = double.MinNumber(Math.Abs(free[i / rates.Length]), Math.Abs(values[i]) + 2 * envelope);
        }

        return Amplified(orders, eigenvalues, values);
    }

    /// <summary>The response for each μ to a unit of initial data, or to the profile as a source.</summary>
    protected double[] AtRates(Orders orders, double[] rates)
    {
        double[] values = new double[times.Length * rates.Length];
        for (int j = 0; steady && j < rates.Length; j++)
        {
            values[j] = rates[j] == 0 ? 0 : profile.At(0) / rates[j];
        }

        if (!steady && kind is TermKind.Initial or TermKind.InitialRate)
        {
            Relaxation.Evaluate(
                orders.Kernel, kind == TermKind.Initial ? Forcing.Value : Forcing.Rate, times, rates, values, isSlope);
        }

        convolution?.Evaluate(orders.Kernel, rates, values);
        return values;
    }

    private static double[] Rates(Orders orders, double[] eigenvalues) =>
        Array.ConvertAll(eigenvalues, eigenvalue => orders.Rate(eigenvalue) + orders.Decay);

    // The source that a unit of this kind of data amounts to.
    private double Gain(Orders orders, double eigenvalue) => kind switch
    {
        TermKind.Lift => orders.Rate(eigenvalue),
        TermKind.Inflow => orders.Scale,
        _ => 1,
    };

    private double[] Amplified(Orders orders, double[] eigenvalues, double[] values)
    {
        for (int j = 0; j < eigenvalues.Length && kind is TermKind.Lift or TermKind.Inflow; j++)
        {
            double gain = Gain(orders, eigenvalues[j]);
            for (int i = j; i < values.Length; i += eigenvalues.Length)
            {
                values[i] *= gain;
            }
        }

        return values;
    }
}
