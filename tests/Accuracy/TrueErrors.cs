using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Tests.Accuracy;

internal static class TrueErrors
{
    /// <summary>‖u_h − u‖/max(‖u‖, 1e-4·S) at each output time, by a finer rule than the solver's.</summary>
    /// <param name="solution">u_h.</param>
    /// <param name="initial">The root mean square of u at t = 0.</param>
    /// <param name="exact">Gives u at a point for all output times.</param>
    public static double[] Of(Solution solution, double initial, Action<Point, double[]> exact)
    {
        if (solution.Functions is TensorSpace)
        {
            return Diagonal.BoxErrors.Of(solution, initial, exact);
        }

        FunctionSpace space = solution.Space!;
        ShapeTable shapes = space.Element.Tabulate(2 * space.Degree + (space.Mesh.Dimension == 3 ? 4 : 8));
        double[][] fields = [.. solution.Snapshots.Select((_, k) => solution.Function(k).Values)];
        double[] errors = new double[fields.Length], norms = [.. errors], values = [.. errors];
        double[][] byPoint =
            [.. shapes.Rule.Points.Select((_, q) => Array.ConvertAll(shapes.Values, shape => shape[q]))];
        var map = new CellMap(space.Mesh);
        var tangent = new Point[space.Cells.Corners];
        double volume = 0;
        foreach ((int cell, int[] dofs) in space.CellDofs.Chunk(shapes.Count).Index())
        {
            map.MoveTo(space.Cells, cell);
            double[][] local = Array.ConvertAll(fields, field => Array.ConvertAll(dofs, dof => field[dof]));
            for (int q = 0; q < byPoint.Length; q++)
            {
                exact(map.At(shapes.Rule.Points[q], tangent), values);
                double weight = shapes.Rule.Weights[q] * SimplexGeometry.Measure(tangent);
                volume += weight;
                for (int k = 0; k < fields.Length; k++)
                {
                    double gap = Vectors.Dot(local[k], byPoint[q]) - values[k];
                    errors[k] += weight * gap * gap;
                    norms[k] += weight * values[k] * values[k];
                }
            }
        }

        double Largest(int k) => Math.Max(initial * initial * volume, norms[..(k + 1)].Max());
        return [.. errors.Select((error, k) => Math.Sqrt(error / Math.Max(norms[k], 1e-8 * Largest(k))))];
    }
}
