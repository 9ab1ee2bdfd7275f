namespace FracNative;

/// <summary>Solves problems.</summary>
public static class Solver
{
    /// <summary>Solves a problem.</summary>
    public static Solution Solve(Problem problem, SolverOptions? options = null, CancellationToken cancellation = default) =>
        throw new NotSupportedException();
}
