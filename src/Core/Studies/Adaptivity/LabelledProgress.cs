namespace FracNative.Studies;

/// <summary>Puts a label before each stage of one of several solves.</summary>
internal sealed class LabelledProgress(IProgress<SolverProgress> inner, string label, int? round)
    : IProgress<SolverProgress>
{
    public void Report(SolverProgress value) => inner.Report(label.Length == 0
        ? value
        : value with { Stage = label + char.ToLowerInvariant(value.Stage[0]) + value.Stage[1..], Round = round });
}
