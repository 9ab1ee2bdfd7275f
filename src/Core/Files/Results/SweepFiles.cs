using System.Text.Json;
using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>A sweep in sweep.csv and in the report.</summary>
internal sealed class SweepFiles(Sweep sweep)
{
    public const string Table = "sweep.csv";

    public void WriteTable(ResultFolder folder)
    {
        using var csv = new CsvWriter(
            folder.Create(Table), ["gamma", "beta", .. sweep.Varied, "t", .. sweep.Probes.Select(probe => probe.Name)]);
        foreach ((int i, SweepPoint point) in sweep.Points.Index())
        {
            folder.Stage($"Writing {Table}", (double)i / sweep.Points.Count);
            IReadOnlyList<double>[] probes = [.. Enumerable.Range(0, sweep.Probes.Count).Select(point.Values)];
            double[] place = [point.Gamma, point.Beta, .. point.Parameters.Values];
            for (int k = 0; k < sweep.Times.Count; k++)
            {
                csv.Row([.. place, sweep.Times[k], .. Array.ConvertAll(probes, values => values[k])]);
            }
        }
    }

    public void WriteSection(Utf8JsonWriter json)
    {
        json.WriteStartObject("sweep");
        json.WriteNumber("points", sweep.Points.Count);
        json.WriteNumber("missed", sweep.Missed);
        json.WriteFinite("error_estimate", sweep.WorstError);
        json.WriteIfAny("total_error_estimate", sweep.WorstTotalError);
        json.WriteFinite("worst_gamma", sweep.Worst.Gamma);
        json.WriteFinite("worst_beta", sweep.Worst.Beta);
        WriteParameters(json, "worst_parameters", sweep.Worst);
        json.WriteNumber("seconds", Math.Round(sweep.EvaluateSeconds, 6));
        if (sweep.Stopped.Count > 0)
        {
            json.WriteStartArray("stopped");
            foreach (SweepPoint point in sweep.Stopped)
            {
                json.WriteStartObject();
                json.WriteFinite("gamma", point.Gamma);
                json.WriteFinite("beta", point.Beta);
                WriteParameters(json, "parameters", point);
                json.WriteFinite("t", point.StoppedAt);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
        if (sweep.Worst.TotalErrors.Length > 0)
        {
            WriteTotalErrors(json);
        }
    }

    private static void WriteParameters(Utf8JsonWriter json, string name, SweepPoint point)
    {
        if (point.Parameters.Count > 0)
        {
            json.WriteStartObject(name);
            foreach ((string parameter, double value) in point.Parameters)
            {
                json.WriteFinite(parameter, value);
            }

            json.WriteEndObject();
        }
    }

    /// <summary>At each time, the largest over the points.</summary>
    private void WriteTotalErrors(Utf8JsonWriter json)
    {
        json.WriteStartArray("times");
        foreach ((int k, double time) in sweep.Times.Index())
        {
            json.WriteStartObject();
            json.WriteFinite("t", time);
            json.WriteFinite(
                "total_error_estimate",
                sweep.Points.Max(point => k < point.TotalErrors.Length ? point.TotalErrors[k] : (double?)null));
            json.WriteProbeErrors(time, sweep.Worst.ProbeErrors.Keys, name => sweep.Points.Max(point =>
                point.ProbeErrors.GetValueOrDefault(name) is { } own && k < own.Count ? own[k] : (double?)null));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
