namespace FracNative.Algebra;

/// <summary>What is known of the eigenvalues of L = M⁻¹A, outside its null space, before any solve.</summary>
/// <param name="Lower">No eigenvalue is looked for below this, unless a Ritz value gets there. 0 if unknown.</param>
/// <param name="Guess">Where λ₁ is expected.</param>
/// <param name="Upper">An upper bound.</param>
internal sealed record Spectrum(double Lower, double Guess, double Upper)
{
    /// <summary>How far rounding the entries of A can move an eigenvalue.</summary>
    public double Rounding => Vectors.Epsilon * Upper;

    /// <summary>A user's matrix can have null vectors that we do not know of.</summary>
    public bool MayHideZero => Lower == 0;
}
