using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Sweeps over cells on all threads, and scatters element vectors and matrices to this rank's rows. A thread gets the
/// cells that touch its range of rows and writes those rows only, so assembly needs no locks and gives the same bits
/// on any number of threads.
/// </summary>
internal sealed class Assembler(FunctionSpace space, TrueDofs dofs, Workers workers)
{
    private const int FewColumns = 16;

    /// <summary>
    /// The pattern that all matrices share. Made at first need, unless that of the same dofs is given.
    /// </summary>
    [AllowNull]
    public SparsityPattern Pattern
    {
        get => field ??= SparsityPattern.Of(dofs, space.Couplings, workers);
        init;
    }

    /// <summary>Adds the element vectors of a batch to as many rows as the load has.</summary>
    /// <param name="factors">A factor for each row, if any.</param>
    public static void Add(CellBatch batch, ReadOnlySpan<double> local, double[] load, double[]? factors = null)
    {
        ReadOnlySpan<int> rows = batch.Columns[..local.Length];
        int first = batch.FirstRow, count = Math.Max(Math.Min(batch.EndRow, load.Length) - first, 0);
        for (int k = 0; k < local.Length; k++)
        {
            if (rows[k] is var row && (uint)(row - first) < (uint)count)
            {
                load[row] += factors is null ? local[k] : local[k] * factors[row];
            }
        }
    }

    public double[] NewVector() => workers.Zeros(dofs.Rows);

    public double[] NewMatrix() => workers.Zeros(Pattern.Columns.Length);

    public void Sweep(CellSet set, Action<CellBatch> form)
    {
        ElementBlock[] blocks = space.Dofs.Blocks(set);
        void SweepRows(int from, int to)
        {
            foreach (ElementBlock block in blocks)
            {
                new CellBatch(space.Mesh, block, block.Element.Table).Sweep(dofs.ColumnOfDof, from, to, form);
            }
        }

        workers.ForRanges(dofs.Rows, SweepRows, weight: Math.Max(space.Couplings.Width / 8, 1));
    }

    /// <summary>Adds a cell's element matrix to a matrix, and leaves out the columns of fixed dofs.</summary>
    /// <param name="second">A second matrix with its own element matrix, which shares the search for places.</param>
    public void Add(
        CellBatch batch,
        int cell,
        double[] matrix,
        LocalMatrix local,
        double[]? second = null,
        LocalMatrix secondLocal = default)
    {
        ReadOnlySpan<int> padded = batch.Columns.Slice(cell * batch.Stride, batch.Stride);
        ReadOnlySpan<int> columns = padded[..batch.Dofs(cell).Length];
        Span<int> places = stackalloc int[padded.Length];
        SparsityPattern pattern = Pattern;
        if (columns.Length > FewColumns)
        {
            AddInOrder(batch, columns, matrix, local, second, secondLocal);
            return;
        }

        for (int i = 0; i < columns.Length; i++)
        {
            if (!batch.Writes(columns[i]))
            {
                continue;
            }

            pattern.Find(columns[i], padded, places);
            for (int j = 0, entry = i * columns.Length; j < columns.Length; j++, entry++)
            {
                if (columns[j] >= 0)
                {
                    matrix[places[j]] += local.Factor * local.Entries[entry];
                    second?[places[j]] += secondLocal.Factor * secondLocal.Entries[entry];
                }
            }
        }
    }

    // Sorts the columns once, so that one walk along a row finds them all.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddInOrder(
        CellBatch batch,
        ReadOnlySpan<int> rows,
        double[] matrix,
        LocalMatrix local,
        double[]? second,
        LocalMatrix secondLocal)
    {
        Span<int> columns = stackalloc int[rows.Length], order = stackalloc int[rows.Length];
        for (int j = 0; j < rows.Length; j++)
        {
            (columns[j], order[j]) = (rows[j], j);
        }

        columns.Sort(order);
        (int[] starts, int[] entries) = Pattern;
        int first = columns.LastIndexOfAnyInRange(int.MinValue, -1) + 1;
        for (int i = 0; i < rows.Length; i++)
        {
            if (!batch.Writes(rows[i]))
            {
                continue;
            }

            for (int j = first, place = starts[rows[i]], start = i * rows.Length; j < columns.Length; j++)
            {
                while (entries[place] < columns[j])
                {
                    place++;
                }

                matrix[place] += local.Factor * local.Entries[start + order[j]];
                second?[place] += secondLocal.Factor * secondLocal.Entries[start + order[j]];
            }
        }
    }
}
