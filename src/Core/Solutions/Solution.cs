namespace FracNative;

/// <summary>The answer at each output time.</summary>
public sealed class Solution
{
    internal Solution()
    {
    }

    /// <summary>One per time.</summary>
    public IReadOnlyList<Snapshot> Snapshots { get; } = [];

    /// <summary>Whether every error estimate is within the tolerance.</summary>
    public bool Converged { get; }

    /// <summary>Whether the values have imaginary parts, which only matrices can bring.</summary>
    public bool IsComplex { get; }

    /// <summary>The run's warnings, without the mesh's.</summary>
    public IReadOnlyList<string> Warnings { get; } = [];

    /// <summary>What the run cost.</summary>
    public SolverStatistics Statistics { get; } = new();

    /// <summary>The value at each node of the mesh or row of the matrices.</summary>
    public double[] Values(int snapshot) => throw new NotSupportedException(ToString());

    /// <summary>The imaginary parts of those values.</summary>
    public double[] ImaginaryValues(int snapshot) => throw new NotSupportedException(ToString());

    /// <summary>The value at a point, for each time.</summary>
    public double[] Probe(Point point) => throw new NotSupportedException(ToString());

    /// <summary>The distance to an exact solution.</summary>
    public (double L2, double H1Seminorm) ErrorAgainst(Field exact, int snapshot) => throw new NotSupportedException(ToString());
}
