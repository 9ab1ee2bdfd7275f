using FracNative.Files;
using FracNative.Studies;

namespace FracNative;

public sealed partial class ProblemFile
{
    private const int MostCases = 10_000;

    /// <summary>Each method on each built-in back end, for each choice of a grid, to <see cref="Compare"/>.</summary>
    /// <exception cref="InvalidInputException">The problem does not take one of the varied values.</exception>
    public IReadOnlyList<ComparisonCase> Alternatives(ComparisonGrid? grid = null)
    {
        grid ??= new();
        if (grid.Vary.Values.Aggregate(1.0, (count, values) => count * values.Count) > MostCases)
        {
            throw new InvalidInputException(null, $"the varied keys have over {MostCases} combinations; vary fewer");
        }

        IEnumerable<KeyValuePair<string, string>[]> variants = [[]];
        foreach ((string key, IReadOnlyList<string> values) in grid.Vary)
        {
            variants = variants.SelectMany(
                _ => values, (others, value) => (KeyValuePair<string, string>[])[.. others, new(key, value)]);
        }

        return [.. variants.SelectMany(vary =>
            Cases(new(Options) { Vary = new OrderedDictionary<string, string>(vary) }, grid))];
    }

    /// <summary>Solves the problem in several ways, and compares their costs and their answers.</summary>
    /// <param name="cases">The runs. Those with the same varied values must have the same accuracy, or none.</param>
    /// <param name="patience">The seconds after which a run is stopped and its length estimated.</param>
    /// <param name="runElsewhere">
    /// Gives each case a process of its own, or its ranks, and so its own peak of memory. It passes the text to
    /// <see cref="RunForComparison"/> there, writes what is printed to the log, and waits. If the process fails, it
    /// throws the exception that <see cref="Solver.Solve"/> would. By default the runs take turns in this process.
    /// </param>
    /// <param name="scratch">On whose disk the runs keep their fields; by default in the temporary folder.</param>
    /// <param name="cancellation">Ends the comparison with <see cref="OperationCanceledException"/>.</param>
    /// <remarks>A run that fails is listed with its reason. Only if all fail is the first failure thrown.</remarks>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public Comparison Compare(
        IReadOnlyList<ComparisonCase> cases,
        double patience = 60,
        Action<ComparisonCase, string, TextWriter>? runElsewhere = null,
        ResultFolder? scratch = null,
        CancellationToken cancellation = default)
    {
        Comparison.Check(cases, patience, startsProcesses: runElsewhere is not null);
        runElsewhere ??= (_, request, _) => RunForComparison(cases, request, onStopped: null, cancellation);
        scratch?.Files?.RequireRoomFor(cases.Select(ComparisonFiles.LogName));
        string? shared = scratch?.Files?.StagingPath;
        string folder = shared ?? Directory.CreateTempSubdirectory("fracnative-").FullName;
        try
        {
            return Comparison.Of(cases, patience, runElsewhere, folder, onWarning, cancellation);
        }
        finally
        {
            if (shared is null)
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }

    /// <summary>Makes one run for a <see cref="Compare"/> in another process, and saves its outcome.</summary>
    /// <param name="cases">The same as in that process; on ranks, with <see cref="SolverOptions.Ranks"/>.</param>
    /// <param name="request">The text that <see cref="Compare"/> has passed on.</param>
    /// <param name="onStopped">
    /// Called on another thread when the run is stopped for its length. A factorisation cannot be cancelled, so this is
    /// the place to end the process.
    /// </param>
    public void RunForComparison(
        IReadOnlyList<ComparisonCase> cases,
        string request,
        Action? onStopped = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(cases);
        ArgumentNullException.ThrowIfNull(request);
        var asked = RunRequest.Parse(request);
        ComparisonCase own = cases[asked.Index];
        if (own.Ranks != own.Options.World.Size)
        {
            throw new InvalidInputException(
                null, $"the launcher started {own.Options.World.Size} of {own.Ranks} ranks that see each other");
        }

        ProblemFile file = Varied(own);
        new TimedRun(own, asked, file.CodedWarnings).Run(
            () => file.LoadFor(own.Options, cancellation),
            (problem, options, token) => file.Locate(() => Solver.Solve(problem, options, token)),
            onStopped,
            cancellation);
    }

    private ProblemFile Varied(ComparisonCase own) => own.Vary.Count == 0 ? this
        : readAgain?.Invoke(own.Overrides)
            ?? throw new InvalidInputException(null, "only a problem that was read from a file can vary its keys");

    private IEnumerable<ComparisonCase> Cases(ComparisonCase variant, ComparisonGrid grid)
    {
        ProblemFile file = Varied(variant);
        Setting? table = file.Settings.Root["solver"];
        string[] Choices(string key, string[] all) =>
            variant.Vary.ContainsKey($"solver.{key}") ? [table![key]!.Text()] : all;
        static IEnumerable<T> Listed<T>(IEnumerable<T> given, T otherwise) =>
            given.DefaultIfEmpty(otherwise).Distinct();
        return from method in Choices("method", SolverSettings.Methods)
               from backend in Choices("backend", SolverSettings.Backends)
               from petsc in Listed<string?>(backend == "petsc" ? grid.Petsc : [], null)
               let options = file.Options with
               {
                   Method = SolverSettings.MethodNamed(method),
                   Backend = SolverSettings.BackendNamed(backend, $"{table?["petsc"]?.Text()} {petsc}".Trim()),
               }
               from ranks in Listed(options.SharesWork ? grid.Ranks : [], 1)
               from threads in Listed(grid.Threads, Math.Max(1, options.Threads / Math.Max(1, ranks)))
               select variant with { Options = options with { Threads = threads }, Petsc = petsc, Ranks = ranks };
    }
}
