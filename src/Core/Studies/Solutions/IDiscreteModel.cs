using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A problem that has been solved in one function space, for one set of orders or for a range.</summary>
internal interface IDiscreteModel
{
    SolverStatistics Statistics { get; }

    /// <summary>Null unless it was stepped in time, and its path was asked for.</summary>
    SolutionPath? Path => null;

    /// <param name="orders">Orders that the model serves.</param>
    /// <param name="times">Rising times that it serves; by default the problem's.</param>
    Solution Evaluate(Orders orders, double[]? times = null);

    /// <summary>Each probe's values at the problem's times; NaN at those that the solution does not reach.</summary>
    double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) => Evaluate(orders).Record(probes);
}
