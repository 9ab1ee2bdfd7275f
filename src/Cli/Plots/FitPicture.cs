using FracNative.Files.Data;
using FracNative.Formats;

namespace FracNative.Cli.Plots;

/// <summary>The measurements against the fitted model, and below them the residuals.</summary>
internal sealed class FitPicture
{
    private const int CurveSteps = 100;

    private readonly LinePlot values;
    private readonly LinePlot residuals;

    /// <summary>Collective: it evaluates the model between the measurements.</summary>
    public FitPicture(FitResult result, List<Reading> readings, bool steady)
    {
        double[] measuredTimes = [.. readings.Select(reading => reading.Time).Distinct().Order()];
        bool logarithmic = LinePlot.SuitsLogAxis(measuredTimes);
        string across = steady ? "probe number" : "t";
        values = new LinePlot(
            Title(result), across, steady ? "u" : "u: data (points), model (lines)")
        { LogX = logarithmic };
        residuals = new LinePlot("Residuals", across, "data − model") { LogX = logarithmic };
        double[] times = steady ? [] : Between(measuredTimes[0], measuredTimes[^1], logarithmic);
        Solution curves = steady
            ? result.Solution
            : result.Model.Evaluate(result.Gamma.Value, result.Beta.Value, result.Scale.Value, times);
        foreach ((int colour, IGrouping<Probe, int> rows) in
            Enumerable.Range(0, readings.Count).GroupBy(row => readings[row].Probe).Index())
        {
            double[] places = [.. rows.Select(row => steady ? colour + 1 : readings[row].Time)];
            double[] model = curves.Record([rows.Key], Math.Max(1, times.Length))[0];
            Curve line = steady
                ? new Curve("", [colour + 0.7, colour + 1.3], [model[0], model[0]])
                : new Curve("", times, model);
            var points = new Curve(rows.Key.Name, places, [.. rows.Select(row => readings[row].Value)])
            {
                Style = CurveStyle.Markers,
                Colour = colour,
            };
            values.Curves.AddRange(points, line with { Style = CurveStyle.Line, Colour = colour });
            residuals.Curves.Add(points with { Y = [.. rows.Select(row => result.Residuals[row])] });
        }
    }

    public byte[] ToPng() => PanelGrid.ToPng([values.ToPlot(), residuals.ToPlot()], 1, 1000, 440);

    private static string Title(FitResult result) => string.Join(
        ",   ",
        ((string[])["γ", "β", "K"]).Zip(result.Estimates).Where(each => each.Second.IsFitted).Select(each =>
            $"{each.First} = {NumberText.Rounded(each.Second.Value, 4)} "
            + (each.Second.StandardError is { } error ? $"± {NumberText.Rounded(error, 2)}" : "(undetermined)")));

    private static double[] Between(double first, double last, bool logarithmic) =>
    [
        .. Enumerable.Range(0, CurveSteps + 1).Select(i => (double)i / CurveSteps)
            .Select(share =>
                logarithmic ? first * Math.Pow(last / first, share) : first + (last - first) * share * share)
            .Select(time => Math.Clamp(time, first, last)).Distinct().Order(),
    ];
}
