using MathNet.Numerics.RootFinding;

namespace FracNative.Tests.Solving;

[TestFixtureSource(nameof(Variants))]
internal sealed class CapacityTests(Method method, string backend) : SolverFixture(method, backend)
{
    private static readonly Scalar Orders = new(0.7, 0.6);

    /// <summary>(0, 1) in cells of which the right half is the region <c>right</c>.</summary>
    public static Mesh Layers(int cells) => Mesh.FromArrays(
        1,
        [.. Enumerable.Range(0, cells + 1).Select(i => new Point((double)i / cells))],
        [.. Enumerable.Range(0, cells).SelectMany(i => new[] { i, i + 1 })],
        new Dictionary<string, int[]> { ["right"] = [.. Enumerable.Range(cells / 2, cells / 2)] });

    /// <summary>The lowest mode for c = 1 on the left and 9 on the right: sin kx, then a·sin 3k(1 − x).</summary>
    public static (double Eigenvalue, Func<Point, double> Shape) LayerMode()
    {
        double k = Brent.FindRoot(k => 1 / Math.Tan(k / 2) + 3 / Math.Tan(1.5 * k), 1.1, 2, 1e-14);
        double a = Math.Sin(k / 2) / Math.Sin(1.5 * k);
        return (k * k, p => p.X < 0.5 ? Math.Sin(k * p.X) : a * Math.Sin(3 * k * (1 - p.X)));
    }

    [Test]
    public void TwoLayersRelaxInTheirMode_WithASourceAndALift()
    {
        (double lambda, Func<Point, double> mode) = LayerMode();
        Solution solution = Solve(Orders.On(Layers(4), 0.5) with
        {
            Degree = 8,
            Regions = new Dictionary<string, Region>
            {
                ["right"] = new() { Capacity = 9, Source = Field.Of(p => 9 * mode(p)) },
            },
            Source = Field.Of(mode),
            Initial = Field.Of(p => p.X + 2 * mode(p)),
            Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("x")))),
        });

        double amplitude = 2 * Orders.Relaxation(0.5)(lambda) + Orders.Power(0, 0.5)(lambda);
        double Exact(double x) => x + amplitude * mode(new Point(x));
        static double Integral(Func<double, double> f) =>
            MathNet.Numerics.Integrate.GaussLegendre(f, 0, 0.5, 20)
            + MathNet.Numerics.Integrate.GaussLegendre(f, 0.5, 1, 20);
        double allowed = 2 * Tolerance + 1e-9;
        Assert.That(solution.Converged);
        Assert.That(solution.ErrorAgainst(Field.Of(p => Exact(p.X)), 0).L2, Is.LessThan(allowed));
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(Integral(Exact)).Within(allowed));
        Assert.That(
            solution.Snapshots[0].L2Norm, Is.EqualTo(Math.Sqrt(Integral(x => Exact(x) * Exact(x)))).Within(allowed));
    }

    [Test]
    public void AnInsulatedBodyLevelsOutAtTheMeanByCapacity()
    {
        Solution solution = Solve(new Scalar(1, 1).On(Mesh.Square(4), 30) with
        {
            Capacity = Field.Parse("1 + 4*x"),
            Initial = Field.Parse("x^2"),
            Boundaries = Conditions(("default", BoundaryCondition.Neumann())),
        });

        // ∫c·u = 4/3 and ∫c = 3.
        Assert.That(solution.Values(0), Is.All.EqualTo(4 / 9.0).Within(10 * Tolerance));
    }

    [TestCase("4")]
    [TestCase("1 + 1000*(x > 0.5)")]
    public void NormsAndIntegralsAreThoseOfUAlone(string capacity)
    {
        Solution solution = Solve(Orders.On(Mesh.Square(4), 0, 0.1) with
        {
            Capacity = Field.Parse(capacity),
            Initial = Field.Parse("1 - y"),
            Boundaries = Conditions(("xmin", BoundaryCondition.Dirichlet(Field.Parse("3 + y*t")))),
        });

        foreach ((int k, Snapshot snapshot) in solution.Snapshots.Index())
        {
            // ‖u − 1‖² = ‖u‖² − 2∫u + 1.
            double norm = solution.ErrorAgainst(0, k).L2, gap = solution.ErrorAgainst(1, k).L2;
            Assert.That(snapshot.L2Norm, Is.EqualTo(norm).Within(1e-12));
            Assert.That(snapshot.Integral, Is.EqualTo((norm * norm + 1 - gap * gap) / 2).Within(1e-12));
        }
    }
}
