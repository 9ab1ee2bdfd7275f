using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Bisects a box's cells until polynomials follow all of its data, as their Legendre coefficients along each axis show.
/// Each cell then gets the quadrature for that data, and a degree from which two more remove most of the error. Below
/// that, a space and its reference would both miss an oscillation, and agree.
/// </summary>
internal sealed class BoxResolution
{
    // The Gauss points of a cell along the axis that is examined, and along the others.
    private const int Along = 20, Across = 6, AcrossInSolid = 4;

    // The lowest degree that counts as the rest, and the share of its squared error that two more degrees may keep.
    private const int Rest = 16;
    private const double Kept = 0.12;

    // Up to this degree, a cell follows the data to this share of its squared norm, whatever the accuracy.
    private const int DegreeForDetail = 8;
    private const double Detail = 1e-5;

    private const int MostCells = 250;
    private const double MostSamples = 1.5e8;

    private readonly BoxShape box;
    private readonly List<AxisCell>[] cells;
    private readonly double tolerance;
    private readonly Workers workers;
    private readonly DenseMatrix transform = new(Along, Along);
    private double samples;

    private BoxResolution(BoxShape box, List<AxisCell>[] cells, double tolerance, Workers workers)
    {
        (this.box, this.cells, this.tolerance, this.workers) = (box, cells, tolerance, workers);
        (double[] points, double[] weights) = GaussLegendre.Rule(Along);
        for (int q = 0; q < Along; q++)
        {
            BoxComparison.Legendre(points[q], transform.Column(q));
            Vectors.Scale(transform.Column(q), weights[q] / 2);
        }
    }

    /// <summary>Changes the cells of each axis in place.</summary>
    /// <param name="tolerance">The part of a field, relative to its norm, that may stay unseen.</param>
    /// <exception cref="NotSeparableException">That takes too many cells.</exception>
    public static void Refine(
        BoxShape box, List<AxisCell>[] cells, List<BoxField> data, Problem problem, double tolerance, Workers workers)
    {
        var resolution = new BoxResolution(box, cells, tolerance, workers);
        foreach (BoxField datum in data)
        {
            foreach ((Field field, double time) in datum.Snapshots(problem.Times))
            {
                BoxField own = datum with { Field = field };
                for (bool changed = true; changed;)
                {
                    changed = false;
                    for (int axis = 0; axis < cells.Length; axis++)
                    {
                        changed |= resolution.Bisect(own, time, axis);
                    }
                }

                if (datum.Field is not FormulaField)
                {
                    resolution.RequireNoDetail(own, time);
                }
            }
        }
    }

    private static bool Holds(BoxField datum, int axis, AxisCell cell) =>
        cell.From >= datum.Brick.Min.Along(axis) && cell.To <= datum.Brick.Max.Along(axis);

    // Cuts the cells in which the data is not resolved. Where it cuts none, it sets their degrees.
    private bool Bisect(BoxField datum, double time, int axis)
    {
        if (((datum.Axes & TensorGrid.AxesOf(datum.Field)) >> axis & 1) == 0)
        {
            return false;
        }

        double[][] tails = Tails(datum, time, axis);
        double total = tails.Sum(tail => tail[0]), allowed = tolerance * tolerance * total;
        double exact = Math.Max(1e-8 * tolerance * tolerance, 1e-28) * total;
        (List<AxisCell> cut, List<AxisCell> fitted, int next) = ([], [], 0);
        foreach (AxisCell cell in cells[axis])
        {
            // Entry k is the squared norm of all degrees from k on.
            double[] tail = Holds(datum, axis, cell) ? tails[next++] : new double[Along];
            int degree = datum.IsWeight ? 0 : Rest - 3;
            for (; degree > 0 && tail[degree + 2] <= Math.Max(allowed, Kept * tail[degree]); degree--)
            {
            }

            // A local effect may not count in the norm of the solution, and still be what a probe is there for.
            for (; !datum.IsWeight && degree < DegreeForDetail && tail[degree + 1] > Detail * total; degree++)
            {
            }

            int followed = Array.FindIndex(tail, each => each <= exact) is >= 0 and int first ? first - 1 : Along + 4;
            bool isResolved = tail[Rest] <= allowed && degree <= Limits.Degree;
            cut.AddRange(isResolved ? [cell] : cell.Split(0.5));
            (degree, followed) = (Math.Max(cell.Degree, degree), Math.Max(cell.DataDegree, followed));
            fitted.Add(cell with { Degree = degree, DataDegree = followed });
        }

        if (cut.Count > MostCells || cut.Exists(cell => cell.Width < BoxRefinement.Thinnest * box.Scale(axis)))
        {
            throw new NotSeparableException($"{datum.Key} is too rough");
        }

        bool changed = cut.Count > fitted.Count;
        cells[axis] = changed ? cut : fitted;
        return changed;
    }

    // For each cell of the brick along an axis, the squared norm of the data's Legendre terms from each degree on.
    private double[][] Tails(BoxField datum, double time, int axis)
    {
        (double[] values, double[][] weights) =
            Sample(datum, time, a => a == axis ? Along : cells.Length == 3 ? AcrossInSolid : Across, _ => 1);
        double[] fast = TensorGrid.Outer(weights[..axis]), slow = TensorGrid.Outer(weights[(axis + 1)..]);
        double[][] tails = [.. weights[axis].Chunk(Along).Select(_ => new double[Along])];
        double[] terms = new double[axis == 0 ? values.Length : fast.Length * Along];
        if (axis == 0)
        {
            transform.MultiplyColumns(values, terms, values.Length / Along);
        }

        double[] widths = [.. weights[axis].Chunk(Along).Select(each => each.Sum())];
        for (int block = 0, length = fast.Length * Along; block < tails.Length * slow.Length; block++)
        {
            (int line, int cell) = Math.DivRem(block, tails.Length);
            if (axis > 0)
            {
                transform.MultiplyRows(values.AsSpan(block * length), terms, fast.Length, fast.Length);
            }

            double sum = 0;
            for (int k = Along - 1; k >= 0; k--)
            {
                ReadOnlySpan<double> own =
                    terms.AsSpan((axis == 0 ? block * length : 0) + k * fast.Length, fast.Length);
                tails[cell][k] += widths[cell] * slow[line] * (sum += Vectors.SumOfSquares(own, 1, fast));
            }
        }

        return tails;
    }

    // Code shows no structure, so its norm is taken again on a dense lattice, to find what the samples missed.
    private void RequireNoDetail(BoxField datum, double time)
    {
        double lattice = box.Dimension switch { 1 => 7000, 2 => 36, _ => 6 };
        double Square(Func<double, int> parts)
        {
            (double[] values, double[][] weights) = Sample(datum, time, _ => Along, parts, isScaled: false);
            double[] slow = TensorGrid.Outer(weights[1..]), fast = weights[0];
            double Line(int i) => Vectors.SumOfSquares(values.AsSpan(i * fast.Length, fast.Length), 1, fast);
            return slow.Select((weight, i) => weight * Line(i)).Sum();
        }

        (double coarse, double fine) = (Square(_ => 1), Square(share => (int)Math.Ceiling(lattice * share)));
        if (!(Math.Abs(fine - coarse) <= Math.Max(tolerance * tolerance, 1e-12) * fine))
        {
            throw new NotSeparableException($"{datum.Key} has narrow features");
        }
    }

    /// <param name="count">The Gauss points of a cell, by axis.</param>
    /// <param name="parts">Into how many a cell is cut, by its share of the axis.</param>
    /// <param name="isScaled">Whether to divide the values by the largest, so that no square overflows.</param>
    private (double[] Values, double[][] Weights) Sample(
        BoxField datum, double time, Func<int, int> count, Func<double, int> parts, bool isScaled = true)
    {
        (double[][] points, double[][] weights, double all) =
            (new double[cells.Length][], new double[cells.Length][], 1);
        for (int axis = 0; axis < cells.Length; axis++)
        {
            (double[] nodes, double[] factors) = GaussLegendre.Rule(count(axis));
            (List<double> xs, List<double> ws) = ([], []);
            bool varies = (TensorGrid.AxesOf(datum.Field) >> axis & 1) == 1;
            foreach (AxisCell cell in cells[axis].FindAll(cell => varies && Holds(datum, axis, cell)))
            {
                for (int part = 0, pieces = parts(cell.Width / box.Length(axis)); part < pieces; part++)
                {
                    xs.AddRange(Array.ConvertAll(nodes, x => cell.From + cell.Width * (part + (x + 1) / 2) / pieces));
                    ws.AddRange(Array.ConvertAll(factors, w => w / 2 * cell.Width / pieces / box.Length(axis)));
                }
            }

            points[axis] = xs.Count > 0 ? [.. xs] : [datum.Brick.Min.Along(axis)];
            weights[axis] = xs.Count > 0 ? [.. ws] : [1];
            all *= points[axis].Length;
        }

        double[] values = (samples += all) < MostSamples && all < MostSamples / 4
            ? new TensorGrid(points, box.Bounds.Min).Sample(datum.Key, datum.Field, time, workers)
            : throw new NotSeparableException($"{datum.Key} has too much detail");
        Vectors.Scale(values, isScaled && Vectors.MaxAbs(values) is var largest
            && double.IsNormal(largest) ? 1 / largest : 1);
        return (values, weights);
    }
}
