using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Tests.Diagonal;

/// <summary>Errors of solutions in the diagonal form, from their own functions and not those that files show.</summary>
internal static class BoxErrors
{
    private static readonly Workers Workers = new(1);

    /// <summary>‖u_h − u‖/max(‖u‖, 1e-4·S) at each output time, by a finer rule than the solver's.</summary>
    /// <param name="initial">The root mean square of u at t = 0.</param>
    /// <param name="exact">Gives u at the points of a rule, for the index of an output time.</param>
    public static double[] Of(Solution solution, double initial, Func<TensorRule, int, double[]> exact)
    {
        var space = (TensorSpace)solution.Functions!;
        TensorRule rule = space.Rule(space.Box.Bounds, surplus: space.Axes.Length == 3 ? 2 : 6);
        double largest = initial * initial * space.Rule(space.Box.Bounds, varying: 0).Sum([1]);
        return [.. solution.Snapshots.Select((_, k) =>
        {
            (double[] values, double[] gaps) = (exact(rule, k), rule.Interpolate(solution.Nodal(k), 0, Workers));
            for (int i = 0; i < gaps.Length; i++)
            {
                (gaps[i], values[i]) = ((gaps[i] - values[i]) * (gaps[i] - values[i]), values[i] * values[i]);
            }

            double square = rule.Sum(values);
            return Math.Sqrt(rule.Sum(gaps) / Math.Max(square, 1e-8 * (largest = Math.Max(largest, square))));
        })];
    }

    /// <summary>The same with u given at each point, for all output times.</summary>
    public static double[] Of(Solution solution, double initial, Action<Point, double[]> exact)
    {
        double[][]? all = null;
        return Of(solution, initial, (TensorRule rule, int k) =>
        {
            all ??= [.. Enumerable.Range(0, rule.Grid.Count).Select(i =>
            {
                double[] values = new double[solution.Snapshots.Count];
                exact(rule.Grid[i], values);
                return values;
            })];
            return Array.ConvertAll(all, values => values[k]);
        });
    }

    /// <summary>The distance between two such solutions, by the quadrature of the finer.</summary>
    public static double[] Between(Solution coarse, Solution fine, double initial) =>
        Of(fine, initial, (TensorRule rule, int k) => Kronecker.Apply(
            [.. ((TensorSpace)coarse.Functions!).Axes.Zip(rule.Axes, (axis, own) => At(axis, own.Points))],
            coarse.Nodal(k),
            Workers));

    /// <summary>Gives such a solution at a point, for all output times.</summary>
    public static Action<Point, double[]> AsExact(Solution solution)
    {
        double[][] fields = [.. solution.Snapshots.Select((_, k) => solution.Nodal(k))];
        return (point, values) =>
        {
            (int[] dofs, double[] weights) = solution.Functions!.Interpolation(point)!.Value;
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = Vectors.Dot(weights, Array.ConvertAll(dofs, dof => fields[k][dof]));
            }
        };
    }

    /// <summary>Σ weights[j]·Π rod(x_a, j) at the points of a rule: a mixture of products of heat solutions.</summary>
    public static double[] Mixture(TensorRule rule, double[] weights, Func<double, double[]> rod)
    {
        double[][][] rods = Array.ConvertAll(rule.Axes, axis => Array.ConvertAll(axis.Points, x => rod(x)));
        var first = new DenseMatrix(rods[0].Length, weights.Length);
        var others = new DenseMatrix(weights.Length, rule.Grid.Count / first.Rows);
        for (int j = 0; j < weights.Length; j++)
        {
            double[] Along(double[][] axis) => Array.ConvertAll(axis, values => values[j]);
            Along(rods[0]).CopyTo(first.Column(j));
            foreach ((int line, double product) in TensorGrid.Outer([.. rods.Skip(1).Select(Along)]).Index())
            {
                others[j, line] = weights[j] * product;
            }
        }

        return first.Times(others).Entries;
    }

    private static DenseMatrix At(Axis axis, double[] points)
    {
        var matrix = new DenseMatrix(points.Length, axis.Count);
        for (int q = 0; q < points.Length; q++)
        {
            (int[] dofs, double[] weights) = axis.Interpolation(points[q]);
            for (int j = 0; j < dofs.Length; j++)
            {
                matrix[q, dofs[j]] = weights[j];
            }
        }

        return matrix;
    }
}
