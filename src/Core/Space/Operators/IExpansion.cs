namespace FracNative.Space;

/// <summary>
/// f(L)v for one vector v and any function f, from v's expansion in eigenvectors of L or of L on a subspace. The caller
/// evaluates f at the <see cref="Nodes"/>, and extends the subspace until the error is small enough.
/// </summary>
internal interface IExpansion
{
    /// <summary>The number of vectors that span the subspace.</summary>
    int Size { get; }

    /// <summary>Whether the subspace may grow no more.</summary>
    bool IsFull { get; }

    /// <summary>The eigenvalues of L on the subspace, or those at which f is interpolated.</summary>
    double[] Eigenvalues { get; }

    /// <summary>The <see cref="Eigenvalues"/>, and then the other points at which the error bound needs f.</summary>
    double[] Nodes { get; }

    /// <summary>The lowest positive eigenvalue, or infinity.</summary>
    double Lowest { get; }

    /// <summary>The share of v in eigenvalues that were found to be zero; null if there are none.</summary>
    double? NullShare { get; }

    /// <summary>Whether L maps the subspace into itself, so that extending it gains nothing.</summary>
    bool IsExact { get; }

    /// <summary>Whether rounding is as small as the operator can make it.</summary>
    bool IsRefined { get; }

    /// <summary>f(L)v in the basis of the subspace, given f at the <see cref="Eigenvalues"/>.</summary>
    double[] Coefficients(ReadOnlySpan<double> f);

    /// <summary>Collective: the products of each load in turn with that basis.</summary>
    double[] Products(double[][] loads);

    /// <summary>A bound of the error that a larger subspace would remove, given f at the nodes.</summary>
    double Truncation(ReadOnlySpan<double> f);

    /// <summary>An estimate of the error from rounding and inexact solves, which it would not remove.</summary>
    double Noise(ReadOnlySpan<double> f, double[] coefficients);

    /// <summary>Extends the shifts, which the expansions share, down to an eigenvalue. True if they changed.</summary>
    bool Cover(double eigenvalue);

    /// <summary>Aims the next extension at the largest error of some functions. True if a shift is added.</summary>
    /// <param name="functions">Gives their values at the nodes, one function after another.</param>
    /// <param name="weights">One for each function.</param>
    bool Aim(Func<double[]> functions, double[] weights);

    void Extend(double solveTolerance);
}

/// <summary>Size·Vector.</summary>
/// <param name="Vector">Of norm 1, and either in the null space of L or orthogonal to it.</param>
internal record ScaledVector(double[] Vector, double Size)
{
    public bool InNullSpace { get; init; }

    /// <summary>The relative error of the computed vector.</summary>
    public double Inexactness { get; init; }
}

/// <summary>What an <see cref="IExpansion"/> has to reach.</summary>
/// <param name="Relative">The error of f(L)v, below which rounding may be ignored.</param>
/// <param name="Refinement">The relative error to which a solve is refined.</param>
/// <param name="AlwaysRefine">Whether to refine solves even where rounding seems harmless.</param>
internal sealed record ExpansionTolerance(double Relative, double Refinement, bool AlwaysRefine = false)
{
    /// <summary>For an estimate of a norm, which is worth no factorisation beyond that of the lowest mode.</summary>
    public static ExpansionTolerance Rough { get; } = new(1e-3, 0);
}
