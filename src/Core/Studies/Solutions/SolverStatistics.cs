using System.Diagnostics.CodeAnalysis;
using FracNative.Foundation;

namespace FracNative;

/// <summary>How a run solved its problem, and what that cost.</summary>
public sealed record SolverStatistics
{
    internal SolverStatistics()
    {
    }

    /// <summary>The size of the linear systems, over all ranks.</summary>
    public long UnknownCount { get; internal init; }

    /// <summary>The <see cref="UnknownCount"/>, as far as an <see cref="int"/> reaches.</summary>
    public int Unknowns => (int)Math.Min(UnknownCount, int.MaxValue);

    /// <summary>Shifted matrices factored or preconditioned.</summary>
    public int Factorizations { get; internal init; }

    /// <summary>Linear solves with the shifted matrices.</summary>
    public int Solves { get; internal init; }

    /// <summary>Iterations over all solves; 0 with a direct back end.</summary>
    public long Iterations { get; internal init; }

    /// <summary>How often the back end started on a pattern, which takes a symbolic analysis.</summary>
    internal int Analyses { get; init; }

    /// <summary>The steps in time, which only reactions and systems need.</summary>
    public int Steps { get; internal init; }

    /// <summary>Wall-clock seconds spent on assembling the matrices.</summary>
    public double AssembleSeconds { get; internal init; }

    /// <summary>Wall-clock seconds spent after the assembly.</summary>
    public double SolveSeconds { get; internal init; }

    /// <summary>The part of the <see cref="SolveSeconds"/> that ordered, factored or preconditioned.</summary>
    public double SetupSeconds { get; internal init; }

    /// <summary>
    /// What solved the shifted systems, such as <c>cholmod</c>, <c>cg+hypre</c> or <c>mumps</c>. It is <c>diagonal</c>
    /// in that form, and otherwise the <see cref="BackendName"/> where the back end does not say.
    /// </summary>
    public string? SolverName { get; internal init; }

    /// <summary>The options that PETSc read, with FracNative's defaults; null on another back end.</summary>
    public string? PetscOptions { get; internal init; }

    /// <summary>The most threads that each rank was allowed.</summary>
    public int Threads { get; internal init; } = 1;

    /// <summary>The parameters that the sinc method used.</summary>
    public SincOptions? Sinc { get; internal init; }

    /// <summary>The method, as problem files and reports name it.</summary>
    public string MethodName => Method == Method.Sinc ? "sinc" : "krylov";

    /// <summary>The <see cref="IBackend.Name"/> of the back end.</summary>
    [AllowNull]
    public string BackendName { get => field ?? "suitesparse"; internal init; }

    /// <summary>The form of the operator that gave the result: <c>sparse</c> or <c>diagonal</c>.</summary>
    public string FormName => IsDiagonal ? "diagonal" : "sparse";

    /// <summary>Whether steps in time took the place of the method, as they do for reactions.</summary>
    public bool IsStepped { get; internal init; }

    /// <summary>How often a sweep or fit solved the whole problem; 0 if a reduced model served it.</summary>
    public int Runs { get; internal init; }

    /// <summary>The tolerance that was used, which an accuracy may have chosen.</summary>
    public double Tolerance { get; internal init; }

    /// <summary>The accuracy that was asked for, if any.</summary>
    public double? Accuracy { get; internal init; }

    /// <summary>The degree of the elements that were used; 1 for matrices.</summary>
    public int Degree { get; internal init; } = 1;

    internal Method Method { get; init; }

    internal bool IsDiagonal { get; init; }

    /// <summary>The ranks that all hold the result.</summary>
    internal Communicator World { get; init; } = Communicator.Single;

    /// <summary>The settings of this run, without its work.</summary>
    internal SolverStatistics Idle => this with
    {
        Factorizations = 0,
        Steps = 0,
        Solves = 0,
        Iterations = 0,
        AssembleSeconds = 0,
        SetupSeconds = 0,
        SolveSeconds = 0,
    };

    /// <summary>This run, with the work of an earlier one added.</summary>
    internal SolverStatistics After(SolverStatistics? earlier) => earlier is null ? this : this with
    {
        Factorizations = Factorizations + earlier.Factorizations,
        Runs = Runs + earlier.Runs,
        Steps = Steps + earlier.Steps,
        Solves = Solves + earlier.Solves,
        Iterations = Iterations + earlier.Iterations,
        AssembleSeconds = AssembleSeconds + earlier.AssembleSeconds,
        SetupSeconds = SetupSeconds + earlier.SetupSeconds,
        SolveSeconds = SolveSeconds + earlier.SolveSeconds,
    };
}
