using FracNative.Tests.Accuracy;
using FracNative.Tests.Solving;
using static System.FormattableString;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>A problem with reactions whose solution is known.</summary>
/// <param name="Errors">Gives the true error at each output time, and the error of that figure itself.</param>
internal sealed record KnownReaction(
    string Name, Problem Problem, double Accuracy, Func<Solution, (double[] Errors, double Doubt)> Errors);

/// <summary>Draws exact waves, and problems that a <see cref="CosineSolver"/> solves, from a seed.</summary>
internal sealed class RandomReactions(int seed)
{
    private readonly Random random = new(seed * 6007 + 5);

    /// <summary>Each run of 20 seeds has every kind, and a fifth of it in 2D.</summary>
    public KnownReaction Draw() => (seed % 20) switch
    {
        0 or 10 => FisherWave(1),
        1 or 11 => NagumoWave(1),
        2 or 12 => Seed(1),
        3 or 13 => Invasion(1),
        4 or 14 => Window(),
        5 or 15 => Pulse(1),
        6 or 16 => Nerve(1),
        7 or 17 => Turing(),
        8 => FisherWave(2),
        9 => seed / 20 % 2 == 0 ? Seed(2) : Pulse(2),
        18 => NagumoWave(2),
        _ => seed / 20 % 2 == 0 ? Invasion(2) : Nerve(2),
    };

    private static KnownReaction Exact(string name, Problem problem, Field wave, double accuracy) => new(
        name,
        problem with { Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(wave))) },
        accuracy,
        solution => (TrueErrors.Of(solution, 0, (point, values) =>
            problem.Times.Select(time => wave.At(point, time)).ToArray().CopyTo(values, 0)), 1e-12));

    private static Mesh Box(int dimension) => dimension == 1 ? Mesh.Interval(1) : Mesh.Square(1);

    private static Field Reaction(FormattableString formula) => Source(Invariant(formula));

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private double LogBetween(double low, double high) => Math.Exp(Between(Math.Log(low), Math.Log(high)));

    private double Accuracy(int dimension) => LogBetween(dimension == 1 ? 1e-6 : 1e-4, 1e-1);

    private (double Gamma, double Beta) Orders() =>
        (random.Next(2) == 0 ? 1 : Between(0.6, 0.95), random.Next(2) == 0 ? 1 : Between(0.6, 0.95));

    // The distance along a direction, from the origin.
    private string Along(int dimension) =>
        dimension == 1 ? "x" : Between(0, 0.8) is var angle ? Invariant($"(x*cos({angle}) + y*sin({angle}))") : "";

    // It is far enough from the walls to be smooth when they mirror it.
    private string Spot(int dimension, double width)
    {
        double margin = Math.Min(4.5 * width, 0.5);
        string Square(char axis) => Invariant($"({axis} - {Between(margin, 1 - margin)})^2");
        return Invariant($"exp(-({string.Join(" + ", "xy"[..dimension].Select(Square))})/{width * width})");
    }

    // That of Ablowitz and Zeppetella, which invades the unstable state 0.
    private KnownReaction FisherWave(int dimension)
    {
        (double end, double ahead) = dimension == 1 ? (Between(3, 30), LogBetween(10, 200)) : (Between(2, 6), 10);
        (double length, string distance) = (10 + 2.1 * end + ahead, Along(dimension));
        Field Wave(string time) => Field.Parse($"1/(1 + exp(({distance} - 10)/sqrt(6) - 5*{time}/6))^2");
        Problem problem = new Scalar(1, 1).On(Mesh.Box(1, [.. Enumerable.Repeat(length, dimension)]), end / 2, end) with
        {
            Source = Source(random.Next(2) == 0 ? "u*(1 - u)" : "max(u, 0)*(1 - u)"),
        };
        string name = Invariant($"Fisher wave in {dimension}D, {length:G4} long, to t = {end:G4}");
        return Exact(name, problem with { Initial = Wave("0") }, Wave("t"), Accuracy(dimension));
    }

    private KnownReaction NagumoWave(int dimension)
    {
        double width = dimension == 1 ? LogBetween(1e-3, 3e-2) : Between(0.02, 0.06), threshold = Between(0.1, 0.49);
        (double speed, string distance) = (Math.Sqrt(2) * (0.5 - threshold) * width, Along(dimension));
        double end = Math.Min(Between(0.1, 0.4), (dimension == 1 ? 60 : 5) * width) / speed;
        Field Wave(string time) =>
            Field.Parse(Invariant($"1/(1 + exp(({distance} - 0.3 - {speed}*{time})/{Math.Sqrt(2) * width}))"));
        Problem problem = new Scalar(1, 1, width * width).On(Box(dimension), end / 2, end) with
        {
            Source = Reaction($"u*(1 - u)*(u - {threshold})"),
        };
        string name = $"Nagumo wave in {dimension}D";
        return Exact(name, problem with { Initial = Wave("0") }, Wave("t"), Accuracy(dimension));
    }

    private KnownReaction Seed(int dimension)
    {
        double size = LogBetween(1e-5, 1e-2), width = dimension == 1 ? LogBetween(0.008, 0.03) : Between(0.06, 0.1);
        return Cosines(
            "seed",
            dimension,
            (Between(1, 4) - Math.Log(size), 2),
            dimension == 1 ? LogBetween(0.025, 0.06) : Between(0.09, 0.12),
            (1, Invariant($"0.5 + {size}*{Spot(dimension, width)}"), "4*u*(1 - u)*(u - 0.5)"));
    }

    private KnownReaction Invasion(int dimension) => Cosines(
        "invasion",
        dimension,
        (Between(3, dimension == 1 ? 11 : 6), 1),
        dimension == 1 ? LogBetween(0.012, 0.04) : Between(0.05, 0.08),
        (1, Invariant($"{LogBetween(1e-3, 1)}*") + Spot(dimension, dimension == 1 ? LogBetween(0.015, 0.05) : 0.09),
            "u*(1 - u)"));

    // A spot that is on only while u passes through a window.
    private KnownReaction Window() => Cosines(
        "window",
        1,
        (Between(1.5, 2.5), 14),
        LogBetween(0.04, 0.15),
        (1, "0", Invariant($"1 + {Between(0.5, 2)}*exp(-((u - {Between(0.7, 1.1)})/0.15)^2)*")
            + Spot(1, LogBetween(0.012, 0.03))));

    private KnownReaction Pulse(int dimension) => Cosines(
        "pulse",
        dimension,
        (2, 10),
        dimension == 1 ? LogBetween(0.03, 0.2) : Between(0.1, 0.2),
        (1, "0", Invariant($"-u^2 + {Between(1, 6)}*exp(-((t - {Between(0.4, 0.9)})/0.12)^2)*")
            + Spot(dimension, dimension == 1 ? LogBetween(0.015, 0.08) : 0.1)));

    // FitzHugh and Nagumo's, whose second species does not diffuse.
    private KnownReaction Nerve(int dimension) => Cosines(
        "nerve",
        dimension,
        (Between(5, dimension == 1 ? 30 : 10), 0.9),
        dimension == 1 ? LogBetween(0.012, 0.025) : Between(0.04, 0.05),
        (1, Spot(dimension, dimension == 1 ? Between(0.05, 0.1) : 0.11), "u*(1 - u)*(u - 0.1) - v"),
        (0, "0", Invariant($"{Between(0.005, 0.02)}*(u - 2*v)")));

    // Schnakenberg's, in which a long wave's harmonics grow into a pattern of short ones.
    private KnownReaction Turing() => Cosines(
        "Turing",
        1,
        (Between(10, 22), 2.5),
        LogBetween(0.02, 0.05),
        (1, Invariant($"1 + {LogBetween(0.02, 0.2)}*cos({random.Next(1, 4)}*pi*x)"), "0.1 - u + u^2*v"),
        (Between(15, 30), "0.9", "0.9 - u^2*v"));

    /// <param name="time">The end, and a bound of the rates on the way.</param>
    /// <param name="width">That at which diffusion balances a rate of 1.</param>
    private KnownReaction Cosines(
        string name,
        int dimension,
        (double End, double Rate) time,
        double width,
        params (double Scale, string Initial, string Source)[] given)
    {
        (double gamma, double beta) = Orders();
        (double Scale, Field Initial, Field Source)[] species = Array.ConvertAll(
            given, own => (own.Scale * Math.Pow(width, 2 * beta), Field.Parse(own.Initial), Source(own.Source)));
        string[] names = ((string[])["u", "v"])[..given.Length];
        Problem problem = new Scalar(gamma, beta).On(Box(dimension), time.End / 2, time.End) with
        {
            Boundaries = Insulated,
            Species = new OrderedDictionary<string, Species>(names.Zip(species, (key, own) => KeyValuePair.Create(
                key, new Species { Scale = own.Scale, Initial = own.Initial, Source = own.Source }))),
        };
        (double[], double) Errors(Solution solution)
        {
            var solver = new CosineSolver(dimension, dimension == 1 ? 256 : 48, gamma, beta);
            int panels = 2 * (int)Math.Ceiling(time.End * Math.Max(time.Rate, Math.Pow(0.5 * time.Rate, 1 / gamma)));
            double[][][] truth = solver.Solve(species, names, time.End, panels);
            double[][] errors = [.. names.Select((key, a) =>
                TrueErrors.Of(solution.Species[key], 0, (point, values) => solver.At(truth[a], point, values)))];
            return ([.. errors[0].Zip(errors[^1], Math.Max)], 1e-8 + truth.SelectMany(own => own).Max(solver.Tail));
        }

        name = Invariant($"{name} in {dimension}D, γ = {gamma:G2}, β = {beta:G2}");
        return new(name, problem, Accuracy(dimension), Errors);
    }
}
