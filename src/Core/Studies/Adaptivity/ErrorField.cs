using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The difference e between a solution and its reference, by cell of the reference's layers, and the reference's own
/// modes by edge. All are sums of squares over the times and orders.
/// </summary>
internal sealed class ErrorField(EdgeDegrees reference)
{
    /// <summary>The places that each edge has in <see cref="Modes"/>.</summary>
    public const int ModesEach = ReferenceElement.HighestDegree + 1;

    /// <summary>∫ e², which tells where the error shows.</summary>
    public double[] Squares { get; } = new double[reference.ByCell.Length];

    /// <summary>The same for the <see cref="RoughPart"/> of e, which tells where the error is made.</summary>
    public double[] RoughSquares { get; } = new double[reference.ByCell.Length];

    /// <summary>
    /// By edge and degree, the mean square of that mode of the reference: its mean, its slope, and then its integrated
    /// Legendre polynomials.
    /// </summary>
    public double[] Modes => field ??= new double[reference.Edges.Count * ModesEach];

    /// <summary>
    /// For each edge, the product of its two highest modes where that points to a singularity at its end in the smaller
    /// set, and then where it does not.
    /// </summary>
    public double[] Tilts { get; } = new double[2 * reference.Edges.Count];

    /// <summary>The measure of each cell.</summary>
    public double[] Volumes { get; } = new double[reference.ByCell.Length];

    /// <summary>Whether reactions may have carried and amplified the error.</summary>
    public bool IsAmplified { get; private set; }

    /// <summary>
    /// Lowers the rough part to what the modes that a space lacks can explain. The rest comes from afar, however rough
    /// it is: a front that is ahead of its place has gained that all along its path.
    /// </summary>
    public void KeepWhatIsMade(EdgeDegrees own)
    {
        const double Margin = 2;
        double Missing(int edge) => edge < 0 ? 0 : Enumerable
            .Range(own.Degrees[edge] + 1, reference.Degrees[edge] - own.Degrees[edge])
            .Sum(k => Modes[edge * ModesEach + k]);
        IsAmplified = true;
        for (int cell = 0; cell < RoughSquares.Length; cell++)
        {
            RoughSquares[cell] = Math.Min(RoughSquares[cell], Margin * Volumes[cell] * own.ByCell[cell].Sum(Missing));
        }
    }
}
