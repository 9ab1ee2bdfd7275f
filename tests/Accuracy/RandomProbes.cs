using System.Numerics;
using FracNative.Tests.Solving;
using static System.FormattableString;
using static MathNet.Numerics.SpecialFunctions;

namespace FracNative.Tests.Accuracy;

/// <summary>A probe with its exact value at a time, and the size of the field in its unit.</summary>
internal sealed record KnownProbe(Probe Probe, Func<double, double> Exact, double Natural);

/// <summary>Draws problems whose probes of every kind have exact values.</summary>
internal sealed class RandomProbes(int seed)
{
    private readonly Random random = new(7919 * seed + 13);
    private readonly List<KnownProbe> known = [];

    public (string Name, Problem Problem, SolverOptions Options, List<KnownProbe> Probes) Draw()
    {
        int dimension = seed % 25 == 24 ? 3 : 1 + random.Next(2);
        (string name, Problem problem) = (dimension == 3 ? 0 : seed % 3) switch
        {
            0 => ("emptying", Emptying(dimension)),
            1 => ("spot", Spot(dimension)),
            _ => ("driven", Driven(dimension)),
        };
        bool isDear = dimension == 3 || (dimension == 2 && problem.Species.Count > 0);
        var options = new SolverOptions
        {
            Accuracy = Math.Pow(10, -Between(1.3, isDear ? 3 : dimension == 2 ? 4.5 : 6)),
            Diagonalize = random.Next(3) == 0,
        };
        return (Invariant($"{name} in {dimension}D, γ {problem.Gamma:G2}, β {problem.Beta:G2}"),
            problem with { Probes = known.ConvertAll(each => each.Probe) }, options, known);
    }

    private static double Series(Func<int, double> term) => Enumerable.Range(0, 40).Sum(term);

    private static Mesh Box(int dimension) => dimension == 1 ? Mesh.Interval(1) : Mesh.Square(1);

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private double Order() => random.Next(3) == 0 ? 1 : Between(0.35, 1);

    // Half of them lie in the layer at a wall.
    private double Place() => random.Next(2) == 0 ? Between(0.05, 0.95) : Math.Pow(10, -Between(1.5, 4));

    private double[] Times() => [Math.Pow(10, -Between(1, 3)), Between(0.11, 0.3)];

    private void Add(Point point, Func<double, double> exact, double natural) =>
        known.Add(new(new Probe($"p{known.Count}", point), exact, natural));

    private void Add(Measure measure, Func<double, double> exact, double natural = 0) =>
        known.Add(new(Probe.Of($"{measure}", measure), exact, natural));

    // From u = 1 between held walls, in a rod, a square or the ball.
    private Problem Emptying(int dimension)
    {
        (double gamma, double beta, bool isBall) = (Order(), dimension == 3 ? 1 : Order(), dimension == 3);
        double[] times = isBall ? [Between(0.01, 0.03), 0.1] : Times();
        Func<Func<double, double>, double, double> Through(Func<double, double, double> function)
        {
            Dictionary<double, HeatKernel> kernels = times.ToDictionary(t => t, t => new HeatKernel(
                lambda => function(Math.Pow(lambda, beta) * Math.Pow(t, gamma), t), 9.8));
            return (heat, t) => kernels[t].Apply(heat);
        }

        var value = Through((z, _) => MittagLeffler.Evaluate(gamma, 1, -z));
        var flux = Through((z, t) => z * MittagLeffler.Evaluate(gamma, 1, -z) / Math.Pow(t, gamma));
        var rate = Through((z, t) => z * MittagLeffler.Evaluate(gamma, gamma, -z) / t);
        static double OfRod(double s) => s < 0.005 ? 1 - 4 * Math.Sqrt(s / Math.PI)
            : Series(n => 8 * Math.Exp(-Math.Pow((2 * n + 1) * Math.PI, 2) * s) / Math.Pow((2 * n + 1) * Math.PI, 2));
        static double OfBall(double s) => s < 0.02 ? 1 - 6 * Math.Sqrt(s / Math.PI) + 3 * s
            : Series(n => 6 * Math.Exp(-Math.Pow((n + 1) * Math.PI, 2) * s) / Math.Pow((n + 1) * Math.PI, 2));
        static double InBall(double r, double s) => s == 0 ? 1 : s < 0.02
            ? 1 - (Erfc((1 - r) / (2 * Math.Sqrt(s))) - Erfc((1 + r) / (2 * Math.Sqrt(s)))) / r
            : Series(n => 2 * double.CosPi(n) * double.SinPi((n + 1) * r) / ((n + 1) * Math.PI * r)
                * Math.Exp(-Math.Pow((n + 1) * Math.PI, 2) * s));
        double Mean(double s) => isBall ? OfBall(s) : Math.Pow(OfRod(s), dimension);
        for (int i = 0; i < 3; i++)
        {
            (double x, double y) = (isBall ? 1 - Math.Max(Place(), 0.01) : Place(), dimension == 2 ? Place() : 0);
            double Heat(double s) => isBall
                ? InBall(x, s)
                : HeatKernel.Rod(x, s) * (dimension == 2 ? HeatKernel.Rod(y, s) : 1);
            Add(isBall ? new Point(0.48 * x, 0.6 * x, 0.64 * x) : new Point(x, y), t => value(Heat, t), value(
                Mean, times[0]));
        }

        (string wall, double share) = isBall ? ("default", 4 * Math.PI / 3) : ("xmin", 0.5 / dimension);
        Add(Measure.Mean("u"), t => value(Mean, t));
        Add(Measure.Flux(wall), t => share * flux(Mean, t));
        Add(Measure.Released(wall), t => share * (1 - value(Mean, t)));
        Add(Measure.ReleaseRate(wall), t => share * rate(Mean, t));
        return new(isBall ? Mesh.Ball(1) : Box(dimension)) { Gamma = gamma, Beta = beta, Initial = 1, Times = times };
    }

    // A narrow Gaussian on a large background, between insulated walls.
    private Problem Spot(int dimension)
    {
        (double gamma, double beta, double[] times) = (Order(), Order(), Times());
        (double x, double y, double width) = (Between(0.3, 0.7), Between(0.3, 0.7), Math.Pow(10, -Between(1.4, 2.7)));
        (double background, double scale) = (random.Next(2) * 300, Math.Pow(width, 2 * beta) * Between(3, 300));
        double amount = Math.Pow(Math.Sqrt(Math.PI) * width, dimension), height = background > 0 ? 100 : 1;
        Dictionary<double, HeatKernel> kernels = times.ToDictionary(t => t, t => new HeatKernel(
            lambda => MittagLeffler.Evaluate(gamma, 1, -scale * Math.Pow(lambda, beta) * Math.Pow(t, gamma)), 9.8));
        double Line(double centre, double at, double s) => s > 0.02
            ? 1 + Series(n => 2 * double.CosPi((n + 1) * centre) * double.CosPi((n + 1) * at)
                * Math.Exp(-Math.Pow((n + 1) * Math.PI, 2) * (s + width * width / 4)))
            : (from image in (int[])[-2, 0, 2]
               from sign in (int[])[-1, 1]
               select Math.Exp(-Math.Pow(at - image - sign * centre, 2) / (width * width + 4 * s))).Sum()
                / Math.Sqrt(Math.PI * (width * width + 4 * s));
        double Effect(Func<double, double> heat, double t) =>
            height * amount * (1 + kernels[t].Apply(s => heat(s) - 1));
        double At(Point p, double t) =>
            background + Effect(s => Line(x, p.X, s) * (dimension == 2 ? Line(y, p.Y, s) : 1), t);
        Point centre = new(x, dimension == 2 ? y : 0);
        foreach (double distance in (double[])[0, Between(0.5, 3) * width, Between(0.05, 0.25)])
        {
            Point place = centre with { X = x + distance };
            Add(place, t => At(place, t), At(centre, times[0]));
        }

        Add(Measure.Integral(Invariant($"u - {background}")), _ => height * amount);

        // A mean has no floor from the field elsewhere, so one that nothing has reached cannot be accurate.
        double AtWall(double t) => background + Effect(s => Line(x, 0, s), t);
        if (AtWall(times[^1]) > 1e-6 * At(centre, times[0]))
        {
            Add(Measure.BoundaryMean("u", "xmin"), AtWall);
        }

        string square = Invariant($"(x - {x})^2") + (dimension == 2 ? Invariant($" + (y - {y})^2") : "");
        return new(Box(dimension))
        {
            Gamma = gamma,
            Beta = beta,
            Scale = scale,
            Times = times,
            Initial = Field.Parse(Invariant($"{background} + {height}*exp(-({square})/{width * width})")),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann())),
        };
    }

    // A pulse enters a slab at one end, and leaves by exchange at the other. The uptake is a decay, or takes steps.
    private Problem Driven(int dimension)
    {
        DerivativeTerm[] terms = random.Next(2) == 0
            ? [new(Order())]
            : [new(1), new(Between(0.3, 0.9), Between(0.2, 2), random.Next(2))];
        (double scale, double uptake, double exchange, double off) =
            (Between(0.2, 2), Between(0, 3), Between(0.5, 20), Between(0.02, 0.1));
        Func<double, double> Of(Func<Complex, Func<double, int, Complex>, Complex> take) => t =>
        {
            Complex Transform(Complex s)
            {
                Complex q =
                    Complex.Sqrt((Bromwich.Symbol(terms, s) + uptake) / scale), back = (q - exchange) / (q + exchange);
                return take(s, (x, order) => (Complex.Pow(-q, order) * Complex.Exp(-q * x)
                    + Complex.Pow(q, order) * back * Complex.Exp(q * (x - 2))) / (1 + back * Complex.Exp(-2 * q)) / s);
            }

            return Scalar.Talbot(Transform, t) - (t > off ? Scalar.Talbot(Transform, t - off) : 0);
        };
        double[] times = [Between(0.1, 0.9) * off, Between(0.15, 0.3), Between(0.4, 1)];
        foreach (double x in (double[])[Place(), Between(0.1, 1)])
        {
            Add(new Point(x, dimension == 2 ? random.NextDouble() : 0), Of((_, u) => u(x, 0)), 1);
        }

        Add(Measure.Integral("u"), Of((_, u) => u(1, -1) - u(0, -1)));
        Add(Measure.BoundaryIntegral("3*u*nx", "xmax"), Of((_, u) => 3 * u(1, 0)));
        Add(Measure.BoundaryMean("ux", "xmin"), Of((_, u) => u(0, 1)));
        Add(Measure.Flux("xmax"), Of((_, u) => -scale * u(1, 1)), scale);
        Add(Measure.Released("xmin"), Of((s, u) => scale * u(0, 1) / Bromwich.Symbol(terms, s)));
        Add(Measure.ReleaseRate("xmax"), Of((s, u) => -s * scale * u(1, 1) / Bromwich.Symbol(terms, s)), scale);
        return new(Box(dimension))
        {
            Derivative = terms,
            Beta = 1,
            Scale = scale,
            Times = times,
            Source = Field.ParseReaction(Invariant($"-{uptake}*u")),
            Species = random.Next(3) == 0 ? new Dictionary<string, Species> { ["u"] = new() } : [],
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(Field.Parse(Invariant($"t < {off}")))),
                ("xmax", BoundaryCondition.Robin(exchange)),
                ("default", BoundaryCondition.Neumann())),
        };
    }
}
