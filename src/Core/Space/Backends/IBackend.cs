using System.Numerics;

namespace FracNative;

/// <summary>
/// Solves the shifted linear systems that the methods ask for. Implement it to bring your own solver.
/// </summary>
public interface IBackend
{
    /// <summary>A short name for reports.</summary>
    string Name { get; }

    /// <summary>
    /// Starts work on one pair of matrices. What all shifts share, such as an ordering, belongs here.
    /// </summary>
    /// <param name="pencil">The matrices, with at least one row.</param>
    IShiftedSystems Open(MatrixPencil pencil);
}

/// <summary>
/// The systems (A + sM) x = b of one pair of matrices. It is disposed after the solvers that it made.
/// </summary>
public interface IShiftedSystems : IDisposable
{
    /// <summary>Whether solves are exact to rounding, whatever tolerance they are given.</summary>
    bool IsDirect { get; }

    /// <summary>
    /// How many shifts may be prepared and used at once, each on a thread of its own: 1 if the solver is not
    /// thread-safe, or as many as fit in memory.
    /// </summary>
    /// <param name="complex">Whether the shifts are complex.</param>
    int Concurrency(bool complex);

    /// <summary>Prepares for A + sM, which is positive definite.</summary>
    /// <param name="shift">s ≥ 0.</param>
    IShiftedSolver<double> Prepare(double shift);

    /// <summary>Prepares for A + sM, which is complex symmetric and regular.</summary>
    /// <param name="shift">s = −z for a contour node z, which has |arg z| &lt; π/4.</param>
    IShiftedSolver<Complex> Prepare(Complex shift);
}

/// <summary>One shifted matrix, factored or preconditioned.</summary>
/// <typeparam name="T"><see cref="double"/> or <see cref="Complex"/>.</typeparam>
public interface IShiftedSolver<T> : IDisposable
{
    /// <summary>Solves the system, or throws <see cref="SolverException"/>.</summary>
    /// <param name="rightHandSide">b.</param>
    /// <param name="solution">Receives x.</param>
    /// <param name="tolerance">The relative error allowed in x.</param>
    /// <returns>The number of iterations; 0 for a direct solver.</returns>
    int Solve(ReadOnlySpan<T> rightHandSide, Span<T> solution, double tolerance);
}

/// <summary>A solver that takes several right-hand sides, one after another in its spans.</summary>
internal interface IBlockSolver;

/// <summary>A back end that may be given options by name.</summary>
internal interface IConfiguredBackend
{
    /// <summary>Names the options that none of its solvers so far has read; null if there are none.</summary>
    Warning? UnreadOptions { get; }
}

/// <summary>A back end that accepts matrices whose rows are spread over MPI ranks.</summary>
internal interface IDistributedBackend : IBackend
{
    /// <summary>Collective. Sharing rows needs PETSc too, so this comes before assembly.</summary>
    void Start();
}
