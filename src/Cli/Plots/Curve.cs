namespace FracNative.Cli.Plots;

internal enum CurveStyle
{
    /// <summary>A line, with markers where the points are few.</summary>
    LineAndMarkers,
    Line,
    Markers,

    /// <summary>A dashed line, for a reference slope or a bound.</summary>
    Dashed,
}

/// <summary>One series of a <see cref="LinePlot"/>. A point that is not finite leaves a gap.</summary>
/// <param name="Label">Its entry in the legend; empty for none.</param>
internal sealed record Curve(string Label, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    public CurveStyle Style { get; init; }

    /// <summary>
    /// The error of each value, if known. It is drawn as a bar, and the largest stands in the legend.
    /// </summary>
    public IReadOnlyList<double>? Errors { get; init; }

    /// <summary>Curves with the same number share a colour. By default each has its own.</summary>
    public int? Colour { get; init; }
}
