namespace FracNative.Time;

/// <summary>
/// Thrown where smooth data needs far more terms than the limit, and steps in time can take it instead.
/// </summary>
internal sealed class MovingDataException : Exception;

/// <summary>The product g(t)·b of a profile in time and a fixed vector.</summary>
internal sealed record SeparatedTerm(PiecewisePolynomial Profile, double[] Vector);

/// <summary>b(t) ≈ Σ gᵢ(t)·bᵢ on [0, T].</summary>
/// <param name="Terms">The terms, none of them zero.</param>
/// <param name="Error">
/// A piecewise constant bound of ‖b(t) − Σ gᵢ(t)·bᵢ‖ in the weighted norm, rounding included. On the short panel next
/// to a singularity it bounds the error only under a convolution.
/// </param>
/// <param name="Switches">The rising times in (0, T) at which the data jumps or has a kink.</param>
/// <param name="Limit">If a documented limit kept the error above the accuracy, a sentence that names it.</param>
internal sealed record SeparatedData(
    IReadOnlyList<SeparatedTerm> Terms, PiecewisePolynomial Error, double[] Switches, string? Limit);
