using System.Collections.ObjectModel;

namespace FracNative;

/// <summary>One run that a <see cref="Comparison"/> is to make.</summary>
/// <param name="Options">Its method, back end and threads.</param>
public sealed record ComparisonCase(SolverOptions Options)
{
    /// <summary>The keys of the problem file that it changes, each with its value as <c>--set</c> takes it.</summary>
    public IReadOnlyDictionary<string, string> Vary { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The MPI ranks to start for it.</summary>
    public int Ranks { get; init; } = 1;

    /// <summary>The PETSc options that tell it from other cases; those that apply are the back end's.</summary>
    public string? Petsc { get; init; }

    /// <summary>The <see cref="Vary"/> values as overrides. Cases with the same ones solve the same problem.</summary>
    internal string[] Overrides => [.. Vary.Select(each => $"{each.Key}={each.Value}")];
}

/// <summary>The choices whose every combination a <see cref="Comparison"/> runs.</summary>
public sealed record ComparisonGrid
{
    /// <summary>Keys of the problem file, each with its values as <c>--set</c> takes them.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Vary { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<string>>.Empty;

    /// <summary>Sets of options for the runs on PETSc, each added to the problem file's.</summary>
    public IReadOnlyList<string> Petsc { get; init; } = [];

    /// <summary>The threads of each rank; by default the cores, divided among the ranks.</summary>
    public IReadOnlyList<int> Threads { get; init; } = [];

    /// <summary>Numbers of MPI ranks. What gains nothing from ranks runs on one.</summary>
    public IReadOnlyList<int> Ranks { get; init; } = [];
}
