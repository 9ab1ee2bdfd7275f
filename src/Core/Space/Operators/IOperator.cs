using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// L = M⁻¹A on the unknowns: products, shifted solves and f(L)v. The methods in time know nothing else of it. It owns
/// all factorisations and the memory budget. On several ranks every call is collective.
/// </summary>
internal interface IOperator
{
    VectorSpace Space { get; }

    /// <summary>The number of unknowns on all ranks.</summary>
    long Dimension { get; }

    NullSpace NullSpace { get; }

    Spectrum Spectrum { get; }

    MemoryBudget Memory { get; }

    double[] InverseMassDiagonal { get; }

    /// <summary>The numbers that define A and M, by which a checkpoint recognises them.</summary>
    ReadOnlyMemory<double>[] Entries { get; }

    /// <summary>A and M as sparse matrices, where the operator has them and solves with them.</summary>
    MatrixPencil? Pencil => null;

    /// <summary>Whether solves are exact to rounding, whatever tolerance they are given.</summary>
    bool IsDirect { get; }

    /// <summary>products = M x.</summary>
    void MultiplyMass(Block x, Block products);

    /// <summary>products = (A + shift·M) x.</summary>
    void MultiplyStiffness(Block x, Block products, double shift = 0);

    /// <summary>√(xᵀMx).</summary>
    double Norm(double[] x);

    /// <summary>M⁻¹ load, to a relative tolerance.</summary>
    double[] SolveMass(Block load, double tolerance);

    /// <summary>Solves A x = load for a load with no part in the null space. Returns the relative error.</summary>
    /// <param name="beforeExpansion">Whether <see cref="Expand"/> will follow, and may share the work.</param>
    double SolveStiffness(Block loads, Block solutions, double tolerance, bool beforeExpansion);

    /// <summary>Solves (A + sM) x = load for each shift s, side by side. Returns the relative error by shift.</summary>
    /// <param name="solutions">A block for each shift.</param>
    /// <param name="refine">Whether, at a shift, rounding in the solve could exceed the tolerance.</param>
    double[] Solve(double[] shifts, Block loads, Block[] solutions, double tolerance, Func<double, bool> refine);

    /// <summary>
    /// sums[k] = Σⱼ Σₗ weights[k][j·n + l]·(A + shifts[j]·M)⁻¹ loads[l] for n loads, or += that. False, with nothing
    /// done, where the operator has no faster way to it than the solves.
    /// </summary>
    bool TrySum(Block sums, bool adds, double[] shifts, double[][] weights, Block loads) => false;

    /// <summary>Solves for one complex shift, of which nothing is kept. Several threads may call it.</summary>
    /// <param name="solutions">The real and then the imaginary part for each load.</param>
    double Solve(Complex shift, Block loads, Block solutions, double tolerance, bool refine);

    /// <summary>How many shifts can be solved at once.</summary>
    int Concurrency(bool complex);

    /// <summary>Says that the solve in hand is done with all shifts but these, so their memory may be freed.</summary>
    void KeepOnly(IEnumerable<double> shifts);

    LowestMode LowestMode();

    /// <summary>Prepares f(L)v for each of some vectors v, and any f.</summary>
    ISubspace Expand(IReadOnlyList<ScaledVector> vectors, ExpansionTolerance tolerance);
}

/// <summary>The lowest eigenpair outside the known null space.</summary>
/// <param name="Value">λ₁, from above and to about a percent.</param>
/// <param name="Zeros">How many further null vectors showed up.</param>
/// <param name="SolveRounding">How far rounding in a solve moves λ₁.</param>
/// <param name="ProductRounding">The rounding error of L times the eigenvector.</param>
internal sealed record LowestMode(double Value, int Zeros, double SolveRounding, double ProductRounding);

/// <summary>Products with single vectors.</summary>
internal static class OperatorProducts
{
    public static double[] Mass(this IOperator op, double[] x, double[]? product = null)
    {
        op.MultiplyMass(x, product ??= new double[x.Length]);
        return product;
    }

    public static double[] Stiffness(this IOperator op, double[] x, double[]? product = null, double shift = 0)
    {
        op.MultiplyStiffness(x, product ??= new double[x.Length], shift);
        return product;
    }
}
