using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>The quadrature of reactions on a box. Each brick is one batch, which Kronecker products evaluate.</summary>
/// <param name="dofs">A numbering in which no dof is fixed.</param>
internal sealed class BrickQuadrature(TensorSpace space, TrueDofs dofs, Problem problem) : IReactionQuadrature
{
    // The stages of a step take a thread each.
    private static readonly Workers Serial = new(1);

    private readonly List<BoxData<Field>> capacity = new BoxParts(problem, space.Box).Capacity;

    public int[] Starts { get; } = [0, dofs.Rows];

    public List<QuadratureBatch>[] Batches(CellSet set, bool withPoints, bool withGradients, bool large)
    {
        List<BoundingBox> bricks =
            set.CoversMesh ? [space.Box.Bounds] : space.Box.BricksOf(Enumerable.Range(0, set.Count).Select(set.CellOf));
        return [bricks.ConvertAll<QuadratureBatch>(brick => Of(brick, withPoints))];
    }

    public double[] MassDiagonal()
    {
        TensorRule rule = space.Rule(space.Box.Bounds);
        double[] diagonal = new double[space.Count];
        Kronecker.Apply(rule.SquareTests, Capacities(rule), diagonal, Serial);
        return dofs.Restrict(diagonal);
    }

    // Spare places, for SIMD, repeat the first point and have no weight.
    private static int Padded(int count) => (count + 15) / 16 * 16;

    private Brick Of(BoundingBox brick, bool withPoints)
    {
        TensorRule rule = space.Rule(brick);
        int count = rule.Grid.Count;
        Point[] points =
            withPoints ? [.. Enumerable.Range(0, Padded(count)).Select(i => rule.Grid[i < count ? i : 0])] : [];
        return new(rule, dofs.ColumnOfDof, points, brick, capacity is [{ Value.Constant: 1 }] ? [] : Capacities(rule));
    }

    private double[] Capacities(TensorRule rule)
    {
        double[] values = rule.Grid.Evaluate(capacity[^1].Value, 0, [], Serial);
        foreach ((_, Field field, List<BoundingBox> bricks) in capacity[..^1])
        {
            for (int i = 0; i < values.Length; i++)
            {
                Point point = rule.Grid[i];
                values[i] = bricks.Exists(brick => brick.Contains(point)) ? field.At(point) : values[i];
            }
        }

        return values;
    }

    private sealed class Brick(TensorRule rule, int[] columns, Point[] points, BoundingBox bounds, double[] capacities)
        : QuadratureBatch(columns, Padded(rule.Grid.Count), points, (bounds.Min, bounds.Max), capacities)
    {
        private readonly DenseMatrix[] values = Array.ConvertAll(rule.Axes, axis => axis.Values);

        private double[] Weights => field ??= TensorGrid.Outer(Array.ConvertAll(rule.Axes, axis => axis.Weights));

        public override double Weight(int point) => point < Weights.Length ? Weights[point] : 0;

        public override void Gather(ReadOnlySpan<double> function, double[] local)
        {
            int[] own = Columns;
            for (int dof = 0; dof < own.Length; dof++)
            {
                local[dof] = function[own[dof]];
            }
        }

        public override void Interpolate(double[] local, int derivative, double[] result, double[] work)
        {
            int count = rule.Grid.Count;
            if (derivative > 0)
            {
                rule.Interpolate(local[..Dofs], derivative, Serial).CopyTo(result, 0);
            }
            else
            {
                Kronecker.Apply(values, new(local, 0, Dofs, 1), new(result, 0, count, 1), Serial);
            }

            result.AsSpan(count..PointCount).Fill(result[0]);
        }

        public override void Integrate(double[] f, bool squares, double[] local, double[] work)
        {
            Kronecker.Apply(
                squares ? rule.SquareTests : rule.Tests, new(f, 0, rule.Grid.Count, 1), new(local, 0, Dofs, 1), Serial);

            // A fault is looked for at the first dof.
            local[0] += 0 * Vectors.MaxAbs(local.AsSpan(0, Dofs));
        }

        public override void Scatter(double[] local, Span<double> load, int from, int to)
        {
            int[] own = Columns;
            for (int dof = 0; dof < own.Length; dof++)
            {
                if (own[dof] < load.Length)
                {
                    load[own[dof]] += local[dof];
                }
            }
        }
    }
}
