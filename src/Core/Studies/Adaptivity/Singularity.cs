namespace FracNative.Studies;

/// <summary>How the solution behaves at the distance d from some vertices, edges or facets.</summary>
internal enum SingularityKind
{
    /// <summary>As d^2β: the data jumps, or does not meet a Dirichlet value.</summary>
    Jump,

    /// <summary>As d^(1 + 2β): the data has a kink, or does not meet a condition on the flux.</summary>
    Kink,
}

/// <summary>Vertices, edges or facets of a mesh towards which it is to be graded.</summary>
/// <param name="Kind">The singularity that the fractional power causes there.</param>
/// <param name="Vertices">The corners of each simplex in turn.</param>
/// <param name="Corners">The corners per simplex.</param>
/// <param name="Exponent">The λ of the elliptic operator's own singularity d^λ; infinite on facets.</param>
internal sealed record Singularity(
    SingularityKind Kind, int[] Vertices, int Corners, double Exponent = double.PositiveInfinity)
{
    /// <summary>Whether it is a re-entrant corner or the like, whose error spreads over the whole domain.</summary>
    public bool Pollutes => Exponent < 1;

    /// <summary>The worst of any of the facets.</summary>
    public Mismatch Mismatch { get; init; } = Mismatch.Full;

    /// <summary>Whether the solution has a constant Dirichlet value there.</summary>
    public bool IsHeld { get; init; }

    public IEnumerable<int[]> Simplices => Vertices.Chunk(Corners);

    /// <summary>How the solution behaves at a node that another set shares: as on the smaller, or the worse.</summary>
    public Singularity Meet(Singularity other) =>
        (Corners < other.Corners ? this : Corners > other.Corners ? other : this with
        {
            Kind = Kind < other.Kind ? Kind : other.Kind,
            Exponent = Math.Min(Exponent, other.Exponent),
            Mismatch = Mismatch.Max(other.Mismatch),
        }) with
        { IsHeld = IsHeld || other.IsHeld };
}
