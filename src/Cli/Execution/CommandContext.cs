using System.Diagnostics;
using FracNative.Cli.Display;
using FracNative.Foundation;

namespace FracNative.Cli.Execution;

/// <summary>What a command talks to: the two output streams, its progress display and its cancellation.</summary>
internal sealed class CommandContext(TextWriter output, TextWriter error, CancellationToken cancellation)
{
    /// <summary>How long a first rank that is stopped waits for the others to save their parts of the state.</summary>
    public const int MillisecondsForOtherParts = 5000;

    private readonly List<Warning> warnings = [];
    private readonly Lock interruption = new();
    private IProgressDisplay? progress;
    private bool interruptionIsReported, checkpointIsNoted;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether standard error is a terminal.</summary>
    public bool IsTerminal { get; init; }

    /// <summary>How the MPI ranks end together; null for a process that runs alone.</summary>
    public RankAgreement? Agreement { get; init; }

    /// <summary>The MPI ranks, if any. All of them run the command; only the first prints and writes.</summary>
    public MpiRanks? Ranks => field ??= Agreement?.All;

    public int RankCount => Ranks?.Count ?? 1;

    public bool IsFirstRank => Ranks is not { Rank: > 0 };

    /// <summary>Leaves only warnings and errors on standard error.</summary>
    public bool Quiet { get; set; }

    /// <summary>The command's result folder, and its path as the user gave it.</summary>
    public (ResultFolder Folder, string Path)? Results { get; set; }

    /// <summary>Whether the result folder is replaced. It is then too late to interrupt.</summary>
    public bool ResultsAreInPlace => Results is { Folder.IsCommitted: true };

    /// <summary>Set once a run starts that measures its total error.</summary>
    public PartialResult? Partial { get; set; }

    /// <summary>Tells whether this run has a whole state in the result folder, from which it could continue.</summary>
    public Func<bool>? KeepsState { get; set; }

    /// <summary>Ends the process as a signal does.</summary>
    public Action? Stop { get; set; }

    /// <summary>Whether it is the time limit that stops the run.</summary>
    public bool IsOutOfTime { get; set; }

    /// <summary>Null where no progress is shown.</summary>
    public IProgress<SolverProgress>? Progress => Quiet || !IsFirstRank
        ? null
        : progress ??= IsTerminal ? new ProgressBar(error, Say) : new ProgressLog(Say, TimeProvider.System);

    /// <summary>Standard output, for results. Asking for it clears the progress bar.</summary>
    public TextWriter Output
    {
        get
        {
            progress?.Clear();
            return IsFirstRank ? output : TextWriter.Null;
        }
    }

    public void Stage(string stage, double? fraction = null)
    {
        cancellation.ThrowIfCancellationRequested();
        Progress?.Report(new SolverProgress(stage, fraction));
    }

    /// <summary>A remark on standard error, unless the run is quiet.</summary>
    public void Note(string message)
    {
        if (!Quiet && IsFirstRank)
        {
            Say(message);
        }
    }

    /// <summary>Prints a warning, once, and keeps it for the report.</summary>
    public void Warn(Warning warning)
    {
        if (IsFirstRank && !warnings.Any(known => known.Text == warning.Text))
        {
            warnings.Add(warning);
            Say($"warning: {warning}");
        }
    }

    public void Warn(string code, string text) => Warn(new Warning(code, text));

    public void Warn(IEnumerable<Warning> several)
    {
        foreach (Warning warning in several)
        {
            Warn(warning);
        }
    }

    public void Error(string message) => Say($"error: {message}");

    public void ReportInterruption()
    {
        lock (interruption)
        {
            if (!interruptionIsReported)
            {
                interruptionIsReported = true;

                // A launcher sends the same signal when another rank has failed.
                string what = IsOutOfTime ? "Stopped at the time limit" : Ranks is null ? "Interrupted" : "Stopped";
                Note($"{what}; no results were changed");
                Partial?.Leave();
                var clock = Stopwatch.StartNew();
                while (RankCount > 1 && IsFirstRank && Results is { Folder.AwaitsParts: true }
                    && clock.ElapsedMilliseconds < MillisecondsForOtherParts)
                {
                    Thread.Sleep(10);
                }

                NoteCheckpoint();
            }
        }
    }

    /// <summary>Says how to continue a run that may not finish.</summary>
    public void NoteCheckpoint()
    {
        if (IsFirstRank && KeepsState?.Invoke() == true && !Interlocked.Exchange(ref checkpointIsNoted, true))
        {
            string path = Results!.Value.Folder.CheckpointPath;
            Note($"The state is kept in {path}; the same command with --resume continues from it");
        }
    }

    /// <summary>The last step of a command. It prints first, since a failure must leave the folder as it was.</summary>
    public void Commit(ResultFolder folder, Action<TextWriter>? print = null)
    {
        folder.Commit(warnings, () =>
        {
            print?.Invoke(Output);
            Output.Flush();
        });
        Note($"Results are in {Results?.Path}");
    }

    private void Say(string line)
    {
        try
        {
            progress?.Clear();
            error.WriteLine(line);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A log that is full or closed must not cost the results.
        }
    }
}
