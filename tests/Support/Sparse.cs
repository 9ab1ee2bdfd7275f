namespace FracNative.Tests;

/// <summary>Options for tests of the sparse form on problems that would otherwise take the diagonal one.</summary>
internal static class Sparse
{
    public static SolverOptions To(double accuracy) => new() { Accuracy = accuracy, Diagonalize = false };
}
