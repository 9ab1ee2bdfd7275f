using System.Diagnostics;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>The values at probes over a grid of orders and other parameters.</summary>
public sealed class Sweep
{
    private Sweep(Problem problem, SweepAxis[] axes, Probe[] probes, SweepPoint[] points, SolverStatistics cost)
    {
        Steady = problem.Steady;
        MeshWarnings = problem.Mesh!.CodedWarnings;
        Axes = axes;
        Times = Steady ? [double.NaN] : [.. problem.Times.Distinct().Order()];
        Probes = [.. probes];
        Points = [.. points];
        Statistics = cost;
        Worst = points.MaxBy(point =>
            (point.StoppedAt is null, cost.Accuracy is null ? point.ErrorEstimate : point.TotalErrorEstimate ?? 0))!;
        Missed = points.Count(point => !point.Converged);
        string goal = cost.Accuracy is null ? "tolerance" : "accuracy";
        int inexact = points.Count(point => point is { Converged: false, StoppedAt: null });
        string summary = $"{inexact} of {points.Length} points miss the {goal}; the worst is {Worst.Label}.";
        Stopped = Array.FindAll(points, point => point.StoppedAt is not null);
        WarningList warnings = [.. Worst.StoppedAt is null ? Worst.CodedWarnings : []];
        if (inexact > 0)
        {
            warnings.Add("points_missed", summary);
        }

        if (Array.FindAll(points, point => point.CodedWarnings.Any(ProbeComparison.IsMiss))
            is [var example, ..] doubtful)
        {
            warnings.AddRange(example == Worst ? [] : example.CodedWarnings.Where(ProbeComparison.IsMiss)
                .Select(each => new Warning(each.Code, $"{example.Label}: {each}")));
            warnings.Add(
                ProbeComparison.Missed,
                $"A probe is inaccurate at {doubtful.Length} of {points.Length} points.");
        }

        if (Stopped is [var first, ..])
        {
            warnings.AddRange(first.CodedWarnings.Select(each => new Warning(each.Code, $"{first.Label}: {each}")));
            string earliest = NumberText.Rounded(Stopped.Min(point => point.StoppedAt!.Value));
            warnings.Add(
                "points_stopped",
                $"{Stopped.Count} of {points.Length} points stop early, the earliest at t = {earliest}, "
                + "and have no values after that.");
        }

        CodedWarnings = warnings;
    }

    /// <summary>The values of γ in rising order. Without a γ, as when steady, there is one: NaN.</summary>
    public IReadOnlyList<double> Gammas => Axes[0].Values.AsReadOnly();

    /// <summary>The values of β in rising order.</summary>
    public IReadOnlyList<double> Betas => Axes[1].Values.AsReadOnly();

    /// <summary>The names of the other parameters that vary.</summary>
    public IReadOnlyList<string> Varied => [.. Axes[2..].Select(axis => axis.Name)];

    /// <summary>The problem's times in rising order. A steady problem has one, NaN.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The probes, as given; in a system, one named <c>NAME.SPECIES</c> for each species.</summary>
    public IReadOnlyList<Probe> Probes { get; }

    /// <summary>One for each combination of γ, β and the <see cref="Varied"/>; the last varies fastest.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>Whether every point meets the tolerance or accuracy. Check it before you trust the values.</summary>
    public bool Converged => Missed == 0;

    /// <summary>The warnings of the point with the largest error estimate, and how many missed.</summary>
    public IReadOnlyList<string> Warnings => Warning.Texts(CodedWarnings);

    /// <summary>The <see cref="Warnings"/>, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings { get; }

    /// <summary>What the reduced model or the repeated solves cost.</summary>
    public SolverStatistics Statistics { get; }

    internal bool Steady { get; }

    internal SweepAxis[] Axes { get; }

    internal IReadOnlyList<Warning> MeshWarnings { get; }

    internal SweepPoint Worst { get; }

    internal IReadOnlyList<SweepPoint> Stopped { get; }

    internal double WorstError => Points.Max(point => point.ErrorEstimate);

    internal double? WorstTotalError => Points.Max(point => point.TotalErrorEstimate);

    internal int Missed { get; }

    internal double EvaluateSeconds { get; private init; }

    /// <summary>Builds a reduced model that covers the orders, and evaluates it for every pair.</summary>
    /// <param name="gammas">The values of γ, in any order; by default the problem's own.</param>
    /// <param name="betas">The values of β, likewise.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    public static Sweep Run(
        Problem problem,
        IReadOnlyList<Probe> probes,
        IReadOnlyList<double>? gammas = null,
        IReadOnlyList<double>? betas = null,
        SolverOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(probes);
        OrderedDictionary<string, IReadOnlyList<double>> values = [];
        if (gammas is not null)
        {
            values["gamma"] = gammas;
        }

        if (betas is not null)
        {
            values["beta"] = betas;
        }

        Probe[] columns = Probe.Columns(probes, problem.Species.Keys);
        SweepGrid.Check(values, columns, problem.Times.Count, problem.Steady);
        return Run(ProblemFamily.Of(problem), columns, values, options ?? new SolverOptions(), cancellation);
    }

    /// <summary>Builds one reduced model for each combination of the constants in the matrices or data.</summary>
    internal static Sweep Run(
        ProblemFamily family,
        Probe[] probes,
        IReadOnlyDictionary<string, IReadOnlyList<double>> values,
        SolverOptions options,
        CancellationToken cancellation)
    {
        family = family.For([.. family.At(family.Guesses).Problem.Times], probes);
        Problem problem = family.At(family.Guesses).Problem;
        Probe.Check(probes, Domain.Of(problem, options, cancellation));
        var grid = new SweepGrid(family, problem, values);
        Orders[] orders = [.. Enumerable.Range(0, grid.Count).Select(grid.OrdersAt)];
        (bool reacts, bool hasWaves) = (Reactions.ArePresent(problem), orders.Any(each => each.HasWaves));
        int[][] groups = grid.Groups();
        var points = new SweepPoint[grid.Count];
        (int times, int done) = (Math.Max(1, problem.Times.Distinct().Count()), 0);
        SolverStatistics? cost = null;
        var clock = new Stopwatch();
        using Model model = family.NewModel(problem);

        // Under MPI an evaluation is collective, so the ranks must make them in the same order.
        var workers = new Workers(options.World.Size > 1 || reacts ? 1 : options.Threads, cancellation);
        foreach (int[] group in groups)
        {
            // With reactions, building the model is a solve, so it is made at the group's first point.
            ReducedModel reduced = grid.Blaming(group[0], () => ReducedModel.Build(
                model,
                new Request(
                    grid.VariantAt(group[0]).Problem with { MayIgnoreRate = hasWaves },
                    done == 0 ? options : options with { Progress = null },
                    cancellation),
                grid.RangeOf(group),
                reacts ? orders[group[0]] : null,
                [.. group.Select(i => orders[i]).DistinctBy(each => each.Sum).Skip(1)]));
            if (done == 0)
            {
                reduced.AnnounceCost(
                    options, $"the sweep solves the problem at each point, {grid.Count} in all", grid.Count);
            }

            clock.Start();
            workers.For(group.Length, j =>
            {
                int i = group[j];
                options.Progress?.Report(new SolverProgress("Sweeping", (double)(done + j) / grid.Count));
                Probe[] own = Array.ConvertAll(probes, grid.VariantAt(i).Probe.Invoke);
                double gamma = problem.Steady ? double.NaN : orders[i].Gamma;
                points[i] = grid.Blaming(i, () => new SweepPoint(
                    gamma, orders[i].Beta, grid.Parameters(i), reduced.Evaluate(orders[i]), own, times));
            });
            clock.Stop();
            done += group.Length;
            SolverStatistics spent = reduced.Statistics;
            cost = (spent with { Runs = Math.Max(spent.Runs, groups.Length > 1 ? 1 : 0) }).After(cost);
        }

        return new Sweep(problem, grid.Axes, probes, points, cost!) { EvaluateSeconds = clock.Elapsed.TotalSeconds };
    }
}
