namespace FracNative.Time;

/// <summary>
/// A term's share of D⁻¹z, the amount that diffusion has carried away, or of its derivative in time. By partial
/// fractions, 1/φ(φ + μ) makes that a combination of the plain responses at μ and at 0.
/// </summary>
/// <param name="isRate">Whether it is the derivative.</param>
internal sealed class ReleaseResponse(TermKind kind, PiecewisePolynomial profile, double[] times, bool isRate)
    : Response(kind, profile, isRate ? profile.OffSeams(times) : times, steady: false, isRate)
{
    public override double[] Evaluate(Orders orders, double[] eigenvalues)
    {
        double[] rates = Array.ConvertAll(eigenvalues, orders.Rate);
        double[] plain = AtRates(orders, [.. rates.Select(rate => rate + orders.Decay), 0]);
        double[] values = new double[Times.Length * rates.Length];
        for (int k = 0, i = 0; k < Times.Length; k++)
        {
            ReadOnlySpan<double> row = plain.AsSpan(k * (rates.Length + 1), rates.Length + 1);
            for (int j = 0; j < rates.Length; j++, i++)
            {
                double share = rates[j] / (rates[j] + orders.Decay);
                values[i] = rates[j] == 0 || Times[k] == 0 ? 0
                    : Kind == TermKind.Lift ? -share * (orders.Decay * row[^1] + rates[j] * row[j])
                    : share * (row[^1] - row[j]);
            }
        }

        return values;
    }
}
