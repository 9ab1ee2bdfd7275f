using FracNative.Fitting;
using FracNative.Foundation;
using FracNative.Methods.Duhamel;
using FracNative.Numerics;
using FracNative.Problems;
using FracNative.Solving;

namespace FracNative;

/// <summary>Finds γ, β and K from measurements.</summary>
public static class Fitter
{
    private const string Stage = "Fitting";
    private const int StartsFromGrid = 4;
    private const int MostSpaces = 4;

    // Roughly the solves of one local minimum, for each free parameter.
    private const int SolvesPerStart = 15;

    /// <summary>
    /// Minimises Σ (yᵢ − u(xᵢ, tᵢ; γ, β, K))² within bounds, from several starts, on a <see cref="ReducedModel"/>.
    /// With <see cref="SolverOptions.Accuracy"/>, the function space is chosen for the guess. If it misses the accuracy
    /// at the estimates, it is chosen for those and the fit is repeated.
    /// </summary>
    /// <param name="problem">The problem. Its orders and scale are the first guess; its times are not used.</param>
    /// <param name="measurements">The data, in any order.</param>
    /// <param name="bounds">
    /// The parameters to fit, with their bounds; the others keep the problem's values. By default γ and β, from 0.05
    /// to 1, or for a steady problem β alone.
    /// </param>
    /// <param name="options">The tolerance, the back end, progress and so on.</param>
    /// <param name="cancellation">Ends the fit with <see cref="OperationCanceledException"/>.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static FitResult Fit(
        Problem problem,
        IReadOnlyList<Measurement> measurements,
        ParameterRange? bounds = null,
        SolverOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(measurements);
        options ??= new SolverOptions();
        problem = SharedOrders.Filled(problem);
        bounds ??= SearchSpace.WideBounds(problem, gamma: !problem.Steady, beta: true, scale: false);
        var space = new SearchSpace(problem, bounds);
        Check(problem, Domain.Of(problem, options, cancellation), measurements);
        double[] times = problem.Steady ? [] : TimeGrid.SortedDistinct([.. measurements.Select(each => each.Time)]);
        IEnumerable<Probe> probes = measurements.DistinctBy(each => each.Measure).Select(each => each.Probe);
        problem = Probe.Listed(probes, problem with { Times = times });

        // A space for all orders within the bounds would be far larger, and only the estimates need the accuracy.
        Orders? focus = options.Accuracy is null ? null : space.OrdersAt(space.Guess);
        SolverStatistics? earlier = null;
        for (int spaces = 1; ; spaces++)
        {
            var model = ReducedModel.Build(problem, bounds, options, focus, cancellation);
            var misfit = new Misfit(model, times, measurements, space, cancellation);
            bool repeats = model.Statistics.Runs > 0;
            if (repeats)
            {
                ShowSolves(model, misfit, options);
            }

            LocalMinimum[] minima = Search(misfit, repeats ? options with { Progress = null } : options);
            FitResult result = Summarise(model, misfit, minima);
            result.Statistics = earlier = model.Statistics.After(earlier);
            if (spaces == MostSpaces || !NeedsAnotherSpace(result, focus, options.Accuracy, isFirst: spaces == 1))
            {
                result.Measurements = measurements is IImmutableMeasurements ? measurements : [.. measurements];
                return result;
            }

            focus = Orders.Of(problem) with
            {
                Gamma = result.Gamma.Value,
                Beta = result.Beta.Value,
                Scale = result.Scale.Value,
            };
            options.Progress?.Report(new SolverProgress("Choosing the space again, for the fitted orders", 0));
        }
    }

    /// <summary>The best of the local minima, with its errors and warnings.</summary>
    internal static FitResult Summarise(ReducedModel model, Misfit misfit, LocalMinimum[] minima)
    {
        // Among equally good answers the earliest wins, which is the one from the user's guess.
        double least = minima.Min(each => each.SumOfSquares);
        if (!Array.Exists(minima, each => each.IsReached))
        {
            throw new SolverException("the solution blows up before the last measurement, at the guess and at all "
                + "other parameters that were tried; start from a guess at which it does not, or narrow the bounds");
        }

        LocalMinimum best = Array.Find(
                minima, each => each.IsReached && each.SumOfSquares <= least * (1 + 1e-9) + 1e-26 + each.Blur)
            ?? throw new SolverException("the model is not finite at the measurements; rescale the problem's data");

        SearchSpace space = misfit.Space;
        Orders orders = space.OrdersAt(best.Point);
        Solution solution = model.Evaluate(orders.Gamma, orders.Beta, orders.Scale);
        double[] residuals = misfit.Residuals(best.Point);
        var uncertainty = new Uncertainty(misfit, best.Point, residuals);
        double[] values = [orders.Gamma, orders.Beta, orders.Scale];
        Estimate[] estimates = Array.ConvertAll(values, value => new Estimate { Value = value });
        var correlations = new double?[values.Length, values.Length];
        foreach ((int j, FreeParameter each) in space.Free.Index())
        {
            estimates[each.Index] = new Estimate
            {
                Value = values[each.Index],
                StandardError = uncertainty.StandardError(j) * (each.IsScale ? orders.Scale : 1),
                IsFitted = true,
                IsOnBound = each.IsOnBound(best.Point[j]),
            };
            foreach ((int k, FreeParameter other) in space.Free.Index())
            {
                correlations[each.Index, other.Index] = uncertainty.Correlation(j, k);
            }
        }

        // Confounded parameters have no isolated minimum to converge to, and get a warning of their own.
        bool converged = best.Converged || uncertainty.IsConfounded.Contains(true);
        return new FitResult(estimates, correlations, model, solution)
        {
            Residuals = Array.AsReadOnly(Array.ConvertAll(residuals, residual => residual * misfit.Unit)),
            Rms = Vectors.Norm(residuals) / Math.Sqrt(residuals.Length) * misfit.Unit,
            Converged = solution.Converged && converged,
            Warnings =
            [
                .. solution.Warnings,
                .. converged ? [] : (string[])["The optimiser did not converge. Start again from these estimates."],
                .. Identifiability.OfData(misfit, uncertainty, residuals),
                .. Identifiability.OfEstimates(space, uncertainty, best.Point),
                .. Identifiability.OfOtherMinima(
                    space, uncertainty, best, Array.FindAll(minima, each => each.IsReached)),
            ],
        };
    }

    /// <summary>Minimises from the guess, and from the best points of a coarse grid.</summary>
    internal static LocalMinimum[] Search(Misfit misfit, SolverOptions options)
    {
        options.Progress?.Report(new SolverProgress(Stage, 0));
        var workers = new Workers(options.World.Size > 1 || misfit.Noise > 0 ? 1 : options.Threads);
        List<double[][]> grid = misfit.Space.Grid();
        var candidates = new (double[] Point, double Norm)[grid.Count];
        workers.For(grid.Count, i => candidates[i] =
            grid[i].Select(point => (point, Norm: Vectors.Norm(misfit.Residuals(point)))).MinBy(each => each.Norm));

        double[][] starts =
            [misfit.Space.Guess,
                .. candidates.OrderBy(each => each.Norm).Take(GridStarts(misfit)).Select(each => each.Point)];
        var minima = new LocalMinimum[starts.Length];
        int done = 0;
        workers.For(starts.Length, i =>
        {
            minima[i] = new LocalMinimum(misfit, starts[i]);
            options.Progress?.Report(
                new SolverProgress(Stage, (double)Interlocked.Increment(ref done) / starts.Length));
        });
        return minima;
    }

    // Where each evaluation is a solve, their number measures the progress better than the starts do.
    private static void ShowSolves(ReducedModel model, Misfit misfit, SolverOptions options)
    {
        SearchSpace space = misfit.Space;
        int done = 0, solves =
            space.Grid().Sum(group => group.Length) + (1 + GridStarts(misfit)) * SolvesPerStart * space.Free.Count;
        model.AnnounceCost(options, $"the fit solves the problem some {solves} times", solves);
        misfit.Evaluating = () => options.Progress?.Report(
            new SolverProgress(Stage, Math.Min(0.99, (double)Interlocked.Increment(ref done) / solves)));
    }

    // Steps in time make each start dear.
    private static int GridStarts(Misfit misfit) => misfit.Noise > 0 ? 1 : StartsFromGrid;

    private static bool NeedsAnotherSpace(FitResult result, Orders? focus, double? accuracy, bool isFirst)
    {
        (SolverStatistics fitted, SolverStatistics needed) = (result.Model.Statistics, result.Solution.Statistics);
        if (focus is null || fitted.IsStepped)
        {
            // With reactions, the solution for the estimates has chosen a space of its own.
            return focus is not null && (needed.Unknowns > fitted.Unknowns || needed.Degree > fitted.Degree);
        }

        // An accuracy that is out of reach at the guess may be within reach at the estimates, but not so after that.
        return result.Solution.WorstTotalError > accuracy
            && (isFirst || result.Model.Evaluate(focus.Gamma, focus.Beta, focus.Scale).WorstTotalError <= accuracy);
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
