using System.Buffers;

namespace FracNative.Foundation;

/// <summary>
/// Products of A₃ ⊗ A₂ ⊗ A₁, with one to three factors, and a tensor whose first index runs fastest. The work is cut
/// alike for any number of threads.
/// </summary>
internal static class Kronecker
{
    private const int RowsOfJob = 2048, LeastForThreads = 1 << 15;

    /// <summary>The length of a product.</summary>
    public static int Rows(DenseMatrix[] factors)
    {
        int rows = 1;
        Array.ForEach(factors, factor => rows = checked(rows * factor.Rows));
        return rows;
    }

    public static double[] Apply(DenseMatrix[] factors, Block x, Workers workers)
    {
        double[] y = GC.AllocateUninitializedArray<double>(Rows(factors));
        Apply(factors, x, y, workers);
        return y;
    }

    /// <summary>The product with each vector of a block.</summary>
    public static void Apply(DenseMatrix[] factors, Block x, Block y, Workers workers)
    {
        if (factors is [var only])
        {
            only.MultiplyColumns(x.Span, y.Span, x.Count);
            return;
        }

        long rows = Math.Max(x.Rows, y.Rows);
        if (factors.Length == 2)
        {
            (rows * x.Count < LeastForThreads ? new Workers(1) : workers)
                .For(x.Count, k => InPlane(factors[0], factors[1], x[k].Span, y[k].Span));
            return;
        }

        for (int k = 0; k < x.Count; k++)
        {
            InSolid(factors, x[k], y[k], rows < LeastForThreads ? new Workers(1) : workers);
        }
    }

    private static void InPlane(DenseMatrix first, DenseMatrix second, ReadOnlySpan<double> x, Span<double> y)
    {
        double[] between = ArrayPool<double>.Shared.Rent(first.Rows * second.Columns);
        first.MultiplyColumns(x, between, second.Columns);
        second.MultiplyRows(between, y, first.Rows, first.Rows);
        ArrayPool<double>.Shared.Return(between);
    }

    // A plane stays in the cache for both of its products.
    private static void InSolid(DenseMatrix[] factors, Block x, Block y, Workers workers)
    {
        (int before, int after) = (factors[0].Columns * factors[1].Columns, factors[0].Rows * factors[1].Rows);
        double[] between = ArrayPool<double>.Shared.Rent(checked(after * factors[2].Columns));
        workers.For(factors[2].Columns, plane =>
            InPlane(factors[0], factors[1], x.Span[(plane * before)..], between.AsSpan(plane * after)));
        workers.For((after + RowsOfJob - 1) / RowsOfJob, job =>
        {
            int first = job * RowsOfJob;
            factors[2].MultiplyRows(between.AsSpan(first), y.Span[first..], Math.Min(RowsOfJob, after - first), after);
        });
        ArrayPool<double>.Shared.Return(between);
    }
}
