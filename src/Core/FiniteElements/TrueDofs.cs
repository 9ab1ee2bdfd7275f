using FracNative.Foundation;

namespace FracNative.FiniteElements;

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

    /// <param name="dofCount">The number of dofs.</param>
    /// <param name="order">The dofs that are unknowns, in the global order. Ranks own equal runs of it.</param>
    /// <param name="links">Tuples of <paramref name="width"/> dofs that the matrices couple.</param>
    /// <param name="width">The dofs per tuple.</param>
    /// <param name="communicator">The ranks.</param>
    /// <param name="originals">See <see cref="DofMap.Originals"/>. The order and the links hold no copies.</param>
    public TrueDofs(
        int dofCount, int[] order, int[] links, int width, Communicator communicator, int[]? originals = null)
        : this(dofCount, order, EqualRuns(order.Length, communicator.Size), links, width, communicator, originals)
    {
    }

    private TrueDofs(
        int dofCount, int[] order, int[] starts, int[] links, int width, Communicator communicator, int[]? originals)
    {
        this.originals = originals;
        DofOfRow = communicator.Size == 1 ? order : order[starts[communicator.Rank]..starts[communicator.Rank + 1]];
        ColumnOfDof = new int[dofCount];
        Array.Fill(ColumnOfDof, Fixed);
        foreach (int dof in order)
        {
            ColumnOfDof[dof] = Remote;
        }

        for (int row = 0; row < DofOfRow.Length; row++)
        {
            ColumnOfDof[DofOfRow[row]] = row;
        }

        Layout = new RowLayout(
            communicator, [.. starts], communicator.Size == 1 ? [] : NumberGhosts(order, links, width));
        for (int dof = 0; dof < originals?.Length; dof++)
        {
            ColumnOfDof[dof] = ColumnOfDof[originals[dof]];
        }
    }

    public RowLayout Layout { get; }

    public int[] DofOfRow { get; }

    public int[] ColumnOfDof { get; }

    public int Rows => DofOfRow.Length;

    public static int[] EqualRuns(int length, int parts)
    {
        int[] starts = new int[parts + 1];
        for (int part = 0; part <= parts; part++)
        {
            starts[part] = (int)((long)length * part / parts);
        }

        return starts;
    }

    /// <summary>A numbering of all dofs: each rank has these rows, and then a share of the fixed ones.</summary>
    public TrueDofs WithFixed(FunctionSpace space)
    {
        Communicator ranks = Layout.Communicator;
        double[] places = Gather([.. Enumerable.Range((int)Layout.First + 1, Rows).Select(place => (double)place)]);
        int[] all = [.. Enumerable.Range(0, places.Length).Where(dof => !IsCopy(dof)).OrderBy(dof => places[dof])];
        int count = all.Length - (int)Layout.Total;
        int[] shares = EqualRuns(count, ranks.Size), starts = [.. shares.Zip(Layout.Starts, (a, b) => a + (int)b)];
        int[] order =
        [
            .. Enumerable.Range(0, ranks.Size).SelectMany(rank =>
                all[(count + (int)Layout.Starts[rank])..(count + (int)Layout.Starts[rank + 1])]
                    .Concat(all[shares[rank]..shares[rank + 1]])),
        ];
        return new TrueDofs(places.Length, order, starts, space.Couplings, space.Element.Count, ranks, originals);
    }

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

    /// <summary>The vector over all dofs, zero at the fixed ones, on every rank.</summary>
    public double[] Gather(double[] rows)
    {
        double[] all = new double[ColumnOfDof.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            all[DofOfRow[row]] = rows[row];
        }

        Layout.Communicator.Sum(all);
        for (int dof = 0; dof < originals?.Length; dof++)
        {
            all[dof] = all[originals[dof]];
        }

        return all;
    }

    private long[] NumberGhosts(int[] order, int[] links, int width)
    {
        bool[] touched = new bool[ColumnOfDof.Length];
        for (int start = 0; start < links.Length; start += width)
        {
            bool ours = false;
            foreach (int dof in links.AsSpan(start, width))
            {
                ours |= Owns(dof);
            }

            for (int i = 0; ours && i < width; i++)
            {
                touched[links[start + i]] = true;
            }
        }

        List<long> ghosts = [];
        for (int global = 0; global < order.Length; global++)
        {
            if (touched[order[global]] && !Owns(order[global]))
            {
                ColumnOfDof[order[global]] = Rows + ghosts.Count;
                ghosts.Add(global);
            }
        }

        return [.. ghosts];
    }
}
