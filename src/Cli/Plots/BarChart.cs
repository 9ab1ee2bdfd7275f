using ScottPlot;
using ScottPlot.TickGenerators;

namespace FracNative.Cli.Plots;

/// <param name="Value">Positive; null leaves only the label.</param>
/// <param name="Label">Written above the bar.</param>
/// <param name="IsMeasured">False for an estimate, whose bar is pale.</param>
internal sealed record BarEntry(double? Value, string Label, bool IsMeasured);

internal sealed record BarPanel(string Title, string Quantity, IReadOnlyList<BarEntry> Bars);

/// <summary>Panels of bars side by side, on logarithmic axes.</summary>
internal static class BarChart
{
    public static byte[] ToPng(string[] names, params BarPanel[] panels) =>
        PanelGrid.ToPng(
            [.. panels.Select(panel => Draw(names, panel))], names.Length > 6 ? 1 : 2, Width(names), 560);

    private static int Width(string[] names) => Math.Clamp(100 + 125 * names.Length, 600, 4000);

    private static Plot Draw(string[] names, BarPanel panel)
    {
        Plot plot = PlotStyle.NewPlot(panel.Title, "", panel.Quantity);
        (double low, double high) = PlotStyle.Range(panel.Bars.Select(bar => Math.Log10(bar.Value ?? double.NaN)));
        double floor = Math.Floor(low - 0.2);
        Color colour = new ScottPlot.Palettes.Category10().GetColor(0);
        var ticks = new NumericManual();
        foreach ((int place, BarEntry bar) in panel.Bars.Index())
        {
            double top = bar.Value is { } value ? Math.Log10(value) : floor;
            Color fill = bar.IsMeasured ? colour : colour.WithAlpha(0.25);
            plot.Add.Bar(new Bar { Position = place, ValueBase = floor, Value = top, FillColor = fill, Size = 0.7 });
            ScottPlot.Plottables.Text label = plot.Add.Text(bar.Label, place, top);
            (label.LabelFontSize, label.LabelFontColor) = (14, Colors.Black);
            (label.LabelAlignment, label.OffsetY) = (Alignment.LowerCenter, -4);
            ticks.AddMajor(place, names[place]);
        }

        plot.Axes.SetLimits(-0.6, names.Length - 0.4, floor, high + 0.15 * (high - floor));
        plot.Axes.Bottom.TickGenerator = ticks;
        plot.Axes.Bottom.MinimumSize = 20 + 20 * names.Max(name => name.Split('\n').Length);
        plot.Grid.XAxisStyle.IsVisible = false;
        PlotStyle.UseLogTicks(plot.Axes.Left);
        return plot;
    }
}
