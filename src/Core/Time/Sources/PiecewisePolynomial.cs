namespace FracNative.Time;

/// <summary>A function of time on [0, T]: a Legendre series on each panel, continuous from the left.</summary>
/// <param name="breaks">0 = t₀ &lt; t₁ &lt; … = T.</param>
/// <param name="coefficients">For each panel, the coefficients of P₀, P₁, … on that panel mapped to [−1, 1].</param>
internal sealed class PiecewisePolynomial(double[] breaks, double[][] coefficients)
{
    public double[] Breaks => breaks;

    public double[][] Coefficients => coefficients;

    public bool IsConstant => coefficients is [[_]];

    public static PiecewisePolynomial Constant(double value, double end) => new([0, end], [[value]]);

    /// <summary>The panel (tᵢ, tᵢ₊₁] that holds the time; the first one for 0.</summary>
    public int PanelOf(double time)
    {
        int found = Array.BinarySearch(breaks, time);
        return Math.Clamp((found >= 0 ? found : ~found) - 1, 0, coefficients.Length - 1);
    }

    /// <summary>The time since the start of its panel.</summary>
    public double Elapsed(double time) => time - breaks[PanelOf(time)];

    /// <summary>
    /// Moves times that lie just after a break back to it. Panels meet only to the tolerance, and the response to such
    /// a jump has a steep derivative there.
    /// </summary>
    public double[] OffSeams(double[] times) =>
        Array.ConvertAll(times, time => Elapsed(time) < 1e-9 * time ? time - Elapsed(time) : time);

    public double At(double time) => At(time, PanelOf(time));

    public double At(double time, int panel)
    {
        double[] series = coefficients[panel];
        if (series.Length == 1)
        {
            return series[0];
        }

        double x = 2 * (time - breaks[panel]) / (breaks[panel + 1] - breaks[panel]) - 1;
        double previous = 1, current = x, sum = series[0];
        for (int n = 1; n < series.Length; n++)
        {
            sum += series[n] * current;
            (previous, current) = (current, ((2 * n + 1) * x * current - n * previous) / (n + 1));
        }

        return sum;
    }
}
