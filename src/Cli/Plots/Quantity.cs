using FracNative.Problems;

namespace FracNative.Cli.Plots;

/// <summary>Names the axis of a probe. Probes with the same name have the same unit, and can share a panel.</summary>
internal static class Quantity
{
    private const int LongestLabel = 32;

    public static string Of(Probe probe) => probe.Measure switch
    {
        null => probe.Species ?? "u",
        { IsOutflow: true, Quantity: var name } => probe.Species is null ? name : $"{name} of {probe.Species}",
        { Kind: MeasureKind.Mean, Formula: var name } when name.All(char.IsLetter) => name,
        { Quantity: var name, Formula: var formula } =>
            formula.Length > LongestLabel ? probe.Name : $"{name} of {formula}",
    };
}
