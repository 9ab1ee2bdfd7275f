using FracNative.Cli.Display;
using FracNative.Cli.Plots;
using FracNative.Formats;
using static System.FormattableString;

namespace FracNative.Cli.Commands;

/// <summary>The runs of a comparison side by side, as a table and as a picture.</summary>
internal sealed class ComparisonSummary(Comparison comparison, ProblemFile file)
{
    private const double Megabyte = 1e6;

    private readonly IReadOnlyList<ComparisonRun> runs = comparison.Runs;

    private bool Varies => runs[0].Case.Vary.Count > 0;

    private ComparisonRun? First => runs.FirstOrDefault(run => run.Status == RunStatus.Finished);

    private double? Accuracy => runs[0].Statistics.Accuracy;

    private double Tolerance => First?.Statistics.Tolerance ?? file.Options.Tolerance;

    private string Subject => Varies ? $"Varying {string.Join(" and ", runs[0].Case.Vary.Keys)}"
        : Accuracy is { } accuracy ? Invariant($"accuracy {accuracy:0.##e+00}")
        : (First is { } first ? $"{first.Statistics.Unknowns} unknowns, " : "")
            + Invariant($"tolerance {Tolerance:0.##e+00}");

    public void Print(TextWriter output)
    {
        var table = new TextTable(runs.Count);
        foreach (string key in runs[0].Case.Vary.Keys)
        {
            table.Add(key, row => runs[row].Case.Vary[key], alignLeft: true);
        }

        table.Add("method", row => runs[row].Statistics.MethodName, alignLeft: true);
        table.Add("back end", row => $"{runs[row].Statistics.BackendName} {runs[row].Case.Petsc}".TrimEnd(), true);
        table.Add("solver", row => runs[row].Statistics.SolverName ?? "-", alignLeft: true);
        if (runs.Any(run => run.Case.Ranks > 1))
        {
            table.Add("ranks", row => $"{runs[row].Case.Ranks}");
        }

        table.Add("threads", row => $"{runs[row].Statistics.Threads}");
        if (Accuracy is not null)
        {
            table.Add("degree", row => IfFinished(runs[row], $"{runs[row].Statistics.Degree}"));
        }

        if (Accuracy is not null || Varies)
        {
            table.Add("unknowns", row => IfFinished(runs[row], $"{runs[row].Statistics.UnknownCount}"));
        }

        table.Add("seconds", row => Seconds(runs[row]));
        table.Add("set-up", row => IfFinished(runs[row], Digits(runs[row].SetupSeconds, 2)));
        table.Add("solving", row => IfFinished(runs[row], Digits(runs[row].Seconds - runs[row].SetupSeconds, 2)));
        table.Add("CPU", row => IfFinished(runs[row], Digits(runs[row].CpuSeconds, 2)));
        table.Add("peak MB", row => Megabytes(runs[row]));
        table.Add("factorisations", row => Factorizations(runs[row]) is { } count ? $"{count}" : "-");
        table.Add("solves", row => IfFinished(runs[row], $"{runs[row].Statistics.Solves}"));
        table.Add("iterations", row => IfFinished(runs[row], $"{runs[row].Statistics.Iterations}"));
        if (Verdict.WantsTotalError(file))
        {
            table.Add("total error", row => Error(runs[row].TotalErrorEstimate));
        }

        table.Add("difference", row => Error(runs[row].Difference));
        table.Add("", row => Remark(runs[row]), alignLeft: true);
        table.Print(output);
        output.WriteLine();
        output.WriteLine(Subject + (First is not { } first ? ""
            : $"; difference is the relative L2 distance to {(Varies ? "the first with the same values" : first)}"));
        foreach (Crossover crossover in comparison.Crossovers)
        {
            (ComparisonRun below, ComparisonRun above) = (crossover.Below, crossover.Above);
            output.WriteLine($"Crossover: {above.Series} overtakes {below.Series} " + (crossover.Unknowns is { } size
                ? Invariant($"at about {size:F0} unknowns")
                : $"between {below.Statistics.UnknownCount} and {above.Statistics.UnknownCount} unknowns"));
        }

        if (comparison is { SizeKey: not null, Crossovers: [] })
        {
            output.WriteLine("No crossover: the fastest run is the same at every size.");
        }

        foreach (var alike in runs.Where(run => run.Reason is not null).GroupBy(run => run.Reason))
        {
            output.WriteLine($"{string.Join("; ", alike)}: {alike.Key}");
        }

        if (runs.Any(run => run.Status is RunStatus.Estimated or RunStatus.Stopped))
        {
            output.WriteLine("A larger --patience waits for the runs that were cut short.");
        }

        if (file.HasMesh && !Verdict.WantsTotalError(file))
        {
            output.WriteLine(Verdict.MeshError(file, null));
        }

        if (file.HasReactions)
        {
            output.WriteLine("With reactions, krylov names the default method, which takes steps in time.");
        }
    }

    public byte[] ToPng() => comparison.SizeKey is not null ? ScalingPicture.ToPng(comparison) : BarChart.ToPng(
        [.. runs.Select(run => run.Series.Replace(" on ", "\n").Replace(", ", "\n").Replace(" -", "\n-"))],
        Panel(Subject, "time (s)", run => run.Seconds, Seconds),
        Panel("Each run in a process of its own", "peak memory (MB)", run => run.PeakMemory / Megabyte, Megabytes));

    private static string Seconds(ComparisonRun run) => run.Status switch
    {
        RunStatus.Finished => Digits(run.Seconds, 3),
        RunStatus.Estimated => $"~{Digits(run.Seconds, 2)}",
        RunStatus.Stopped => $">{Digits(run.Seconds, 2)}",
        _ => "-",
    };

    private static string Digits(double value, int digits) =>
        value >= 10 ? Invariant($"{value:F0}") : NumberText.Rounded(value, digits);

    private static string Megabytes(ComparisonRun run) => run.Reason is null
        ? Invariant($"{(run.Status == RunStatus.Finished ? "" : ">")}{run.PeakMemory / Megabyte:F0}")
        : "-";

    private static int? Factorizations(ComparisonRun run) =>
        run.Status == RunStatus.Finished || run.Statistics.Factorizations > 0 ? run.Statistics.Factorizations : null;

    private static string IfFinished(ComparisonRun run, string cell) => run.Status == RunStatus.Finished ? cell : "-";

    private static string Error(double? error) => error is { } size ? Invariant($"{size:0.0e+00}") : "-";

    private string Remark(ComparisonRun run) => run.Status switch
    {
        RunStatus.Finished => run.Converged ? "" : $"{(Accuracy is null ? "tolerance" : "accuracy")} NOT reached",
        RunStatus.Estimated => "estimate",
        RunStatus.Stopped => "stopped",
        RunStatus.Unavailable => "not installed",
        RunStatus.Refused => "does not apply",
        _ => "failed",
    };

    private BarPanel Panel(
        string title, string quantity, Func<ComparisonRun, double> value, Func<ComparisonRun, string> text) => new(
        title,
        quantity,
        [.. runs.Select(run => run.Reason is null
            ? new BarEntry(value(run), $"{text(run)}\n{Remark(run)}".Trim(), run.Status == RunStatus.Finished)
            : new BarEntry(null, Remark(run), false))]);
}
