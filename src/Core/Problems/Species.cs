namespace FracNative;

/// <summary>
/// One unknown of a system. The species share the mesh, L and the kinds of boundary condition. Null keeps the
/// problem's value.
/// </summary>
public sealed record Species
{
    /// <inheritdoc cref="Problem.Gamma"/>
    public double? Gamma { get; init; }

    /// <inheritdoc cref="Problem.Derivative"/>
    public IReadOnlyList<DerivativeTerm>? Derivative { get; init; }

    /// <inheritdoc cref="Problem.Beta"/>
    public double? Beta { get; init; }

    /// <summary>K ≥ 0. At 0 the species does not diffuse, and has no boundary condition.</summary>
    public double? Scale { get; init; }

    /// <inheritdoc cref="Problem.Decay"/>
    public double? Decay { get; init; }

    /// <summary>Its initial data in all regions.</summary>
    public Field? Initial { get; init; }

    /// <summary>In place of <see cref="Initial"/>: a value per node of the mesh.</summary>
    public IReadOnlyList<double>? InitialValues { get; init; }

    /// <summary>Its initial rate in all regions, for γ above 1.</summary>
    public Field? InitialRate { get; init; }

    /// <summary>Its source in all regions; see <see cref="Field.ParseReaction"/>.</summary>
    public Field? Source { get; init; }

    /// <summary>Its own values for some of <see cref="Problem.Boundaries"/>, by the same names.</summary>
    public IReadOnlyDictionary<string, Field> BoundaryValues { get; init; } = new Dictionary<string, Field>();
}
