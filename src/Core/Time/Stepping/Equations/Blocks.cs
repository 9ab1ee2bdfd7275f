using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>Lists of vectors of one length, such as a vector for each stage of a step.</summary>
internal static class Blocks
{
    private const int RowsInCache = 512;

    public static double[][] New(int count, int rows) => [.. Enumerable.Range(0, count).Select(_ => new double[rows])];

    /// <summary>A block for each species.</summary>
    public static double[][][] ForSpecies(IEnumerable<SpeciesEquation> equations, int count) =>
        [.. equations.Select(each => New(count, each.Rows))];

    public static void Clear(double[][] block) => Array.ForEach(block, vector => Array.Clear(vector));

    public static Block[] Columns(this double[][] vectors) => VectorSpace.Columns(vectors);

    public static Block[] Columns(this Block block)
    {
        var columns = new Block[block.Count];
        for (int k = 0; k < columns.Length; k++)
        {
            columns[k] = block[k];
        }

        return columns;
    }

    /// <summary>Square matrices side by side, each a multiple of the identity.</summary>
    public static double[][] Diagonals(int size, params ReadOnlySpan<double> factors)
    {
        double[][] rows = new double[size][];
        for (int k = 0; k < size; k++)
        {
            rows[k] = new double[size * factors.Length];
            for (int j = 0; j < factors.Length; j++)
            {
                rows[k][j * size + k] = factors[j];
            }
        }

        return rows;
    }

    /// <summary>
    /// targets[i] = Σ weights[i][j]·sources[j], or += that, in one pass over memory. No target may be a source.
    /// </summary>
    public static void Combine(this Workers workers, Block[] targets, bool adds, Block[] sources, double[][] weights) =>
        workers.ForRanges(targets[0].Rows, (from, to) =>
        {
            Span<double> factors = stackalloc double[4];
            Span<Block> four = [default, default, default, default];
            for (int start = from; start < to; start += RowsInCache)
            {
                for (int i = 0; i < targets.Length; i++)
                {
                    Span<double> part = targets[i].Span.Slice(start, Math.Min(RowsInCache, to - start));
                    part[..(adds ? 0 : part.Length)].Clear();
                    (double[] row, int count) = (weights[i], 0);
                    for (int j = 0; j < row.Length; j++)
                    {
                        (four[count], factors[count]) = (sources[j], row[j]);
                        if (row[j] != 0 && ++count == four.Length)
                        {
                            Vectors.AddFourScaled(part, factors, four, start);
                            count = 0;
                        }
                    }

                    for (int j = 0; j < count; j++)
                    {
                        Vectors.AddScaled(part, factors[j], four[j].Span[start..]);
                    }
                }
            }
        });
}
