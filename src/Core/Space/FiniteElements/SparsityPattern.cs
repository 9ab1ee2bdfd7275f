using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Compressed rows with a place for each pair of unknowns that are linked; columns rise in a row.</summary>
internal sealed record SparsityPattern(int[] RowStarts, int[] Columns)
{
    private const int RowsInBlock = 1024, WidestLinear = 4;

    /// <summary>The pattern of tuples of dofs, such as cells, that cover all dofs.</summary>
    public static SparsityPattern Of(TrueDofs unknowns, Tuples links, Workers workers)
    {
        var stars = new NodeStars(unknowns.ColumnOfDof.Length, links);
        int[] starts = new int[unknowns.Rows + 1];
        int[][] blocks = new int[(unknowns.Rows + RowsInBlock - 1) / RowsInBlock][];
        workers.ForRanges(unknowns.Rows, (from, to) =>
        {
            // The blocks that start in this range.
            var lister = new RowLister(unknowns, stars);
            for (int block = (from + RowsInBlock - 1) / RowsInBlock; block * RowsInBlock < to; block++)
            {
                int first = block * RowsInBlock;
                blocks[block] =
                    lister.List(first, starts.AsSpan(first + 1, Math.Min(RowsInBlock, unknowns.Rows - first)));
            }
        });
        for (int row = 0; row < unknowns.Rows; row++)
        {
            starts[row + 1] = checked(starts[row + 1] + starts[row]);
        }

        int[] columns = GC.AllocateUninitializedArray<int>(starts[^1]);
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block].CopyTo(columns, starts[block * RowsInBlock]);
        }

        return new SparsityPattern(starts, columns);
    }

    /// <summary>The length that <see cref="Find"/> wants for so many columns.</summary>
    public static int Padded(int count) => (count + 3) & ~3;

    public int IndexOf(int row, int column) =>
        Array.BinarySearch(Columns, RowStarts[row], RowStarts[row + 1] - RowStarts[row], column);

    /// <summary>The places of several columns in a row. That of a column which it lacks has no meaning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(int row, ReadOnlySpan<int> columns, Span<int> places)
    {
        const int LongRow = 128;
        int start = RowStarts[row];
        ReadOnlySpan<int> entries = Columns.AsSpan(start, RowStarts[row + 1] - start);
        if (entries.Length > LongRow)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                places[j] = IndexOf(row, columns[j]);
            }

            return;
        }

        // Counting the lower entries takes no branch that depends on the column.
        for (int j = 0; j < columns.Length; j += 4)
        {
            Vector128<int> wanted = Vector128.Create(columns[j..]), place = Vector128.Create(start);
            foreach (int entry in entries)
            {
                place -= Vector128.LessThan(Vector128.Create(entry), wanted);
            }

            place.CopyTo(places[j..]);
        }
    }

    /// <summary>Multiplies two vectors by a matrix in one pass, since short rows cost by their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] entries, double[] x, double[] y, double[] ofX, double[] ofY)
    {
        (int[] starts, int[] columns) = this;
        for (int row = 0; row < ofX.Length; row++)
        {
            double first = 0, second = 0;
            for (int k = starts[row], end = starts[row + 1]; k < end; k++)
            {
                (first, second) = (first + entries[k] * x[columns[k]], second + entries[k] * y[columns[k]]);
            }

            (ofX[row], ofY[row]) = (first, second);
        }
    }

    /// <summary>Lists the columns of rows, for one thread.</summary>
    private sealed class RowLister(TrueDofs unknowns, NodeStars stars)
    {
        // By column, after a first place for all dofs without one: the last row that had it, counted from 1.
        private readonly int[] seenIn = new int[1 + unknowns.Rows + unknowns.Layout.Ghosts.Length];
        private int[] found = [];

        public int[] List(int firstRow, Span<int> lengths)
        {
            int end = 0;
            for (int i = 0; i < lengths.Length; i++)
            {
                if (end + stars.LargestStar * stars.Width is var room && room >= found.Length)
                {
                    Array.Resize(ref found, 2 * room + 1);
                }

                // The dofs inside a cell or a face have the same links, and so the same columns.
                if (i > 0 && stars.Width > WidestLinear && Links(firstRow + i).SequenceEqual(Links(firstRow + i - 1)))
                {
                    Array.Copy(found, end - lengths[i - 1], found, end, lengths[i - 1]);
                    end += lengths[i] = lengths[i - 1];
                    continue;
                }

                end += lengths[i] = ListRow(firstRow + i, found.AsSpan(end));
            }

            return found.AsSpan(0, end).ToArray();
        }

        private ReadOnlySpan<int> Links(int row) => stars.Around(unknowns.DofOfRow[row]);

        private int ListRow(int row, Span<int> columns)
        {
            (int[] columnOfDof, int[] marks, int count) = (unknowns.ColumnOfDof, seenIn, 0);
            marks[0] = row + 1;
            foreach (int link in Links(row))
            {
                foreach (int dof in stars.NodesOf(link))
                {
                    // Without a branch, which an irregular mesh would mispredict.
                    int column = columns[count] = columnOfDof[dof];
                    ref int seen = ref marks[Math.Max(column + 1, 0)];
                    count += seen != row + 1 ? 1 : 0;
                    seen = row + 1;
                }
            }

            columns[..count].Sort();
            return count;
        }
    }
}
