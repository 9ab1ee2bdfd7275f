using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// Relates the norm of M, which a capacity weighs, to the plain L2 norm: √Least·‖u‖ ≤ ‖u‖_M ≤ √Greatest·‖u‖.
/// </summary>
/// <param name="Least">The least capacity.</param>
/// <param name="Greatest">The greatest capacity.</param>
/// <param name="Matrices">With ∫ φᵢφⱼ as the mass matrix; null if no sparse one is needed.</param>
internal sealed record PlainMass(double Least, double Greatest, PencilOperator? Matrices)
{
    /// <summary>Multiplies by that mass matrix; null if the capacity is constant.</summary>
    public Func<double[], double[]>? Product { get; init; } = Matrices is null ? null : x => Matrices.Mass(x);

    /// <summary>By what factor a relative error can be larger in the plain norm than in that of M.</summary>
    public double ErrorGain => Math.Sqrt(Greatest / Least);
}
