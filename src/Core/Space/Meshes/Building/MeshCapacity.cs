using FracNative.Foundation;
using static System.FormattableString;

namespace FracNative.Space;

/// <summary>Refuses a mesh that is too large, before it is made.</summary>
internal static class MeshCapacity
{
    /// <summary>For a mesh that may be made in parts: under an MPI launcher, the limits hold for each rank.</summary>
    public static void RequireShare(MeshSize size, string key, string cure)
    {
        int ranks = MpiWorld.Launched?.Size ?? 1;
        (cure, string share) = ranks == 1
            ? ($"{cure} Or use --backend petsc on MPI ranks; fracnative plan says how many.", "")
            : ($"{cure} Or start more ranks; fracnative plan says how many.", $" on each of {ranks} ranks");
        Require(size.Dimension, size.Nodes / ranks, size.Cells / ranks, key, cure, share: share);
    }

    /// <summary>Checks a whole mesh. The counts are doubles, so that absurd requests do not overflow.</summary>
    public static void Require(
        int dimension, double nodes, double cells, string key, string cure, double bytesToMake = 0, string share = "")
    {
        // A row per node and two entries per edge; by Euler's formula there are about nodes + cells edges.
        double entries = 3 * nodes + 2 * cells;
        double corners = (dimension + 1) * cells;
        double bytes = sizeof(double) * (3 * nodes + 2 * entries) + sizeof(int) * (corners + entries);
        bytes = Math.Max(bytes, bytesToMake);
        if (nodes > Limits.Nodes)
        {
            Refuse(Invariant($"{Count(nodes)} nodes{share}, and the limit is {Limits.Nodes:N0}"));
        }

        if (Math.Max(entries, corners) > Array.MaxLength)
        {
            Refuse($"{Count(cells)} cells{share}, more than 32-bit indices can address");
        }

        // One process makes a whole mesh, and has the machine to itself meanwhile.
        new MemoryBudget(ranksOnMachine: share == "" ? 1 : null)
            .Require(bytes, $"{key}: a mesh of {Count(nodes)} nodes{share}", cure);

        void Refuse(string size) => throw new InvalidInputException(key, $"the mesh would have {size}. {cure}");
    }

    private static string Count(double count) => count < 1e12 ? Invariant($"{count:N0}") : "over 10^12";
}
