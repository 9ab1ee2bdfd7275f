using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>Data that jumps inside the cells of the mesh that is given.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Slow")]
internal sealed class RoughDataTests
{
    private static readonly Scalar Orders = new(0.6, 0.7);

    [TestCase("x < 0.3", 0.5, 0.5)]
    [TestCase("if(x^2 >= 0.09, 0, 1)", 0.9, 0.3)]
    [TestCase("(1 - abs(x - 0.3)/(x - 0.3))/2", 0.4, 1)]
    public void AStep(string initial, double gamma, double beta) =>
        Check(Patches.Step, new Scalar(gamma, beta), Field.Parse(initial), 1e-7, 1e-2, 1);

    [Test]
    public void AHalfPlane() => Check(Patches.HalfPlane, Orders, Field.Parse("x < 0.3"), 1e-5, 0.1);

    [Test]
    public void ADisc() => Check(Patches.Disc, Orders, Field.Parse("x^2 + y^2 < 0.09"), 1e-5, 0.1);

    [Test]
    public void AStepFromADelegate() => Check(Patches.Step, Orders, Field.Of(p => p.X < 0.3 ? 1 : 0), 1e-6, 0.1);

    [Test]
    public void AStepInAPulsedSource()
    {
        Field source = Field.Parse("(x < 0.3)*(t > 0.1)*(t < 0.2)");
        Problem problem = Orders.On(Mesh.Interval(1), 0.3) with { Source = source };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-6));
        Outcome.Reached(solution, 1e-6, Patches.Step.Errors(solution, _ => Orders.Pulse(0.1, 0.2, 0.3)));
    }

    [TestCase(1, 1e-7)]
    [TestCase(2, 1e-4)]
    public void AJumpInTheDiffusion(int dimension, double accuracy)
    {
        Field along = Field.Parse("if(x > 0.5, 20, 1)");
        Diffusion diffusion = dimension == 1 ? along : Diffusion.Tensor([along, 0], [0, 1]);
        Body body = (dimension == 1 ? Body.TwoRods : Body.TwoMaterials) with
        {
            Start = () => new Problem(TestMeshes.Box(dimension, 1)) { Diffusion = diffusion },
        };
        Check(body, Orders, 1, accuracy, 0.1);
    }

    [Test]
    public void AJumpInADirichletValue()
    {
        const string Angle = "atan2(y, x - 0.3)/pi";
        var problem = new Problem(Mesh.Square(1))
        {
            Steady = true,
            Beta = 1,
            Boundaries = new Dictionary<string, BoundaryCondition>
            {
                ["default"] = BoundaryCondition.Dirichlet(Field.Parse($"if(y > 1e-14, {Angle}, x < 0.3)")),
            },
        };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-4));
        Field exact = Field.Parse(Angle);
        Outcome.Reached(solution, 1e-4, TrueErrors.Of(solution, 0, (point, u) => u[0] = exact.At(point)));
    }

    [Test]
    public void AJumpThatCannotBeFollowedMissesTheAccuracy([Values] bool isFormula)
    {
        // The first condition has no value left of x = 0.1, where it does not count.
        Field initial = isFormula
            ? Field.Parse("if(x < 0.21, 1, (x - 0.1)^0.7 < 0.2^0.7)")
            : Field.Of(p => p.X < 0.3 ? 1 : 0);
        Solution solution = Solver.Solve(
            Patches.HalfPlane.Relaxing(Orders, 0.1) with { Initial = initial }, Sparse.To(1e-6));
        Outcome.Missed(solution, "could not follow initial", Patches.HalfPlane.Errors(solution, Orders));
    }

    [Test]
    public void TheEstimateSeesAJump([Values(7, 10)] int cells, [Values(1, 3)] int degree)
    {
        Problem problem = Orders.On(Mesh.Interval(cells), 1e-2) with { Initial = Field.Parse("x < 0.3") };
        Solution solution = Solver.Solve(problem with { Degree = degree }, new() { EstimateTotalError = true });
        double ratio = solution.Snapshots[0].TotalErrorEstimate!.Value / Patches.Step.Errors(solution, Orders)[0];
        Assert.That(ratio, Is.InRange(1.0 / 3, 3));
    }

    private static void Check(Body body, Scalar orders, Field initial, double accuracy, params double[] times)
    {
        Problem problem = body.Relaxing(orders, times) with { Initial = initial };
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Outcome.Reached(solution, accuracy, body.Errors(solution, orders));
    }
}
