using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>Finds γ, β, K, the decay and constants from measurements.</summary>
public static class Fitter
{
    private const int MostSpaces = 4;

    /// <summary>
    /// Minimises Σ (yᵢ − u(xᵢ, tᵢ; γ, β, K))² within bounds, from several starts, on a <see cref="ReducedModel"/>.
    /// Each term is divided by the square of its <see cref="Measurement.StandardDeviation"/>, if those are given.
    /// With <see cref="SolverOptions.Accuracy"/>, the function space is chosen for the guess. If it misses the accuracy
    /// at the estimates, it is chosen for those and the fit is repeated.
    /// </summary>
    /// <param name="problem">The problem. Its orders and scale are the first guess; its times are not used.</param>
    /// <param name="measurements">The data, in any order.</param>
    /// <param name="bounds">
    /// The parameters to fit, with their bounds; the others keep the problem's values. By default γ and β, from 0.05
    /// to 1, or further if the guess lies above; β alone where there is no γ.
    /// </param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static FitResult Fit(
        Problem problem,
        IReadOnlyList<Measurement> measurements,
        ParameterRange? bounds = null,
        SolverOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        bounds ??= SearchSpace.WideBounds(
            SharedOrders.Filled(problem), gamma: HasGamma(problem), beta: true, scale: false, decay: false);
        return Run(ProblemFamily.Of(problem), measurements, bounds, options ?? new SolverOptions(), cancellation);
    }

    /// <summary>
    /// Fits constants, such as a region's diffusivity, with any of the orders. Each of their values takes a solve,
    /// unless the problems are made from one by <c>with</c> and differ only in the scale, the decay and the derivative.
    /// </summary>
    /// <param name="problem">Gives the problem for values of the constants, always on the same mesh object.</param>
    /// <param name="measurements">The data, in any order.</param>
    /// <param name="bounds">The other parameters to fit, with their bounds; by default none.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static FitResult FitConstants(
        Func<IReadOnlyDictionary<string, double>, Problem> problem,
        IReadOnlyList<FreeConstant> constants,
        IReadOnlyList<Measurement> measurements,
        ParameterRange? bounds = null,
        SolverOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(constants);
        return Run(ProblemFamily.Of(problem, constants), measurements, bounds ?? new(), options ?? new(), cancellation);
    }

    internal static bool HasGamma(Problem problem) => !problem.Steady && problem.Derivative.Count == 0;

    internal static FitResult Run(
        ProblemFamily family,
        IReadOnlyList<Measurement> measurements,
        ParameterRange bounds,
        SolverOptions options,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(measurements);
        try
        {
            return Search(family, measurements, bounds, options, cancellation);
        }
        catch (NotSeparableException)
        {
            // The coefficients separated only for the first guess.
            return Search(family, measurements, bounds, options with { Diagonalize = false }, cancellation);
        }
    }

    private static FitResult Search(
        ProblemFamily family,
        IReadOnlyList<Measurement> measurements,
        ParameterRange bounds,
        SolverOptions options,
        CancellationToken cancellation)
    {
        Problem problem = family.At(family.Guesses).Problem;
        Check(problem, Domain.Of(problem, options, cancellation), measurements);
        double[] times = problem.Steady ? [] : TimeGrid.SortedDistinct([.. measurements.Select(each => each.Time)]);
        ILookup<(Point, Measure?, string?), Probe> named = Probe.Columns(problem.Probes, problem.Species.Keys)
            .ToLookup(probe => (probe.Point, probe.Measure, probe.Species));
        Probe[] probes = [.. measurements.DistinctBy(each => each.Place).Select(each =>
            named[each.Place].FirstOrDefault()
                ?? each.Probe with { Species = each.Species ?? problem.Species.Keys.FirstOrDefault() })];
        bool hasWaves = (bounds.Gamma is { } range ? range.Max > 1 : problem.HasWaves)
            || problem.Species.Values.Any(own => own.Gamma > 1 || own.Derivative?.Any(term => term.Gamma > 1) == true);
        var space = new SearchSpace(family.For(times, probes, hasWaves), bounds);

        // A space for all orders within the bounds would be far larger, and only the estimates need the accuracy.
        Orders? Focus(double[] point) => options.Accuracy is null ? null : Orders.Of(space.At(point).Problem);
        using Model full = family.NewModel(problem);
        var request = new Request(problem, options, cancellation);
        ReducedModel Build(double[] point)
        {
            Request own = request with { Problem = space.WithConstants(point) };
            return ReducedModel.Build(full, own, bounds, Focus(point), space.OrdersOfConstants());
        }

        (double[] at, ReducedModel model) = (space.Guess, Build(space.Guess));
        SolverStatistics? earlier = null;
        for (int spaces = 1; ; spaces++)
        {
            IDiscreteSpace? fixedSpace = space.NeedsSolves ? SpaceOf(model, space) : null;
            Func<Problem, Solution>? solves = fixedSpace is null ? null : own =>
            {
                IDiscreteModel solved = full.Dispatch(
                    request.Repeated(own).SmoothIn(fixedSpace, options.Tolerance, model.Statistics.IsStepped));
                earlier = (solved.Statistics with { Runs = solved.Statistics.Solves > 0 ? 1 : 0 }).After(earlier);
                return solved.Evaluate(Orders.Of(own));
            };

            // One rank alone may find a coefficient wrong, and the others would wait for it.
            var misfit = new Misfit(model, times, measurements, space, cancellation, solves)
            {
                AllowsInvalid = options.World.Size == 1,
            };
            bool repeats = model.Statistics.Runs > 0 || solves is not null;
            if (repeats)
            {
                MultiStart.ShowSolves(model, misfit, options);
            }

            LocalMinimum[] minima = spaces > 1 && solves is not null
                ? [new LocalMinimum(misfit, space.Guess)]
                : MultiStart.Search(misfit, repeats ? options with { Progress = null } : options);
            double[] best = MultiStart.Best(minima).Point;
            ReducedModel last = solves is null ? model : Build(best);
            FitResult result = FitSummary.Of(last, misfit, minima);
            earlier = solves is null ? earlier : model.Statistics.After(earlier);
            result.Statistics = last.Statistics.After(earlier);
            if (spaces == MostSpaces
                || !NeedsAnotherModel(result, model, Focus(at), options.Accuracy, last != model, isFirst: spaces == 1))
            {
                result.Measurements = measurements is IImmutableMeasurements ? measurements : [.. measurements];
                return result;
            }

            options.Progress?.Report(new SolverProgress("Choosing the space again, for the fitted orders", 0));
            (at, space.Guess) = (best, family.Constants.Count > 0 ? best : space.Guess);
            (model, earlier) = solves is null ? (Build(best), result.Statistics) : (last, earlier);
        }
    }

    private static IDiscreteSpace SpaceOf(ReducedModel model, SearchSpace space)
    {
        var orders = Orders.Of(space.At(space.Guess).Problem);
        return model.Around(orders).Evaluate(orders.Gamma, orders.Beta).Functions!;
    }

    private static bool NeedsAnotherModel(
        FitResult result, ReducedModel model, Orders? focus, double? accuracy, bool isRebuilt, bool isFirst)
    {
        (SolverStatistics fitted, SolverStatistics needed) = (model.Statistics, result.Solution.Statistics);
        if (fitted.IsStepped || isRebuilt)
        {
            // The solution for the estimates has chosen a space of its own.
            return focus is not null && (needed.Unknowns > fitted.Unknowns || needed.Degree > fitted.Degree);
        }

        // The projection was checked for each constant on its own, and may not serve them together.
        if (focus is null)
        {
            return isFirst && result.Constants.Count > 0 && !result.Solution.Converged;
        }

        // An accuracy that is out of reach at the guess gets one more try, at the estimates.
        bool Misses(Solution solution) => solution.WorstTotalError > accuracy
            || solution.CodedWarnings.Any(ProbeComparison.IsMiss);
        return Misses(result.Solution) && (isFirst || !Misses(model.Around(focus).Evaluate(focus.Gamma, focus.Beta)));
    }

    private static void Check(Problem problem, Mesh? domain, IReadOnlyList<Measurement> measurements)
    {
        const string Key = nameof(measurements);
        Mesh mesh = domain ?? throw new InvalidInputException(Key, "need a mesh; matrices have no coordinates");
        Validation.Require(measurements.Count > 0, Key, $"give at least one");
        foreach ((int i, (_, double time, double value)) in measurements.Index())
        {
            Validation.Require(double.IsFinite(value), Key, $"the value at index {i} is {value}; leave it out");
            Validation.Require(
                problem.Steady || (time >= 0 && double.IsFinite(time)),
                Key,
                $"the time at index {i} must be finite and not negative, but is {time}");
        }

        Validation.Require(
            measurements.All(each => each.StandardDeviation is null or (>= 0 and < double.PositiveInfinity)),
            Key,
            $"a standard deviation must be finite and not negative");
        foreach (Measurement each in measurements.DistinctBy(each => each.Place))
        {
            each.Probe.OfKnown(problem.Species.Keys, Key).Measure?.Check(mesh, Key);
            Validation.Require(
                each.Measure is not null || mesh.Locate(each.Point) is not null,
                Key,
                $"the point {each.Point} lies outside the mesh");
        }
    }
}
