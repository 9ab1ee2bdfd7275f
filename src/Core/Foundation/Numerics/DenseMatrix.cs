using FracNative.Interop;

namespace FracNative.Foundation;

/// <summary>
/// A matrix by columns, which BLAS applies along one axis of a tensor. Products skip the zeros outside its band, so it
/// may not change after the first.
/// </summary>
internal sealed class DenseMatrix(int rows, int columns)
{
    // Fewer rows would skip more zeros, and leave BLAS less to work with.
    private const int RowsOfStrip = 12;

    private List<Strip>? strips;

    /// <summary>Whether the BLAS and LAPACK that come with SuiteSparse are there.</summary>
    public static bool IsAvailable
    {
        get
        {
            if (!Shim.SuiteSparse.Search.Found)
            {
                return false;
            }

            NativeLibraries.Require(Shim.SuiteSparse);
            return Lapack.HasDenseRoutines;
        }
    }

    public int Rows => rows;

    public int Columns => columns;

    public double[] Entries { get; } = new double[checked(rows * columns)];

    public ref double this[int row, int column] => ref Entries[column * rows + row];

    public static DenseMatrix Identity(int size)
    {
        var identity = new DenseMatrix(size, size);
        for (int i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public Span<double> Column(int column) => Entries.AsSpan(column * rows, rows);

    /// <summary>The transpose of this matrix with each row times a weight, if any are given.</summary>
    public DenseMatrix Transposed(double[]? weights = null)
    {
        var result = new DenseMatrix(columns, rows);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
            {
                result[j, i] = weights is null ? this[i, j] : weights[i] * this[i, j];
            }
        }

        return result;
    }

    /// <summary>A copy of some columns.</summary>
    public DenseMatrix Part(Range range)
    {
        (int first, int count) = range.GetOffsetAndLength(columns);
        var result = new DenseMatrix(rows, count);
        Entries.AsSpan(first * rows, count * rows).CopyTo(result.Entries);
        return result;
    }

    public DenseMatrix Times(DenseMatrix other)
    {
        var product = new DenseMatrix(rows, other.Columns);
        MultiplyColumns(other.Entries, product.Entries, other.Columns);
        return product;
    }

    /// <summary>Y = this·X for so many columns.</summary>
    public void MultiplyColumns(ReadOnlySpan<double> x, Span<double> y, int count)
    {
        foreach ((int row, int height, int column, int width) in strips ??= FindStrips())
        {
            Lapack.Multiply(
                height, count, width, new(From(row, column), rows), new(x[column..], columns), y[row..], rows);
        }
    }

    /// <summary>Y = X·thisᵀ for so many rows, of matrices whose columns lie a step apart.</summary>
    public void MultiplyRows(ReadOnlySpan<double> x, Span<double> y, int count, int step)
    {
        foreach ((int row, int height, int column, int width) in strips ??= FindStrips())
        {
            var own = new Lapack.Operand(From(row, column), rows, transposed: true);
            Lapack.Multiply(count, height, width, new(x[(column * step)..], step), own, y[(row * step)..], step);
        }
    }

    private ReadOnlySpan<double> From(int row, int column) => Entries.AsSpan(column * rows + row);

    private List<Strip> FindStrips()
    {
        List<Strip> found = [];
        for (int row = 0; row < rows; row += RowsOfStrip)
        {
            (int height, int first, int end) = (Math.Min(RowsOfStrip, rows - row), 0, columns);
            for (; end > 0 && IsZero(From(row, end - 1)[..height]); end--)
            {
            }

            for (; first < end && IsZero(From(row, first)[..height]); first++)
            {
            }

            if (found is [.., var last] && last.Column == first && last.Width == end - first)
            {
                found[^1] = last with { Height = last.Height + height };
            }
            else
            {
                found.Add(new(row, height, first, end - first));
            }
        }

        return found;
    }

    private static bool IsZero(ReadOnlySpan<double> values) => Vectors.MaxAbs(values) == 0;

    // Some rows, and the columns outside which they are zero.
    private sealed record Strip(int Row, int Height, int Column, int Width);
}
