using FracNative.Adaptivity;
using FracNative.FiniteElements;
using FracNative.Formats;
using FracNative.Methods.Duhamel;
using FracNative.Problems;
using FracNative.Solutions;
using FracNative.Solving;

namespace FracNative;

/// <summary>
/// A problem's solutions over a range of γ, β, K and t, for about the price of one solve. Evaluating it takes no sparse
/// solve, and several threads may do so at once. With reactions, or if a formula names an order that varies, each
/// evaluation is a solve. In a system, the parameters are those of each species that has none of its own.
/// </summary>
public sealed class ReducedModel
{
    private readonly ParameterBox box;
    private readonly double lastTime;
    private readonly IDiscreteModel model;
    private readonly Lock tally = new();
    private SolverStatistics? repeated;

    private ReducedModel(ParameterBox box, double lastTime, Func<Action<SolverStatistics>, IDiscreteModel> build)
    {
        this.box = box;
        this.lastTime = lastTime;
        model = build(Count);
    }

    /// <summary>What building the model cost and, where each evaluation is a solve, all those so far.</summary>
    public SolverStatistics Statistics => repeated is null ? model.Statistics : model.Statistics.Idle.After(repeated);

    /// <summary>The relative error of <see cref="Probe"/> that is not smooth in the parameters, if any.</summary>
    internal double ProbeNoise => model.Statistics.IsStepped ? RepeatedSolves.ProbeTolerance(model.Statistics) : 0;

    /// <summary>Builds the model by the Krylov method.</summary>
    /// <param name="problem">The problem. The model serves its times and all between them.</param>
    /// <param name="range">The parameters over which the tolerance is to hold.</param>
    /// <param name="options">The tolerance, the back end and so on.</param>
    /// <param name="cancellation">Ends the build with <see cref="OperationCanceledException"/>.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static ReducedModel Build(
        Problem problem,
        ParameterRange range,
        SolverOptions? options = null,
        CancellationToken cancellation = default) =>
        Build(problem, range, options ?? new SolverOptions(), focus: null, cancellation);

    /// <summary>The solution for parameters in the model's range, with an error estimate of its own.</summary>
    /// <param name="timeOrder">γ.</param>
    /// <param name="spaceOrder">β.</param>
    /// <param name="scale">K; by default the problem's own.</param>
    /// <param name="times">Times up to the problem's last; by default the problem's own.</param>
    /// <exception cref="InvalidInputException">A parameter or time lies outside the model's range.</exception>
    public Solution Evaluate(
        double timeOrder, double spaceOrder, double? scale = null, IReadOnlyList<double>? times = null) =>
        model.Evaluate(Checked(timeOrder, spaceOrder, scale), times is null ? null : Checked(times));

    /// <summary>The same, but with an accuracy the space is chosen for one set of orders, if those are given.</summary>
    internal static ReducedModel Build(
        Problem problem, ParameterRange range, SolverOptions options, Orders? focus, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(range);
        bool reacts = Reactions.ArePresent(problem);
        SharedOrders.Check(problem, range);
        problem = SharedOrders.Filled(problem);
        Validation.Require(
            options.Method == Method.Krylov || reacts,
            "solver.method",
            $"sinc does not apply: its nodes depend on beta, so it has no reduced model. Use krylov");
        var box = ParameterBox.Of(problem, range);
        double lastTime = AssembledProblem.Check(problem, options)[^1];
        (bool gammaVaries, bool betaVaries) = (box.Low.Gamma < box.High.Gamma, box.Low.Beta < box.High.Beta);
        Orders first = focus ?? box.Nearest(Orders.Of(problem));
        RequireFixed(problem.KeyFromGamma, "gamma", gammaVaries || !first.Gamma.Equals(problem.Gamma));
        RequireFixed(problem.KeyFromBeta, "beta", betaVaries || first.Beta != problem.Beta);
        if (reacts)
        {
            // What is wrong at all orders is refused without naming any.
            Reactions.Split(first.PutInto(problem), options);
            return new(box, lastTime, count => new RepeatedSolves(problem, null, options, first, count, cancellation));
        }

        (bool usesGamma, bool usesBeta) = OrderBinding.Used(problem);
        Problem bound = OrderBinding.Bind(problem with { Gamma = first.Gamma, Beta = first.Beta });
        return new(box, lastTime, count => AccuracyLoop.Run(
            bound, options, focus is null ? box.Corners() : [focus], (at, own) => In(at, own, count), cancellation));

        IDiscreteModel In(FunctionSpace? space, SolverOptions own, Action<SolverStatistics> count)
        {
            if ((usesGamma && gammaVaries) || (usesBeta && betaVaries))
            {
                return new RepeatedSolves(problem, space, own, first, count, cancellation);
            }

            using var assembled = new AssembledProblem(bound, space, own, cancellation);
            return new KrylovModel(box, assembled);
        }
    }

    /// <summary>Each probe's values at the problem's times, without the cost of an error estimate.</summary>
    internal double[][] Probe(double gamma, double beta, double scale, IReadOnlyList<Probe> probes) =>
        model.Probe(Checked(gamma, beta, scale), probes);

    /// <summary>Says how long a job will take, if each of its evaluations is a solve.</summary>
    /// <param name="options">Whose progress is told.</param>
    /// <param name="job">What the job is, and how many solves it takes.</param>
    /// <param name="solves">That number.</param>
    internal void AnnounceCost(SolverOptions options, string job, int solves)
    {
        if (repeated is { } cost)
        {
            double each = (cost.AssembleSeconds + cost.SolveSeconds) / cost.Runs;

            // An estimated linear model solves in two spaces.
            double all = each * solves * (options.MeasuresTotalError && !cost.IsStepped ? 2 : 1);
            string total = all < 120 ? $"{NumberText.Rounded(all, 2)} s"
                : all < 7200 ? $"{Math.Round(all / 60)} min"
                : $"{Math.Round(all / 3600)} h";
            string why = cost.IsStepped ? "Reactions have no reduced model" : "A formula names an order that varies";
            options.Progress?.Report(new SolverProgress(
                $"{why}, so {job}. At {NumberText.Rounded(each, 2)} s for one, expect about {total}", null)
            {
                IsRemark = true,
            });
        }
    }

    private static void RequireFixed(string? key, string order, bool varies) => Validation.Require(
        key is null || !varies, key ?? order, $"is computed from {order}, which a sweep or fit changes; give a number");

    private void Count(SolverStatistics solve)
    {
        lock (tally)
        {
            repeated = (solve with { Runs = 1 }).After(repeated);
        }
    }

    private Orders Checked(double timeOrder, double spaceOrder, double? scale)
    {
        Orders orders = box.Low with { Gamma = timeOrder, Beta = spaceOrder, Scale = scale ?? box.DefaultScale };
        box.RequireInside(orders);
        return orders;
    }

    private double[] Checked(IReadOnlyList<double> times)
    {
        Validation.Require(!box.Steady, "times", $"a steady problem has none");
        Validation.CheckTimes(times);
        double[] sorted = TimeGrid.SortedDistinct([.. times]);
        Validation.Require(
            sorted[^1] <= lastTime, "times", $"{sorted[^1]} lies past the model's last time, {lastTime}");
        return sorted;
    }
}
