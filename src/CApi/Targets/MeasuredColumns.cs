using FracNative.Files;
using FracNative.Foundation;

namespace FracNative.CApi;

/// <summary>Reads measurements from arrays that are named as the columns of probes.csv. NaN is an empty cell.</summary>
internal static class MeasuredColumns
{
    private const string Deviation = " (SD)";

    public static MeasurementTable Read(Arguments columns, ProblemFile file)
    {
        string[] probes = [.. file.Output.Probes.Select(probe => probe.Name)];
        string[] measured = Array.FindAll(probes, columns.Entries.ContainsKey);
        string[] known = ["t", .. probes, .. measured.Select(name => name + Deviation)];
        if (columns.Entries.Keys.Except(known).FirstOrDefault() is { } unknown)
        {
            throw columns.Error(unknown, "is not a probe; " + (
                Spelling.Nearest(unknown, known) is { } nearest ? $"did you mean '{nearest}'?"
                : probes.Length > 0 ? $"the probes are {string.Join(", ", probes)}"
                : "say under the key probes where it was measured"));
        }

        double[]? times = file.Times.Count == 0 ? null : columns.Value("t") is not null ? columns.Numbers("t")
            : throw columns.Error("t", "is missing; give the times of the measurements");
        List<Reading> readings = [];
        foreach (Probe probe in file.Output.Probes.Where(probe => measured.Contains(probe.Name)))
        {
            string spread = probe.Name + Deviation;
            double[] values = columns.Numbers(probe.Name);
            double[]? deviations = columns.Value(spread) is null ? null : columns.Numbers(spread);
            if (times is not null && values.Length != times.Length)
            {
                throw columns.Error(
                    probe.Name, $"has {values.Length} values for {times.Length} times; put NaN where one is missing");
            }

            if (deviations is { Length: not 1 } && deviations.Length != values.Length)
            {
                throw columns.Error(spread, $"must be one number, or one for each of the {values.Length} values");
            }

            readings.AddRange(
                from i in Enumerable.Range(0, values.Length)
                where !double.IsNaN(values[i])
                select new Reading(probe, times?[i] ?? double.NaN, values[i], deviations?[i % deviations.Length]));
        }

        return new MeasurementTable("data", readings, []);
    }
}
