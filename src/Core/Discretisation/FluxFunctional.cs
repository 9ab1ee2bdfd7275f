using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// A boundary group whose flux is recorded. Through its Dirichlet facets that is the residual of the equation, tested
/// with a function χ that is 1 on them and 0 at the unknowns. In all, with the natural data g, it is
/// (f − c·(D + decay) u, χ) + K·B(w) + K·(g, χ) − K·∮ g. The vectors have this rank's rows of all dofs.
/// </summary>
/// <param name="Group">The group's name or number.</param>
/// <param name="Test">χ.</param>
/// <param name="Mass">∫ c·χ φᵢ.</param>
/// <param name="Form">B(φᵢ): −a(φᵢ, χ), plus ∮ coefficient·φᵢ over the group, plus the <see cref="Junctions"/>.</param>
/// <param name="StripMass">The mass of the group's dofs, which weighs its data against other loads.</param>
internal sealed record FluxFunctional(
    string Group, HashSet<Face> Facets, double[] Test, double[] Mass, double[] Form, double StripMass);

/// <summary>The functionals of all groups whose fluxes are recorded.</summary>
internal interface IFluxFunctionals
{
    List<FluxFunctional> All { get; }

    /// <summary>The numbering of their vectors, with the unknowns first.</summary>
    TrueDofs AllDofs { get; }
}
