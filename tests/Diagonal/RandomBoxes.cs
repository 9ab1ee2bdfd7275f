using static System.FormattableString;

namespace FracNative.Tests.Diagonal;

/// <summary>Draws boxes whose coefficients separate, with any conditions, data and orders, from a seed.</summary>
internal sealed class RandomBoxes(int seed)
{
    private readonly Random random = new(seed * 104729 + 7);
    private readonly List<string> words = [];
    private double[] extent = [];

    public string Name => $"{seed}: {string.Join("; ", words)}";

    public double LogBetween(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    public Problem Draw(int dimension)
    {
        extent = [.. new double[dimension].Select(_ => random.Next(2) == 0 ? 1 : Between(0.5, 2))];
        bool revolved = dimension < 3 && random.Next(4) == 0, steady = random.Next(5) == 0;
        string[] periodic =
            [.. Axes().Where(axis => !(revolved && axis == "x") && dimension > 1 && random.Next(6) == 0)];
        Mesh mesh = Mesh.Box(2, extent);
        mesh = revolved ? mesh.Axisymmetric() : mesh;
        mesh = periodic.Length > 0 ? mesh.Periodic(periodic) : mesh;
        double gamma = random.Next(6) switch { 0 or 1 => 1, 2 => Between(1.1, 1.6), _ => Between(0.2, 1) };
        double beta = random.Next(3) == 0 ? 1 : Between(0.3, 1.2), first = LogBetween(1e-3, 0.1);
        words.Add(Invariant($"[{string.Join(' ', extent)}] {(revolved ? "revolved " : "")}{string.Concat(periodic)}"));
        words.Add(steady ? Invariant($"steady β {beta}") : Invariant($"γ {gamma} β {beta} t {first}"));
        (Problem problem, string? layered) = WithCoefficients(new Problem(mesh));
        Dictionary<string, BoundaryCondition> sides = [];
        foreach (string axis in Axes().Except(periodic))
        {
            foreach (string side in revolved && axis == "x" ? ["xmax"] : (string[])[$"{axis}min", $"{axis}max"])
            {
                Field Value() => random.Next(3) > 0 ? 0 : Formula(side, $"{Smooth()}{InTime(steady)}");
                sides[side] = random.Next(layered is null || layered == axis ? 3 : 2) switch
                {
                    0 => Note($"{side} D", BoundaryCondition.Dirichlet(Value())),
                    1 => Note($"{side} N", BoundaryCondition.Neumann(Value())),
                    _ => BoundaryCondition.Robin(Formula($"{side} R", $"{LogBetween(0.1, 100):G3}"), Value()),
                };
            }
        }

        // An insulated body takes no net flux, and has no steady state without decay.
        bool insulated = problem.Reaction.Constant == 0
            && sides.Values.All(side => side is { IsDirichlet: false, Coefficient.Constant: 0 });
        var inside =
            new Point(0.37 * extent[0], dimension > 1 ? 0.58 * extent[1] : 0, dimension > 2 ? 0.2 * extent[2] : 0);
        return problem with
        {
            Gamma = steady ? double.NaN : gamma,
            Beta = beta,
            Steady = steady,
            Times = steady ? [] : [first, first * Between(2, 10)],
            Decay = (steady && insulated) || random.Next(5) == 0 ? Between(0.1, 3) : 0,
            Initial = steady ? 0 : Formula("initial", $"{Data()}"),
            InitialRate = !steady && gamma > 1 ? Formula("rate", $"{Smooth()}") : 0,
            Source = steady || random.Next(2) == 0 ? Formula("source", $"({Data()}){InTime(steady)}") : 0,
            Boundaries = insulated ? sides.ToDictionary(side => side.Key, _ => BoundaryCondition.Neumann()) : sides,
            Probes =
            [
                new("point", inside),
                Probe.Of("moment", Measure.Mean("1 + x*u")),
                Probe.Of("energy", Measure.Integral("u^2")),
                .. sides.Keys.Select(side => Probe.Of(side, Measure.Flux(side))),
            ],
        };
    }

    private IEnumerable<string> Axes() => "xyz"[..extent.Length].Select(axis => $"{axis}");

    private double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 3);

    private T Note<T>(string word, T value)
    {
        words.Add(word);
        return value;
    }

    private Field Formula(string key, FormattableString text) =>
        Note($"{key} {Invariant(text)}", Field.Parse(Invariant(text)));

    private (string Axis, double At) Plane() =>
        random.Next(extent.Length) is var axis ? ($"{"xyz"[axis]}", Between(0.1, 0.9 * extent[axis])) : default;

    private string InTime(bool steady) => steady ? "" : random.Next(3) switch { 0 => "*cos(9*t)", 1 => "*t", _ => "" };

    private string Smooth() => random.Next(3) switch
    {
        0 => "1",
        1 => "(1 + x*y - z)",
        _ => Invariant($"cos({Between(1, 6)}*(x + y*z) + y*x)"),
    };

    private string Data()
    {
        ((string a, double p), (string b, double q)) = (Plane(), Plane());
        string squared =
            string.Join(" + ", Axes().Select((axis, i) => Invariant($"({axis} - {Between(0.1, 0.9 * extent[i])})^2")));
        return random.Next(8) switch
        {
            0 => Invariant($"({a} < {p})*{Smooth()} + ({b} > {q})"),
            1 => Invariant($"abs({a} - {p})*{Smooth()}"),
            2 => Invariant($"{Smooth()} + {LogBetween(1e-3, 100):G2}*exp(-({squared})/{LogBetween(1e-5, 1e-2):G2})"),
            3 => Invariant($"{Smooth()} + {LogBetween(1e-4, 1):G2}*sin({Between(20, 90)}*{a})"),
            4 => Invariant($"sqrt({a})*{Smooth()}"),
            5 => Invariant($"tanh(({a} - {p})/{LogBetween(1e-3, 0.1):G2})"),
            _ => Smooth(),
        };
    }

    // Also the axis along which the coefficients vary, across which alone a constant Robin coefficient separates.
    private (Problem Problem, string? Varying) WithCoefficients(Problem plain)
    {
        (string axis, double at) = Plane();
        Field Layers(string key) => Formula(key, $"if({axis} < {at}, 1, {LogBetween(0.01, 100):G2})");
        Field[] Row(int i) =>
            [.. Axes().Select((own, j) => i != j ? 0 : Formula(own, $"{Between(0.2, 3)}*(1 + {own}^2)"))];
        return random.Next(8) switch
        {
            0 => (plain with { Diffusion = Diffusion.Tensor([.. extent.Select((_, i) => Row(i))]) }, null),
            1 => (plain with { Diffusion = Layers("diffusion") }, axis),
            2 => (plain with { Diffusion = Layers("D"), Capacity = Layers("c"), Reaction = Layers("r") }, axis),
            3 => (plain with { Reaction = Formula("r", $"{LogBetween(1, 1e3):G2}*(x > 0.3) + 20*y^2 + z") }, null),
            4 when Formula("D, c", $"exp({axis})") is var c => (plain with { Diffusion = c, Capacity = c }, axis),
            5 => (plain with { Diffusion = Between(0.1, 3), Capacity = Between(0.5, 4) }, null),
            _ => (plain, null),
        };
    }
}
