using System.Collections;
using FracNative.Files;
using FracNative.Foundation;
using FracNative.Studies;

namespace FracNative;

/// <summary>The measurements of a CSV file, by probe and time, as <see cref="Fitter.Fit"/> takes them.</summary>
public sealed class MeasurementTable : IReadOnlyList<Measurement>, IImmutableMeasurements
{
    internal MeasurementTable(string path, List<Reading> readings, IReadOnlyList<Warning> warnings)
    {
        Path = path;
        Readings = readings;
        CodedWarnings = warnings;
    }

    /// <summary>The number of measurements. Empty cells are left out.</summary>
    public int Count => Readings.Count;

    /// <summary>The guesses made in reading, and the columns that were ignored.</summary>
    public IReadOnlyList<string> Warnings => Warning.Texts(CodedWarnings);

    /// <summary>The <see cref="Warnings"/>, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings { get; }

    internal string Path { get; }

    internal List<Reading> Readings { get; }

    /// <summary>One measurement.</summary>
    public Measurement this[int index] => Readings[index].Measurement;

    /// <summary>Reads a table of times and of values under, or beside, the names of probes.</summary>
    /// <param name="path">The file, with any common separator, decimal mark and encoding.</param>
    /// <param name="probes">Where the columns were measured.</param>
    /// <param name="steady">Whether the problem is steady, so that the table needs no times.</param>
    /// <param name="start">For times given by the clock: the one at t = 0, such as <c>2024-03-01 10:00:00</c>.</param>
    /// <exception cref="InvalidInputException">The file cannot be used; the message names the place.</exception>
    public static MeasurementTable Read(
        string path, IReadOnlyList<Probe> probes, bool steady = false, string? start = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(probes);
        return Read(path, probes, steady, start, warn: null);
    }

    /// <inheritdoc/>
    public IEnumerator<Measurement> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static MeasurementTable Read(
        string path, IReadOnlyList<Probe> probes, bool steady, string? start, Action<Warning>? warn)
    {
        var warnings = new WarningList(warn);
        List<Reading> readings = MeasurementReader.Read(path, probes, steady, start, warnings.Add);
        return new MeasurementTable(path, readings, warnings);
    }
}
