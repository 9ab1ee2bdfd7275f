using System.Text;
using System.Text.Json;

namespace FracNative.Files;

/// <summary>Writes the logs and the report of a comparison.</summary>
internal sealed class ComparisonFiles(Comparison comparison)
{
    public static string LogName(ComparisonCase own, int index)
    {
        SolverStatistics names = new ComparisonRun(own, default).Statistics;
        string backend = string.Concat(names.BackendName.Where(char.IsAsciiLetterOrDigit));
        return $"{Manifest.LogFolder}/{index + 1:00}-{names.MethodName}-{backend}.log";
    }

    public void WriteLogs(ResultFolder folder)
    {
        foreach ((int index, ComparisonRun run) in comparison.Runs.Index())
        {
            using Stream log = folder.Create(LogName(run.Case, index));
            log.Write(Encoding.UTF8.GetBytes($"# {run}\n{run.Log}"));
        }
    }

    /// <summary>The runs, after the size of the first that finished.</summary>
    public void WriteSection(Utf8JsonWriter json)
    {
        List<ComparisonRun> runs = [.. comparison.Runs];
        SolverStatistics? first = runs.Find(run => run.Status == RunStatus.Finished)?.Statistics;
        json.WriteFinite("unknowns", first?.UnknownCount);
        json.WriteFinite("degree", first?.Degree);
        json.WriteIfAny("accuracy", runs[0].Statistics.Accuracy);
        json.WriteNumber("tolerance", (first ?? runs[0].Statistics).Tolerance);
        json.WriteStartArray("runs");
        for (int index = 0; index < runs.Count; index++)
        {
            WriteRun(json, index);
        }

        json.WriteEndArray();
        json.WriteStartArray("crossovers");
        foreach (Crossover crossover in comparison.Crossovers)
        {
            json.WriteStartObject();
            json.WriteFinite("unknowns", crossover.Unknowns);
            json.WriteNumber("below", runs.IndexOf(crossover.Below));
            json.WriteNumber("above", runs.IndexOf(crossover.Above));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteValue(Utf8JsonWriter json, string key, string text)
    {
        if (Formats.NumberText.TryParse(text, out double number) && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
        else
        {
            json.WriteString(key, text);
        }
    }

    private void WriteRun(Utf8JsonWriter json, int index)
    {
        ComparisonRun run = comparison.Runs[index];
        (bool finished, bool timed) = (run.Status == RunStatus.Finished, run.Reason is null);
        SolverStatistics cost = run.Statistics;
        json.WriteStartObject();
        json.WriteString("method", cost.MethodName);
        json.WriteString("backend", cost.BackendName);
        json.WriteString("solver", cost.SolverName);
        json.WriteString("petsc", run.Case.Petsc);
        json.WriteString("petsc_options", cost.PetscOptions);
        json.WriteNumber("threads", cost.Threads);
        json.WriteNumber("ranks", run.Case.Ranks);
        json.WriteStartObject("vary");
        foreach ((string key, string value) in run.Case.Vary)
        {
            WriteValue(json, key, value);
        }

        json.WriteEndObject();
        json.WriteString("status", run.Status.ToString().ToLowerInvariant());
        json.WriteFinite("seconds", timed ? Math.Round(run.Seconds, 6) : null);
        json.WriteFinite("setup_seconds", finished ? Math.Round(run.SetupSeconds, 6) : null);
        json.WriteFinite("solve_seconds", finished ? Math.Round(Math.Max(run.Seconds - run.SetupSeconds, 0), 6) : null);
        json.WriteFinite("cpu_seconds", finished ? Math.Round(run.CpuSeconds, 6) : null);
        json.WriteBoolean("estimated", timed && !finished);
        json.WriteFinite("difference", run.Difference);
        json.WriteFinite("peak_memory_bytes", timed ? run.PeakMemory : null);
        json.WriteFinite("unknowns", finished ? cost.UnknownCount : null);
        json.WriteFinite("degree", finished ? cost.Degree : null);
        json.WriteFinite("factorizations", finished || cost.Factorizations > 0 ? cost.Factorizations : null);
        json.WriteFinite("solves", finished ? cost.Solves : null);
        json.WriteFinite("iterations", finished ? cost.Iterations : null);
        json.WriteBoolean("converged", run.Converged);
        json.WriteFinite("error_estimate", finished ? run.ErrorEstimate : null);
        json.WriteIfAny("total_error_estimate", run.TotalErrorEstimate);
        json.WriteString("reason", run.Reason);
        json.WriteString("log", LogName(run.Case, index));
        json.WriteEndObject();
    }
}
