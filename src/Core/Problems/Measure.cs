using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative;

/// <summary>A functional of the solution: an integral, a mean, or what leaves through a boundary group.</summary>
public sealed class Measure
{
    /// <summary>The problem file's key for each <see cref="MeasureKind"/>.</summary>
    internal static readonly string[] Keys = ["integral", "mean", "flux", "released", "release_rate"];

    internal Measure(MeasureKind kind, Field integrand, string? group, string formula)
    {
        ArgumentNullException.ThrowIfNull(integrand);
        (Kind, Integrand, Group, Formula) = (kind, integrand, group, formula);
    }

    internal MeasureKind Kind { get; }

    internal Field Integrand { get; }

    /// <summary>The integrand as it was written.</summary>
    internal string Formula { get; }

    /// <summary>The name of its probe in a problem file, for messages.</summary>
    internal string? Name { get; init; }

    /// <summary>The region or the boundary group; null for the whole domain.</summary>
    internal string? Group { get; }

    /// <summary>Whether an integral or a mean is over a boundary group.</summary>
    internal bool IsOnBoundary { get; init; }

    internal bool IsOutflow => Kind >= MeasureKind.Flux;

    /// <summary>Its kind, as a key of the problem file.</summary>
    internal string Key => Keys[(int)Kind];

    /// <summary>Its kind, in words.</summary>
    internal string Quantity => Kind == MeasureKind.Released ? "amount released" : Key.Replace('_', ' ');

    /// <summary>The integral of a formula in the solution and the position, such as <c>x^2*u</c>.</summary>
    /// <param name="formula">The text, as in a problem file, in the one unknown <c>u</c>.</param>
    /// <param name="region">The name or number of a physical group of cells; by default the whole domain.</param>
    /// <exception cref="InvalidInputException">The text is no formula.</exception>
    public static Measure Integral(string formula, string? region = null) =>
        new(MeasureKind.Integral, Field.ParseReaction(formula), region, formula);

    /// <summary>The integral of a formula, divided by the volume of the region.</summary>
    /// <inheritdoc cref="Integral(string, string)"/>
    public static Measure Mean(string formula, string? region = null) =>
        new(MeasureKind.Mean, Field.ParseReaction(formula), region, formula);

    /// <summary>The integral of a field, which may depend on the species, or on constants, or be your code.</summary>
    /// <param name="integrand">From <see cref="Field.ParseReaction"/> or <see cref="Field.OfReaction"/>.</param>
    /// <param name="region">The name or number of a physical group of cells; by default the whole domain.</param>
    public static Measure IntegralOf(Field integrand, string? region = null) =>
        new(MeasureKind.Integral, integrand, region, "f(u)");

    /// <summary>The integral of a field, divided by the volume of the region.</summary>
    /// <inheritdoc cref="IntegralOf"/>
    public static Measure MeanOf(Field integrand, string? region = null) =>
        new(MeasureKind.Mean, integrand, region, "f(u)");

    /// <summary>The integral of a formula over a boundary group, where <c>nx ny nz</c> is the outward normal.</summary>
    /// <param name="formula">The text, as in a problem file.</param>
    /// <param name="boundary">A physical group, or <c>default</c> for all boundary that no condition names.</param>
    /// <param name="species">The names of the unknowns; by default <c>u</c>.</param>
    /// <param name="constants">Further names that the formula may use.</param>
    /// <exception cref="InvalidInputException">The text is no formula.</exception>
    public static Measure BoundaryIntegral(
        string formula,
        string boundary,
        IEnumerable<string>? species = null,
        IReadOnlyDictionary<string, double>? constants = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(boundary);
        Field integrand = ReactionField.Parse(
            formula, species ?? ["u"], constants?.ToDictionary(each => each.Key, each => (Field)each.Value), true);
        return new(MeasureKind.Integral, integrand, boundary, formula) { IsOnBoundary = true };
    }

    /// <summary>The same, divided by the area of the group.</summary>
    /// <inheritdoc cref="BoundaryIntegral"/>
    public static Measure BoundaryMean(
        string formula,
        string boundary,
        IEnumerable<string>? species = null,
        IReadOnlyDictionary<string, double>? constants = null) =>
        new(MeasureKind.Mean, BoundaryIntegral(formula, boundary, species, constants).Integrand, boundary, formula)
        {
            IsOnBoundary = true,
        };

    /// <summary>
    /// The integral over a boundary group of −K·diffusion·∇w·n, with w = ℓ + L^(β−1)(u − ℓ). Only under a plain ∂/∂t is
    /// that what leaves in unit time. It has to be listed in <see cref="Problem.Measures"/> before the solve.
    /// </summary>
    /// <param name="boundary">A physical group, or <c>default</c> for all boundary that no condition names.</param>
    public static Measure Flux(string boundary) => Outflow(MeasureKind.Flux, boundary);

    /// <summary>
    /// The amount that has diffused out through a group since t = 0. It has to be listed, as a flux has.
    /// </summary>
    /// <inheritdoc cref="Flux"/>
    public static Measure Released(string boundary) => Outflow(MeasureKind.Released, boundary);

    /// <summary>The derivative in time of <see cref="Released"/>.</summary>
    /// <inheritdoc cref="Flux"/>
    public static Measure ReleaseRate(string boundary) => Outflow(MeasureKind.ReleaseRate, boundary);

    /// <summary>What is measured, in words.</summary>
    public override string ToString() => IsOutflow
        ? $"{Quantity} through {Group}"
        : $"{Quantity} of {Formula}{(Group is null ? "" : $" over {Group}")}";

    /// <summary>The same measure, with these values for the names <c>gamma</c> and <c>beta</c>.</summary>
    internal Measure WithOrders(double gamma, double beta) =>
        ((Integrand as OrderField)?.Root ?? (Integrand as ReactionField)?.Root) is { } root
        && (root.UsesGamma || root.UsesBeta)
            ? Of(Integrand.WithOrders(gamma, beta))
            : this;

    /// <summary>The same measure of another integrand.</summary>
    internal Measure Of(Field integrand) => new(Kind, integrand, Group, Formula) { IsOnBoundary = IsOnBoundary };

    /// <summary>Refuses a group that the mesh does not have.</summary>
    internal void Check(Mesh mesh, string key)
    {
        if ((IsOutflow || IsOnBoundary) && Group != "default")
        {
            key = $"{key}.{(IsOutflow ? Key : "boundary")}";
            Validation.RequireThat(
                mesh.FindBoundary(Group!, key)[0].Dimension == mesh.Dimension - 1 || IsOutflow,
                key,
                $"the group \"{Group}\" has no area, since it is made of points or edges; name a group of facets");
        }
        else if (!IsOutflow && !IsOnBoundary && Group is not null)
        {
            mesh.FindRegion(Group, $"{key}.region");
        }
    }

    private static Measure Outflow(MeasureKind kind, string boundary) =>
        new(kind, 0, boundary ?? throw new ArgumentNullException(nameof(boundary)), "");
}
