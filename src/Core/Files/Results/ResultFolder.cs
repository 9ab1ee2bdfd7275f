using System.Diagnostics;
using System.Text.Json;
using FracNative.Files;
using FracNative.Foundation;

namespace FracNative;

/// <summary>
/// A result folder while it is written. Open it before a long job, to learn at once whether it can be written; add the
/// result and any files of your own; then commit. Until then, and after a failure or a cancellation, the folder is as
/// it was. Files that FracNative did not write are never replaced. On MPI ranks, all call and the first writes.
/// </summary>
public sealed class ResultFolder : IDisposable
{
    private readonly string path;
    private readonly ProblemFile? file;
    private readonly SolverOptions? options;
    private readonly MpiRanks ranks;
    private readonly CancellationToken cancellation;
    private readonly WarningList warnings = [];
    private readonly Stopwatch writing = new();
    private readonly CheckpointFolder checkpoint;

    // Null on all ranks but the first.
    private StagedFiles? files;
    private bool holdsSolution;

    private ResultFolder(string path, ProblemFile? file, SolverOptions? options, CancellationToken cancellation)
    {
        (this.path, this.file, this.options, this.cancellation) = (path, file, options, cancellation);
        ranks = options?.Ranks ?? new MpiRanks(Communicator.Single);
        checkpoint = new CheckpointFolder(path);
    }

    /// <summary>The folder's own place for <see cref="SolverOptions.CheckpointFolder"/>.</summary>
    public string CheckpointPath => checkpoint.Path;

    /// <summary>Whether a run has saved a whole state there. Committing a solution removes that state.</summary>
    public bool HasCheckpoint => checkpoint.HasState;

    /// <summary>Whether the new files are in place, so that a cancellation comes too late.</summary>
    public bool IsCommitted => files?.IsCommitted ?? false;

    /// <summary>Whether a state that the first rank has saved still lacks the part of another.</summary>
    internal bool AwaitsParts => checkpoint.AwaitsParts;

    /// <summary>Writes the job's own fields of the report.</summary>
    internal Action<Utf8JsonWriter>? ReportBody { get; set; }

    /// <summary>Null on all ranks but the first.</summary>
    internal StagedFiles? Files => files;

    /// <summary>Checks that the folder can take the results of a job. It leaves nothing on the disk.</summary>
    /// <param name="path">The folder, which the commit makes if need be.</param>
    /// <param name="job">
    /// <c>solve</c>, <c>sweep</c>, <c>fit</c>, <c>compare</c> or a word of your own. The commit removes the files that
    /// the same job wrote earlier.
    /// </param>
    /// <param name="file">The problem. Its input files are never replaced, and the report lists its warnings.</param>
    /// <param name="options">The job's options, for their ranks and progress.</param>
    /// <param name="ownFiles">The names of the files that you will add yourself.</param>
    /// <param name="pathOption">The option of your program that sets the folder, to name it in messages.</param>
    /// <param name="cancellation">Discards what was added.</param>
    /// <exception cref="InvalidInputException">The folder cannot be written, or a file is in the way.</exception>
    public static ResultFolder Open(
        string path,
        string job,
        ProblemFile? file = null,
        SolverOptions? options = null,
        IEnumerable<string>? ownFiles = null,
        string? pathOption = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        List<string> names = [Report.FileName, .. ownFiles?.Select(name => Plain(name, nameof(ownFiles))) ?? []];
        names.AddRange(Plain(job, nameof(job)) switch
        {
            "solve" or PartialFolder.Name when file is not null =>
                SolutionFiles.Names(file, options?.MeshRanks.Size ?? 1),
            "sweep" => [SweepFiles.Table],
            "fit" => [FitFiles.Table],
            _ => [],
        });
        string remedy = pathOption is null ? "choose another folder" : $"choose another folder with {pathOption}";
        var folder = new ResultFolder(path, file, options, cancellation);
        if (job == "solve" && file is { HasReactions: true } && folder.checkpoint.Refusal(remedy) is { } refusal)
        {
            file.Locate<bool>(() => throw refusal);
        }

        folder.ranks.OnFirst(() =>
            folder.files = StagedFiles.Open(path, job, names, file?.Output.Inputs ?? [], remedy, cancellation));
        return folder;
    }

    /// <summary>
    /// Opens the folder <c>partial</c> within this one, for the last result of <see cref="Model.OnRound"/>. It can be
    /// written after this folder's cancellation. Committing a solution to this folder removes it.
    /// </summary>
    /// <inheritdoc cref="Open" path="/exception"/>
    public ResultFolder OpenPartial(CancellationToken cancellation = default) => Open(
        Path.Combine(path, PartialFolder.Name),
        PartialFolder.Name,
        file,
        (options ?? new()) with { Progress = null, Ranks = new MpiRanks(ranks.World) },
        cancellation: cancellation);

    /// <summary>Adds the fields, <c>probes.csv</c> and the report of a solution.</summary>
    /// <param name="output">By default that of the problem file, or else the probes and VTU files.</param>
    /// <returns>The distance to <see cref="OutputOptions.Exact"/> at each snapshot; empty without one.</returns>
    /// <exception cref="InvalidInputException">A probe, a format or the exact solution does not suit it.</exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public IReadOnlyList<(double L2, double H1Seminorm)> Add(Solution solution, OutputOptions? output)
    {
        ArgumentNullException.ThrowIfNull(solution);
        output ??= file?.Output ?? new OutputOptions();
        Begin(output.Inputs, [.. output.InputWarnings, .. MeshWarnings(solution), .. solution.CodedWarnings]);
        SolutionFiles Evaluate() => new(solution, output, this);
        SolutionFiles result = file?.Locate(Evaluate) ?? Evaluate();
        result.WriteFiles();
        ReportRun(solution.Statistics, solution.Converged, result.WriteSection);
        holdsSolution = true;
        return result.Errors ?? [];
    }

    /// <summary>Adds <c>sweep.csv</c> and the report of a sweep.</summary>
    public void Add(Sweep sweep)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        Begin([], [.. sweep.MeshWarnings, .. sweep.CodedWarnings]);
        var result = new SweepFiles(sweep);
        ranks.OnFirst(() => result.WriteTable(this));
        ReportRun(sweep.Statistics, sweep.Converged, result.WriteSection);
    }

    /// <summary>Adds <c>fit.csv</c> and the report of a fit.</summary>
    public void Add(FitResult fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var table = fit.Measurements as MeasurementTable;
        Begin(
            table is null ? [] : [table.Path],
            [.. table?.CodedWarnings ?? [], .. MeshWarnings(fit.Solution), .. fit.CodedWarnings]);
        var result = new FitFiles(fit);
        ranks.OnFirst(() => result.WriteTable(this));
        ReportRun(fit.Statistics, fit.Converged, result.WriteSection);
    }

    /// <summary>Adds the logs and the report of a comparison.</summary>
    public void Add(Comparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        Begin([], comparison.CodedWarnings);
        var result = new ComparisonFiles(comparison);
        result.WriteLogs(this);
        ReportBody = result.WriteSection;
    }

    /// <summary>Adds the report of a plan.</summary>
    public void Add(IReadOnlyList<PlannedRun> plan)
    {
        ArgumentNullException.ThrowIfNull(plan);
        ReportBody = json => PlanReport.WriteSection(json, plan);
    }

    /// <summary>Adds a file of your own, such as a picture. Only the first rank need call it.</summary>
    /// <param name="name">A file name, without a folder.</param>
    public void Add(string name, ReadOnlySpan<byte> contents)
    {
        using Stream stream = Create(Plain(name, nameof(name)));
        stream.Write(contents);
    }

    /// <summary>Writes <c>report.json</c>, and puts all new files in place of the job's earlier ones.</summary>
    /// <param name="ownWarnings">Warnings to list in the report before those of the problem and the result.</param>
    /// <param name="lastStep">
    /// Runs on the first rank once every file is written. If it throws, the folder stays as it was.
    /// </param>
    /// <exception cref="InvalidInputException">A file that FracNative did not write is in the way.</exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public void Commit(IEnumerable<Warning>? ownWarnings = null, Action? lastStep = null)
    {
        writing.Stop();
        ranks.Conclude(peakMemory =>
        {
            using (Stream report = Create(Report.FileName))
            {
                WriteReport(report, peakMemory, ownWarnings ?? []);
            }

            lastStep?.Invoke();

            // After a crash of the machine, either the results or the checkpoint must be there.
            files!.Commit(flushes: holdsSolution && checkpoint.IsUsed);
            if (holdsSolution)
            {
                checkpoint.Remove();
                PartialFolder.Remove(path, files.IsInput);
            }
        });
    }

    /// <summary>Discards whatever was not committed.</summary>
    public void Dispose() => files?.Dispose();

    /// <summary>The report of what <paramref name="add"/> adds, without a folder on the disk.</summary>
    internal static byte[] ReportOf(ProblemFile file, Action<ResultFolder> add, CancellationToken cancellation)
    {
        using var folder = new ResultFolder("", file, null, cancellation);
        using var report = new MemoryStream();
        add(folder);
        folder.WriteReport(report, PeakMemory.Bytes(), []);
        return report.ToArray();
    }

    /// <summary>A new file, to be closed before the commit. What other ranks than the first write is dropped.</summary>
    internal Stream Create(string name) => files?.Create(name) ?? Stream.Null;

    /// <summary>Reports progress, and throws if the job is cancelled.</summary>
    internal void Stage(string stage, double? fraction = null)
    {
        cancellation.ThrowIfCancellationRequested();
        options?.Progress?.Report(new SolverProgress(stage, fraction));
    }

    // The list of own files holds such names between tabs, a line for each file.
    private static string Plain(string name, string parameter) =>
        name is [not '.', ..] && name == Path.GetFileName(name) && !name.AsSpan().ContainsAnyInRange('\0', '\x1f')
            ? name
            : throw new ArgumentException($"'{name}' is not a plain name: no folder, and no leading dot.", parameter);

    // A problem file has the warnings of its mesh already.
    private IReadOnlyList<Warning> MeshWarnings(Solution solution) =>
        (file is null ? solution.Mesh?.CodedWarnings : null) ?? [];

    private void WriteReport(Stream report, long peakMemory, IEnumerable<Warning> ownWarnings)
    {
        WarningList all = [.. ownWarnings, .. file?.CodedWarnings ?? [], .. warnings];
        Report.Write(report, ReportBody, peakMemory, all);
    }

    private void Begin(IEnumerable<string> inputs, IEnumerable<Warning> ofResult)
    {
        writing.Start();
        files?.Protect(inputs);
        warnings.AddRange(ofResult);
    }

    private void ReportRun(SolverStatistics cost, bool converged, Action<Utf8JsonWriter> write) => ReportBody = json =>
    {
        json.WriteRun(cost, ranks.Launched, converged);
        write(json);
        json.WriteSeconds(file?.LoadSeconds ?? double.NaN, cost, writing.Elapsed.TotalSeconds);
        json.WriteLibraries();
    };
}
