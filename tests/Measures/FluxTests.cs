using System.Numerics;
using FracNative.Tests.Solving;
using static FracNative.Tests.Solving.SolverFixture;

namespace FracNative.Tests.Measures;

[Parallelizable(ParallelScope.All)]
internal sealed class FluxTests
{
    private static readonly Measure Left = Measure.Flux("xmin"), Right = Measure.Flux("xmax");

    private static readonly Measure[] Sides =
        [Left, Right, Measure.Flux("ymin"), Measure.Flux("ymax"), Measure.Flux("zmin"), Measure.Flux("zmax")];

    /// <summary>Out of each end of a rod with u = 1 at first: Σ 4/k²·μ·E_γ(−μt^γ), over k = π, 3π, ….</summary>
    public static double Release(double gamma, double beta, double time)
    {
        double limit = gamma == 1 ? 0 : Math.Pow(time, -gamma) / MathNet.Numerics.SpecialFunctions.Gamma(1 - gamma);
        return limit / 2 + Enumerable.Range(0, 20_000).Select(i => (2 * i + 1) * Math.PI).Sum(k => 4 / (k * k)
            * (Math.Pow(k, 2 * beta) * MittagLeffler.Evaluate(gamma, 1, -Math.Pow(k, 2 * beta) * Math.Pow(time, gamma))
                - limit));
    }

    [TestCase(0.5, 1, Method.Krylov)]
    [TestCase(0.5, 0.7, Method.Sinc)]
    [TestCase(1, 0.4, Method.Krylov)]
    [TestCase(0.8, 2, Method.Krylov)]
    [TestCase(1.4, 1.3, Method.Krylov)]
    public void RoughDataReleasesAsTheSeriesSays(double gamma, double beta, Method method)
    {
        var problem = new Problem(Mesh.Interval(2))
        {
            Gamma = gamma,
            Beta = beta,
            Initial = 1,
            Times = [0.01, 0.1, 0.5],
            Measures = [Right],
        };
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-6, Method = method });
        double[] expected = [.. problem.Times.Select(time => Release(gamma, beta, time))];
        Assert.That(solution.Measure(Right), Is.EqualTo(expected).Within(1e-3).Percent);
        Assert.That(solution.Warnings, Is.Empty);
    }

    // D u − K·u″ + 2u = 3t and u(x, 0) = 1, with u = 2 − exp(−3t) at x = 0 and u′ + 4u = t at x = 1.
    [Test]
    public void DataInTimeMatchesALaplaceInversion([Values(0.6, 1, double.NaN)] double gamma, [Values] bool stepped)
    {
        const double K = 0.7;
        var problem = new Problem(Mesh.Interval(6))
        {
            Gamma = gamma,
            Derivative = double.IsNaN(gamma) ? [new(1), new(0.4, 0.5, 2)] : [],
            Beta = 1,
            Scale = K,
            Degree = 8,
            Decay = stepped ? 0.5 : 2,
            Initial = 1,
            Source = Field.ParseReaction(stepped ? "3*t - 1.5*u" : "3*t"),
            Times = [0.1, 0.1 + 0.2, 0.6],
            Boundaries = Conditions(
                ("xmin", BoundaryCondition.Dirichlet(Field.Parse("2 - exp(-3*t)"))),
                ("xmax", BoundaryCondition.Robin(4, Field.Parse("t")))),
            Measures = [Left, Right],
        };
        Complex Transform(Complex s, bool left)
        {
            Complex phi = double.IsNaN(gamma)
                ? s + 0.5 * (Complex.Pow(s + 2, 0.4) - Math.Pow(2, 0.4))
                : Complex.Pow(s, gamma);
            Complex q = Complex.Sqrt((phi + 2) / K), level = (phi / s + 3 / (s * s)) / (phi + 2), e = Complex.Exp(-q);

            // u = level + a·exp(−qx) + b·exp(q(x − 1))
            Complex first = 2 / s - 1 / (s + 3) - level, second = 1 / (s * s) - 4 * level;
            Complex b = (second - (4 - q) * e * first) / (4 + q - (4 - q) * e * e), a = first - b * e;
            return left ? K * q * (b * e - a) : K * q * (a * e - b);
        }

        Solution solution = Solver.Solve(problem, new() { Tolerance = stepped ? 1e-6 : 1e-8 });
        foreach (Measure side in problem.Measures)
        {
            double[] expected =
                [.. problem.Times.Select(time => Scalar.Talbot(s => Transform(s, side == Left), time))];
            Assert.That(solution.Measure(side), Is.EqualTo(expected).Within(stepped ? 2e-5 : 2e-7), $"{side}");
        }
    }

    [Test]
    public void AnEigenfunctionFlowsFromTheStart([Values(0.5, 1, 1.6)] double beta, [Values] bool stepped)
    {
        var problem = new Problem(Mesh.Interval(3))
        {
            Gamma = 0.8,
            Beta = beta,
            Degree = 10,
            Initial = Field.Parse("sin(pi*x)"),
            Source = Field.ParseReaction(stepped ? "u" : "0"),
            Times = [0, 0.1],
            Measures = [Left],
        };
        double start = Math.Pow(Math.PI, 2 * beta - 1), rate = Math.PI * start - (stepped ? 1 : 0);
        double[] expected = [start, start * MittagLeffler.Evaluate(0.8, 1, -rate * Math.Pow(0.1, 0.8))];
        Solution solution = Solver.Solve(problem);
        Assert.That(solution.Measure(Left), Is.EqualTo(expected).Within(2e-5 * start));
        Assert.That(solution.Warnings, Is.Empty);
    }

    [Test]
    public void AJumpAtTheStartIsNamed(
        [Values(1, 2, 5)] int degree, [Values(1, 3)] int dimension, [Values(0, 1)] int value)
    {
        Solution solution = Solver.Solve(new Problem(TestMeshes.Box(dimension, 2))
        {
            Gamma = 1,
            Beta = 1,
            Degree = degree,
            Initial = 1,
            Times = [0],
            Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(value))),
            Measures = [Left],
        });
        Assert.That(solution.Warnings.Count(text => text.Contains("fluxes at t = 0")), Is.EqualTo(1 - value));
    }

    // All sides hold u = exp(x)·sin(2y) + z, which solves −∇·(diag(4, 1, 3)∇u) = 0. Its flux jumps at each edge.
    [TestCase(2, 3, 6, 1e-5)]
    [TestCase(3, 2, 4, 2e-3)]
    public void DirichletGroupsThatMeetKeepTheOrderOfTheElements(int dimension, int cells, int degree, double within)
    {
        Solution solution = Solver.Solve(new Problem(TestMeshes.Box(dimension, cells))
        {
            Beta = 0.6,
            Scale = 2,
            Steady = true,
            Degree = degree,
            Diffusion = Diffusion.Tensor([[4, 0, 0], [0, 1, 0], [0, 0, 3]]),
            Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("exp(x)*sin(2*y) + z")))),
            Measures = Sides[..(2 * dimension)],
        });
        double alongX = 4 * (1 - Math.Cos(2)), alongY = 4 * (Math.E - 1);
        double[] expected = [alongX, -alongX * Math.E, alongY, -alongY * Math.Cos(2), 6, -6];
        Assert.That(
            Sides[..(2 * dimension)].Select(side => solution.Measure(side)[0]),
            Is.EqualTo(expected[..(2 * dimension)]).Within(within));
    }

    // On any mesh, d/dt ∫c·u = ∫f − Σ flux − decay·∫c·u, where three Dirichlet, Robin and Neumann groups touch.
    [Test]
    public void FluxesBalanceTheIntegral([Values(0.4, 1, 1.7)] double beta, [Values(2, 3)] int dimension)
    {
        const double Step = 1e-4, Time = 0.2;
        Measure stored = Measure.Integral("(1 + x)*u");
        var problem = new Problem(TestMeshes.Irregular(dimension, seed: 5))
        {
            Gamma = 1,
            Beta = beta,
            Scale = 0.1,
            Decay = 0.3,
            Capacity = Field.Parse("1 + x"),
            Diffusion = Field.Parse("1 + x*y"),
            Initial = Field.Parse("x > y"),
            Source = Field.Parse("cos(3*t) + 2*x*t"),
            Times = [Time - Step, Time, Time + Step],
            Boundaries = Conditions(
                ("xmin", BoundaryCondition.Dirichlet(Field.Parse("sin(2*t + y)"))),
                ("xmax", BoundaryCondition.Robin(Field.Parse("1 + y"), Field.Parse("t*y"))),
                ("ymin", BoundaryCondition.Neumann(Field.Parse("4*x*t")))),
            Measures = Sides[..(2 * dimension)],
        };
        Solution solution = Solver.Solve(problem, new() { Tolerance = 1e-9 });
        double[] amount = solution.Measure(stored);
        double leaving = problem.Measures.Sum(side => solution.Measure(side)[1]);
        Assert.That(
            (amount[2] - amount[0]) / (2 * Step),
            Is.EqualTo(Math.Cos(3 * Time) + Time - leaving - 0.3 * amount[1]).Within(1e-6));
        Assert.That(solution.Measure(Sides[2])[1], Is.EqualTo(-0.1 * 2 * Time).Within(1e-9));
    }

    // u = 1 − r² + z in a cylinder, whose axis is the side xmin.
    [Test]
    public void ABodyOfRevolutionHasItsWeight()
    {
        var problem = new Problem(Mesh.Square(2).Axisymmetric())
        {
            Beta = 1,
            Steady = true,
            Degree = 2,
            Source = 4,
            Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("1 - x^2 + y")))),
            Measures = [.. Sides[..4], Measure.Flux("default"), Measure.Mean("u")],
        };
        Solution solution = Solver.Solve(problem);
        Assert.That(
            problem.Measures.Select(each => solution.Measure(each)[0]),
            Is.EqualTo(new[] { 0, 4 * Math.PI, Math.PI, -Math.PI, 4 * Math.PI, 1 }).Within(1e-6));
    }

    [Test]
    public void AFluxThatWasNotListedIsRefused()
    {
        Solution solution = Solver.Solve(new Problem(Mesh.Interval(2)) { Beta = 1, Steady = true, Measures = [Left] });
        Assert.That(Refusal.Of(() => solution.Measure(Right)).Message, Does.Contain("Problem.Measures"));
    }
}
