using FracNative.Space;

namespace FracNative.Tests.Accuracy;

internal static class TrueErrors
{
    /// <summary>‖u_h − u‖/max(‖u‖, 1e-4·S) at each output time, by a finer rule than the solver's.</summary>
    /// <param name="solution">u_h.</param>
    /// <param name="initial">The root mean square of u at t = 0.</param>
    /// <param name="exact">Gives u at a point for all output times.</param>
    /// <param name="inFiles">Whether to take u_h as the result files show it.</param>
    public static double[] Of(Solution solution, double initial, Action<Point, double[]> exact, bool inFiles = false)
    {
        if (solution.Functions is TensorSpace)
        {
            return Diagonal.BoxErrors.Of(solution, initial, exact);
        }

        FunctionSpace space = inFiles ? solution.Space! : (FunctionSpace)solution.Functions!;
        double[][] fields =
            [.. solution.Snapshots.Select((_, k) => inFiles ? solution.Function(k).Values : solution.Nodal(k))];
        double[] errors = new double[fields.Length], norms = [.. errors], values = [.. errors];
        double volume = 0;
        void Add(CellBatch batch)
        {
            double[][] computed = Array.ConvertAll(fields, _ => batch.Rent());
            for (int k = 0; k < fields.Length; k++)
            {
                batch.Interpolate(fields[k], computed[k]);
            }

            for (int q = 0; q < batch.PointCount; q++)
            {
                exact(batch.Points()[q], values);
                double weight = batch.Weights()[q];
                volume += weight;
                for (int k = 0; k < fields.Length; k++)
                {
                    errors[k] += weight * Math.Pow(computed[k][q] - values[k], 2);
                    norms[k] += weight * values[k] * values[k];
                }
            }
        }

        CellBatch.SweepAll(space, Add, surplus: space.Mesh.Dimension == 3 ? 5 : 9);
        double Largest(int k) => Math.Max(initial * initial * volume, norms[..(k + 1)].Max());
        return [.. errors.Select((error, k) => Math.Sqrt(error / Math.Max(norms[k], 1e-8 * Largest(k))))];
    }
}
