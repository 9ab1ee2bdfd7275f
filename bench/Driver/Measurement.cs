using System.Text.Json;

namespace FracNative.Bench;

/// <summary>A whole process: its wall-clock time, and the JSON that it reported.</summary>
internal sealed record Measurement(double Seconds, JsonElement Report)
{
    public double Megabytes => this["peak_memory_bytes"] / 1e6;

    public double[] Norms =>
        [.. Report.GetProperty("times").EnumerateArray().Select(time => time.GetProperty("l2_norm").GetDouble())];

    public double this[params string[] path] =>
        path.Aggregate(Report, (json, name) => json.GetProperty(name)).GetDouble();
}
