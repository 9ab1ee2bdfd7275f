using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Says what a round will cost before it starts, and refuses one that would not fit. The back end checks each factor
/// again once it knows its size.
/// </summary>
internal static class RoundCost
{
    /// <summary>Stands for a round whose spaces are made again for a resumed run, and not solved in.</summary>
    public const int Replayed = -1;

    private const string Cure = "Start from a coarser mesh, or ask for less accuracy.";

    private const long LargeHeap = 500_000_000;

    /// <summary>Collective.</summary>
    /// <param name="round">From 1; null for the reference of an estimate.</param>
    /// <param name="spaces">Those that the round solves in, one after another, the largest last.</param>
    /// <exception cref="SolverException">The largest would not fit.</exception>
    public static void Announce(Problem problem, SolverOptions options, int? round, params FunctionSpace[] spaces)
    {
        if (round == Replayed)
        {
            return;
        }

        SpaceSize largest = SpaceSize.Of(spaces[^1]);
        string[] sizes = Array.ConvertAll(
            spaces, space => Invariant($"degree {space.Degree} with {SpaceSize.Unknowns(problem, space)} unknowns"));

        double bytes = new CostModel(problem, options, largest, largest).Bytes(options.Budget());
        if (spaces[^1].Ranks.Max(largest.Entries) > int.MaxValue)
        {
            options.Budget().Require(bytes, $"Solving at {sizes[^1]}", Cure, options.World);
            throw new SolverException($"The matrix of {sizes[^1]} is too large for 32-bit indices. {Cure}");
        }

        Announce(options, round, sizes, bytes);
    }

    /// <summary>The same for spaces that are given in words, of which the last adds so many bytes.</summary>
    public static void Announce(SolverOptions options, int? round, string[] sizes, double bytes)
    {
        if (round == Replayed)
        {
            return;
        }

        double peak = options.World.Max(Environment.WorkingSet + bytes);
        options.Budget().Require(bytes, $"Solving at {sizes[^1]}", Cure, options.World);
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

    /// <summary>Gives back the matrices of a large solve, which the next one's factors could not reuse.</summary>
    public static void Reclaim()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > LargeHeap)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
