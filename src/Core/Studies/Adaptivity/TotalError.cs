using FracNative.Discretisation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Solves with the total error in view: estimates it in the problem's own space, or reaches an accuracy.
/// </summary>
/// <param name="finished">Told of the best result so far: after each round, and before an estimate.</param>
internal sealed class TotalError(RoundSolver solver, Action<IDiscreteModel>? finished)
{
    // In a solid, the sparse form would spend minutes and not get below this.
    private const double BeyondSparseSolids = 1e-5;

    private readonly Problem problem = solver.Problem;
    private readonly SolverOptions options = solver.Options;

    /// <summary>Compares the problem's own space with a richer one.</summary>
    public IDiscreteModel Estimate()
    {
        IDiscreteModel model = solver.Solve(null, options.Tolerance, "");
        finished?.Invoke(model);
        double delay = solver.DelayOf(model);
        try
        {
            StartMesh start = StartMesh.Nested(problem, solver.Cases, delay, solver.Workers.Cancellation);
            var strategy =
                new RefinementStrategy(start.Macro, start.Macro.Widths(solver.Cases, delay), problem.Degree, null);
            FunctionSpace rich = strategy.Spaces(options.MeshRanks).Reference;
            RoundCost.Announce(problem, options, null, rich);
            IDiscreteModel reference =
                solver.Solve(rich, options.Tolerance / 10, "Estimating the total error: ", model);
            var comparison = new MeshComparison(
                model.Evaluate(solver.Cases[0]).Space!, rich, ProbeComparison.PointsOf(problem), start.Macro.Parents);
            return solver.Compare(model, reference, comparison) with
            {
                Safety = strategy.Trace(comparison.Field),
                Start = start.Error,
                Statistics = solver.Cost(model),
            };
        }
        catch (Exception failure) when (failure is SolverException or OutOfMemoryException)
        {
            return new UnestimatedModel(
                model, new Warning("not_estimated", $"The total error could not be estimated. {failure.Message}"));
        }
    }

    /// <summary>
    /// The diagonal form goes first. If it misses, the sparse form tries too, and the better is kept.
    /// </summary>
    /// <param name="onBox">Makes the spaces of the diagonal form, if it may apply.</param>
    public EstimatedModel Reach(Func<RoundSolver, ISpaceSequence>? onBox)
    {
        EstimatedModel OnMesh(Action<EstimatedModel>? told) =>
            new AccuracyLoop(solver, () => new MeshSequence(solver), told).Run("sparse");
        if (OnBox(onBox) is not { } first)
        {
            return OnMesh(finished);
        }

        // What limits the solves, such as a source of too many terms, limits those of either form.
        if (first.WorstError <= Math.Max(options.Accuracy!.Value, problem.Mesh!.Dimension == 3 ? BeyondSparseSolids : 0)
            || (first.WorstAlgebraicError > 0.5 * first.WorstError && !first.Statistics.IsStepped))
        {
            return first;
        }

        // With reactions, the later estimate may contradict the earlier one.
        bool IsBetter(EstimatedModel other) =>
            solver.HasReactions || other.WorstError + other.Start.Total < first.WorstError;
        solver.Remark("The diagonal form gets no further, so the sparse form starts");
        try
        {
            EstimatedModel second = OnMesh(model => finished?.Invoke(IsBetter(model) ? model : first));
            return IsBetter(second) ? second : first with { Statistics = solver.Cost(first.Model) };
        }
        catch (Exception failure) when (failure is SolverException or OutOfMemoryException)
        {
            return first;
        }
    }

    // Null where the diagonal form does not apply. Bad input is left to the sparse form to report.
    private EstimatedModel? OnBox(Func<RoundSolver, ISpaceSequence>? onBox)
    {
        try
        {
            return onBox is null ? null : new AccuracyLoop(solver, () => onBox(solver), finished).Run("diagonal");
        }
        catch (Exception failure) when (failure is NotSeparableException or SolverException or OutOfMemoryException
            or InvalidInputException { Key: not Checkpoint.Key })
        {
            return null;
        }
    }
}
