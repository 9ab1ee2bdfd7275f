using System.Buffers;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Compares functions on a box with those of a reference, which has two more degrees, and a thin part cut off each
/// cell at a rough end. Both are written in one orthonormal basis. Along each axis, that has a cell's Legendre
/// polynomials, and then what its two parts add to them, so it also shows the degrees that the reference needs.
/// </summary>
internal sealed class BoxComparison : ISpaceComparison
{
    private const int MoreDegrees = 2;
    private const double ThinPart = 0.125;

    // For each axis: the maps into the common basis, and where each cell's functions start in it.
    private readonly DenseMatrix[] ofOwn, ofReference;
    private readonly int[][] starts;

    // For each axis and function, the largest squared norm that the reference has had in it.
    private readonly double[][] squares;

    // For each point, its cell along each axis.
    private readonly int[][] bricks;

    /// <param name="points">Those that are watched.</param>
    public BoxComparison(TensorSpace own, TensorSpace reference, Point[] points)
    {
        int axes = own.Axes.Length;
        (ofOwn, ofReference, starts) = (new DenseMatrix[axes], new DenseMatrix[axes], new int[axes][]);
        for (int a = 0; a < axes; a++)
        {
            (Axis axis, Axis rich) = (own.Axes[a], reference.Axes[a]);
            starts[a] = new int[axis.Cells.Length + 1];
            (ofOwn[a], ofReference[a]) = (new(Size(rich.Cells), axis.Count), new(Size(rich.Cells), rich.Count));
            for (int cell = 0, part = 0; cell < axis.Cells.Length; part += axis.Cells[cell++].IsRough ? 2 : 1)
            {
                starts[a][cell + 1] = starts[a][cell] + Expand(a, axis, cell, rich, part);
            }
        }

        squares = Array.ConvertAll(ofOwn, map => new double[map.Rows]);
        bricks = Array.ConvertAll(points, point => own.Axes.Select((axis, a) => axis.CellOf(point.Along(a))).ToArray());
        double Measure(Axis axis, double from, double to) => (to - from) * axis.WeightAt((from + to) / 2);
        Volume = own.Axes.Aggregate(1.0, (all, axis) => all * Measure(axis, axis.Cells[0].From, axis.Cells[^1].To));
        CellVolumes = Array.ConvertAll(bricks, brick => own.Axes.Zip(brick).Aggregate(1.0, (all, each) =>
            all * Measure(each.First, each.First.Cells[each.Second].From, each.First.Cells[each.Second].To)));
    }

    public double Volume { get; }

    public double[] CellVolumes { get; }

    public bool HoldsPairs => false;

    public double[][] Traced => squares;

    /// <summary>The cells of the reference along an axis.</summary>
    public static AxisCell[] Richer(AxisCell[] cells)
    {
        List<AxisCell> richer = [];
        foreach (AxisCell cell in cells)
        {
            AxisCell higher = cell with { Degree = cell.Degree + MoreDegrees };
            richer.AddRange(cell.IsRough ? higher.Split(ThinPart) : [higher]);
        }

        return [.. richer];
    }

    /// <summary>The Legendre polynomials at x, from degree 0, each with a mean square of 1 over (−1, 1).</summary>
    public static void Legendre(double x, Span<double> values)
    {
        (double before, double last) = (0, 1);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Math.Sqrt(2 * k + 1) * last;
            (before, last) = (last, ((2 * k + 1) * x * last - k * before) / (k + 1));
        }
    }

    /// <summary>The reference's squared norm in a cell by degree along an axis, and then in the rest.</summary>
    public ReadOnlySpan<double> Spectrum(int axis, int cell) =>
        squares[axis].AsSpan(starts[axis][cell]..starts[axis][cell + 1]);

    public double[] Squares(
        int count,
        Func<int, (double[] Own, double[] Reference)> pair,
        bool traces,
        Workers workers,
        List<double[]>? around = null)
    {
        int size = Kronecker.Rows(ofOwn);
        double[] distances = new double[count];
        (double[] own, double[] rich) = (ArrayPool<double>.Shared.Rent(size), ArrayPool<double>.Shared.Rent(size));
        for (int i = 0; i < count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            (double[] coarse, double[] fine) = pair(i);
            Kronecker.Apply(ofOwn, coarse, new Block(own, 0, size, 1), workers);
            Kronecker.Apply(ofReference, fine, new Block(rich, 0, size, 1), workers);
            distances[i] = Sum(own, rich, traces, workers);
            Dictionary<(int, int, int), double> known = [];
            around?.Add([.. bricks.Select((brick, point) => InBrick(own, rich, brick, known) / CellVolumes[point])]);
        }

        ArrayPool<double>.Shared.Return(own);
        ArrayPool<double>.Shared.Return(rich);
        return distances;
    }

    private static int Size(ReadOnlySpan<AxisCell> cells)
    {
        int size = 0;
        foreach (AxisCell cell in cells)
        {
            size += cell.Degree + 1;
        }

        return size;
    }

    private static void Orthonormalise(DenseMatrix vectors)
    {
        for (int j = 0; j < vectors.Columns; j++)
        {
            Span<double> own = vectors.Column(j);
            for (int i = 0; i < 2 * j; i++)
            {
                Vectors.AddScaled(own, -Vectors.Dot(own, vectors.Column(i % j)), vectors.Column(i % j));
            }

            Vectors.Scale(own, 1 / Vectors.Norm(own));
        }
    }

    // Fills one cell's rows of the maps, and returns their number. Gauss's rule gives the products exactly.
    private int Expand(int a, Axis axis, int cell, Axis rich, int firstPart)
    {
        AxisCell own = axis.Cells[cell];
        int each = own.Degree + MoreDegrees + 1, size = own.IsRough ? 2 * each : each, row = starts[a][cell];
        (double[] points, double[] weights) = GaussLegendre.Rule(each);
        (double[] roots, double[] places, double[] values) = (new double[size], new double[size], new double[each]);
        var basis = new DenseMatrix(size, size);
        for (int q = 0; q < size; q++)
        {
            (AxisCell part, double local) = (rich.Cells[firstPart + q / each], (points[q % each] + 1) / 2);
            places[q] = (part.From - own.From + local * part.Width) / own.Width;
            roots[q] = Math.Sqrt(weights[q % each] / 2 * part.Width * axis.WeightAt(part.From + local * part.Width));
            Legendre(2 * places[q] - 1, values);
            for (int k = 0; k < each; k++)
            {
                basis[q, k] = roots[q] * values[k];
            }

            if (own.IsRough && part.IsRough)
            {
                basis[q, each + q % each] = 1;
            }
        }

        Orthonormalise(basis);
        void Add(DenseMatrix map, int dof, int q, double value)
        {
            for (int k = 0; k < size; k++)
            {
                map[row + k, dof] += basis[q, k] * roots[q] * value;
            }
        }

        for (int q = 0; q < size; q++)
        {
            for (int j = 0, part = firstPart + q / each; j < each; j++)
            {
                Add(ofReference[a], rich.Dof(part, j), q, rich.Shape(part, j, (points[q % each] + 1) / 2).Value);
                if (j <= own.Degree)
                {
                    Add(ofOwn[a], axis.Dof(cell, j), q, axis.Shape(cell, j, places[q]).Value);
                }
            }
        }

        return size;
    }

    private double InBrick(double[] own, double[] rich, int[] brick, Dictionary<(int, int, int), double> known)
    {
        (int, int, int) key = (brick[0], brick.ElementAtOrDefault(1), brick.ElementAtOrDefault(2));
        (int From, int To) Along(int axis) => axis < brick.Length
            ? (starts[axis][brick[axis]], starts[axis][brick[axis] + 1])
            : (0, 1);
        if (!known.TryGetValue(key, out double sum))
        {
            for (int plane = Along(2).From; plane < Along(2).To; plane++)
            {
                for (int row = Along(1).From; row < Along(1).To; row++)
                {
                    int line = (plane * (brick.Length > 1 ? squares[1].Length : 1) + row) * squares[0].Length;
                    for (int i = line + Along(0).From, end = line + Along(0).To; i < end; i++)
                    {
                        sum += (own[i] - rich[i]) * (own[i] - rich[i]);
                    }
                }
            }
        }

        return known[key] = sum;
    }

    // The squared distance. It also adds up the reference's squares over all axes but one.
    private double Sum(double[] own, double[] rich, bool traces, Workers workers)
    {
        int Length(int axis) => axis < squares.Length ? squares[axis].Length : 1;
        (int columns, int rows, int planes) = (Length(0), Length(1), Length(2));
        (double[][] byColumn, double[][] byRow) = (new double[planes][], new double[planes][]);
        double[] gaps = new double[planes];
        workers.For(planes, plane =>
        {
            (double[] alongX, double[] alongY, double gap) = (new double[columns], new double[rows], 0);
            for (int row = 0; row < rows; row++)
            {
                int first = (plane * rows + row) * columns;
                ReadOnlySpan<double> u = own.AsSpan(first, alongX.Length), v = rich.AsSpan(first, alongX.Length);
                double line = 0;
                for (int i = 0; i < alongX.Length; i++)
                {
                    double square = v[i] * v[i], difference = u[i] - v[i];
                    (alongX[i], line, gap) = (alongX[i] + square, line + square, gap + difference * difference);
                }

                alongY[row] = line;
            }

            (byColumn[plane], byRow[plane], gaps[plane]) = (alongX, alongY, gap);
        });
        double[][] sums = [new double[columns], new double[rows], new double[planes]];
        for (int plane = 0; plane < planes; plane++)
        {
            Vectors.AddScaled(sums[0], 1, byColumn[plane]);
            Vectors.AddScaled(sums[1], 1, byRow[plane]);
            sums[2][plane] = byRow[plane].Sum();
        }

        for (int axis = 0; axis < squares.Length && traces; axis++)
        {
            for (int i = 0; i < squares[axis].Length; i++)
            {
                squares[axis][i] = Math.Max(squares[axis][i], sums[axis][i]);
            }
        }

        return gaps.Sum();
    }
}
