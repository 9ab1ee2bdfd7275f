using ScottPlot;
using static System.FormattableString;

namespace FracNative.Cli.Plots;

/// <summary>The time and the memory of a comparison's runs against their unknowns, with the crossovers.</summary>
internal static class ScalingPicture
{
    public static byte[] ToPng(Comparison comparison)
    {
        IGrouping<string, ComparisonRun>[] series =
        [
            .. comparison.Runs.Where(run => run.Status == RunStatus.Finished)
                .OrderBy(run => run.Statistics.UnknownCount).GroupBy(run => run.Series),
        ];
        Plot Panel(string title, string quantity, Func<ComparisonRun, double> value)
        {
            var lines =
                new LinePlot(title, $"unknowns, by {comparison.SizeKey}", quantity) { LogX = true, LogY = true };
            lines.Curves.AddRange(series.Select(runs =>
                new Curve("", [.. runs.Select(run => (double)run.Statistics.UnknownCount)], [.. runs.Select(value)])));
            return lines.ToPlot();
        }

        Plot time = Panel("Time", "seconds", run => run.Seconds);
        Plot memory = Panel("Memory of the largest rank", "peak (MB)", run => run.PeakMemory / 1e6);
        foreach (double unknowns in comparison.Crossovers.Select(each => each.Unknowns).OfType<double>())
        {
            time.Add.VerticalLine(Math.Log10(unknowns), 1.5f, Colors.Gray, LinePattern.Dashed).LegendText =
                Invariant($"crossover at {unknowns:N0}");
            time.ShowLegend(Alignment.LowerRight);
        }

        // The names are long, so one legend serves both panels.
        foreach ((var line, var runs) in memory.GetPlottables<ScottPlot.Plottables.Scatter>().Zip(series))
        {
            line.LegendText = runs.Key;
        }

        (time.Legend.FontSize, memory.Legend.FontSize) = (14, 14);
        time.Legend.ShadowColor = memory.Legend.ShadowColor = Colors.Transparent;
        memory.ShowLegend(Edge.Right);
        int legend = 70 + 7 * Math.Min(series.Max(runs => runs.Key.Length), 100);
        return PanelGrid.ToPng([time, memory], [600, 600 + legend], Math.Clamp(24 * series.Length, 560, 2000));
    }
}
