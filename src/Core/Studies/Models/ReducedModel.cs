using FracNative.Formats;
using FracNative.Problems;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>
/// A problem's solutions over a range of γ, β, K, decay and t, for about the price of one solve. Evaluating it takes no
/// sparse solve, and several threads may do so at once. With reactions, data that moves far, or a formula that names
/// an order that varies, each evaluation is a solve. In a system, the parameters are those of each species that has
/// none of its own.
/// </summary>
public sealed class ReducedModel
{
    private readonly IDiscreteModel model;
    private readonly Tally tally;
    private readonly ParameterBox box;
    private readonly (Probe[] Probes, double LastTime) output;

    // The scale and the decay, where an evaluation names none.
    private readonly Orders usual;

    private ReducedModel(IDiscreteModel model, Tally tally, ParameterBox box, Orders usual, (Probe[], double) output) =>
        (this.model, this.tally, this.box, this.usual, this.output) = (model, tally, box, usual, output);

    /// <summary>What building the model cost and, where each evaluation is a solve, all those so far.</summary>
    public SolverStatistics Statistics => tally.Sum is { } sum ? model.Statistics.Idle.After(sum) : model.Statistics;

    /// <summary>The relative error of <see cref="Probe"/> that is not smooth in the parameters, if any.</summary>
    internal double ProbeNoise =>
        model.Statistics.IsStepped ? Request.SmoothTolerance(model.Statistics.Tolerance, stepped: true) : 0;

    /// <summary>Builds the model by the Krylov method.</summary>
    /// <param name="problem">The problem. The model serves its times and all between them.</param>
    /// <param name="range">The parameters over which the tolerance is to hold.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static ReducedModel Build(
        Problem problem,
        ParameterRange range,
        SolverOptions? options = null,
        CancellationToken cancellation = default) =>
        Build(new Model(problem) { Keeps = false }, new(problem, options ?? new(), cancellation), range, null, []);

    /// <summary>The solution for parameters in the model's range, with an error estimate of its own.</summary>
    /// <param name="timeOrder">γ; ignored for a steady problem and for a sum of derivatives.</param>
    /// <param name="spaceOrder">β.</param>
    /// <param name="scale">K; by default the problem's own.</param>
    /// <param name="times">Times up to the problem's last; by default the problem's own.</param>
    /// <exception cref="InvalidInputException">A parameter or time lies outside the model's range.</exception>
    public Solution Evaluate(
        double timeOrder, double spaceOrder, double? scale = null, IReadOnlyList<double>? times = null) =>
        model.Evaluate(Checked(timeOrder, spaceOrder, scale), times is null ? null : Checked(times))
            .WithProbes(output.Probes);

    /// <summary>The same model for another decay in its range. It shares all that was computed.</summary>
    /// <exception cref="InvalidInputException">It lies outside the model's range.</exception>
    public ReducedModel WithDecay(double decay)
    {
        box.RequireInside(box.Low with { Decay = decay });
        return new(model, tally, box, usual with { Decay = decay }, output);
    }

    internal Solution Evaluate(Orders orders) => model.Evaluate(orders);

    /// <summary>The same model with these orders as the problem's own.</summary>
    internal ReducedModel Around(Orders orders) => new(model, tally, box.Around(orders), orders, output);

    /// <param name="model">Does the solves, with whatever it has kept.</param>
    /// <param name="focus">With an accuracy, the only orders for which the space is chosen.</param>
    /// <param name="others">More orders, with γ and β in the range, for which the tolerance is to hold.</param>
    internal static ReducedModel Build(
        Model model, Request request, ParameterRange range, Orders? focus, IReadOnlyList<Orders> others)
    {
        ArgumentNullException.ThrowIfNull(range);
        (Problem problem, SolverOptions options, _) = request;
        bool reacts = Reactions.ArePresent(problem);
        SharedOrders.Check(problem, range);
        problem = SharedOrders.Filled(problem) with { MayIgnoreRate = problem.MayIgnoreRate || range.Gamma?.Max > 1 };
        Validation.Require(
            options.Method == Method.Krylov || reacts,
            "solver.method",
            $"sinc does not apply: its nodes depend on beta, so it has no reduced model. Use krylov");
        ParameterBox box = ParameterBox.Of(problem, range) with { Others = others };
        Orders usual = Orders.Of(problem) with { Decay = box.Nearest(Orders.Of(problem)).Decay };
        (bool gammaVaries, bool betaVaries) = (box.Low.Gamma < box.High.Gamma, box.Low.Beta < box.High.Beta);
        Orders first = focus ?? box.Nearest(Orders.Of(problem));
        RequireFixed(problem.KeyFromGamma, "gamma", gammaVaries || !first.Gamma.Equals(problem.Gamma));
        RequireFixed(problem.KeyFromBeta, "beta", betaVaries || first.Beta != problem.Beta);
        Probe[] probes = FracNative.Probe.Columns(problem.Probes, problem.Species.Keys);
        request = request with { Problem = first.PutInto(FracNative.Probe.Listed(probes, problem)), Box = box };

        // What is wrong at all orders is refused without naming any.
        Model.Check(request.Problem, options);
        (bool usesGamma, bool usesBeta) = OrderBinding.Used(problem);
        var tally = new Tally();
        IDiscreteModel OnDemand(Request own) => new OnDemandModel(model, own, tally.Add);
        IDiscreteModel Linear(bool repeats) =>
            model.Build(request, focus is null ? [.. box.Corners(), .. others] : [focus], repeats ? OnDemand : null);
        IDiscreteModel built;
        try
        {
            built = reacts ? OnDemand(request) : Linear((usesGamma && gammaVaries) || (usesBeta && betaVaries));
        }
        catch (MovingDataException)
        {
            built = Linear(repeats: true);
        }

        return new ReducedModel(built, tally, box, usual, (probes, problem.Times.DefaultIfEmpty().Max()));
    }

    /// <summary>Each probe's values at the problem's times, without the cost of an error estimate.</summary>
    internal double[][] Probe(Orders orders, IReadOnlyList<Probe> probes) => model.Probe(orders, probes);

    /// <summary>Says how long a job will take, if each of its evaluations is a solve.</summary>
    /// <param name="job">What the job is, and how many solves it takes.</param>
    internal void AnnounceCost(SolverOptions options, string job, int solves)
    {
        if (tally.Sum is { } cost)
        {
            double each = (cost.AssembleSeconds + cost.SolveSeconds) / cost.Runs;

            // An estimated linear model solves in two spaces.
            double all = each * solves * (options.MeasuresTotalError && !cost.IsStepped ? 2 : 1);
            string total = all < 120 ? $"{NumberText.Rounded(all, 2)} s"
                : all < 7200 ? $"{Math.Round(all / 60)} min"
                : $"{Math.Round(all / 3600)} h";
            string why = cost.IsStepped
                ? "Steps in time have no reduced model"
                : "A formula names an order that varies";
            options.Progress?.Report(new SolverProgress(
                $"{why}, so {job}. At {NumberText.Rounded(each, 2)} s for one, expect about {total}", null)
            {
                IsRemark = true,
            });
        }
    }

    private static void RequireFixed(string? key, string order, bool varies) => Validation.Require(
        key is null || !varies, key ?? order, $"is computed from {order}, which a sweep or fit changes; give a number");

    private Orders Checked(double timeOrder, double spaceOrder, double? scale)
    {
        Orders orders = usual with { Beta = spaceOrder, Scale = scale ?? usual.Scale };
        orders = orders.Sum is null ? orders with { Gamma = timeOrder } : orders;
        box.RequireInside(orders);
        return orders;
    }

    private double[] Checked(IReadOnlyList<double> times)
    {
        Validation.Require(!box.Steady, "times", $"a steady problem has none");
        Validation.CheckTimes(times);
        double[] sorted = TimeGrid.SortedDistinct([.. times]);
        Validation.Require(
            sorted[^1] <= output.LastTime, "times", $"{sorted[^1]} lies past the model's last time, {output.LastTime}");
        return sorted;
    }

    /// <summary>The cost of the solves that evaluations have made.</summary>
    private sealed class Tally
    {
        private readonly Lock gate = new();

        public SolverStatistics? Sum { get; private set; }

        public void Add(SolverStatistics solve)
        {
            lock (gate)
            {
                Sum = (solve with { Runs = 1 }).After(Sum);
            }
        }
    }
}
