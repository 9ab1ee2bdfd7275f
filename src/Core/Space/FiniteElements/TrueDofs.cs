using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Which dofs of one field are unknowns, and how this rank numbers them: the rows that it owns, then its ghosts. A
/// periodic copy has the column of its original.
/// </summary>
internal sealed class TrueDofs
{
    /// <summary>The column of a dof with a Dirichlet value.</summary>
    public const int Fixed = -1;

    /// <summary>The column of another rank's unknown that none of our rows touches.</summary>
    public const int Remote = -2;

    private readonly int[]? originals;

    /// <summary>Collective.</summary>
    /// <param name="order">The unknowns that this rank owns, in the order of its rows.</param>
    /// <param name="links">The dofs that the matrices couple.</param>
    /// <param name="originals">See <see cref="DofMap.Originals"/>. The order and the links hold no copies.</param>
    public TrueDofs(DofSharing sharing, int[] order, Tuples links, int[]? originals = null)
    {
        (Sharing, DofOfRow, this.originals) = (sharing, order, originals);
        ColumnOfDof = new int[sharing.Count];
        Array.Fill(ColumnOfDof, Fixed);
        for (int row = 0; row < order.Length; row++)
        {
            ColumnOfDof[order[row]] = row;
        }

        for (int dof = 0; dof < originals?.Length; dof++)
        {
            ColumnOfDof[dof] = ColumnOfDof[originals[dof]];
        }

        Communicator ranks = sharing.Ranks;
        long[] starts = ranks.Starts(order.Length);
        Layout = new RowLayout(ranks, starts, ranks.Size == 1 ? [] : NumberGhosts(starts[ranks.Rank], links));
    }

    public DofSharing Sharing { get; }

    public RowLayout Layout { get; }

    public int[] DofOfRow { get; }

    public int[] ColumnOfDof { get; }

    public int Rows => DofOfRow.Length;

    /// <summary>Collective: a numbering of all dofs. Each rank has these rows, and then its own fixed dofs.</summary>
    public TrueDofs WithFixed(FunctionSpace space) => new(
        Sharing,
        [.. DofOfRow, .. Sharing.Owned(dof => ColumnOfDof[dof] == Fixed && !IsCopy(dof))],
        space.Couplings,
        originals);

    public bool IsCopy(int dof) => originals is not null && originals[dof] != dof;

    public bool Owns(int dof) => (uint)ColumnOfDof[dof] < (uint)Rows;

    /// <summary>This rank's rows of a load over all dofs, in which periodic copies add up.</summary>
    public double[] Restrict(double[] all)
    {
        double[] rows = new double[Rows];
        for (int dof = 0; dof < all.Length; dof++)
        {
            if (Owns(dof))
            {
                rows[ColumnOfDof[dof]] += all[dof];
            }
        }

        return rows;
    }

    /// <summary>Collective: the vector over this rank's dofs, ghosts included, and zero at the fixed ones.</summary>
    public double[] Gather(double[] rows, double[]? buffer = null)
    {
        double[] all = buffer ?? new double[ColumnOfDof.Length];
        buffer.AsSpan().Clear();
        for (int row = 0; row < Rows; row++)
        {
            all[DofOfRow[row]] = rows[row];
        }

        for (int dof = 0; dof < originals?.Length; dof++)
        {
            all[dof] = all[originals[dof]];
        }

        Sharing.Update(all);
        return all;
    }

    // Only its owner knows for sure whether a dof is fixed.
    private long[] NumberGhosts(long first, Tuples links)
    {
        double[] globalRows = Array.ConvertAll(ColumnOfDof, row => row == Fixed ? Fixed : (double)(first + row));
        Sharing.Update(globalRows);
        HashSet<long> touched = [];
        for (int link = 0; link < links.Count; link++)
        {
            bool ours = false;
            foreach (int dof in links[link])
            {
                ours |= Owns(dof);
            }

            foreach (int dof in ours ? links[link] : [])
            {
                if (!Owns(dof) && globalRows[dof] != Fixed)
                {
                    touched.Add((long)globalRows[dof]);
                }
            }
        }

        long[] ghosts = [.. touched.Order()];
        for (int dof = 0; dof < ColumnOfDof.Length; dof++)
        {
            if (!Sharing.Owns(dof) && globalRows[dof] != Fixed)
            {
                int ghost = Array.BinarySearch(ghosts, (long)globalRows[dof]);
                ColumnOfDof[dof] = ghost >= 0 ? Rows + ghost : Remote;
            }
        }

        return ghosts;
    }
}
