using FracNative.Formats;
using FracNative.Problems;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Serves a range of orders by asking a model for each. No one subspace holds for all where the formulas name an order
/// that varies, or where there are reactions. With reactions, each evaluation chooses its own space.
/// </summary>
internal sealed class OnDemandModel : IDiscreteModel
{
    private readonly Model model;
    private readonly Request request;
    private readonly Action<SolverStatistics> count;
    private readonly (Orders Orders, Solution Solution) first;

    /// <summary>Solves at the request's own orders at once, so that bad input shows when the model is built.</summary>
    /// <param name="count">Told what each solve has cost.</param>
    public OnDemandModel(Model model, Request request, Action<SolverStatistics> count)
    {
        (this.model, this.count, this.request) = (model, count, request.Repeated(request.Problem));
        SolverOptions shown = this.request.Options with { Progress = request.Options.Progress };
        first = (Orders.Of(request.Problem), Solve(this.request with { Options = shown }));
        this.request = this.request with { Space = first.Solution.Functions };
    }

    /// <summary>The statistics of the first solve.</summary>
    public SolverStatistics Statistics => first.Solution.Statistics;

    public Solution Evaluate(Orders orders, double[]? times = null) => times is null && orders == first.Orders
        ? first.Solution
        : Solve(request.Repeated(orders.PutInto(request.Problem) with { Times = times ?? request.Problem.Times }));

    /// <summary>Solves in the space of the first solve, so that the values are smooth in the orders.</summary>
    public double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) =>
        Solve(request.Repeated(orders.PutInto(request.Problem))
                .SmoothIn(request.Space, Statistics.Tolerance, Statistics.IsStepped))
            .Record(probes, Math.Max(1, request.Problem.Times.Distinct().Count()));

    private Solution Solve(Request own)
    {
        var orders = Orders.Of(own.Problem);
        try
        {
            bool choosesSpace = Reactions.ArePresent(own.Problem) && !own.KeepsSpace;
            Solution solution = (choosesSpace ? model.Build(own) : model.Dispatch(own)).Evaluate(orders);
            count(solution.Statistics);
            return solution;
        }
        catch (InvalidInputException failure)
        {
            string gamma = !own.Problem.Steady && orders.Sum is null ? Invariant($"gamma = {orders.Gamma:G6}, ") : "";
            throw new InvalidInputException(
                failure.Key, Invariant($"at {gamma}beta = {orders.Beta:G6}: {failure.Reason}"), failure);
        }
    }
}
