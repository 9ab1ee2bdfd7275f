using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Which of this rank's dofs are its own. The others are ghosts, which copy their owners.</summary>
internal sealed class DofSharing
{
    // Null on one rank.
    private readonly int[]? owners;
    private readonly Func<int[], int[]> placesOf;
    private StarForest? forest;

    private DofSharing(Communicator ranks, int count, int[]? owners, Func<int[], int[]> placesOf) =>
        (Ranks, Count, this.owners, this.placesOf) = (ranks, count, owners, placesOf);

    public Communicator Ranks { get; }

    /// <summary>This rank's dofs, ghosts included.</summary>
    public int Count { get; }

    /// <summary>A dof has the owner of the vertex, edge, face or cell that it lies in.</summary>
    public static DofSharing Of(FunctionSpace space)
    {
        if (space.Mesh.Part is not { } part)
        {
            return new(Communicator.Single, space.Dofs.Count, null, ghosts => ghosts);
        }

        int[] owners = [.. part.Owners, .. new int[space.Dofs.Count - part.Owners.Length]];
        foreach (ElementBlock block in owners.Length > part.Owners.Length ? space.Blocks : [])
        {
            for (int cell = 0; cell < block.Cells.Count; cell++)
            {
                foreach (DofEntity entity in block.LayoutOf(cell).Entities)
                {
                    int owner = part.OwnerOf(space.Dofs.Support(entity, block.Cells.VerticesOf(cell)));
                    foreach (int i in entity.Dofs)
                    {
                        if (block.Dofs[cell][i] is var dof && dof >= part.Owners.Length)
                        {
                            owners[dof] = owner;
                        }
                    }
                }
            }
        }

        return new(part.Ranks, owners.Length, owners, ghosts =>
            space.DofsOn(Array.ConvertAll(ghosts, dof => owners[dof]), space.Addresses(ghosts)));
    }

    /// <summary>For dofs that all ranks know by the same numbers, as a user's matrix has them.</summary>
    public static DofSharing InEqualRuns(int count, Communicator ranks) => new(
        ranks,
        count,
        ranks.Size == 1 ? null : [.. Enumerable.Range(0, count).Select(dof => (int)((long)dof * ranks.Size / count))],
        ghosts => ghosts);

    public bool Owns(int dof) => owners is null || owners[dof] == Ranks.Rank;

    /// <summary>This rank's own dofs that meet a condition, rising.</summary>
    public int[] Owned(Func<int, bool> condition)
    {
        int[] dofs = new int[Count];
        int found = 0;
        for (int dof = 0; dof < dofs.Length; dof++)
        {
            dofs[found] = dof;
            found += Owns(dof) && condition(dof) ? 1 : 0;
        }

        return dofs.AsSpan(0, found).ToArray();
    }

    /// <summary>Collective: gives each ghost its owner's value.</summary>
    public void Update(double[] values)
    {
        if (owners is null)
        {
            return;
        }

        if (forest is null)
        {
            int[] ghosts = [.. Enumerable.Range(0, Count).Where(dof => !Owns(dof))];
            forest = new StarForest(Count, ghosts, Array.ConvertAll(ghosts, dof => owners[dof]), placesOf(ghosts));
        }

        forest.Fill(values).CopyTo(values, 0);
    }
}
