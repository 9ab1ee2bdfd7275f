namespace FracNative.Problems;

/// <summary>The kinds of <see cref="Measure"/>. The last three are the outflows through a boundary group.</summary>
internal enum MeasureKind
{
    Integral,
    Mean,
    Flux,
    Released,
    ReleaseRate,
}
