namespace FracNative.Cli.Experiments;

/// <summary>
/// u = Σ aₗ·√2·sin(ℓπx) on (0, 1). Its distance to a finite element function comes from Parseval's identity, since
/// no quadrature on the mesh resolves its boundary layer.
/// </summary>
/// <param name="coefficients">a₁, a₂, …</param>
internal sealed class SineSeries(double[] coefficients)
{
    /// <summary>The solution for v = 1: aₗ = E_{γ,1}(−t^γ·(ℓπ)^2β)·2√2/(ℓπ) for odd ℓ.</summary>
    public static SineSeries RelaxedFromOne(int terms, double timeOrder, double spaceOrder, double time)
    {
        double Coefficient(double frequency) => 2 * Math.Sqrt(2) / frequency
            * MittagLeffler.Evaluate(timeOrder, 1, -Math.Pow(time, timeOrder) * Math.Pow(frequency, 2 * spaceOrder));
        return new([.. Enumerable.Range(1, terms).Select(l => l % 2 == 0 ? 0 : Coefficient(l * Math.PI))]);
    }

    /// <summary>
    /// ‖u − uₕ‖² = ‖uₕ‖² + Σ aₗ(aₗ − 2cₗ), and the same with weights (ℓπ)² for the derivatives, where uₕ has the
    /// coefficients cₗ = √2·2(1 − cos ℓπh)/(h(ℓπ)²)·Σ Uₖ sin ℓπkh.
    /// </summary>
    /// <param name="nodal">U₀ … Uₙ on equal cells, zero at both ends.</param>
    public (double L2, double H1Seminorm) DistanceTo(double[] nodal)
    {
        int cells = nodal.Length - 1;
        double h = 1.0 / cells, values = 0, slopes = 0;

        // (ℓπ)²·cₗ has the period 2n in ℓ.
        double[] periodic = [.. Enumerable.Range(0, 2 * cells).Select(l => Math.Sqrt(2) * 2 * (1 - double.CosPi(l * h))
            / h * nodal.Select((u, k) => u * double.SinPi(l * k * h)).Sum())];

        // The small terms go first, or rounding would lose them.
        for (int l = coefficients.Length; l >= 1; l--)
        {
            double a = coefficients[l - 1], eigenvalue = Math.Pow(l * Math.PI, 2);
            double term = a * (a - 2 * periodic[l % periodic.Length] / eigenvalue);
            values += term;
            slopes += eigenvalue * term;
        }

        double[] left = nodal[..^1], right = nodal[1..];
        values += left.Zip(right, (a, b) => h * (a * a + a * b + b * b) / 3).Sum();
        slopes += left.Zip(right, (a, b) => (b - a) * (b - a) / h).Sum();
        return (Math.Sqrt(values), Math.Sqrt(slopes));
    }
}
