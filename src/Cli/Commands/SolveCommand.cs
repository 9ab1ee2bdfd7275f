using System.CommandLine;
using FracNative.Cli.Display;
using FracNative.Cli.Execution;
using FracNative.Formats;

namespace FracNative.Cli.Commands;

/// <summary>The main job. Every rank makes the same calls; only the first prints and writes.</summary>
internal sealed class SolveCommand : Subcommand
{
    // A run that is killed cannot say how to continue, so a long one says it in advance.
    private const int MillisecondsToNote = 20_000;

    private readonly CommandContext context;
    private readonly RunOptions run;

    private readonly Option<bool> resume =
        new("--resume") { Description = "Continue a stopped run from its last finished step or round" };

    private readonly Option<string> timeLimit = new("--time-limit")
    {
        Description = "Stop after so many seconds, or HH:MM:SS, and keep the state for --resume",
        HelpName = "TIME",
    };

    public SolveCommand(CommandContext context)
        : base("solve", "Solve a problem and write its results")
    {
        this.context = context;
        run = new RunOptions(this, context);
        Add(resume);
        Add(timeLimit);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "solve plate.toml",
        "solve plate.toml --set solver.accuracy=1e-5",
        "solve plate.toml --set mesh.cells=512 --set 'initial=x*(1-x)' --out fine",
        "solve plate.toml --method sinc --set solver.tolerance=1e-4",
        "solve pattern.toml --time-limit 01:30:00 --resume",
    ];

    protected override ExitCode Run(ParseResult parsed)
    {
        if (parsed.GetValue(timeLimit) is { } limit)
        {
            TimeLimit.Start(TimeLimit.Parse(limit), context);
        }

        ProblemFile file = run.ReadProblem(parsed);
        SolverOptions options = run.Configure(parsed, file.Options) with { Resume = parsed.GetValue(resume) };
        if (context.Agreement is { } agreement && !options.SharesWork)
        {
            if (!context.IsFirstRank)
            {
                return ExitCode.Done;
            }

            options = options with { Ranks = agreement.FirstAlone };
        }

        using ResultFolder folder = run.OpenResults(parsed, file, options, PictureFiles.Names(file));
        if (options.Accuracy is not null || options.EstimateTotalError)
        {
            context.Partial = new PartialResult(context, file, folder, context.Results!.Value.Path);
        }

        Solution solution = Solve(file, options, folder);
        context.Partial?.KeepFinal(solution);
        context.Warn(solution.CodedWarnings);
        IReadOnlyList<(double L2, double H1Seminorm)> errors = folder.Add(solution, file.Output);
        PictureFiles.DrawSolution(folder, file, solution, context);
        context.Commit(folder, output => Print(output, file, solution, errors));
        return solution.Converged || options.FixesQuadrature ? ExitCode.Done : ExitCode.NotReached;
    }

    private Solution Solve(ProblemFile file, SolverOptions options, ResultFolder folder)
    {
        if (context.IsFirstRank && folder.HasCheckpoint)
        {
            context.Note(options.Resume
                ? $"Resuming from {folder.CheckpointPath}"
                : $"Without --resume the run starts again, and replaces the state in {folder.CheckpointPath}");
        }

        // The state of an earlier run is not this one's, unless this one resumes it.
        string path = folder.CheckpointPath;
        DateTime before = Directory.GetLastWriteTimeUtc(path);
        context.KeepsState =
            () => (options.Resume || Directory.GetLastWriteTimeUtc(path) != before) && folder.HasCheckpoint;
        using var reminder = new Timer(_ => context.NoteCheckpoint(), null, MillisecondsToNote, MillisecondsToNote);
        return file.Solve(
            options with { CheckpointFolder = File.Exists(path) ? null : path },
            context.Partial is { } partial ? partial.Keep : null,
            context.Cancellation);
    }

    private static void Print(
        TextWriter output, ProblemFile file, Solution solution, IReadOnlyList<(double L2, double H1Seminorm)> errors)
    {
        const int MostProbesShown = 4, MostSpeciesShown = 3;
        IReadOnlyList<Snapshot> snapshots = solution.Snapshots;
        var table = new TextTable(snapshots.Count) { MostRows = 20 };
        table.Add("t", row => snapshots[row].Time is { } time ? NumberText.Rounded(time) : "steady");
        for (int i = 0; i < Math.Clamp(solution.Species.Count, 1, MostSpeciesShown); i++)
        {
            string? name = solution.Species.Keys.ElementAtOrDefault(i);
            Solution own = name is null ? solution : solution.Species[name];
            table.Add($"L2 norm {name}".TrimEnd(), row => own.Snapshots[row].L2Norm);
            table.Add($"integral {name}".TrimEnd(), row => own.Snapshots[row].Integral);
        }

        foreach (string probe in solution.Probes.Keys.Take(MostProbesShown))
        {
            table.Add(probe, row => solution.Probes[probe][row]);
            if (solution.ProbeErrors.GetValueOrDefault(probe) is { } own)
            {
                table.Add("±", row => double.IsNaN(own[row]) ? "" : FormattableString.Invariant($"{own[row]:0.0e+00}"));
            }
        }

        if (file.Options.Accuracy is null)
        {
            table.Add("error estimate", row => snapshots[row].ErrorEstimate, "0.0e+00");
        }

        if (snapshots is [{ TotalErrorEstimate: not null }, ..])
        {
            table.Add("total error", row => snapshots[row].TotalErrorEstimate!.Value, "0.0e+00");
        }

        if (errors.Count > 0)
        {
            table.Add("L2 error", row => errors[row].L2, "0.000e+00");
            table.Add("H1 error", row => errors[row].H1Seminorm, "0.000e+00");
        }

        table.Print(output);
        output.WriteLine();
        var verdict = new Verdict(solution.Statistics, solution)
        {
            EarlyEnd = solution.StoppedAt is not { } end ? null : $"The run STOPPED at t = {NumberText.Rounded(end)}, "
                + (file.Times.Count > 0 ? $"with {snapshots.Count} of {file.Times.Count} output times" : "unsettled")
                + "; the warning says why.",
        };
        verdict.Print(output, solution.Statistics.IsStepped ? "time stepping" : solution.Statistics.MethodName, file);
    }
}
