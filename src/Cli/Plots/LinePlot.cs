using ScottPlot;

namespace FracNative.Cli.Plots;

/// <summary>
/// Curves on labelled axes, with a legend beside them. Only drawing it loads the plotting library.
/// </summary>
internal sealed class LinePlot(string title, string xLabel, string yLabel)
{
    private const int MostLegendEntries = 24;
    private const int MostMarkers = 60;

    public List<Curve> Curves { get; } = [];

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Whether rising values are positive and crowd at their lower end, as log-spaced times do.</summary>
    public static bool SuitsLogAxis(IReadOnlyList<double> rising) =>
        rising.Count > 2 && rising[0] > 0 && rising[rising.Count / 2] < 0.2 * rising[^1];

    public byte[] ToPng()
    {
        using Plot plot = ToPlot();
        return PlotStyle.ToPng(plot, 1000, 640);
    }

    /// <summary>The plot, as a panel of a larger picture.</summary>
    public Plot ToPlot()
    {
        Plot plot = PlotStyle.NewPlot(title, xLabel, yLabel);
        var palette = new ScottPlot.Palettes.Category10();
        var all = new List<Coordinates>();
        int labels = 0;
        foreach ((int index, Curve curve) in Curves.Index())
        {
            Coordinates[] points = Thin([.. curve.X.Zip(curve.Y, (x, y) => Place(x, y))]);
            all.AddRange(points);
            ScottPlot.Plottables.Scatter line = plot.Add.Scatter(points, palette.GetColor(curve.Colour ?? index));
            line.LegendText = curve.Label.Length > 0 && labels++ < MostLegendEntries ? Legend(curve) : "";
            if (labels <= MostLegendEntries && curve.Errors is not null)
            {
                all.AddRange(AddErrorBars(plot, curve, line.Color));
            }

            line.LineWidth = curve.Style == CurveStyle.Markers ? 0 : 2;
            line.LinePattern = curve.Style == CurveStyle.Dashed ? LinePattern.Dashed : LinePattern.Solid;
            line.MarkerSize = curve.Style == CurveStyle.Markers
                || (curve.Style == CurveStyle.LineAndMarkers && points.Length <= MostMarkers) ? 7 : 0;
        }

        SetAxis(plot.Axes.Bottom, all.Select(point => point.X), LogX);
        SetAxis(plot.Axes.Left, all.Select(point => point.Y), LogY);
        if (labels > 0)
        {
            plot.Legend.FontSize = 14;
            plot.Legend.ShadowColor = Colors.Transparent;
            plot.ShowLegend(Edge.Right);
        }

        return plot;
    }

    private static string Legend(Curve curve) => (curve.Label.Length > 40 ? $"{curve.Label[..39]}…" : curve.Label)
        + (curve.Errors?.Where(double.IsFinite).ToArray() is [_, ..] errors
            ? FormattableString.Invariant($" ± {errors.Max():0.0e+00}")
            : "");

    private static void SetAxis(IAxis axis, IEnumerable<double> values, bool logarithmic)
    {
        (double low, double high) = PlotStyle.Range(values);
        axis.Range.Set(low - 0.04 * (high - low), high + 0.04 * (high - low));
        if (logarithmic)
        {
            PlotStyle.UseLogTicks(axis);
        }
    }

    /// <summary>Keeps the ends, extremes and gaps of each short run of a long curve, which looks the same.</summary>
    private static Coordinates[] Thin(Coordinates[] points)
    {
        const int Runs = 2000;
        if (points.Length <= 5 * Runs)
        {
            return points;
        }

        return [.. Enumerable.Range(0, points.Length).Chunk(points.Length / Runs)
            .SelectMany(run => run.Where(i => double.IsNaN(points[i].Y))
                .Concat([run[0], run.MinBy(i => points[i].Y), run.MaxBy(i => points[i].Y), run[^1]]).Order())
            .Select(i => points[i])];
    }

    // Returns the ends of the bars, of which a long curve gets only some.
    private Coordinates[] AddErrorBars(Plot plot, Curve curve, Color colour)
    {
        int[] shown = [.. Enumerable.Range(0, curve.Y.Count).Where(i => i % (1 + curve.Y.Count / MostMarkers) == 0
            && double.IsFinite(curve.Errors![i]) && double.IsFinite(Place(curve.X[i], curve.Y[i]).X))];
        Coordinates[] centres = Array.ConvertAll(shown, i => Place(curve.X[i], curve.Y[i]));
        double[] errors = Array.ConvertAll(shown, i => curve.Errors![i]);
        (double[] xs, double[] ys) = (Array.ConvertAll(centres, at => at.X), Array.ConvertAll(centres, at => at.Y));
        plot.Add.ErrorBar(xs, ys, errors).Color = colour;
        return [.. centres.Zip(errors).SelectMany(bar => (Coordinates[])
            [new(bar.First.X, bar.First.Y - bar.Second), new(bar.First.X, bar.First.Y + bar.Second)])];
    }

    private Coordinates Place(double x, double y)
    {
        var point = new Coordinates(LogX ? Math.Log10(x) : x, LogY ? Math.Log10(y) : y);
        return double.IsFinite(point.X) && double.IsFinite(point.Y) ? point : Coordinates.NaN;
    }
}
