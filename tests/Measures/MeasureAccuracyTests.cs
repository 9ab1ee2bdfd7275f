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
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-5 });
        Assert.That(solution.Measure(spot)[0], Is.EqualTo(exact).Within(1e-5 * exact));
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
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-4 });
        double exact = Enumerable.Range(0, 5).Select(i => (2 * i + 1) * Math.PI).Sum(k => 8 / (k * Math.Sinh(k)));
        Assert.That(solution.Measure(problem.Measures[1])[0], Is.EqualTo(exact).Within(1e-4 * exact));
        Assert.That(solution.Warnings.Single(), Does.Contain("\"xmin\" is less accurate"));
    }
}
