using System.Diagnostics;
using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Makes one run of a comparison, and saves its outcome. On ranks, all make it and the first saves.</summary>
/// <param name="inputWarnings">Those of the problem, which loading it may add to.</param>
internal sealed class TimedRun(ComparisonCase given, RunRequest request, IReadOnlyList<Warning> inputWarnings)
    : IProgress<SolverProgress>
{
    // The other ranks leave the decision to stop to the first, unless their launcher fails to end them.
    private const double PatienceOfOtherRanks = 1.5, SecondsForOtherRanks = 3;

    private readonly SolverOptions options = given.Options;
    private readonly Lock gate = new();
    private RunTimeEstimate? runTime;
    private ComparisonRun? stopped;
    private bool isOver;

    /// <param name="onStopped">Ends the process, once the outcome of a run that takes too long is saved.</param>
    public void Run(
        Func<Problem> load,
        Func<Problem, SolverOptions, CancellationToken, Solution> solve,
        Action? onStopped,
        CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ComparisonRun? outcome;
        try
        {
            Problem problem = load();
            (Solution solution, double cpuSeconds) =
                Watched(() => solve(problem, Timed(), stop.Token), onStopped, stop);
            outcome = Finished(solution, cpuSeconds);
            if (request.IsFirst)
            {
                RunFields.Write(problem, solution, request);
            }

            outcome.Difference = request.IsFirst ? 0 : RunFields.Distance(problem, solution, request);
        }
        catch (Exception failure)
            when (!cancellation.IsCancellationRequested && (outcome = stopped ?? Explain(failure)) is not null)
        {
        }

        Save(outcome);
    }

    public void Report(SolverProgress value)
    {
        options.Progress?.Report(value);

        // The pace on one function space says nothing of the time that the next ones will take.
        (options.MeasuresTotalError ? null : runTime)?.Report(value);
    }

    private SolverOptions Timed() => options with
    {
        Diagonalize = false,
        Progress = this,
        TimeLimit = options.MeasuresTotalError ? double.PositiveInfinity : request.Patience,
    };

    private (Solution Solution, double CpuSeconds) Watched(
        Func<Solution> solve, Action? onStopped, CancellationTokenSource stop)
    {
        (var clock, TimeSpan cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        double Seconds() => clock.Elapsed.TotalSeconds;
        runTime = new RunTimeEstimate(request.Patience, options.Method == Method.Sinc, Seconds);
        using var watch = new Timer(_ => StopIfTooSlow(), null, 0, period: 50);
        try
        {
            return (solve(), (Environment.CpuUsage.TotalTime - cpu).TotalSeconds);
        }
        finally
        {
            lock (gate)
            {
                isOver = true;
            }
        }

        void StopIfTooSlow()
        {
            lock (gate)
            {
                if (isOver || stopped is not null || !(options.World.Rank == 0
                    ? runTime.ShouldStop
                    : Seconds() > PatienceOfOtherRanks * request.Patience + SecondsForOtherRanks))
                {
                    return;
                }

                stopped = runTime.Estimate is { } estimate && estimate > Seconds()
                    ? new ComparisonRun(given, RunStatus.Estimated) { Seconds = estimate }
                    : new ComparisonRun(given, RunStatus.Stopped) { Seconds = Seconds() };
                if (onStopped is not null)
                {
                    Save(stopped);
                    onStopped();
                }

                stop.Cancel();
            }
        }
    }

    private ComparisonRun Finished(Solution solution, double cpuSeconds) => new(given, RunStatus.Finished)
    {
        PeakMemory = (long)options.World.Max(PeakMemory.Bytes()),
        Seconds = options.World.Max(solution.Statistics.AssembleSeconds + solution.Statistics.SolveSeconds),
        CpuSeconds = options.World.Sum(cpuSeconds),
        Statistics = solution.Statistics,
        Converged = solution.Converged,
        ErrorEstimate = solution.Snapshots.Select(snapshot => snapshot.ErrorEstimate).DefaultIfEmpty().Max(),
        TotalErrorEstimate = solution.WorstTotalError,
        Warnings = solution.CodedWarnings,
    };

    // A failure may be that of one rank alone, so there it has to end the process.
    private ComparisonRun? Explain(Exception failure) => failure.GetBaseException() is TooSlowException slow
        ? new(given, RunStatus.Estimated)
        {
            Seconds = slow.Seconds,
            Statistics = new SolverStatistics { Factorizations = slow.Factorizations, Tolerance = options.Tolerance },
        }
        : options.World.Size == 1 ? ComparisonRun.Explain(given, failure) : null;

    private void Save(ComparisonRun outcome)
    {
        if (options.World.Rank == 0)
        {
            outcome.PeakMemory = outcome.PeakMemory > 0 ? outcome.PeakMemory : PeakMemory.Bytes();
            outcome.InputWarnings = inputWarnings;
            using var writer = new BinaryWriter(File.Create(request.OutcomePath));
            outcome.Write(writer);
        }
    }
}
