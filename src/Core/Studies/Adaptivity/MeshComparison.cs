using FracNative.Foundation;

namespace FracNative.Studies;

/// <summary>Compares functions of two graded spaces, and adds up their differences by cell.</summary>
internal sealed class MeshComparison(GradedSpace own, GradedSpace reference) : ISpaceComparison
{
    private const int TimesAtOnce = 32;

    private SpaceComparison? comparison;

    public GradedSpace Own => own;

    public GradedSpace Reference => reference;

    public ErrorField Field { get; } = new(own.Parents.Length);

    public double[] Squares(int count, Func<int, (double[] Own, double[] Reference)> pair, bool traces, Workers workers)
    {
        comparison ??= new(own, reference);
        ErrorField sums = traces ? Field : new(comparison.CoarseCells);
        return
        [
            .. Enumerable.Range(0, count).Chunk(TimesAtOnce).SelectMany(chunk =>
                comparison.Squares(Array.ConvertAll(chunk, pair.Invoke), sums.Squares, sums.RoughSquares, workers)),
        ];
    }
}
