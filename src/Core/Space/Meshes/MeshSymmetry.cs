namespace FracNative.Space;

/// <summary>How a mesh stands for a larger body. Its refinements and parts inherit this.</summary>
internal sealed record MeshSymmetry
{
    public static MeshSymmetry None { get; } = new();

    /// <summary>Whether the body is the mesh turned about the y axis.</summary>
    public bool IsAxisymmetric { get; init; }

    /// <summary>The sides that are joined, if any.</summary>
    public PeriodicFacets? Periodic { get; init; }

    /// <summary>The axes along which sides are joined; none where the file's own links are used.</summary>
    public string[] PeriodicAxes { get; init; } = [];

    /// <summary>The sides that the mesh's file links, whether or not they are joined.</summary>
    public PeriodicFacets? Declared { get; init; }

    /// <summary>Why those sides cannot be joined, if a facet of theirs has no partner.</summary>
    public string? DeclaredFault { get; init; }

    /// <summary>What turns a measure on the mesh into one on the body: 2πx, or 1.</summary>
    public double WeightAt(Point point) => IsAxisymmetric ? Math.Tau * Math.Max(point.X, 0) : 1;

    /// <summary>The symmetry of the mesh whose facets a rule has cut.</summary>
    public MeshSymmetry Split(Func<int[], int[]> rule) =>
        this with { Periodic = Periodic?.Split(rule), Declared = Declared?.Split(rule) };
}
