using FracNative.Foundation;
using FracNative.Meshes;

namespace FracNative.FiniteElements;

/// <summary>Compressed rows with a place for each pair of unknowns that are linked; columns rise in a row.</summary>
internal sealed record SparsityPattern(int[] RowStarts, int[] Columns)
{
    /// <param name="unknowns">The numbering.</param>
    /// <param name="links">
    /// Tuples of <paramref name="width"/> dofs, such as cells. Each dof is in one at least.
    /// </param>
    /// <param name="width">The dofs per tuple.</param>
    /// <param name="workers">The threads.</param>
    public static SparsityPattern Of(TrueDofs unknowns, int[] links, int width, Workers workers)
    {
        var stars = new NodeStars(unknowns.ColumnOfDof.Length, links, width);
        int[] starts = new int[unknowns.Rows + 1];
        workers.ForRanges(unknowns.Rows, (from, to) => Visit(unknowns, stars, from, to, starts, null));
        for (int row = 0; row < unknowns.Rows; row++)
        {
            starts[row + 1] = checked(starts[row + 1] + starts[row]);
        }

        int[] columns = GC.AllocateUninitializedArray<int>(starts[^1]);
        workers.ForRanges(unknowns.Rows, (from, to) => Visit(unknowns, stars, from, to, starts, columns));
        return new SparsityPattern(starts, columns);
    }

    public int IndexOf(int row, int column)
    {
        const int LongRow = 32;
        int index = RowStarts[row], length = RowStarts[row + 1] - index;
        if (length > LongRow)
        {
            return Array.BinarySearch(Columns, index, length, column);
        }

        // Counting takes no branch that depends on the column.
        foreach (int other in Columns.AsSpan(index, length))
        {
            index += other < column ? 1 : 0;
        }

        return index;
    }

    // Counts each row's columns or, once there is room for them, lists them.
    private static void Visit(TrueDofs unknowns, NodeStars stars, int from, int to, int[] starts, int[]? columns)
    {
        int[] columnOfDof = unknowns.ColumnOfDof;

        // By column, after a first place for all dofs without one.
        int[] seenIn = new int[1 + unknowns.Rows + unknowns.Layout.Ghosts.Length];
        int[] found = new int[stars.LargestStar * stars.Width + 1];
        for (int row = from; row < to; row++)
        {
            int count = 0;
            seenIn[0] = row + 1;
            foreach (int link in stars.Around(unknowns.DofOfRow[row]))
            {
                foreach (int dof in stars.NodesOf(link))
                {
                    // Without a branch, which an irregular mesh would mispredict.
                    int column = found[count] = columnOfDof[dof];
                    ref int seen = ref seenIn[Math.Max(column + 1, 0)];
                    count += seen != row + 1 ? 1 : 0;
                    seen = row + 1;
                }
            }

            if (columns is null)
            {
                starts[row + 1] = count;
            }
            else
            {
                found.AsSpan(0, count).Sort();
                found.AsSpan(0, count).CopyTo(columns.AsSpan(starts[row]));
            }
        }
    }
}
