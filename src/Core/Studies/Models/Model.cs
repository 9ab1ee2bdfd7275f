using System.Diagnostics;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>
/// A problem that is solved again and again with changes, and keeps whatever a change leaves valid. New times or orders
/// keep everything; new data keeps the matrices and their factors; new coefficients keep the function space and the
/// symbolic analysis. Calls from several threads take turns.
/// </summary>
/// <remarks>An accuracy chooses its spaces anew in each solve, so it keeps only the mesh.</remarks>
public sealed class Model : IDisposable
{
    private readonly Lock turn = new();
    private readonly SolverOptions options;
    private bool keeps = true;
    private Discretiser? kept;
    private ProjectedModel? projected;

    /// <summary>Does no work until the first <see cref="Solve"/>.</summary>
    /// <param name="options">The method, the tolerance and so on, for all solves.</param>
    public Model(Problem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (Problem, this.options) = (problem, options ?? new SolverOptions());
    }

    /// <summary>The problem as it was given. Derive the changed ones from it by <c>with</c>.</summary>
    public Problem Problem { get; }

    /// <summary>Whether anything is kept between solves. If not, each factor is freed after its last use.</summary>
    internal bool Keeps { init => keeps = value; }

    /// <summary>
    /// Given the best result so far after each round of an accuracy, and the solution before its estimate: the one to
    /// keep if the solve is cancelled. <see cref="Solution.Converged"/> is false there, and a warning says why.
    /// </summary>
    public Action<Solution>? OnRound { get; init; }

    /// <summary>As <see cref="Solver.Solve"/>. The statistics count only the work of this call.</summary>
    /// <param name="changed">The problem to solve; by default the model's own.</param>
    /// <param name="cancellation">Ends this solve. The model can still be used.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public Solution Solve(Problem? changed = null, CancellationToken cancellation = default)
    {
        Problem problem = changed ?? Problem;
        Probe[] probes = Probe.Columns(problem.Probes, problem.Species.Keys);
        problem = Probe.Listed(probes, problem);
        if (!Reactions.ArePresent(problem))
        {
            Validation.CheckRandomData(problem, options, "initial");
            Validation.CheckEquation(problem);
            Validation.CheckInitialRate(problem, problem.HasWaves);
            SincMethod.CheckApplies(options.Method, Orders.Of(problem), problem.Steady);
        }

        Check(problem, options);
        Mesh? domain = probes.Length > 0 ? Domain.Of(problem, options, cancellation) : null;
        Probe.Check(probes, domain);
        Warning[] ambiguous = options.Accuracy is null ? [] : Domain.ProbesAtContacts(domain, probes);
        Solution Probed(Solution solution) => ambiguous.Length == 0
            ? solution.WithProbes(probes)
            : solution.With(solution.Converged, [.. solution.CodedWarnings, .. ambiguous]).WithProbes(probes);
        var orders = Orders.Of(problem);
        var request = new Request(problem, options, cancellation)
        {
            RoundFinished = OnRound is null ? null : model => OnRound(Probed(Unfinished(model.Evaluate(orders)))),
        };
        return Probed(Build(request).Evaluate(orders));
    }

    /// <summary>Frees the factors, which lie outside the managed heap. The solutions stay valid.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            kept?.Dispose();
            (kept, projected, keeps) = (null, null, false);
        }
    }

    /// <summary>The checks of the options and the times.</summary>
    internal static void Check(Problem problem, SolverOptions options)
    {
        Validation.CheckNoise(problem, options);
        if (Reactions.ArePresent(problem))
        {
            Reactions.Split(problem, options);
        }

        Validation.CheckOptions(options);
        Validation.CheckSpace(problem.Mesh is not null, problem.Degree, options);
        Validation.Require(
            problem is { Mesh: null } or { ConstrainedRows: null, DetectConstrainedRows: false },
            ConstrainedRows.Key,
            $"is for matrices; on a mesh, give boundary conditions");
        Validation.Require(!problem.Steady || problem.Times.Count == 0, "times", $"a steady problem has none");
        Validation.CheckTimes(problem.Steady ? [0] : problem.Times);
    }

    /// <summary>Solves in the function spaces that the options ask for: the problem's own, or an accuracy's.</summary>
    /// <param name="cases">The orders at which an accuracy is to hold; by default the problem's.</param>
    /// <param name="solve">Takes the place of <see cref="Dispatch"/> for each space.</param>
    internal IDiscreteModel Build(
        Request request, IReadOnlyList<Orders>? cases = null, Func<Request, IDiscreteModel>? solve = null)
    {
        Problem main = request.Problem;
        if (Reactions.ArePresent(main))
        {
            (main, cases) = new SpeciesSystem(main, request.Options).Main();
        }

        PrepareCheckpoint(main, request.Options);
        double gain = 1;
        IDiscreteModel SolveIn(IDiscreteSpace? space, SolverOptions own, PathRequest? path, int index)
        {
            try
            {
                IDiscreteModel model = (solve ?? Dispatch)(
                    request with { Space = space, Options = own, Path = path, DataGain = gain, Index = index });
                gain = Math.Exp(model.Path?.Folds ?? 0);
                return model;
            }
            catch (InvalidInputException failure)
                when (space is not null && own.Accuracy is null && Contacts.AreIn(space.Mesh))
            {
                // The solution on the joined mesh stands, and only its estimate fails.
                throw new SolverException($"With the parts apart at their contacts, {failure.Message}", failure);
            }
        }

        if (!request.Options.MeasuresTotalError)
        {
            return SolveIn(null, request.Options, null, 0);
        }

        IDiscreteModel Balanced(IDiscreteModel model) => new ImbalancedModel(model, request.Options.Accuracy);
        (main, cases) = (OrderBinding.Bind(main), cases ?? [Orders.Of(main)]);
        var total = new TotalError(
            new RoundSolver(main, request.Options, cases, SolveIn, request.Cancellation),
            request.RoundFinished is { } finished ? model => finished(Balanced(model)) : null);
        return Balanced(
            request.Options.Accuracy is null ? total.Estimate() : total.Reach(FormChoice.SpacesOnBox(request, main)));
    }

    /// <summary>Solves in one function space. Every command ends here, and only here is the method chosen.</summary>
    internal IDiscreteModel Dispatch(Request request)
    {
        // Steps remain for data that is beyond the limits of the linear methods.
        if (LinearDecay.Of(request.Problem) is { } linear
            && Dispatch(request with { Problem = linear, Box = null }).Evaluate(Orders.Of(linear))
                is { Converged: true } found)
        {
            return new SingleSolution(
                found.With(null, true, found.CodedWarnings, found.Statistics with { IsStepped = true }));
        }

        lock (turn)
        {
            long started = Stopwatch.GetTimestamp();
            Discretiser discretiser = DiscretiserFor(request);
            discretiser.Workers.Cancellation = request.Cancellation;
            discretiser.Dense = (FormChoice.MostDenseUnknowns(request), request.Options.Tolerance);
            try
            {
                var solve = new DiscreteSolve(request, discretiser, started);
                if (Reactions.ArePresent(request.Problem))
                {
                    return Step(solve);
                }

                Problem bound = OrderBinding.Bind(request.Problem);
                DiscreteSystem system = solve.Assemble(bound);
                solve.CheckData(bound);
                DropProjectionUnlessOf(system);
                if (request.Options.Method == Method.Sinc)
                {
                    return new SingleSolution(ContourSolution.Of(solve, system));
                }

                // A projection for a range is the caller's to keep, so no later solve may extend it.
                bool isOurs = discretiser == kept && request.Box is null;
                (ProjectedModel? earlier, projected) = (isOurs ? projected : null, null);
                var model = new ProjectedModel(solve, system, earlier);
                projected = isOurs ? model : null;
                return request.Box is null ? new SingleSolution(model.Evaluate(Orders.Of(request.Problem))) : model;
            }
            catch (MovingDataException) when (request.Box is null)
            {
                discretiser.Dense = default;
                return Step(new DiscreteSolve(request, discretiser, started));
            }
            finally
            {
                discretiser.Workers.Cancellation = default;
                discretiser.Factors.EndSolve();
                (discretiser == kept ? null : discretiser)?.Dispose();
            }
        }
    }

    // Refuses the state of another kind of run. Any solve of an accuracy may be the first to save, so it starts clean.
    private static void PrepareCheckpoint(Problem main, SolverOptions options)
    {
        if (options.CheckpointFolder is not { } folder)
        {
            return;
        }

        if (options.Resume)
        {
            Field?[] data = [main.Source, .. main.Regions.Values.Select(own => own.Source)];
            bool mayStep = main.Coupled is not null || Array.Exists(data, datum => datum?.DependsOnTime == true)
                || main.Boundaries.Values.Any(own => own.Value.DependsOnTime);
            bool isOther = (!mayStep && CheckpointFiles.HasSteps(folder))
                || ((options.Accuracy is null || main.Coupled is not null) && CheckpointFiles.HasRounds(folder));
            CheckpointFiles.Refuse(
                folder, options.World.Any(isOther) ? CheckpointFault.OtherProblem : CheckpointFault.None);
        }
        else if (options.MeasuresTotalError)
        {
            CheckpointFiles.Clear(folder, options.World);
        }
    }

    // Reactions may amplify the error of the boundary data, which no shorter step removes.
    private static SingleSolution Step(DiscreteSolve solve)
    {
        Request request = solve.Request;
        var system = new SpeciesSystem(request.Problem, request.Options);
        (Solution solution, SolutionPath? path) = system.Step(solve);
        if (solution.Converged || solution.StoppedAt is not null || !system.ApproximatesData || path is not null)
        {
            return new SingleSolution(solution, path);
        }

        // The checkpoint is that of the first attempt.
        request = request with
        {
            DataGain = double.PositiveInfinity,
            Options = request.Options with { CheckpointFolder = null, Resume = false },
        };
        return new(new SpeciesSystem(request.Problem, request.Options).Step(solve.Again(request)).Solution);
    }

    // The bases of other data must not stay in memory beside the new ones. In the caller's frame, a temporary of
    // unoptimised code would keep them alive.
    private void DropProjectionUnlessOf(DiscreteSystem system) =>
        projected = projected?.IsOf(system) == true ? projected : null;

    // Only the end of a run tells whether the accuracy was reached, and if not, why.
    private static Solution Unfinished(Solution solution) => solution.With(
        converged: false,
        [
            .. solution.CodedWarnings.Where(
                warning => warning.Code is not ("accuracy_missed" or ProbeComparison.Missed)),
            new Warning("unfinished", solution.WorstTotalError is { } error
                ? FormattableString.Invariant(
                    $"The run had not finished. This is its best result, with a total error near {error:0.0e+00}.")
                : "The run had not finished: the total error of this result was not yet estimated."),
        ]);

    private Discretiser DiscretiserFor(Request request)
    {
        (Problem problem, SolverOptions own, CancellationToken cancellation) = request;
        if (kept is not null && (request.Space is { } given
            ? given == kept.Space
            : (kept.Space as FunctionSpace)?.Source == problem.Mesh
                && (kept.Space?.Degree ?? problem.Degree) == problem.Degree))
        {
            return kept;
        }

        bool keep = keeps && (request.Space is null || request.KeepsSpace);
        if (keep)
        {
            kept?.Dispose();
            (kept, projected) = (null, null);
        }

        if (request.Space is null && problem.Mesh is not null)
        {
            JobSize.RequireRoom(problem, own);
        }

        IBackend backend = own.Backend ?? new SuiteSparseBackend();
        if (AddressSpace.Limit is not null && backend is SuiteSparseBackend or PetscBackend)
        {
            // Some builds of OpenBLAS map their buffers as they load, and end the process if there is no room left.
            NativeLibraries.Require(backend is PetscBackend ? Shim.Petsc : Shim.SuiteSparse);
        }

        IDiscreteSpace? space = request.Space
            ?? (problem.Mesh is { } mesh ? FunctionSpace.Of(mesh, problem.Degree, own.MeshRanks, cancellation) : null);
        own.World.Join();
        if (own.MeshRanks.Size > 1)
        {
            ((IDistributedBackend)backend).Start();
        }

        var workers = new Workers(own.Threads);
        string? key = space is null ? MatrixPencil.StiffnessKey : null;
        var factors = new FactorCache(backend, workers, keep) { Key = key };
        var discretiser = new Discretiser(space, own.MeshRanks, factors, workers);
        kept = keep ? discretiser : kept;
        return discretiser;
    }

    // A finished solve. It holds neither the matrices nor the Krylov spaces, so the next solve has their memory.
    private sealed class SingleSolution(Solution solution, SolutionPath? path = null) : IDiscreteModel
    {
        public SolutionPath? Path => path;

        public SolverStatistics Statistics => solution.Statistics;

        public Solution Evaluate(Orders orders, double[]? times = null) => solution;
    }
}
