namespace FracNative.Foundation;

/// <summary>
/// White noise. At a quadrature point of weight w it is a normal number of variance size²/w, so its load has the
/// covariance size²·Σ w·φᵢφⱼ, which is size² times the mass matrix.
/// </summary>
internal sealed class NoiseField(double size, int seed) : Field
{
    public const string Limits = "white noise can only be the source of a steady problem without reactions";

    private readonly RandomField uniform = new(0, 1, seed);

    public (double Size, int Seed) Identity => (size, seed);

    internal override bool DependsOnSpace => true;

    internal override bool DependsOnTime => false;

    /// <param name="point">Counts the quadrature points of the whole mesh.</param>
    public double At(long point, double weight) => size * double.CosPi(2 * uniform.AtNode(2 * point))
        * Math.Sqrt(-2 * Math.Log(1 - uniform.AtNode(2 * point + 1)) / weight);

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
        throw new InvalidInputException(null, Limits);
}
