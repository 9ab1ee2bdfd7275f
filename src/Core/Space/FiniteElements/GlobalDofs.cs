using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>The numbers that the <see cref="DofMap"/> of the whole mesh gives to a part's dofs.</summary>
internal static class GlobalDofs
{
    /// <summary>Collective: the number of each dof, ghosts included.</summary>
    public static long[] Of(FunctionSpace space)
    {
        MeshPart part = space.Mesh.Part!;
        if (space is { Degree: 1, Degrees: null })
        {
            return part.Nodes;
        }

        // The owner has all cells around a dof, and so knows the first.
        long[] keys = Keys(space);
        int[] inner = space.Sharing.Owned(dof => dof >= part.Nodes.Length);
        long run = (long)(part.Ranks.Max(keys.DefaultIfEmpty().Max()) / part.Ranks.Size) + 2;
        long[] places = part.Ranks.Number(
            Array.ConvertAll(inner, dof => (int)(keys[dof] / run)), Array.ConvertAll(inner, dof => keys[dof]), out _);
        double[] numbers = [.. part.Nodes, .. new double[keys.Length - part.Nodes.Length]];
        for (int i = 0; i < inner.Length; i++)
        {
            numbers[inner[i]] = part.NodeTotal + places[i];
        }

        space.Sharing.Update(numbers);
        return Array.ConvertAll(numbers, number => (long)number);
    }

    // Keys that sort the dofs that are no nodes of the mesh: by the first cell that has one, by where the cell's layout
    // comes to its entity, and by its place in that.
    private static long[] Keys(FunctionSpace space)
    {
        long[] keys = new long[space.Dofs.Count];
        Array.Fill(keys, long.MaxValue, space.Mesh.NodeCount, keys.Length - space.Mesh.NodeCount);
        foreach (ElementBlock block in space.Blocks)
        {
            for (int cell = 0; cell < block.Cells.Count; cell++)
            {
                long first = FunctionSpace.Address(block.Cells.NumberOf(cell), 0);
                foreach (DofEntity entity in block.LayoutOf(cell).Entities)
                {
                    int[] places = entity.Places(block.Cells.VerticesOf(cell));
                    for (int i = 0; i < places.Length; i++)
                    {
                        int dof = block.Dofs[cell][entity.Dofs[i]];
                        keys[dof] = Math.Min(keys[dof], first + places[i]);
                    }

                    first += places.Length;
                }
            }
        }

        return keys;
    }
}
