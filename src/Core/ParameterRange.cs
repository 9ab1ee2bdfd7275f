namespace FracNative;

/// <summary>
/// The orders and scales that a <see cref="ReducedModel"/> serves. Null keeps the problem's own value.
/// </summary>
public sealed record ParameterRange
{
    /// <summary>γ.</summary>
    public (double Min, double Max)? TimeOrder { get; init; }

    /// <summary>β.</summary>
    public (double Min, double Max)? SpaceOrder { get; init; }

    /// <summary>K.</summary>
    public (double Min, double Max)? Scale { get; init; }
}
