namespace FracNative.Problems;

/// <summary>What a <see cref="Measure"/> takes of the solution.</summary>
internal enum MeasureKind
{
    Integral,
    Mean,
    Flux,
}
