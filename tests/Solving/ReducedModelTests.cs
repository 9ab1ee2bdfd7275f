using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Solving;

internal sealed class ReducedModelTests
{
    private static readonly ParameterRange Wide =
        new() { Gamma = (0.05, 1), Beta = (0.05, 1), Scale = (0.01, 100) };

    [Test]
    public void TheToleranceHoldsOverTheWholeRange([Values(1, 2)] int dimension, [Values(1e-4, 1e-8)] double tolerance)
    {
        Mesh mesh = TestMeshes.Irregular(dimension, seed: 5);
        var dense = new DenseModel(mesh);
        Problem problem = new Scalar(0.5, 0.5).On(mesh, 1e-3, 10) with
        {
            Initial = Field.Parse("x < 0.4"),
            Source = Field.Parse("(t > 0.5)*x"),
            Boundaries = SolverFixture.Conditions(("xmax", BoundaryCondition.Dirichlet(0.2))),
        };
        ReducedModel model = ReducedModel.Build(problem, Wide, new() { Tolerance = tolerance });
        Vector<double> lift = dense.Lift(p => p.X == 1 ? 0.2 : 0);
        Vector<double> start = dense.Load(p => problem.Initial.At(p)) - dense.Mass * lift;
        var random = new Random(dimension);
        for (int round = 0; round < 40; round++)
        {
            var scalar = new Scalar(
                0.05 + 0.95 * random.NextDouble(),
                0.05 + 0.95 * random.NextDouble(),
                Math.Pow(10, 4 * random.NextDouble() - 2));
            Solution solution = model.Evaluate(
                scalar.Gamma, scalar.Beta, scalar.Scale, [1e-3 * Math.Pow(1e4, random.NextDouble()), 10]);
            dense.AssertAgrees(
                solution,
                t => lift + dense.Apply(scalar.Relaxation(t), start)
                    + dense.Apply(scalar.Power(0, t - 0.5), dense.Load(p => p.X)),
                tolerance);
            Assert.That(solution.Statistics, Is.EqualTo(model.Statistics));
        }
    }

    [Test]
    public void AnInsulatedBodyMustBalanceOverTheWholeRange()
    {
        // The walls take out K·1 and the source puts in 1.
        var problem = new Problem(Mesh.Interval(8))
        {
            Beta = 1,
            Steady = true,
            Source = 1,
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann(-0.5))),
        };
        Assert.That(ReducedModel.Build(problem, new()).Evaluate(1, 1).Converged);
        ParameterRange[] ranges =
            [new() { Scale = (1, 10) }, new() { Scale = (0.1, 1) }, new() { Beta = (0.9, 1) }];
        foreach (ParameterRange range in ranges)
        {
            Assert.That(Refusal.Of(() => ReducedModel.Build(problem, range)).Message, Does.Contain("net amount"));
        }
    }

    [Test]
    public void ProbesAgreeWithASolveAndTheRangeIsKept()
    {
        Problem problem = new Scalar(0.3, 0.8, 2).On(Mesh.Square(16), 0.1, 1) with { Initial = 1 };
        ReducedModel model = ReducedModel.Build(problem, new() { Gamma = (0.2, 0.6) });
        var centre = new Point(0.5, 0.4);
        double[] solved = Solver.Solve(problem, new() { Tolerance = 1e-9 }).Probe(centre);
        Assert.That(model.Evaluate(0.3, 0.8).Probe(centre), Is.EqualTo(solved).Within(1e-6));
        Assert.That(model.Probe(new(0.3, 0.8, 2), [new Probe("centre", centre)])[0], Is.EqualTo(solved).Within(1e-6));
        Assert.That(Refusal.Of(() => model.Evaluate(0.7, 0.8)).Key, Is.EqualTo("gamma"));
        Assert.That(Refusal.Of(() => model.Evaluate(0.3, 0.9)).Key, Is.EqualTo("beta"));
        Assert.That(Refusal.Of(() => model.Evaluate(0.3, 0.8, times: [2])).Key, Is.EqualTo("times"));
    }
}
