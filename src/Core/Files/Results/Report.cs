using System.Text.Encodings.Web;
using System.Text.Json;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>Writes report.json, and the parts of it that several commands share.</summary>
internal static class Report
{
    public const string FileName = "report.json";

    /// <summary>Writes the format, what <paramref name="body"/> adds, the peak memory and the warnings.</summary>
    public static void Write(
        Stream file, Action<Utf8JsonWriter>? body, long peakMemory, IReadOnlyList<Warning> warnings)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(file, options))
        {
            json.WriteStartObject();
            json.WriteNumber("format", 1);
            body?.Invoke(json);
            json.WriteNumber("peak_memory_bytes", peakMemory);
            json.WriteStartArray("warnings");
            foreach (Warning warning in warnings)
            {
                json.WriteStringValue(warning.Text);
            }

            json.WriteEndArray();
            json.WriteStartArray("warning_codes");
            foreach (Warning warning in warnings)
            {
                json.WriteStringValue(warning.Code);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        file.Write("\n"u8);
    }

    /// <summary>A number, or null where it is absent or not finite: JSON has no NaN.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    /// <summary>A number that only some runs have.</summary>
    public static void WriteIfAny(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is not null)
        {
            json.WriteFinite(name, value);
        }
    }

    /// <summary>How the problem was solved, and at what cost.</summary>
    public static void WriteRun(this Utf8JsonWriter json, SolverStatistics cost, int ranks, bool converged)
    {
        json.WriteString("method", cost.MethodName);
        json.WriteString("backend", cost.BackendName);
        json.WriteString("form", cost.FormName);
        json.WriteString("solver", cost.SolverName);
        json.WriteString("petsc_options", cost.PetscOptions);
        json.WriteNumber("ranks", ranks);
        json.WriteNumber("threads", cost.Threads);
        json.WriteNumber("unknowns", cost.UnknownCount);
        json.WriteNumber("degree", cost.Degree);
        json.WriteIfAny("accuracy", cost.Accuracy);
        json.WriteNumber("tolerance", cost.Tolerance);
        json.WriteBoolean("converged", converged);
        json.WriteNumber("factorizations", cost.Factorizations);
        json.WriteNumber("solves", cost.Solves);
        json.WriteNumber("iterations", cost.Iterations);
        json.WriteIfAny("steps", cost.IsStepped ? cost.Steps : null);
        json.WriteIfAny("repeated_solves", cost.Runs > 0 ? cost.Runs : null);
        if (cost.Sinc is { } sinc)
        {
            json.WriteStartObject("sinc");
            json.WriteFinite("n", sinc.N);
            json.WriteFinite("subintervals", sinc.Subintervals);
            json.WriteString("partition", sinc.Partition == TimePartition.Uniform ? "uniform" : "geometric");
            json.WriteFinite("b", sinc.B);
            json.WriteEndObject();
        }
    }

    /// <summary>The norms and the errors at each output time.</summary>
    /// <param name="extremes">For each species, the least and the greatest values by time.</param>
    public static void WriteTimes(
        this Utf8JsonWriter json,
        Solution solution,
        (double L2, double H1Seminorm)[]? errors = null,
        List<double[][]>? extremes = null)
    {
        IReadOnlyList<Snapshot> snapshots = solution.Snapshots;
        json.WriteStartArray("times");
        for (int i = 0; i < snapshots.Count; i++)
        {
            json.WriteStartObject();
            json.WriteFinite("t", snapshots[i].Time);
            json.WriteNorms(snapshots[i], extremes is [var first, ..] ? first : null, i);
            json.WriteIfAny("total_error_estimate", snapshots[i].TotalErrorEstimate);
            json.WriteProbeErrors(snapshots[i].Time, solution.ProbeErrors.Keys, name => solution.ProbeErrors[name][i]);
            if (errors is not null)
            {
                json.WriteFinite("l2_error", errors[i].L2);
                json.WriteFinite("h1_seminorm_error", errors[i].H1Seminorm);
            }

            if (solution.Species.Count > 0)
            {
                json.WriteStartObject("species");
                int species = 0;
                foreach ((string name, Solution own) in solution.Species)
                {
                    json.WriteStartObject(name);
                    json.WriteNorms(own.Snapshots[i], extremes?[species++], i);
                    json.WriteEndObject();
                }

                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>The estimated errors of some probes at a time, if there are any and it is after 0.</summary>
    public static void WriteProbeErrors(
        this Utf8JsonWriter json, double? time, IEnumerable<string> names, Func<string, double?> error)
    {
        if (time != 0 && names.Any())
        {
            json.WriteStartObject("probe_errors");
            foreach (string name in names)
            {
                json.WriteFinite(name, error(name));
            }

            json.WriteEndObject();
        }
    }

    /// <summary>The versions of this program and of each library that the process has loaded.</summary>
    public static void WriteLibraries(this Utf8JsonWriter json)
    {
        json.WriteStartObject("libraries");
        json.WriteString("FracNative", typeof(Report).Assembly.GetName().Version?.ToString(3));
        json.WriteString(".NET", Environment.Version.ToString());
        foreach (LibraryStatus library in NativeLibraries.Loaded())
        {
            json.WriteString(
                library.Name, string.Join(", ", new[] { library.Version, library.Variant }.OfType<string>()));
        }

        json.WriteEndObject();
    }

    /// <summary>The seconds of each stage. Those of the mesh are NaN where the caller made it.</summary>
    public static void WriteSeconds(this Utf8JsonWriter json, double mesh, SolverStatistics cost, double write)
    {
        json.WriteStartObject("seconds");
        json.WriteFinite("mesh", Math.Round(mesh, 6));
        json.WriteNumber("assemble", Math.Round(cost.AssembleSeconds, 6));
        json.WriteNumber("solve", Math.Round(cost.SolveSeconds, 6));
        json.WriteNumber("write", Math.Round(write, 6));
        json.WriteEndObject();
    }

    private static void WriteNorms(this Utf8JsonWriter json, Snapshot snapshot, double[][]? extremes, int time)
    {
        json.WriteFinite("l2_norm", snapshot.L2Norm);
        json.WriteFinite("integral", snapshot.Integral);
        json.WriteIfAny("min", extremes?[0][time]);
        json.WriteIfAny("max", extremes?[1][time]);
        json.WriteFinite("error_estimate", snapshot.ErrorEstimate);
    }
}
