namespace FracNative;

/// <summary>What a solve on one back end is expected to need.</summary>
public sealed class PlannedRun
{
    internal PlannedRun()
    {
    }

    /// <summary>The method, the back end, the form, the threads and the number of unknowns.</summary>
    public SolverStatistics Statistics { get; internal init; } = new();

    /// <summary>The ranks that would work: one where the method and the back end gain nothing from more.</summary>
    public int Ranks { get; internal init; }

    /// <summary>The most bytes that the largest rank would hold.</summary>
    public double PeakMemory { get; internal init; }

    /// <summary>Wall-clock seconds, with a core for each thread and rank.</summary>
    public double Seconds { get; internal init; }

    /// <summary>The bytes that each rank may take.</summary>
    public double Memory { get; internal init; }

    /// <summary>Whether <see cref="PeakMemory"/> is within <see cref="Memory"/>, and the indices suffice.</summary>
    public bool Fits { get; internal init; }

    /// <summary>The fewest ranks on which it fits, if each has the <see cref="Memory"/>; null if none do.</summary>
    public int? FewestRanks { get; internal init; }

    /// <summary>Why the memory and the time are only lower bounds; null if they are estimates.</summary>
    public string? LowerBoundReason { get; internal init; }

    /// <summary>Whether the unknowns too are only a lower bound, as they are for an accuracy.</summary>
    public bool UnknownsAreLowerBound => Statistics.Accuracy is not null;
}
