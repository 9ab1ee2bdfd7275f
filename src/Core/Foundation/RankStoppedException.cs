namespace FracNative.Foundation;

/// <summary>Another rank has been cancelled, and this one stops at the same step.</summary>
internal sealed class RankStoppedException() : OperationCanceledException("Another rank has been stopped.");
