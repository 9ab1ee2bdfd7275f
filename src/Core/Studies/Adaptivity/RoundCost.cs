using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Says what a round will cost before it starts, and refuses one that would not fit. The constants are fitted to
/// measured peaks; the back end checks each factor again once it knows its size.
/// </summary>
internal static class RoundCost
{
    private const string Cure = "Start from a coarser mesh, or ask for less accuracy.";

    // For each entry of the element matrices: A, M and their pattern. For each dof: the Krylov basis.
    private const double BytesPerEntry = 30, BytesPerDof = 600;

    private const long LargeHeap = 500_000_000;

    // An iterative solver's hierarchy, as a multiple of those.
    private const double Hierarchy = 0.6;

    // A complex LU factorisation at its peak, in Cholesky factors.
    private const double ComplexFactor = 6;

    /// <summary>Collective.</summary>
    /// <param name="round">From 1; null for the reference of an estimate.</param>
    /// <param name="spaces">Those that the round solves in, one after another, the largest last.</param>
    /// <exception cref="SolverException">The largest would not fit.</exception>
    public static void Announce(Problem problem, SolverOptions options, int? round, params FunctionSpace[] spaces)
    {
        FunctionSpace largest = spaces[^1];
        string[] sizes = Array.ConvertAll(
            spaces, space => Invariant($"degree {space.Degree} with {Unknowns(problem, space)} unknowns"));

        // The matrices of an earlier space are left to the collector, unless they are large.
        double garbage = Math.Min(BytesPerEntry * spaces[..^1].Sum(Entries), LargeHeap);
        double bytes = Bytes(problem, options, largest, Budget(options)) + garbage;
        if (largest.Ranks.Max(Entries(largest)) > int.MaxValue)
        {
            Budget(options).Require(bytes, $"Solving at {sizes[^1]}", Cure, options.World);
            throw new SolverException($"The matrix of {sizes[^1]} is too large for 32-bit indices. {Cure}");
        }

        Announce(options, round, sizes, bytes);
    }

    /// <summary>The same for spaces that are given in words, of which the last adds so many bytes.</summary>
    public static void Announce(SolverOptions options, int? round, string[] sizes, double bytes)
    {
        double peak = options.World.Max(Environment.WorkingSet + bytes);
        Budget(options).Require(bytes, $"Solving at {sizes[^1]}", Cure, options.World);
        string what = round is null ? "The estimate" : Invariant($"Round {round}");
        options.Progress?.Report(new SolverProgress(
            $"{what} will solve at {string.Join(", then ", sizes)}, in about {MemoryBudget.Size(peak)}"
            + (options.World.Size > 1 ? " a rank" : ""),
            0)
        {
            IsRemark = true,
            Round = round,
        });
    }

    private static MemoryBudget Budget(SolverOptions options) =>
        options.MemoryLimit is { } limit ? new(() => limit, 1) : new();

    /// <summary>Gives back the matrices of a large solve, which the next one's factors could not reuse.</summary>
    public static void Reclaim()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > LargeHeap)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    // What a solve adds to this rank's memory.
    private static double Bytes(Problem problem, SolverOptions options, FunctionSpace space, MemoryBudget memory)
    {
        double managed = BytesPerEntry * Entries(space) + BytesPerDof * space.Dofs.Count, factor = FactorBytes(space);

        // Layers widen the spectrum, which then needs more shifts.
        double shifts = problem is { Steady: true, Beta: 1, Decay: 0 }
            ? 1.3
            : (space.Mesh.Dimension == 3 ? 2.5 : 4) * (space.HasLayers ? 1.4 : 1);
        return managed + (options.Backend is not (null or SuiteSparseBackend) ? Hierarchy * managed
            : options.Method == Method.Sinc
                ? ComplexFactor * factor * memory.HowManyFit(ComplexFactor * factor, options.Threads)
            : shifts * factor);
    }

    // A Cholesky factor has half the entries of the element matrices, and fill that grows with the separators.
    private static double FactorBytes(FunctionSpace space)
    {
        (Mesh mesh, double dofs) = (space.Mesh, space.Dofs.Count);

        // The separators of a plate or a pipe are only as wide as it is thick.
        double thickness = 4.0 * space.Degree * mesh.CellCount / Math.Max(1, mesh.BoundaryFacets.Length / 3);
        double fill = mesh.Dimension switch
        {
            1 => 0,
            2 => 12 * Math.Cbrt(mesh.CellCount),
            _ => 75 * Math.Min(Math.Cbrt(dofs), thickness),
        };
        return 4.5 * Entries(space) + fill * dofs;
    }

    private static double Entries(FunctionSpace space) =>
        space.Blocks.Sum(
            block => Enumerable.Range(0, block.Cells.Count).Sum(cell => Math.Pow(block.Dofs[cell].Length, 2)));

    private static double Unknowns(Problem problem, FunctionSpace space)
    {
        bool[] isFixed = new BoundaryParts(space.Mesh, problem.Boundaries, []).FixedDofs(space.Dofs);
        return space.Ranks.Sum(space.Sharing.Owned(dof => !isFixed[dof] && space.Dofs.Original(dof) == dof).Length);
    }
}
