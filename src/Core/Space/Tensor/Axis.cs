using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>A cell of an <see cref="Axis"/>.</summary>
/// <param name="DataDegree">The degree of a polynomial that follows the data in it, for the quadrature.</param>
internal sealed record AxisCell(double From, double To, int Degree, int DataDegree = 0)
{
    public double Width => To - From;

    /// <summary>Whether the solution may be singular at the lower end.</summary>
    public bool RoughFrom { get; init; }

    /// <summary>Likewise at the upper end. No cell has both.</summary>
    public bool RoughTo { get; init; }

    public bool IsRough => RoughFrom || RoughTo;

    /// <summary>The two parts, of which that at the rough end, if any, has a fraction of the width.</summary>
    public AxisCell[] Split(double fraction)
    {
        double cut = RoughTo && !RoughFrom ? To - fraction * Width : From + fraction * Width;
        return [this with { To = cut, RoughTo = false }, this with { From = cut, RoughFrom = false }];
    }
}

/// <summary>
/// The continuous piecewise polynomials on an interval, with a degree for each cell. The dofs are the values at each
/// cell's Chebyshev–Lobatto points, in rising order.
/// </summary>
internal sealed class Axis
{
    private const int MostPoints = 20;

    private readonly int[] starts;
    private readonly double[][] nodes;
    private readonly bool isRadius;

    /// <param name="isPeriodic">Whether the last dof is the first.</param>
    /// <param name="isRadius">Whether integrals have the weight 2πx.</param>
    public Axis(AxisCell[] cells, bool isPeriodic, bool isRadius)
    {
        (Cells, this.isRadius) = (cells, isRadius);
        (starts, nodes) = (new int[cells.Length + 1], new double[cells.Length][]);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            int degree = cells[cell].Degree;
            (starts[cell + 1], nodes[cell]) = (starts[cell] + degree, new double[degree + 1]);
            for (int j = 0; j <= degree; j++)
            {
                nodes[cell][j] = (1 - double.CosPi((double)j / degree)) / 2;
            }
        }

        Count = starts[^1] + (isPeriodic ? 0 : 1);
        Nodes = new double[Count];
        for (int cell = cells.Length - 1; cell >= 0; cell--)
        {
            for (int j = cells[cell].Degree; j >= 0; j--)
            {
                Nodes[Dof(cell, j)] = double.Lerp(cells[cell].From, cells[cell].To, nodes[cell][j]);
            }
        }
    }

    public AxisCell[] Cells { get; }

    public int Count { get; }

    public double[] Nodes { get; }

    public int Dof(int cell, int shape) => (starts[cell] + shape) % Count;

    /// <summary>What turns a length at x into a measure of the body.</summary>
    public double WeightAt(double x) => isRadius ? Math.Tau * x : 1;

    /// <summary>The first cell that holds x, or the nearest.</summary>
    public int CellOf(double x) => Array.FindIndex(Cells, cell => x <= cell.To) is >= 0 and int found
        ? found
        : Cells.Length - 1;

    /// <summary>The dofs and weights that give the value at x, or at the nearest end.</summary>
    public (int[] Dofs, double[] Weights) Interpolation(double x)
    {
        int cell = CellOf(x);

        // A point that misses a vertex by rounding may lie well inside a thin cell.
        (double from, double to, int degree, _) = Cells[cell];
        double slack = 2 * Vectors.Epsilon * Math.Max(Math.Abs(from), Math.Abs(to));
        double local = x <= from + slack ? 0 : x >= to - slack ? 1 : (x - from) / (to - from);
        (int[] dofs, double[] weights) = (new int[degree + 1], new double[degree + 1]);
        for (int j = 0; j <= degree; j++)
        {
            (dofs[j], weights[j]) = (Dof(cell, j), Shape(cell, j, local).Value);
        }

        return (dofs, weights);
    }

    /// <summary>A shape function and its derivative, at a position from 0 to 1 in its cell.</summary>
    public (double Value, double Slope) Shape(int cell, int shape, double local)
    {
        (double value, double slope, double scale, double[] own) = (1, 0, 1, nodes[cell]);
        for (int k = 0; k < own.Length; k++)
        {
            if (k != shape)
            {
                (value, slope) = (value * (local - own[k]), slope * (local - own[k]) + value);
                scale *= own[shape] - own[k];
            }
        }

        return (value / scale, slope / scale / Cells[cell].Width);
    }

    /// <summary>Gauss's rule on the cells between two vertices, or the end itself if both are that end.</summary>
    /// <param name="surplus">So many points more in each cell than loads need.</param>
    /// <param name="withEnds">Whether the axis's two ends follow, with the weight 0.</param>
    public AxisRule Rule(double from, double to, int surplus = 0, bool withEnds = false)
    {
        (List<int> cells, List<double> places, List<double> weights) = ([], [], []);
        void Add(int cell, double local, double weight)
        {
            cells.Add(cell);
            places.Add(local);
            weights.Add(weight);
        }

        for (int cell = 0; cell < Cells.Length; cell++)
        {
            AxisCell own = Cells[cell];
            if (own.From + own.Width / 2 is var middle && middle > from && middle < to)
            {
                int count = Math.Max(own.Degree + 2, (own.DataDegree + own.Degree) / 2 + 1) + surplus;
                (double[] points, double[] factors) = GaussLegendre.Rule(Math.Min(count, MostPoints));
                for (int q = 0; q < points.Length; q++)
                {
                    Add(cell, (points[q] + 1) / 2, factors[q] / 2 * own.Width);
                }
            }
        }

        for (int end = 0; end < 2; end++)
        {
            if (withEnds || (from == to && from == (end == 0 ? Cells[0].From : Cells[^1].To)))
            {
                Add(end * (Cells.Length - 1), end, withEnds ? 0 : 1);
            }
        }

        int all = cells.Count;
        var rule = new AxisRule(new double[all], [.. weights], new(all, Count), new(all, Count), new double[all]);
        for (int q = 0; q < all; q++)
        {
            AxisCell own = Cells[cells[q]];
            (rule.Points[q], rule.Widths[q]) = (double.Lerp(own.From, own.To, places[q]), own.Width);
            rule.Weights[q] *= WeightAt(rule.Points[q]);
            for (int j = 0; j <= own.Degree; j++)
            {
                int dof = Dof(cells[q], j);
                (rule.Values[q, dof], rule.Slopes[q, dof]) = Shape(cells[q], j, places[q]);
            }
        }

        return rule;
    }
}

/// <summary>Quadrature on an <see cref="Axis"/>.</summary>
/// <param name="Values">The shape functions, a row for each point.</param>
/// <param name="Slopes">Their derivatives.</param>
/// <param name="Widths">That of each point's cell.</param>
internal sealed record AxisRule(
    double[] Points, double[] Weights, DenseMatrix Values, DenseMatrix Slopes, double[] Widths)
{
    /// <summary>The same with a density.</summary>
    public AxisRule Times(double[] density)
    {
        double[] weights = [.. Weights];
        for (int q = 0; q < weights.Length; q++)
        {
            weights[q] *= density[q];
        }

        return this with { Weights = weights };
    }

    /// <summary>One point that gives the same loads, for data that is constant along the axis.</summary>
    public AxisRule Collapsed()
    {
        (var means, double total) = (new DenseMatrix(1, Values.Columns), Weights.Sum());
        for (int j = 0; j < Values.Columns && total > 0; j++)
        {
            means[0, j] = Vectors.Dot(Weights, Values.Column(j)) / total;
        }

        return new([Points[0]], [total], means, new(1, Values.Columns), [Widths[0]]);
    }
}
