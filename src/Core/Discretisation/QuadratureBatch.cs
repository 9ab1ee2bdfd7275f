using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// What quadrature needs of a few cells, kept for the thousands of times that a reaction is assembled. Arrays hold one
/// dof or point of all cells, then the next, so that SIMD runs across the cells. Spare places repeat the first cell.
/// </summary>
internal class QuadratureBatch
{
    private const int RowsAtOnce = QuadratureTables.RowsAtOnce;

    private readonly QuadratureTables tables;

    // The weights over those of the rule, and ∂ξₐ/∂x, ∂ξₐ/∂y and ∂ξₐ/∂z for each a: by cell, or else by point.
    private readonly double[] density;
    private readonly double[][] inverses;

    /// <summary>For one large cell that has its own way to interpolate and to integrate.</summary>
    protected QuadratureBatch(int[] columns, int count, Point[] points, (Point, Point) bounds, double[] capacities)
    {
        (Count, Width, Dofs, PointCount, Columns) = (1, 1, columns.Length, count, columns);
        (Points, Bounds, Capacities, tables, density, inverses) = (points, bounds, capacities, null!, [], []);
    }

    private QuadratureBatch(QuadratureTables tables, List<Cell> cells)
    {
        (this.tables, Count, Width) = (tables, cells.Count, (cells.Count + Lanes - 1) / Lanes * Lanes);
        (Dofs, PointCount) = (tables.Dofs, Width * tables.Rule.Count);
        T[] Across<T>(Func<Cell, T[]> of)
        {
            var all = new T[cells.Max(cell => of(cell).Length) * Width];
            for (int lane = 0; lane < Width; lane++)
            {
                T[] own = of(cells[lane < Count ? lane : 0]);
                for (int i = 0, at = lane; at < all.Length; i += own.Length > 1 ? 1 : 0, at += Width)
                {
                    all[at] = own[i];
                }
            }

            return all;
        }

        (Columns, density) = (Across(cell => cell.Columns), Across(cell => cell.Density));
        (Points, Capacities) = (Across(cell => cell.Points), Across(cell => cell.Capacities));
        inverses = [.. cells[0].Inverses.Select((_, k) => Across(cell => cell.Inverses[k]))];
        Bounds = Points.Length == 0 ? default : (
            new(Points.Min(point => point.X), Points.Min(point => point.Y), Points.Min(point => point.Z)),
            new(Points.Max(point => point.X), Points.Max(point => point.Y), Points.Max(point => point.Z)));
    }

    public int Count { get; }

    /// <summary>The <see cref="Count"/> of cells, padded for SIMD.</summary>
    public int Width { get; }

    public int Dofs { get; }

    public int PointCount { get; }

    /// <summary>The length of an array that takes a result by dofs or by points.</summary>
    public int Room => Width * (RowsAtOnce + Math.Max(Dofs, PointCount / Width));

    public int[] Columns { get; }

    /// <summary>Empty unless they were asked for.</summary>
    public Point[] Points { get; }

    /// <summary>The corners of a box round the <see cref="Points"/>.</summary>
    public (Point Low, Point High) Bounds { get; }

    /// <summary>The capacity at the points; empty where it is 1.</summary>
    public double[] Capacities { get; }

    private static int Lanes => 2 * Vector<double>.Count;

    /// <summary>The batches of the cells that touch each range of rows.</summary>
    /// <param name="starts">Where each range starts, followed by the end of the last.</param>
    public static List<QuadratureBatch>[] Of(
        Assembler assembler, CellSet set, int[] starts, bool withPoints, bool withGradients, Capacity? capacity,
        bool large)
    {
        List<QuadratureBatch>[] ranges = Array.ConvertAll(starts[1..], _ => new List<QuadratureBatch>());
        Dictionary<(ShapeTable, DofLayout?), (QuadratureTables Tables, List<Cell>[] Cells)> open = [];
        assembler.Sweep(set, batch =>
        {
            double[] capacities = capacity?.Sample(batch) ?? [];

            // An odd multiple keeps the rows of a large batch from meeting in one set of the cache.
            int width = Lanes * (large
                ? 12_000 / Lanes / batch.Rule.Count | 1
                : Math.Clamp(512 / Lanes / batch.Rule.Count, 1, 64 / Lanes));
            for (int index = 0; index < batch.Count; index++)
            {
                DofLayout? layout = batch.HasLayouts ? batch.Constraint(index) : null;
                if (!open.TryGetValue((batch.Shapes, layout), out (QuadratureTables Tables, List<Cell>[] Cells) own))
                {
                    own = (new(batch.Shapes, layout, withGradients), Array.ConvertAll(ranges, _ => new List<Cell>()));
                    open[(batch.Shapes, layout)] = own;
                }

                Cell cell = Cell.Of(batch, index, withPoints, withGradients, capacities);
                for (int range = 0; range < ranges.Length; range++)
                {
                    if (cell.Columns.AsSpan().ContainsAnyInRange(starts[range], starts[range + 1] - 1))
                    {
                        own.Cells[range].Add(cell);
                        Close(own.Tables, own.Cells[range], ranges[range], width);
                    }
                }
            }
        });
        foreach ((QuadratureTables tables, List<Cell>[] cells) in open.Values)
        {
            for (int range = 0; range < ranges.Length; range++)
            {
                Close(tables, cells[range], ranges[range], 1);
            }
        }

        return ranges;
    }

    /// <summary>The quadrature weight of a point.</summary>
    public virtual double Weight(int point) =>
        point % Width < Count ? density[point % density.Length] * tables.Rule.Weights[point / Width] : 0;

    /// <summary>
    /// Writes a function's value at the first dof, and its differences from that at the others. Differences keep a thin
    /// cell from magnifying the rounding of a smooth function.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Gather(ReadOnlySpan<double> function, double[] local)
    {
        (int[] columns, int width) = (Columns, Width);
        for (int k = 0; k < columns.Length; k++)
        {
            local[k] = function[columns[k]];
        }

        for (int start = width; start < columns.Length; start += width)
        {
            Vectors.AddScaled(local.AsSpan(start, width), -1, local);
        }
    }

    /// <summary>Writes what <see cref="Gather"/> would for one shape function in all cells.</summary>
    public void Unit(int shape, double[] local)
    {
        Array.Fill(local, shape == 0 ? -1 : 0, 0, Columns.Length);
        Array.Fill(local, 1, shape * Width, Width);
    }

    /// <summary>Writes a gathered function at the points, or with 1 to 3 its derivative by x, y or z.</summary>
    public virtual void Interpolate(double[] local, int derivative, double[] values, double[] work)
    {
        if (derivative == 0)
        {
            Multiply(tables.Values, Dofs, local, values);
            return;
        }

        Array.Clear(values, 0, PointCount);
        for (int a = 0; a < tables.Slopes.Length; a++)
        {
            Multiply(tables.Slopes[a], Dofs, local, work);
            Weigh(work, inverses[3 * a + derivative - 1], work);
            Vectors.AddScaled(values.AsSpan(0, PointCount), 1, work);
        }
    }

    /// <summary>Writes ∫ f·φᵢ, or ∫ f·φᵢ², by dofs.</summary>
    public virtual void Integrate(double[] f, bool squares, double[] local, double[] work)
    {
        Weigh(f, density, work);
        Multiply(squares ? tables.Squares : tables.Tests, tables.Rule.Count, work, local);
    }

    /// <summary>Adds a result by dofs to the rows in a range that a load has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Scatter(double[] local, Span<double> load, int from, int to)
    {
        Span<double> own = load[Math.Min(from, load.Length)..Math.Min(to, load.Length)];
        for (int start = 0; start < Columns.Length; start += Width)
        {
            ReadOnlySpan<int> rows = Columns.AsSpan(start, Count);
            ReadOnlySpan<double> values = local.AsSpan(start, rows.Length);
            for (int k = 0; k < rows.Length; k++)
            {
                if (rows[k] - from is var row && (uint)row < (uint)own.Length)
                {
                    own[row] += values[k];
                }
            }
        }
    }

    private static void Close(QuadratureTables tables, List<Cell> cells, List<QuadratureBatch> batches, int least)
    {
        if (cells.Count >= least)
        {
            batches.Add(new(tables, cells));
            cells.Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(double[] values, double[] factors, double[] products)
    {
        ReadOnlySpan<Vector<double>> by = MemoryMarshal.Cast<double, Vector<double>>(factors);
        for (int start = 0; start < PointCount; start += factors.Length)
        {
            ReadOnlySpan<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(start));
            Span<Vector<double>> y = MemoryMarshal.Cast<double, Vector<double>>(products.AsSpan(start));
            for (int k = 0; k < by.Length; k++)
            {
                y[k] = by[k] * x[k];
            }
        }
    }

    // results = table·x, where x has so many rows of the batch's width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(double[] table, int inner, double[] x, double[] results)
    {
        int width = Width / Vector<double>.Count;
        ref Vector<double> source = ref MemoryMarshal.Cast<double, Vector<double>>(x.AsSpan(0, inner * Width))[0];
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(results.AsSpan());
        for (int row = 0; row * inner < table.Length; row += RowsAtOnce)
        {
            for (int lane = 0; lane < width; lane += 2)
            {
                ref double entry = ref table[row * inner];
                ref Vector<double> pair = ref Unsafe.Add(ref source, lane);
                Vector<double> a = default, b = default, c = default, d = default;
                Vector<double> p = default, q = default, r = default, s = default;
                for (nint k = 0, at = 0; k < inner; k++, at += width)
                {
                    Vector<double> left = Unsafe.Add(ref pair, at), right = Unsafe.Add(ref pair, at + 1);
                    Accumulate(Unsafe.Add(ref entry, 4 * k), left, right, ref a, ref p);
                    Accumulate(Unsafe.Add(ref entry, 4 * k + 1), left, right, ref b, ref q);
                    Accumulate(Unsafe.Add(ref entry, 4 * k + 2), left, right, ref c, ref r);
                    Accumulate(Unsafe.Add(ref entry, 4 * k + 3), left, right, ref d, ref s);
                }

                int first = row * width + lane;
                (target[first], target[first + 1]) = (a, p);
                (target[first + width], target[first + width + 1]) = (b, q);
                (target[first + 2 * width], target[first + 2 * width + 1]) = (c, r);
                (target[first + 3 * width], target[first + 3 * width + 1]) = (d, s);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        double entry, Vector<double> left, Vector<double> right, ref Vector<double> first, ref Vector<double> second)
    {
        var factor = new Vector<double>(entry);
        first = Vector.MultiplyAddEstimate(factor, left, first);
        second = Vector.MultiplyAddEstimate(factor, right, second);
    }

    // A single density or entry of an inverse stands for those at all points.
    private sealed record Cell(
        int[] Columns, double[] Density, Point[] Points, double[] Capacities, double[][] Inverses)
    {
        public static Cell Of(CellBatch batch, int cell, bool withPoints, bool withGradients, double[] capacities)
        {
            int points = batch.Rule.Count, distinct = batch.IsUniform(cell) ? 1 : points;
            Range own = (cell * points)..((cell + 1) * points);
            double[] density = new double[distinct];
            double[][] inverses = withGradients ? new double[3 * batch.Reference.Dimension][] : [];
            Span<Point> gradients = stackalloc Point[4];
            for (int q = 0; q < distinct; q++)
            {
                density[q] = batch.Weights()[own][q] / batch.Rule.Weights[q];
                for (int k = 0; k < inverses.Length; k++)
                {
                    if (k == 0)
                    {
                        batch.InvertJacobian(cell, q, gradients);
                    }

                    (inverses[k] ??= new double[distinct])[q] = MemoryMarshal.Cast<Point, double>(gradients)[3 + k];
                }
            }

            return new(
                [.. batch.Columns.Slice(cell * batch.Stride, batch.Dofs(cell).Length)],
                density,
                withPoints ? [.. batch.Points()[own]] : [],
                capacities.Length > 0 ? capacities[own] : [],
                inverses);
        }
    }
}
