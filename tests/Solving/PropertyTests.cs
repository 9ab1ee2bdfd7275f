using CsCheck;
using FracNative.Foundation;

namespace FracNative.Tests.Solving;

/// <summary>Laws that hold for any orders and mesh.</summary>
internal sealed class PropertyTests
{
    private const double Tolerance = 1e-8;
    private static readonly double[] Times = [1e-4, 0.01, 0.1, 0.3];
    private static readonly Field Step = Field.Parse("(x > 0.4) + y");

    [Test]
    public void TheSolutionIsLinearInTheData() => ForAnyCase((scalar, mesh, seed) =>
    {
        Problem problem = scalar.On(mesh, Times);
        double factor = seed % 7 - 3.5;
        double[] sum = Last(
            problem with { Initial = Field.Of(p => factor * Step.At(p)), Source = Field.Parse("cos(3*t)*x") });
        double[] first = Last(problem with { Initial = Step });
        double[] second = Last(problem with { Source = Field.Parse("cos(3*t)*x") });
        AssertClose(
            sum, [.. first.Zip(second, (a, b) => factor * a + b)], 10 * (first.Max(Math.Abs) + second.Max(Math.Abs)));
    });

    [Test]
    public void WithoutASourceTheNormDecays() => ForAnyCase((scalar, mesh, _) =>
        Assert.That(
            Solve(scalar.On(mesh, Times) with { Initial = Step }).Snapshots.Select(at => at.L2Norm),
            Is.Ordered.Descending));

    [Test]
    public void RenumberingChangesNothing() => ForAnyCase((scalar, mesh, seed) =>
    {
        (Mesh shuffled, int[] index) = TestMeshes.Shuffled(mesh, seed + 1);
        double[] moved = Last(scalar.On(shuffled, Times) with { Initial = Step });
        AssertClose([.. index.Select(node => moved[node])], Last(scalar.On(mesh, Times) with { Initial = Step }));
    });

    [Test]
    public void AScatteredNumberingOfALargeMeshChangesNothing([Values(2, 3)] int dimension)
    {
        Mesh mesh = TestMeshes.WithRegions(
            TestMeshes.Box(dimension, dimension == 2 ? 104 : 22), ("low", p => p.Y < 0.5));
        (Mesh shuffled, int[] index) = TestMeshes.Shuffled(mesh, seed: 1);
        double[] On(Mesh numbered) => Last(new Scalar(0.5, 0.5).On(numbered, 0.1) with
        {
            Initial = 1,
            Regions = new Dictionary<string, Region> { ["low"] = new() { Diffusion = 3, Source = 2 } },
        });

        double[] moved = On(shuffled);
        AssertClose([.. index.Select(node => moved[node])], On(mesh));
    }

    [Test]
    public void RigidMotionChangesNothing() => ForAnyCase((scalar, mesh, seed) =>
    {
        Point Turn(Point p) =>
            new(p.Z, Math.Cos(seed) * p.X - Math.Sin(seed) * p.Y, Math.Sin(seed) * p.X + Math.Cos(seed) * p.Y);
        Mesh moved = TestMeshes.Moved(mesh, p => Turn(Turn(p)) + new Point(30, -7, 2));
        AssertClose(
            Last(scalar.On(moved, Times) with { Initial = 1 }), Last(scalar.On(mesh, Times) with { Initial = 1 }));
    });

    [Test]
    public void StretchingSpaceStretchesTime() => ForAnyCase((scalar, mesh, seed) =>
    {
        double stretch = Math.Pow(10, seed % 7 - 3), delay = Math.Pow(stretch, 2 * scalar.Beta / scalar.Gamma);
        AssertClose(
            Last(scalar.On(TestMeshes.Moved(mesh, p => stretch * p), Times[^1] * delay) with { Initial = 1 }),
            Last(scalar.On(mesh, Times) with { Initial = 1 }));
    });

    [Test]
    public void TheNumberOfThreadsChangesNoBit()
    {
        Problem problem = new Scalar(0.5, 0.5)
            .On(Mesh.Square(190), 0.1) with
        { Initial = Step, Diffusion = Field.Parse("1 + x") };
        Assert.That(
            Solver.Solve(problem, new() { Threads = 3, Tolerance = 1e-3 }).Values(0).SequenceEqual(
                Solver.Solve(problem, new() { Threads = 1, Tolerance = 1e-3 }).Values(0)));
    }

    [Test]
    public void QuadratureIsExactForDegreeFive([Values(1, 2, 3)] int dimension) =>
        Gen.Int[0, dimension].Array[0, 5].ForAll(
            factors =>
            {
                static double Factorial(int n) => MathNet.Numerics.SpecialFunctions.Factorial(n);
                SimplexQuadrature rule = SimplexQuadrature.For(dimension, 5);
                double exact = factors.CountBy(i => i)
                    .Aggregate(1.0, (product, power) => product * Factorial(power.Value))
                    * Factorial(dimension) / Factorial(dimension + factors.Length);
                double sum = rule.Points.Zip(
                    rule.Weights, (hats, weight) => factors.Aggregate(weight, (product, i) => product * hats[i])).Sum();
                Assert.That(sum, Is.EqualTo(exact).Within(1e-15));
            },
            cases: 300);

    private static void ForAnyCase(Action<Scalar, Mesh, int> law)
    {
        int round = 0;
        Gen.Select(Gen.Double[0.1, 1], Gen.Double[0.05, 1], Gen.Int[0, 1000]).ForAll(
            sample =>
            {
                (double gamma, double beta, int seed) = sample;
                law(new Scalar(gamma, beta), TestMeshes.Irregular(1 + round++ % 3, seed), seed);
            },
            cases: 12);
    }

    private static Solution Solve(Problem problem) =>
        Solver.Solve(problem, new() { Tolerance = Tolerance, Diagonalize = false });

    private static double[] Last(Problem problem) => Solve(problem).Values(problem.Times.Count - 1);

    private static void AssertClose(double[] actual, double[] expected, double? size = null) =>
        Assert.That(
            actual, Is.EqualTo(expected).Within(20 * Tolerance * Math.Max(size ?? expected.Max(Math.Abs), 1e-4)));
}
