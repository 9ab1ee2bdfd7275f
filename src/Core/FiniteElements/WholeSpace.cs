using FracNative.Foundation;

namespace FracNative.FiniteElements;

/// <summary>
/// The space that the ranks' spaces are parts of, numbered as one process would. A rank that asks for it, or for a
/// function of it, makes the whole mesh.
/// </summary>
internal sealed class WholeSpace(FunctionSpace part)
{
    // This rank's own dofs and, on the first rank, those of all ranks in turn as the whole space numbers them.
    private int[]? owned, targets;

    public Mesh Mesh => field ??= part.Mesh.Part is null
        ? part.Mesh
        : part.Source.PartFor(Communicator.Single, part.CurveDegree, CancellationToken.None);

    public FunctionSpace Space =>
        field ??= part.Mesh.Part is null ? part : new FunctionSpace(Mesh, part.Degree) { HasLayers = part.HasLayers };

    /// <summary>Collective: the whole function on the first rank, and null on the others.</summary>
    public FiniteElementFunction? OnFirstRank(double[] values)
    {
        if (part.Mesh.Part is null)
        {
            return new(part, values);
        }

        Communicator ranks = part.Ranks;
        if (owned is null)
        {
            owned = part.Sharing.Owned(_ => true);
            long[] addresses = ranks.GatherOnFirst(part.Addresses(owned));
            ranks.OnFirstRank(() => targets = Space.DofsAt(addresses));
        }

        double[] gathered = ranks.GatherOnFirst(Array.ConvertAll(owned, dof => values[dof]));
        double[] whole = new double[gathered.Length];
        for (int i = 0; i < gathered.Length; i++)
        {
            whole[targets![i]] = gathered[i];
        }

        return ranks.Rank == 0 ? new(Space, whole) : null;
    }

    /// <summary>Collective: the whole function on every rank.</summary>
    public FiniteElementFunction OnAllRanks(double[] values)
    {
        FiniteElementFunction whole = OnFirstRank(values) ?? new(Space, new double[Space.Dofs.Count]);
        part.Ranks.Sum(whole.Values);
        return whole;
    }
}
