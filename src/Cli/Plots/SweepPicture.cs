using FracNative.Formats;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace FracNative.Cli.Plots;

/// <summary>
/// A few pairs of orders are drawn as curves over time, a panel per probe. More are drawn over the orders, a column per
/// probe and a row each for the first, middle and last time: as curves, or as a map where both orders have many values.
/// </summary>
internal static class SweepPicture
{
    private const int MostProbes = 4, MostPairsOverTime = 10, MostCurvesOverOrder = 5, MostTicks = 6;

    public static byte[] ToPng(Sweep sweep)
    {
        int[] probes = [.. Enumerable.Range(0, Math.Min(sweep.Probes.Count, MostProbes))];
        if (sweep.Points.Count <= MostPairsOverTime && sweep.Times.Count > 2)
        {
            return PanelGrid.ToPng(
                [.. probes.Select(probe => OverTime(sweep, probe))], probes.Length / 4 + 1, 900, 400);
        }

        // At t = 0 the orders have no effect.
        int last = sweep.Times.Count - 1, first = sweep.Times[0] == 0 ? Math.Min(1, last) : 0;
        bool asMap = Math.Min(sweep.Gammas.Count, sweep.Betas.Count) > MostCurvesOverOrder;
        Plot[] panels =
        [
            .. from time in ((int[])[first, (first + last) / 2, last]).Distinct()
               from probe in probes
               select asMap ? Map(sweep, probe, time) : OverOrder(sweep, probe, time),
        ];
        return PanelGrid.ToPng(panels, probes.Length, asMap ? 500 : 560, 380);
    }

    private static string Name(Probe probe) =>
        probe is { Species: null, Measure: null } ? $"u at {probe.Name}" : probe.Name;

    private static string Title(Sweep sweep, int probe, int time) =>
        Name(sweep.Probes[probe]) + (sweep.Steady ? "" : $", t = {NumberText.Rounded(sweep.Times[time], 3)}");

    private static Plot OverTime(Sweep sweep, int probe)
    {
        var plot =
            new LinePlot(Name(sweep.Probes[probe]), "t", Quantity.Of(sweep.Probes[probe]))
            {
                LogX = LinePlot.SuitsLogAxis(sweep.Times),
            };
        plot.Curves.AddRange(sweep.Points.Select(point => new Curve(point.Label, sweep.Times, point.Values(probe))));
        return plot.ToPlot();
    }

    private static Plot OverOrder(Sweep sweep, int probe, int time)
    {
        bool overBeta = sweep.Betas.Count >= sweep.Gammas.Count;
        var (along, across) = overBeta ? (sweep.Betas, sweep.Gammas) : (sweep.Gammas, sweep.Betas);
        var plot = new LinePlot(Title(sweep, probe, time), overBeta ? "β" : "γ", Quantity.Of(sweep.Probes[probe]));
        foreach ((int j, double other) in across.Index())
        {
            string label = double.IsNaN(other) ? "" : $"{(overBeta ? "γ" : "β")} = {NumberText.Rounded(other, 4)}";
            double[] values =
                [.. along.Select((_, i) => (overBeta ? sweep.At(j, i) : sweep.At(i, j)).Values(probe)[time])];
            plot.Curves.Add(new Curve(label, along, values));
        }

        return plot.ToPlot();
    }

    private static Plot Map(Sweep sweep, int probe, int time)
    {
        double[,] cells = new double[sweep.Gammas.Count, sweep.Betas.Count];
        for (int row = 0; row < sweep.Gammas.Count; row++)
        {
            for (int column = 0; column < sweep.Betas.Count; column++)
            {
                cells[sweep.Gammas.Count - 1 - row, column] = sweep.At(row, column).Values(probe)[time];
            }
        }

        Plot plot = PlotStyle.NewPlot(Title(sweep, probe, time), "β", "γ");
        ScottPlot.Plottables.Heatmap map = plot.Add.Heatmap(cells);
        (double low, double high) = PlotStyle.Range(sweep.Points.Select(point => point.Values(probe)[time]));
        map.ManualRange = new ScottPlot.Range(low, high);
        PlotStyle.UseLinearTicks(plot.Add.ColorBar(map).Axis);
        LabelCells(plot.Axes.Bottom, sweep.Betas);
        LabelCells(plot.Axes.Left, sweep.Gammas);
        plot.HideGrid();
        plot.Layout.Fixed(new PixelPadding(left: 80, right: 130, bottom: 65, top: 50));
        return plot;
    }

    /// <summary>A cell per value, so that an unevenly spaced list is drawn truly too.</summary>
    private static void LabelCells(IAxis axis, IReadOnlyList<double> values)
    {
        var ticks = new NumericManual();
        for (int i = 0; i < values.Count; i += (values.Count + MostTicks - 1) / MostTicks)
        {
            ticks.AddMajor(i, NumberText.Rounded(values[i], values[^1] - values[0] < 0.05 ? 5 : 3));
        }

        axis.TickGenerator = ticks;
        axis.Range.Set(-0.5, values.Count - 0.5);
    }
}
