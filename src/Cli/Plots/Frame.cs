using FracNative.FiniteElements;
using FracNative.Formats;

namespace FracNative.Cli.Plots;

/// <summary>A field at one output time, or in the steady state.</summary>
internal sealed record Frame(double? Time, FiniteElementFunction Function)
{
    /// <summary>More curves than these in one plot cannot be told apart.</summary>
    public const int MostCurves = 8;

    public string Label => Time is { } time ? $"t = {NumberText.Rounded(time)}" : "steady state";

    /// <summary>
    /// Collective: up to <paramref name="most"/> snapshots, evenly spread and ending with the last. A rank that does
    /// not draw may get none.
    /// </summary>
    public static Frame[] Of(Solution solution, int most)
    {
        int count = Math.Min(most, solution.Snapshots.Count), last = solution.Snapshots.Count - 1;
        List<Frame> frames = [];
        foreach (int snapshot in Enumerable.Range(0, count).Select(i => count == 1 ? last : i * last / (count - 1)))
        {
            if (solution.GatheredFunction(snapshot) is { } function)
            {
                frames.Add(new Frame(solution.Snapshots[snapshot].Time, function));
            }
        }

        return [.. frames];
    }
}
