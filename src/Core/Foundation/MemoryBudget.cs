using static System.FormattableString;

namespace FracNative.Foundation;

/// <summary>
/// Refuses what would not fit in this rank's share of its machine's free memory. Allocation itself is no guide: Linux
/// grants the memory, and kills the process when it is touched.
/// </summary>
/// <param name="freeOnMachine">Measures the bytes that are free now, for all ranks together.</param>
/// <param name="ranksOnMachine">By default, as the MPI launcher says.</param>
internal sealed class MemoryBudget(Func<double>? freeOnMachine = null, int? ranksOnMachine = null)
{
    // Asking the system would take longer than so small a job.
    private const double Negligible = 1 << 20;

    // The rest is for the method's vectors, and for error in the estimate.
    private const double ShareForFactors = 0.8;

    private readonly Func<double> measure = freeOnMachine ?? SystemMemory.Available;
    private readonly Lock gate = new();
    private double reserved, capacity, share;
    private int alive;

    /// <summary>This rank's share of the bytes that are free now.</summary>
    public double Free => Math.Min(measure() / Ranks, SystemMemory.WithinLimit());

    /// <summary>The most that the runtime lets a process have: the machine's memory, or a container's.</summary>
    public static long HeapLimit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private int Ranks => ranksOnMachine ?? MpiLauncher.RanksOnThisNode;

    /// <summary>Throws a <see cref="SolverException"/> unless so many more managed bytes fit on each rank.</summary>
    /// <param name="what">The subject of the message.</param>
    /// <param name="together">The ranks that all make this call, and are all refused if one is.</param>
    public void Require(double bytes, string what, string cure, Communicator? together = null)
    {
        together ??= Communicator.Single;
        double needed = together.Max(bytes);
        if (needed > Negligible && -together.Max(-Math.Min(Free, HeapLimit)) is var room && needed > room)
        {
            throw Refusal(what, needed, room, "", cure);
        }
    }

    /// <summary>How many jobs of this size may run at once: from 1 to <paramref name="limit"/>.</summary>
    public int HowManyFit(double bytes, int limit)
    {
        lock (gate)
        {
            return bytes < Negligible
                ? limit
                : (int)Math.Clamp(ShareForFactors * Math.Min(Room(), Free) / bytes, 1, limit);
        }
    }

    /// <summary>As <see cref="Require"/>, for memory that several threads take at once and give back later.</summary>
    public Reservation Reserve(double bytes, string what, string cure)
    {
        lock (gate)
        {
            if (bytes > Negligible && Room() is var room && bytes > room)
            {
                throw Refusal(what, bytes, room, alive > 0 ? $" beside the {alive} already held" : "", cure);
            }

            reserved += bytes;
            alive++;
            return new(this, bytes);
        }
    }

    /// <summary>An amount of memory as messages give it.</summary>
    public static string Size(double bytes) =>
        Invariant(bytes < 1e9 ? (FormattableString)$"{bytes / 1e6:0} MB" : $"{bytes / 1e9:0.0} GB");

    private SolverException Refusal(string what, double bytes, double room, string others, string cure) => new(
        $"{what} would need about {Size(bytes)} of memory, but {Size(Math.Max(room, 0))} is free"
        + $"{(Ranks > 1 ? $" for each of the {Ranks} ranks on this machine" : "")}{others}. {cure}");

    // What the system reports misses the pages that running jobs have yet to touch, so reservations count against what
    // was free when none was held. A rank's share does not shrink when the others take theirs.
    private double Room()
    {
        double free = measure(), allowed = SystemMemory.WithinLimit();
        if (alive == 0 || capacity == 0)
        {
            (capacity, share) = (free, Math.Max(share, free / Ranks));
        }

        return Math.Min(Math.Min(free, allowed), Math.Min(capacity, share) - reserved);
    }

    /// <summary>One job's part of the budget.</summary>
    public sealed class Reservation(MemoryBudget budget, double bytes)
    {
        /// <summary>Gives back all but <paramref name="remaining"/> bytes.</summary>
        public void Shrink(double remaining)
        {
            lock (budget.gate)
            {
                budget.alive -= bytes > 0 && remaining == 0 ? 1 : 0;
                budget.reserved -= bytes - remaining;
                bytes = remaining;
            }
        }
    }
}
