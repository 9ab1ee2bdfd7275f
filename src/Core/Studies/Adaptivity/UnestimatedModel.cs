using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A model whose total error could not be estimated, and the warning that says why.</summary>
internal sealed class UnestimatedModel(IDiscreteModel model, Warning warning) : IDiscreteModel
{
    public SolverStatistics Statistics => model.Statistics;

    public Solution Evaluate(Orders orders, double[]? times = null)
    {
        Solution solution = model.Evaluate(orders, times);
        return solution.With(null, converged: false, [.. solution.CodedWarnings, warning], solution.Statistics);
    }

    public double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) => model.Probe(orders, probes);
}
