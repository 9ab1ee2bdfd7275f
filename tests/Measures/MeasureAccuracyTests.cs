namespace FracNative.Tests.Measures;

internal sealed class MeasureAccuracyTests
{
    // The integral of sin πx·sin πy over a disc about the centre is 2πR·J₁(kR)/k, with k = π√2.
    [Test]
    public void AnAccuracyFitsTheMeshToTheFormula()
    {
        Measure spot = Measure.Integral("u*((x - 0.5)^2 + (y - 0.5)^2 < 0.04)");
        var problem = new Problem(Mesh.Square(2))
        {
            Gamma = 1,
            Beta = 1,
            Times = [0.05],
            Initial = Field.Parse("sin(pi*x)*sin(pi*y)"),
            Measures = [spot],
        };
        double k = Math.PI * Math.Sqrt(2);
        double bessel = MathNet.Numerics.SpecialFunctions.BesselJ(1, 0.2 * k);
        double exact = Math.Exp(-0.05 * k * k) * 0.4 * Math.PI * bessel / k;
        Solution solution = Solver.Solve(problem, Sparse.To(1e-5));
        Assert.That(solution.Measure(spot)[0], Is.EqualTo(exact).Within(1e-5 * exact));
    }

    // ∫ sin πx·cos kπx = 2/π(1 − k²) for an even k, and the same with a sine is 0.
    [Test]
    public void ShortWavesInTheFormulaAreResolved([Values(2, 14, 40, 150)] int k, [Values(1e-3, 1e-6)] double accuracy)
    {
        Problem problem = Rod("sin(pi*x)", $"u*cos({k}*pi*x)", $"u*sin({k + 1}*pi*x)", $"abs(u)*cos({k}*pi*x)");
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        double size = Math.Exp(-0.1 * Math.PI * Math.PI), even = size * 2 / (Math.PI * (1 - k * k));
        Assert.That(
            problem.Measures.Select(each => solution.Measure(each)[0]),
            Is.EqualTo([even, 0, even]).Within(accuracy * size));
        Assert.That(solution.Warnings, Is.Empty);
    }

    [TestCase("u*(x < 3*t)")]
    [TestCase("u > 0.05")]
    public void AJumpThatTheMeshDoesNotFollowIsNamed(string formula)
    {
        Problem problem = Rod("sin(pi*x)", "u", formula) with { Times = [0.1, 0.13, 0.17, 0.23] };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-6));
        Assert.That(solution.Warnings.Single(), Does.Contain($"integral of {formula}\" misses the accuracy"));
    }

    [Test]
    public void AMeanThatNothingHasReachedIsSaidToBeNil()
    {
        Problem problem = Rod("exp(-((x - 0.5)/0.01)^2)") with
        {
            Times = [1e-4],
            Boundaries = Solving.SolverFixture.Conditions(("default", BoundaryCondition.Neumann())),
            Measures = [Measure.BoundaryMean("u", "xmin")],
        };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-3));
        Assert.That((solution.Converged, solution.Warnings.Single().Contains("may be 0")), Is.EqualTo((true, true)));
    }

    [Test]
    public void ASmallSquareAboutALargeValueKeepsItsDigits([Values(1, 300, 1e5)] double offset)
    {
        Problem problem = Rod($"{offset} + sin(pi*x)", $"(u - {offset})^2") with
        {
            Degree = 8,
            Times = [0.1, 1],
            Boundaries = Solving.SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(offset))),
        };
        Assert.That(
            Solver.Solve(problem, new() { Tolerance = 1e-10 }).Measure(problem.Measures[0]),
            Is.EqualTo(problem.Times.Select(t => Math.Exp(-2 * Math.PI * Math.PI * t) / 2)).Within(0.1).Percent);
    }

    // One side is hot. Through the opposite one leaves Σ 8/(nπ·sinh nπ) over odd n; through itself, infinitely much.
    [Test]
    public void AFluxThatDoesNotConvergeIsNamed()
    {
        var problem = new Problem(Mesh.Square(2))
        {
            Beta = 1,
            Steady = true,
            Boundaries = new Dictionary<string, BoundaryCondition> { ["xmin"] = BoundaryCondition.Dirichlet(1) },
            Measures = [Measure.Flux("xmin"), Measure.Flux("xmax")],
        };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-4));
        double exact = Enumerable.Range(0, 5).Select(i => (2 * i + 1) * Math.PI).Sum(k => 8 / (k * Math.Sinh(k)));
        Assert.That(solution.Measure(problem.Measures[1])[0], Is.EqualTo(exact).Within(1e-4 * exact));
        Assert.That(solution.Warnings.Single(), Does.Contain("xmin\" misses the accuracy"));
    }

    private static Problem Rod(string initial, params string[] integrands) => new(Mesh.Interval(2))
    {
        Gamma = 1,
        Beta = 1,
        Times = [0.1],
        Initial = Field.Parse(initial),
        Measures = Array.ConvertAll(integrands, formula => Measure.Integral(formula)),
    };
}
