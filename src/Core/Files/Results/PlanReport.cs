using System.Text.Json;

namespace FracNative.Files;

/// <summary>Writes the report of a plan.</summary>
internal static class PlanReport
{
    public static void WriteSection(Utf8JsonWriter json, IReadOnlyList<PlannedRun> runs)
    {
        json.WriteStartArray("runs");
        foreach (PlannedRun run in runs)
        {
            json.WriteStartObject();
            json.WriteString("method", run.Statistics.MethodName);
            json.WriteString("backend", run.Statistics.BackendName);
            json.WriteString("form", run.Statistics.FormName);
            json.WriteNumber("ranks", run.Ranks);
            json.WriteNumber("threads", run.Statistics.Threads);
            json.WriteNumber("unknowns", run.Statistics.UnknownCount);
            json.WriteFinite("peak_memory_bytes", run.PeakMemory);
            json.WriteFinite("seconds", Math.Round(run.Seconds, 2));
            json.WriteFinite("memory_bytes", run.Memory);
            json.WriteBoolean("fits", run.Fits);
            json.WriteFinite("fewest_ranks", run.FewestRanks);
            json.WriteStartArray("lower_bounds");
            Array.ForEach(
                [
                    .. run.UnknownsAreLowerBound ? ["unknowns"] : Array.Empty<string>(),
                    .. run.LowerBoundReason is null ? Array.Empty<string>() : ["peak_memory_bytes", "seconds"],
                ],
                json.WriteStringValue);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
