using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>What a solve in one space needs on some number of ranks, and so whether it can start.</summary>
internal sealed record JobSize(Problem Problem, SolverOptions Options, SpaceSize Space)
{
    // The model may be this much too high, so only what exceeds the memory by more is refused.
    private const double Margin = 1.2;

    // Asking the system for its memory would take longer than so small a job.
    private const double NegligibleEntries = 1e5;

    /// <summary>The sizes that a rank cannot pass, whatever its memory.</summary>
    public bool FitsIndices(int ranks) => PartOn(ranks) is var part && part.Mesh.Nodes <= Limits.Nodes
        && Math.Max(part.Entries, (part.Mesh.Dimension + 1) * part.Mesh.Cells) <= Array.MaxLength;

    /// <summary>Collective: refuses a solve on the given mesh that cannot fit, before that mesh is made.</summary>
    /// <exception cref="SolverException">It says which back end or how many ranks would do.</exception>
    public static void RequireRoom(Problem problem, SolverOptions options)
    {
        // Other ranks than the first would have to read a mesh file to count its cells.
        Communicator ranks = options.MeshRanks;
        MeshSize? own = ranks.Rank == 0 ? problem.Mesh!.Size : null;
        double[] counts = [own?.Nodes ?? 0, own?.Cells ?? 0, own?.BoundaryFacets ?? 0];
        ranks.Max(counts);
        var mesh = new MeshSize(problem.Mesh!.Dimension, counts[0], counts[1], counts[2]);
        var job = new JobSize(problem, options, SpaceSize.Of(mesh, Math.Clamp(problem.Degree, 1, Limits.Degree)));
        if (job.Space.Entries < NegligibleEntries)
        {
            return;
        }

        // What the process holds may be an earlier solve's, which this one replaces.
        double room = -options.World.Max(-(options.MemoryLimit ?? (new MemoryBudget().Free + Environment.WorkingSet)));
        double needed = job.PeakBytes(options.World.Size, room);
        if (needed > Margin * room)
        {
            string each = options.World.Size > 1 ? $" on each of {options.World.Size} ranks" : "";
            throw new SolverException(
                Invariant($"Solving for {job.Space.Dofs:N0} dofs would need about {MemoryBudget.Size(needed)} ")
                + $"of memory, but {MemoryBudget.Size(room)} is free{each}. {job.Advice(options.World.Size, room)}");
        }
    }

    /// <summary>The peak of the largest rank, where each has so much room.</summary>
    public double PeakBytes(int ranks, double room)
    {
        CostModel model = Model(ranks);
        return model.IdleBytes + model.Bytes(new(() => room - model.IdleBytes - model.ManagedBytes, 1));
    }

    public double Seconds(int ranks, double room)
    {
        // Each doubling of the ranks adds to the messages and to multigrid's coarse levels.
        double overhead = Options.Backend is IDistributedBackend ? 1 + 0.15 * Math.Log2(ranks) : 1;
        return overhead * Model(ranks).Seconds(new(() => room, 1), ranks);
    }

    /// <summary>The fewest ranks with so much memory each on which it fits; null if no number does.</summary>
    public int? FewestRanks(double room)
    {
        for (int ranks = 1; ranks < 1 << 24; ranks += 1 + ranks / 16)
        {
            if (PeakBytes(ranks, room) <= room && FitsIndices(ranks))
            {
                return ranks;
            }
        }

        return null;
    }

    private string Advice(int ranks, double room)
    {
        JobSize iterative = Options.Backend is PetscBackend ? this
            : this with { Options = Options with { Backend = new PetscBackend() } };
        string cure = iterative.PeakBytes(ranks, room) is var bytes && bytes <= room && iterative.FitsIndices(ranks)
            ? $"With --backend petsc it would fit, in about {MemoryBudget.Size(bytes)}."
            : iterative.FewestRanks(room) is { } fewest
            ? $"With --backend petsc it would fit on {fewest} ranks that each have that much, so on more machines."
            : "No number of ranks with that much would do.";
        return $"{cure} Or use a coarser mesh; fracnative plan gives the figures.";
    }

    private SpaceSize PartOn(int ranks) => Options.Backend is IDistributedBackend ? Space.Part(ranks) : Space;

    private CostModel Model(int ranks) => new(Problem, Options, PartOn(ranks), Space);
}
