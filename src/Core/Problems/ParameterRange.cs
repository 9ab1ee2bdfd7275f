using System.ComponentModel;

namespace FracNative;

/// <summary>
/// The orders, scales and decays that a <see cref="ReducedModel"/> serves. Null keeps the problem's own value.
/// </summary>
public sealed record ParameterRange
{
    /// <summary>γ.</summary>
    public (double Min, double Max)? Gamma { get; init; }

    /// <summary>β.</summary>
    public (double Min, double Max)? Beta { get; init; }

    /// <summary>Another name for <see cref="Gamma"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public (double Min, double Max)? TimeOrder { get => Gamma; init => Gamma = value; }

    /// <summary>Another name for <see cref="Beta"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public (double Min, double Max)? SpaceOrder { get => Beta; init => Beta = value; }

    /// <summary>K.</summary>
    public (double Min, double Max)? Scale { get; init; }

    /// <summary>The decay.</summary>
    public (double Min, double Max)? Decay { get; init; }
}
