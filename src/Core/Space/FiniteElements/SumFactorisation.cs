using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Element matrices on a product of simplices, as sums of terms Σ g(q)·∂ₐφᵢ(q)·∂ᵦφⱼ(q), where ∂₀ stands for the value.
/// The sum over the points goes one factor at a time, from the last, so a term costs about as many operations an entry
/// as the first factor has points. For one thread.
/// </summary>
internal sealed class SumFactorisation
{
    private readonly ShapeTable shapes;

    // For each factor: by the points of the factors before it, then by the pairs of shape functions of the others.
    private readonly double[][] partial;

    // The entry (i, j) of the matrix is at rows[i] + columns[j] among the pairs.
    private readonly int[] rows = [0], columns = [0];

    public SumFactorisation(ShapeTable shapes)
    {
        (this.shapes, partial) = (shapes, new double[shapes.Factors.Length][]);
        for (int f = partial.Length - 1, points = shapes.Rule.Count; f >= 0; f--)
        {
            (int n, int pairs) = (shapes.Factors[f].Count, rows.Length * rows.Length);
            partial[f] = new double[(points /= shapes.Factors[f].Rule.Count) * n * n * pairs];
            (rows, columns) = (Extend(rows, n, n * pairs), Extend(columns, n, pairs));
        }
    }

    /// <summary>Adds a term, which <see cref="Collect"/> will add to its transpose.</summary>
    public void Add(ReadOnlySpan<double> g, int a, int b)
    {
        ReferenceCell cell = shapes.Element.Cell;
        for (int f = partial.Length - 1, length = 1; f >= 0; g = partial[f--])
        {
            double[] pairs = shapes.Factors[f].Pairs(cell.AxisIn(f, a), cell.AxisIn(f, b));
            Span<double> sums = partial[f];
            int points = shapes.Factors[f].Rule.Count, count = pairs.Length / points;
            sums[..(f > 0 ? sums.Length : 0)].Clear();
            if (length == 1)
            {
                SmallProducts.Add(sums, g, points, 1, pairs, count);
            }

            for (int outer = 0; length > 1 && outer * count * length < sums.Length; outer++)
            {
                ReadOnlySpan<double> terms = g.Slice(outer * points * length, points * length);
                SmallProducts.Add(sums.Slice(outer * count * length, count * length), pairs, 1, count, terms, length);
            }

            length *= count;
        }
    }

    /// <summary>Writes the sum of the terms and their transposes, times a factor, and starts a new sum.</summary>
    public double[] Collect(double factor, double[] matrix)
    {
        (double[] sums, int n) = (partial[0], rows.Length);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = sums[rows[i] + columns[j]] + sums[rows[j] + columns[i]];
                matrix[i * n + j] = matrix[j * n + i] = factor * entry;
            }
        }

        Array.Clear(sums);
        return matrix;
    }

    private static int[] Extend(int[] places, int count, int stride) =>
        [.. Enumerable.Range(0, count * places.Length).Select(
            i => i / places.Length * stride + places[i % places.Length])];
}
