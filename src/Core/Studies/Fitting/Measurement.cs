namespace FracNative;

/// <summary>One measured value of u, or of a measure. Several may share a point and a time.</summary>
/// <param name="Point">Where it was measured: a point of the mesh.</param>
/// <param name="Time">When; ignored for a steady problem.</param>
public readonly record struct Measurement(Point Point, double Time, double Value)
{
    /// <summary>What was measured in place of the value at the <see cref="Point"/>, if anything.</summary>
    public Measure? Measure { get; init; }

    /// <summary>The value's standard deviation, if known. A fit weights by it.</summary>
    public double? StandardDeviation { get; init; }

    /// <summary>In a system, the species that was measured; by default the first.</summary>
    public string? Species { get; init; }

    /// <summary>What was measured, under a name that tells it from others.</summary>
    internal Probe Probe =>
        new($"{Measure?.Name ?? Measure ?? (object)Point}{(Species is null ? "" : $".{Species}")}", Point)
        {
            Species = Species,
            Measure = Measure,
        };

    /// <summary>Equal for measurements of the same probe.</summary>
    internal (Point, Measure?, string?) Place => (Point, Measure, Species);

    /// <summary>A measured integral, mean or flux.</summary>
    /// <param name="measure">What was measured. Give the same object for all its times.</param>
    /// <param name="time">When; ignored for a steady problem.</param>
    public static Measurement Of(Measure measure, double time, double value) =>
        new(default, time, value) { Measure = measure ?? throw new ArgumentNullException(nameof(measure)) };
}
