namespace FracNative;

/// <summary>How a run of a <see cref="Comparison"/> ended.</summary>
public enum RunStatus
{
    /// <summary>It gave an answer.</summary>
    Finished,

    /// <summary>It was stopped early; its seconds are extrapolated.</summary>
    Estimated,

    /// <summary>It was stopped before its length could be estimated; its seconds are a lower bound.</summary>
    Stopped,

    /// <summary>The back end is not installed.</summary>
    Unavailable,

    /// <summary>The method or the back end does not take this problem.</summary>
    Refused,

    /// <summary>A solver broke down, or its process ended.</summary>
    Failed,
}

/// <summary>The outcome of one case of a <see cref="Comparison"/>.</summary>
public sealed class ComparisonRun
{
    internal ComparisonRun(ComparisonCase given, RunStatus status)
    {
        (Case, Status, SolverOptions options) = (given, status, given.Options);
        Statistics = new SolverStatistics
        {
            Method = options.Method,
            BackendName = options.Backend?.Name,
            Accuracy = options.Accuracy,
            Tolerance = options.Tolerance,
            Threads = options.Threads,
        };
        Name = Series = $"{Statistics.MethodName} on {Statistics.BackendName}";
    }

    /// <summary>What was asked of it.</summary>
    public ComparisonCase Case { get; }

    /// <summary>Its name without the <see cref="Comparison.SizeKey"/>, which it shares with the other sizes.</summary>
    public string Series { get; internal set; }

    /// <summary>How it ended.</summary>
    public RunStatus Status { get; }

    /// <summary>Its method and back end and, if it finished, its counts.</summary>
    public SolverStatistics Statistics { get; internal set; }

    /// <summary>Wall-clock seconds, without making the mesh.</summary>
    public double Seconds { get; internal set; }

    /// <summary>The part of the <see cref="Seconds"/> that assembled, ordered, factored or preconditioned.</summary>
    public double SetupSeconds => Statistics.AssembleSeconds + Statistics.SetupSeconds;

    /// <summary>The processor time of all its threads and ranks during the <see cref="Seconds"/>.</summary>
    public double CpuSeconds { get; internal set; }

    /// <summary>The most bytes that its process, or its largest rank, had held by the end of the run.</summary>
    public long PeakMemory { get; internal set; }

    /// <summary>Whether it finished and met the tolerance, or the accuracy if one was asked.</summary>
    public bool Converged { get; internal set; }

    /// <summary>The largest <see cref="Snapshot.TotalErrorEstimate"/> after t = 0, if that was asked for.</summary>
    public double? TotalErrorEstimate { get; internal set; }

    /// <summary>The largest relative L2 distance to the first run that finished on the same problem.</summary>
    public double? Difference { get; internal set; }

    /// <summary>Why it could not run; null if it has <see cref="Seconds"/> and a <see cref="PeakMemory"/>.</summary>
    public string? Reason { get; internal set; }

    /// <summary>What its process printed, such as PETSc's monitors; empty if it had no process of its own.</summary>
    public string Log { get; internal set; } = "";

    internal string Name { get; set; }

    internal double ErrorEstimate { get; set; }

    internal IReadOnlyList<Warning> InputWarnings { get; set; } = [];

    internal IReadOnlyList<Warning> Warnings { get; set; } = [];

    /// <summary>Its name, such as <c>krylov on petsc, 2 ranks, mesh.cells=32</c>.</summary>
    public override string ToString() => Name;

    /// <summary>The outcome that a failure stands for; null for one that should end the process.</summary>
    internal static ComparisonRun? Explain(ComparisonCase given, Exception failure) => failure switch
    {
        AggregateException or TypeInitializationException when failure.InnerException is { } inner =>
            Explain(given, inner),
        MissingLibraryException or DllNotFoundException =>
            new(given, RunStatus.Unavailable) { Reason = failure.Message },
        InvalidInputException => new(given, RunStatus.Refused) { Reason = failure.Message },
        SolverException => new(given, RunStatus.Failed) { Reason = failure.Message },
        _ => null,
    };

    internal static ComparisonRun Read(BinaryReader file, ComparisonCase given)
    {
        double? Size() => file.ReadDouble() is >= 0 and double size ? size : null;
        string? Text() => file.ReadString() is [_, ..] text ? text : null;
        Warning[] List() => [.. new int[file.ReadInt32()].Select(_ => new Warning(Text()!, Text()!))];
        var run = new ComparisonRun(given, (RunStatus)file.ReadInt32())
        {
            Seconds = file.ReadDouble(),
            CpuSeconds = file.ReadDouble(),
            PeakMemory = file.ReadInt64(),
            Converged = file.ReadBoolean(),
            ErrorEstimate = file.ReadDouble(),
            TotalErrorEstimate = Size(),
            Difference = Size(),
            Reason = Text(),
            InputWarnings = List(),
            Warnings = List(),
        };
        run.Statistics = run.Statistics with
        {
            UnknownCount = file.ReadInt64(),
            Factorizations = file.ReadInt32(),
            Solves = file.ReadInt32(),
            Iterations = file.ReadInt64(),
            Steps = file.ReadInt32(),
            Degree = file.ReadInt32(),
            Tolerance = file.ReadDouble(),
            AssembleSeconds = file.ReadDouble(),
            SetupSeconds = file.ReadDouble(),
            SolveSeconds = file.ReadDouble(),
            IsStepped = file.ReadBoolean(),
            SolverName = Text(),
            PetscOptions = Text(),
        };
        return run;
    }

    internal void Write(BinaryWriter file)
    {
        file.Write((int)Status);
        file.Write(Seconds);
        file.Write(CpuSeconds);
        file.Write(PeakMemory);
        file.Write(Converged);
        file.Write(ErrorEstimate);
        file.Write(TotalErrorEstimate ?? -1);
        file.Write(Difference ?? -1);
        file.Write(Reason ?? "");
        foreach (IReadOnlyList<Warning> list in (IReadOnlyList<Warning>[])[InputWarnings, Warnings])
        {
            file.Write(list.Count);
            foreach (Warning warning in list)
            {
                file.Write(warning.Code);
                file.Write(warning.Text);
            }
        }

        file.Write(Statistics.UnknownCount);
        file.Write(Statistics.Factorizations);
        file.Write(Statistics.Solves);
        file.Write(Statistics.Iterations);
        file.Write(Statistics.Steps);
        file.Write(Statistics.Degree);
        file.Write(Statistics.Tolerance);
        file.Write(Statistics.AssembleSeconds);
        file.Write(Statistics.SetupSeconds);
        file.Write(Statistics.SolveSeconds);
        file.Write(Statistics.IsStepped);
        file.Write(Statistics.SolverName ?? "");
        file.Write(Statistics.PetscOptions ?? "");
    }
}
