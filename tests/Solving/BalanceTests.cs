using FracNative.Tests.Backends;

namespace FracNative.Tests.Solving;

/// <summary>Data on an insulated body is judged by its true net amount, not by that of its loads.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class BalanceTests
{
    /// <summary>u = r² − d/(d + 2) has −Δu = −2d and the flux 2 on the unit sphere.</summary>
    [TestCase(2, 0.7, 0.2)]
    [TestCase(2, 0.1, 0.005)]
    [TestCase(3, 0.5, 0.2)]
    public void FlatCellsDoNotUnbalanceACurvedBody(int dimension, double size, double error)
    {
        OptionalLibrary.Need("Gmsh");
        Problem problem = Steady(dimension == 2 ? Mesh.Disk(size) : Mesh.Ball(size), $"{-2 * dimension}", "2");
        Solution solution = Solver.Solve(problem);
        Assert.That(solution.Warnings, Has.Some.Contains("within the error of this mesh"));
        Field exact = Field.Parse($"x^2 + y^2 + z^2 - {dimension}/{dimension + 2}");
        Assert.That(solution.ErrorAgainst(exact, 0).L2, Is.LessThan(error));
        AssertRefused(problem with { Source = -2.004 * dimension });
    }

    /// <summary>A jump, one next to a facet, a peak, an infinite value and a wave. Each has the integral 0.</summary>
    [Test]
    public void QuadratureDoesNotUnbalanceRoughData(
        [Values("(x < 0.3) - 0.3", "(x < 0.505) - 0.505", "exp(-400*(x - 0.4)^2) - sqrt(pi)/20", "1/sqrt(x) - 2",
            "cos(20*x) - sin(20)/20")]
        string source,
        [Values(1, 2)] int dimension)
    {
        Mesh mesh = dimension == 1 ? Mesh.Interval(2) : Mesh.Square(2);
        Assert.That(Solver.Solve(Steady(mesh, source)).Warnings, Has.Some.Contains("within the error of this mesh"));
        AssertRefused(Steady(mesh, source + (source.Contains("sqrt(x)") ? " + 0.2" : " + 0.002")));
    }

    [TestCase("cos(pi*x) + 2e-4")]
    [TestCase("(x < 0.3) - 0.3003")]
    public void ASmallImbalanceIsRefusedOnAFineMesh(string source) => AssertRefused(Steady(Mesh.Square(100), source));

    [Test]
    public void EachBodyHasToBalanceAlone()
    {
        Point[] nodes = [new(0), new(0.5), new(1), new(2), new(2.5), new(3)];
        Mesh two = Mesh.FromArrays(1, nodes, [0, 1, 1, 2, 3, 4, 4, 5]);
        Assert.That(Solver.Solve(Steady(two, "(x < 0.3) + (x > 2.7) - 0.3")).Converged);
        AssertRefused(Steady(two, "(x < 0.31) + (x > 2.71) - 0.3"));
    }

    /// <summary>On the side y = 0, a length of 0.3 lets in what the side y = 1 lets out.</summary>
    [Test]
    public void AFluxBalancesAtEveryTimeUnlessBetaIsOne()
    {
        const string Flux = "((y < 0.001)*(x < 0.3) - 0.3*(y > 0.999))*(x > 0)*(x < 1)*(1 + t)";
        Problem Transient(string flux) =>
            Steady(Mesh.Square(2), "0", flux) with { Steady = false, Gamma = 0.5, Beta = 0.6, Times = [1] };
        Assert.That(Solver.Solve(Transient(Flux)).Snapshots[0].Integral, Is.Zero.Within(1e-9));
        AssertRefused(Transient($"{Flux} + 0.002*t*(1 - t)"));
    }

    /// <summary>The rest is 3e-5 in a source whose absolute value has the integral 2/π.</summary>
    [TestCase(1e-3, true)]
    [TestCase(1e-6, false)]
    public void TheRestEntersTheEstimate(double accuracy, bool reached)
    {
        Solution solution = Solver.Solve(Steady(Mesh.Interval(4), "cos(pi*x) + 3e-5"), Sparse.To(accuracy));
        Assert.That(solution.Snapshots[0].TotalErrorEstimate, Is.GreaterThan(3e-5));
        Assert.That(solution.Converged, Is.EqualTo(reached));
        Assert.That(solution.Warnings.Any(text => text.Contains("balances no better")), Is.EqualTo(!reached));
    }

    private static void AssertRefused(Problem problem) =>
        Assert.That(Refusal.Of(() => Solver.Solve(problem)).Message, Does.Contain("net amount"));

    private static Problem Steady(Mesh mesh, string source, string flux = "0") => new(mesh)
    {
        Beta = 1,
        Steady = true,
        Source = Field.Parse(source),
        Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann(Field.Parse(flux)))),
    };
}
