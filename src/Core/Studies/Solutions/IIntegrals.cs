using FracNative.Space;

namespace FracNative.Studies;

/// <summary>Integrals and means of formulas in a solution, by the quadrature of its space.</summary>
internal interface IIntegrals
{
    static IIntegrals Of(SolutionBasis basis, bool onBoundary) =>
        basis.Functions is TensorSpace box ? new BoxIntegrals(basis, box)
        : onBoundary ? new BoundaryIntegrals(basis, (FunctionSpace)basis.Functions!)
        : new Integrals(basis, (FunctionSpace)basis.Functions!);

    /// <summary>Collective: each measure as a functional on the basis.</summary>
    /// <param name="coefficients">
    /// Those of each integrand, from <see cref="Foundation.Quadratic"/>. A square needs a stored basis.
    /// </param>
    Functional[] OfBasis(List<Probe> probes, List<Field?[]> coefficients);

    /// <summary>Collective: a measure of the fields themselves.</summary>
    /// <param name="species">The names that its formula may use.</param>
    /// <param name="field">Gives a species at a time, by their indices, at this rank's columns.</param>
    double[] OfFields(Probe probe, string[] species, double[] times, Func<int, int, double[]> field);
}
