using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Solving;

/// <summary>Coefficients, regions, curved domains and the classical limits, with both methods and back ends.</summary>
[TestFixtureSource(typeof(SolverFixture), nameof(Variants))]
internal sealed class OperatorTests(Method method, string backend) : SolverFixture(method, backend)
{
    private static readonly Scalar Orders = new(0.5, 0.75);

    [Test]
    public void RegionsOverrideEveryKeyAtAContrastOfAMillion()
    {
        static bool InCore(Point p) => Math.Abs(p.X - 0.5) < 0.25 && Math.Abs(p.Y - 0.5) < 0.25;
        Mesh mesh = TestMeshes.WithRegions(Mesh.Square(12), ("core", InCore));
        var dense = new DenseModel(
            mesh,
            diffusion: p => InCore(p)
                ? Matrix<double>.Build.DenseOfRowArrays([1e6, 2e5, 0], [2e5, 5e5 * (1 + p.X), 0], [0, 0, 1])
                : DenseModel.Isotropic(1 + p.X * p.Y),
            reaction: p => InCore(p) ? 3 : p.X);
        var core = new Region
        {
            Diffusion = Diffusion.Tensor([1e6, 2e5], [2e5, Field.Parse("5e5*(1 + x)")]),
            Reaction = 3,
            Initial = 2,
            Source = 0,
        };
        Problem problem = Orders.On(mesh, 1e-3, 1) with
        {
            Diffusion = Field.Parse("1 + x*y"),
            Reaction = Field.Parse("x"),
            Source = 1,
            Regions = new Dictionary<string, Region> { ["core"] = core },
        };
        dense.AssertAgrees(
            Solve(problem),
            t => dense.Apply(Orders.Relaxation(t), dense.Load(p => InCore(p) ? 2 : 0))
                + dense.Apply(Orders.Power(0, t), dense.Load(p => InCore(p) ? 0 : 1)),
            Tolerance);
    }

    [Test]
    public void ASphereHasTheLaplaceBeltramiOperator()
    {
        Mesh mesh = TestMeshes.Sphere(2);
        var dense = new DenseModel(mesh);
        Problem problem = Orders.On(mesh, 0.3) with { Initial = Field.Parse("1 + z"), Source = 2 };
        dense.AssertAgrees(
            Solve(problem),
            t => dense.Apply(Orders.Relaxation(t), dense.Load(p => 1 + p.Z))
                + dense.Apply(Orders.Power(0, t), dense.Load(_ => 2)),
            Tolerance);
        Assert.That(dense.Eigenvalues[^4..^1], Has.All.EqualTo(2).Within(0.15));
    }

    [TestCase(1, 1, "exp(-pi^2*t)*sin(pi*x)")]
    [TestCase(1, 0.5, "exp(-pi*t)*sin(pi*x)")]
    [TestCase(0.5, 1, "exp(pi^4*t)*(1 - erf(pi^2*sqrt(t)))*sin(pi*x)")]
    public void TheLimitsGiveTheClassicalSolutions(double gamma, double beta, string exact)
    {
        Solution solution = Solve(
            new Scalar(gamma, beta).On(Mesh.Interval(128), 0.1) with { Initial = Field.Parse("sin(pi*x)") });
        Assert.That(solution.ErrorAgainst(Field.Parse(exact), 0).L2, Is.LessThan(3e-5));
    }

    [Test]
    public void AnEigenvectorOnlyShrinks([Values(0, 9)] int mode)
    {
        Mesh mesh = TestMeshes.Irregular(1, seed: 3);
        var dense = new DenseModel(mesh);
        Solution solution = Solve(Orders.On(mesh, 0, 0.2) with { InitialValues = [.. dense.Mode(mode)] });
        dense.AssertAgrees(
            solution, t => Orders.Relaxation(t)(dense.Eigenvalues[^(mode + 1)]) * dense.Mode(mode), Tolerance);
    }

    [Test]
    public void ZeroDataOrNoUnknownGivesZero([Values(1, 4)] int cells)
    {
        Solution solution = Solve(
            Orders.On(Mesh.Square(cells), 0, 1) with
            {
                Initial = cells == 1 ? 1 : 0,
                Source = cells == 1 ? Field.Parse("t") : 0,
            });
        Assert.That(solution.Converged);
        Assert.That(solution.Values(1), Has.All.Zero);
        Assert.That(solution.Snapshots.Select(at => at.L2Norm + at.Integral + at.ErrorEstimate), Has.All.Zero);
    }

    [Test]
    public void WithNoUnknownTheBoundaryValuesAreTheSolution()
    {
        Solution solution = Solve(
            Orders.On(Mesh.Square(1), 2) with
            {
                Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("t*x")))),
            });
        Assert.That(solution.Probe(new Point(0.25, 0.5))[0], Is.EqualTo(0.5).Within(1e-13));
        Assert.That(solution.Snapshots[0].L2Norm, Is.EqualTo(2 / Math.Sqrt(3)).Within(1e-13));
    }

    [Test]
    public void OneUnknownFollowsTheScalarEquation()
    {
        // A = 4 and M = 1/3, and the projection of 1 is 3/2.
        Solution solution = Solve(Orders.On(Mesh.Interval(2), 0.4) with { Initial = 1, Source = 1 });
        double exact = 1.5 * (Orders.Relaxation(0.4)(12) + Orders.Power(0, 0.4)(12));
        Assert.That(solution.Values(0), Is.EqualTo(new[] { 0, exact, 0 }).Within(Tolerance * exact));
    }
}
