using FracNative.Files;
using FracNative.Studies;

namespace FracNative;

public sealed partial class ProblemFile
{
    /// <summary>The same options for each method on each built-in back end, to <see cref="Compare"/> them.</summary>
    /// <param name="options">By default the file's <see cref="Options"/>.</param>
    public IReadOnlyList<SolverOptions> Alternatives(SolverOptions? options = null) =>
    [
        .. from method in SolverSettings.Methods
           from backend in SolverSettings.Backends
           select (options ?? Options) with
           {
               Method = SolverSettings.MethodNamed(method),
               Backend = SolverSettings.BackendNamed(backend, Settings.Root["solver"]?["petsc"]?.Text()),
           },
    ];

    /// <summary>Solves the problem in several ways, and compares their costs and their answers.</summary>
    /// <param name="runs">The options of each run, all with one accuracy or all without.</param>
    /// <param name="patience">The seconds after which a run is stopped and its length estimated.</param>
    /// <param name="runElsewhere">
    /// Gives each run a process of its own, and so its own peak of memory. It passes its argument to
    /// <see cref="RunForComparison"/> in that process and waits; if the process fails, it throws a
    /// <see cref="SolverException"/>. By default the runs take turns in this process.
    /// </param>
    /// <param name="scratch">On whose disk the runs keep their fields; by default in the temporary folder.</param>
    /// <param name="cancellation">Ends the comparison with <see cref="OperationCanceledException"/>.</param>
    /// <remarks>A run that fails is listed with its reason. Only if all fail is the first failure thrown.</remarks>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public Comparison Compare(
        IReadOnlyList<SolverOptions> runs,
        double patience = 60,
        Action<string>? runElsewhere = null,
        ResultFolder? scratch = null,
        CancellationToken cancellation = default)
    {
        Comparison.Check(runs, patience);
        Problem problem = LoadFor(Options with { Progress = runs[0].Progress }, cancellation);
        runElsewhere ??= request => Time(problem, runs, request, onStopped: null, cancellation);
        string? shared = scratch?.Files?.StagingPath;
        string folder = shared ?? Directory.CreateTempSubdirectory("fracnative-").FullName;
        try
        {
            return Comparison.Of(problem, runs, patience, runElsewhere, folder, onWarning, cancellation);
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
    /// <param name="runs">The same options as in that process.</param>
    /// <param name="request">The text that <see cref="Compare"/> has passed on.</param>
    /// <param name="onStopped">
    /// Called on another thread when the run is stopped for its length. A factorisation cannot be cancelled, so this is
    /// the place to end the process.
    /// </param>
    public void RunForComparison(
        IReadOnlyList<SolverOptions> runs,
        string request,
        Action? onStopped = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(runs);
        ArgumentNullException.ThrowIfNull(request);
        Time(Load(cancellation), runs, request, onStopped, cancellation);
    }

    private void Time(
        Problem problem,
        IReadOnlyList<SolverOptions> runs,
        string request,
        Action? onStopped,
        CancellationToken cancellation)
    {
        var asked = RunRequest.Parse(request);
        new TimedRun(problem, runs[asked.Index] with { Diagonalize = false }, asked).Run(
            (options, token) => Locate(() => Solver.Solve(problem, options, token)), onStopped, cancellation);
    }
}
