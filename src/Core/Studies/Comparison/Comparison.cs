using FracNative.Foundation;
using FracNative.Studies;

namespace FracNative;

/// <summary>Several runs on a problem and its variants: what each cost, and how far their answers lie apart.</summary>
public sealed class Comparison
{
    private Comparison(List<ComparisonRun> runs, WarningList warnings)
    {
        (Runs, CodedWarnings) = (runs.AsReadOnly(), warnings);
        ComparisonRun[] finished = [.. runs.Where(run => run.Status == RunStatus.Finished)];
        SizeKey = runs[0].Case.Vary.Keys.Where(key => Growth(finished, key) > 1).MaxBy(key => Growth(finished, key));
        ComparisonCase[] cases = [.. runs.Select(run => run.Case)];
        runs.ForEach(run => run.Series = Describe(run.Case, cases, SizeKey));
        Crossovers = SizeKey is null ? [] :
        [
            .. finished.GroupBy(run => OtherValues(run.Case, SizeKey)).SelectMany(alike => Crossover.Along(
            [
                .. alike.GroupBy(run => run.Case.Vary.GetValueOrDefault(SizeKey)).Select(size => size.ToArray())
                    .OrderBy(size => size[0].Statistics.UnknownCount),
            ])),
        ];
    }

    /// <summary>One for each case, in their order.</summary>
    public IReadOnlyList<ComparisonRun> Runs { get; }

    /// <summary>The varied key that changes the number of unknowns most; null if none changes it.</summary>
    public string? SizeKey { get; }

    /// <summary>Where the fastest run changes along the <see cref="SizeKey"/>.</summary>
    public IReadOnlyList<Crossover> Crossovers { get; }

    /// <summary>Whether each run that finished met its tolerance or accuracy, or had a fixed quadrature.</summary>
    public bool Converged =>
        Runs.All(run => run is not { Status: RunStatus.Finished, Converged: false }
            || run.Case.Options.FixesQuadrature);

    /// <summary>The warnings of the problem, and then those of the runs, each after the run's name.</summary>
    public IReadOnlyList<Warning> CodedWarnings { get; }

    internal static void Check(IReadOnlyList<ComparisonCase> cases, double patience, bool startsProcesses)
    {
        ArgumentNullException.ThrowIfNull(cases);
        string? fault = cases.Count == 0 ? "a comparison needs at least one run"
            : cases.Any(own => own.Options.World.Size > 1) ? "a comparison starts its runs itself; give it no ranks"
            : cases.Any(own => own.Ranks < 1 || (own.Ranks > 1 && !startsProcesses))
                ? "a run needs one rank or, with runElsewhere to start them, more"
            : cases.GroupBy(own => OtherValues(own, null))
                .Any(alike => alike.DistinctBy(own => own.Options.Accuracy).Count() > 1)
                ? "the runs on one problem must have one accuracy"
            : patience > 0 ? null : "the patience must be a positive number of seconds";
        if (fault is not null)
        {
            throw new InvalidInputException(null, fault);
        }
    }

    /// <param name="makeRun">Has a <see cref="TimedRun"/> made, given the text of a <see cref="RunRequest"/>.</param>
    internal static Comparison Of(
        IReadOnlyList<ComparisonCase> cases,
        double patience,
        Action<ComparisonCase, string, TextWriter> makeRun,
        string folder,
        Action<Warning>? onWarning,
        CancellationToken cancellation)
    {
        var runs = new ComparisonRun[cases.Count];
        var warnings = new WarningList(onWarning);
        foreach (var alike in cases.Index().GroupBy(each => OtherValues(each.Item, null)))
        {
            bool isFirst = true;
            foreach ((int index, ComparisonCase own) in alike)
            {
                string name = Describe(own, cases, null);
                cancellation.ThrowIfCancellationRequested();
                own.Options.Progress?.Report(new SolverProgress($"Running {name}", null) { IsRemark = true });
                ComparisonRun run = runs[index] = Make(own, new RunRequest(index, patience, isFirst, folder), makeRun);
                run.Name = name;
                isFirst &= run.Status != RunStatus.Finished;
                warnings.AddRange(run.InputWarnings);
                warnings.AddRange(run.Warnings.Select(warning => new Warning(warning.Code, $"{run}: {warning}")));
                if (run is { Status: RunStatus.Finished, Difference: null })
                {
                    warnings.Add(
                        "mesh_not_repeatable",
                        "The mesh differs from run to run, so answers cannot be compared; save it as a .msh file.");
                }
            }
        }

        ComparisonRun first = Array.Find(runs, run => run.Status != RunStatus.Unavailable) ?? runs[0];
        return Array.Exists(runs, run => run.Reason is null) ? new Comparison([.. runs], warnings)
            : throw first.Status switch
            {
                RunStatus.Unavailable => new MissingLibraryException(first.Reason!),
                RunStatus.Refused => new InvalidInputException(null, first.Reason!),
                _ => new SolverException(first.Reason!),
            };
    }

    private static ComparisonRun Make(
        ComparisonCase own, RunRequest request, Action<ComparisonCase, string, TextWriter> makeRun)
    {
        using var log = new StringWriter();
        ComparisonRun? run = null;
        File.Delete(request.OutcomePath);
        try
        {
            makeRun(own, request.Text, log);
        }
        catch (Exception failure) when ((run = ComparisonRun.Explain(own, failure)) is not null)
        {
        }

        // A launcher reports a failure for ranks that were stopped, although they have saved their outcome.
        if (File.Exists(request.OutcomePath))
        {
            using var saved = new BinaryReader(File.OpenRead(request.OutcomePath));
            run = ComparisonRun.Read(saved, own);
        }

        run ??= new(own, RunStatus.Failed) { Reason = "its process left no result; all ranks must see the folder" };
        run.Log = log.ToString();
        return run;
    }

    // Names a case by what tells it from the others.
    private static string Describe(ComparisonCase own, IReadOnlyList<ComparisonCase> all, string? exceptKey)
    {
        string Count(int count, string what) => $"{count} {what}{(count == 1 ? "" : "s")}";
        bool threadsDiffer = all.Any(other => other.Ranks == own.Ranks && other.Options.Threads != own.Options.Threads);
        string?[] parts =
        [
            $"{new ComparisonRun(own, default)} {own.Petsc}".TrimEnd(),
            all.Any(other => other.Ranks > 1) ? Count(own.Ranks, "rank") : null,
            threadsDiffer ? Count(own.Options.Threads, "thread") : null,
            OtherValues(own, exceptKey),
        ];
        return string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    private static string OtherValues(ComparisonCase own, string? exceptKey) =>
        string.Join(", ", own.Vary.Where(each => each.Key != exceptKey).Select(each => $"{each.Key}={each.Value}"));

    // By what factor a key alone changes the unknowns.
    private static double Growth(ComparisonRun[] runs, string key) => runs
        .GroupBy(run => OtherValues(run.Case, key))
        .Select(alike => alike.DistinctBy(run => run.Case.Vary.GetValueOrDefault(key)))
        .Select(sizes => sizes.Max(run => run.Statistics.UnknownCount + 1.0)
            / sizes.Min(run => run.Statistics.UnknownCount + 1.0))
        .DefaultIfEmpty()
        .Max();
}
