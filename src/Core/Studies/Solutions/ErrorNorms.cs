using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>‖u − uₕ‖ and ‖∇(u − uₕ)‖ in L2 by quadrature. ∇u comes from central differences inside each cell.</summary>
internal sealed class ErrorNorms(FiniteElementFunction function, Field exact, double time)
{
    private const string Key = "exact";

    private double valueSquares;
    private double gradientSquares;

    // The step, as a fraction of an edge, stays in the cell and leaves less error than the elements do.
    private double Step => function.Space.Degree == 1 ? 1e-3 : 1e-5;

    public (double L2, double H1Seminorm) Integrate()
    {
        CellBatch.SweepAll(function.Space, Add, function.Space.Cells.Owned(), surplus: 3);
        Communicator ranks = function.Space.Ranks;
        return (Math.Sqrt(ranks.Sum(valueSquares)), Math.Sqrt(ranks.Sum(gradientSquares)));
    }

    private void Add(CellBatch batch)
    {
        double[] values = batch.Sample(Key, exact, time), computed = batch.Rent();
        Span<Point> gradients = stackalloc Point[batch.PointCount], ofComputed = stackalloc Point[batch.PointCount];
        batch.Gradients(Key, exact, time, Step, gradients);
        batch.Interpolate(function.Values, computed);
        batch.Gradients(function.Values, ofComputed);
        ReadOnlySpan<double> weights = batch.Weights();
        for (int i = 0; i < weights.Length; i++)
        {
            (double error, Point gradient) = (values[i] - computed[i], gradients[i] - ofComputed[i]);
            valueSquares += weights[i] * error * error;
            gradientSquares += weights[i] * gradient.Dot(gradient);
        }
    }
}
