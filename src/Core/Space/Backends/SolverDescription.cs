namespace FracNative.Space;

/// <summary>What really solved a shifted system.</summary>
/// <param name="Name">Such as <c>cholmod</c>, <c>mumps</c> or <c>cg+hypre</c>.</param>
/// <param name="PetscOptions">The options that PETSc read: the user's and our defaults.</param>
internal sealed record SolverDescription(string Name, string? PetscOptions = null);

/// <summary>A solver that can say what it is.</summary>
internal interface IDescribedSolver
{
    /// <summary>Null until its first solve, in which PETSc reads the last of its options.</summary>
    SolverDescription? Description { get; }
}
