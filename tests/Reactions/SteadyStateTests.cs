using CsCheck;
using FracNative.Tests.Solving;
using static System.FormattableString;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

[Parallelizable(ParallelScope.All)]
internal sealed class SteadyStateTests
{
    /// <summary>Above the first eigenvalue the solution is unstable, so no steps in time would find it.</summary>
    [Test]
    public void ALinearProblemHasItsOneSolution() =>
        Gen.Select(Gen.Double[0.3, 1.4], Gen.Double[-3, 0.7], Gen.Bool, Gen.Double[3, 9]).ForAll(
            sample =>
            {
                (double beta, double tolerance) = (Math.Round(sample.Item1, 1), Math.Pow(10, -sample.Item4));
                double lowest = Math.Pow(Math.PI, 2 * beta);
                double k = lowest * (sample.Item3 ? sample.Item2 : (1 + Math.Pow(4, beta)) / 2);
                Problem problem = Steady(beta, "5", Invariant($"{k}*u + sin(pi*x)"));
                Solution solution = Solve(problem with { Boundaries = SolverFixture.Conditions() }, tolerance);
                AssertWithin(solution, Field.Parse(Invariant($"sin(pi*x)/({lowest - k})")), tolerance);
                Assert.That(solution.Snapshots.Single().Time, Is.Null);
            },
            cases: 12);

    [Test]
    public void SoHasALinearSystem()
    {
        Problem problem = Steady(0.5, "0", "0") with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Source = Source("50*v") },
                ["v"] = new() { Source = Source("u - cos(pi*x)") },
            },
        };
        AssertWithin(Solve(problem, 1e-7), Field.Parse("50*cos(pi*x)/(50 - pi^2)"), 1e-7);
    }

    [TestCase("0.31 + 0.1*cos(pi*x)", "u*(1 - u)*(u - 0.3)", 1)]
    [TestCase("-0.2", "u - u^3", -1)]
    [TestCase("1e-30", "u*(2 - u)", 2)]
    [TestCase("1 + cos(pi*x)", "1e-9*(9 - u^2)", 3)]
    public void TheInitialDataChoosesAmongSeveral(string initial, string source, double value) =>
        AssertWithin(Solve(Steady(0.7, initial, source), 1e-6), value, 1e-6);

    [Test]
    public void AnExchangeKeepsItsAmount()
    {
        Problem problem = Steady(0.8, "6*x", "0") with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Source = Source("v - 2*u") },
                ["v"] = new() { Scale = 0, Source = Source("2*u - v") },
            },
        };
        Solution solution = Solve(problem, 1e-7);
        AssertWithin(solution, 2, 1e-7);
        AssertWithin(solution.Species["v"], 4, 1e-7);
    }

    /// <summary>u″ = 6u² has the solution 1/(1 + x)².</summary>
    [Test]
    public void BoundaryDataAndAFluxAreSteadyToo()
    {
        Measure inflow = Measure.Flux("xmin");
        Problem problem = Steady(1, "0", "-6*u^2") with
        {
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(1)), ("xmax", BoundaryCondition.Neumann(-0.25))),
            Measures = [inflow],
        };
        Solution solution = Solve(problem, 1e-8);
        AssertWithin(solution, Field.Parse("1/(1 + x)^2"), 1e-8);
        Assert.That(solution.Measure(inflow)[0], Is.EqualTo(-2).Within(1e-6));
    }

    [TestCase("2 + sin(u)^2/u^2", "had not settled")]
    [TestCase("1 + u^2", "blows up")]
    public void WithoutOneTheRunSaysSo(string source, string words)
    {
        Solution solution = Solve(Steady(1, "1", source) with { Degree = 1 }, 1e-3);
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.One.Contains(words));
    }

    [Test]
    public void TimeIsRefused() => Assert.That(
        () => Solve(Steady(1, "1", "t - u^2"), 1e-3),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains("may not depend on t"));

    private static Problem Steady(double beta, string initial, string source) => new(Mesh.Interval(4))
    {
        Steady = true,
        Beta = beta,
        Degree = 10,
        Initial = Field.Parse(initial),
        Source = Source(source),
        Boundaries = Insulated,
    };
}
