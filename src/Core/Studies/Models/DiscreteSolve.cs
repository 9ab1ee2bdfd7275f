using System.Diagnostics;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Assembles the systems of one request, and accounts for what solving them costs.</summary>
/// <param name="started">The timestamp at which the work began.</param>
internal sealed class DiscreteSolve(Request request, Discretiser discretiser, long started)
{
    private double assembleSeconds;

    public Request Request => request;

    public Workers Workers => discretiser.Workers;

    public FactorCache Factors => discretiser.Factors;

    public Reporter Reporter { get; } = new(request.Options.Progress);

    /// <summary>The output times, rising; just 0 for a steady problem.</summary>
    public double[] Times { get; } = request.Problem.Steady ? [0] : TimeGrid.SortedDistinct([.. request.Problem.Times]);

    /// <summary>The ranks that each hold the whole system, because the back end does not distribute it.</summary>
    public Communicator WholeCopies => request.Options.MeshRanks.Size > 1 ? Communicator.Single : request.Options.World;

    /// <summary>Another attempt, with the same matrices and without this one's warnings.</summary>
    public DiscreteSolve Again(Request changed) => new(changed, discretiser, started);

    public DiscreteSystem Assemble(Problem problem)
    {
        Reporter.Stage("Assembling");
        DiscreteSystem system = discretiser.Assemble(problem, trustsCode: false);
        Reporter.Warnings.AddRange(system.Warnings);
        if (system.Operator.Dimension == 0)
        {
            Reporter.Warnings.Add(
                "no_unknowns",
                "Every node of the mesh has a Dirichlet value, so there is nothing to solve; refine the mesh.");
        }

        assembleSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return system;
    }

    /// <summary>Collective: warns of a problem's data that the cells miss, if those are the user's own.</summary>
    public void CheckData(Problem problem)
    {
        if (request.Space is null && discretiser.Space is FunctionSpace space)
        {
            Reporter.Warnings.AddRange(MissedData.Warnings(problem, space));
        }
    }

    /// <summary>The system of another species, whose coefficients are those of the first.</summary>
    public DiscreteSystem AssembleAlike(Problem problem) => discretiser.Assemble(problem, trustsCode: true);

    /// <summary>Collective: the cost so far. It also warns of options that the solves have not read.</summary>
    public SolverStatistics Statistics(DiscreteSystem system)
    {
        (SolveCounts own, SolverOptions options) = (discretiser.Factors.Counts, request.Options);
        double[] counts = [own.Factorizations, own.Solves, own.Iterations];
        if (options.Method == Method.Sinc)
        {
            WholeCopies.Sum(counts);
        }

        if ((options.Backend as IConfiguredBackend)?.UnreadOptions is { } unread)
        {
            Reporter.Warnings.Add(unread);
        }

        return new SolverStatistics
        {
            UnknownCount = system.Operator.Dimension / (system.IsComplex ? 2 : 1),
            Analyses = own.Analyses,
            Factorizations = (int)counts[0],
            Solves = (int)counts[1],
            Iterations = (long)counts[2],
            World = options.World,
            Method = options.Method,
            BackendName = options.Backend?.Name,
            Tolerance = options.Tolerance,
            Accuracy = options.Accuracy,
            Degree = system.Functions?.Degree ?? 1,
            IsDiagonal = system.Operator is DiagonalOperator,
            SolverName = system.Operator is DiagonalOperator
                ? "diagonal"
                : own.Solver?.Name ?? options.Backend?.Name ?? "suitesparse",
            PetscOptions = own.Solver?.PetscOptions,
            Threads = options.Threads,
            AssembleSeconds = assembleSeconds,
            SetupSeconds = own.SetupSeconds,
            SolveSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds - assembleSeconds,
        };
    }
}
