using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>Errors that a space shares with the one of the next degree.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class HiddenErrorTests
{
    /// <summary>Such a mode is even or odd about every cell of some mesh that the run passes.</summary>
    [TestCase(2, "cos(4*pi*x)*cos(2*pi*y)", 20, 1, 3e-4)]
    [TestCase(2, "cos(4*pi*x)*cos(4*pi*y)", 32, 4, 1e-3)]
    [TestCase(2, "cos(8*pi*x)", 64, 8, 1e-3)]
    [TestCase(3, "cos(2*pi*x)*cos(2*pi*y)", 8, 2, 1e-2)]
    public void ASymmetricModeMakesNoFalseClaim(int dimension, string mode, double waves, int cells, double accuracy)
    {
        Field field = Field.Parse(mode);
        Problem problem = Insulated(TestMeshes.Box(dimension, cells), field);
        var known = new KnownProblem(mode, problem, accuracy, point => field.At(point))
        {
            Factors = [Math.Exp(-waves * Math.PI * Math.PI * problem.Times[0])],
        };
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Outcome.Reached(solution, accuracy, known.Errors(solution));
        EstimateTests.AssertWithinThree(solution, known.Errors(solution));
    }

    [Test]
    public void ASymmetricModeIsEstimatedOnAnyDegree([Range(1, 5)] int degree)
    {
        Field mode = Field.Parse("cos(4*pi*x)*cos(4*pi*y)");
        Problem problem = Insulated(Mesh.Square(4), mode) with { Degree = degree };
        Solution solution = Solver.Solve(problem, new() { EstimateTotalError = true, Tolerance = 1e-8 });
        double decay = Math.Exp(-32 * Math.PI * Math.PI * problem.Times[0]);
        EstimateTests.AssertWithinThree(
            solution, TrueErrors.Of(solution, 0, (point, values) => values[0] = decay * mode.At(point)));
    }

    [TestCase(1e4, "r^0.013")]
    [TestCase(400, "r^0.064")]
    public void ACornerThatNoCellResolvesIsNamed(double contrast, string behaviour)
    {
        KnownProblem known = RandomProblems.Checkerboard(contrast, cells: 2, accuracy: 1e-4);
        Solution solution = Solver.Solve(known.Problem, Sparse.To(known.Accuracy));
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.Some.Contains($"corner (0, 0, 0) the solution behaves as {behaviour}"));
        Assert.That(solution.Snapshots[0].TotalErrorEstimate / known.Errors(solution)[0], Is.InRange(0.5, 5));
    }

    /// <summary>On a given mesh, one more degree removes only a few per cent of such a corner's error.</summary>
    [Test]
    public void ACornerIsEstimatedOnAGivenMesh([Values(10, 1e3)] double contrast, [Values(1, 3)] int degree)
    {
        KnownProblem known = RandomProblems.Checkerboard(contrast, cells: 8, accuracy: double.NaN);
        Solution solution = Solver.Solve(known.Problem with { Degree = degree }, new() { EstimateTotalError = true });
        Assert.That(solution.Snapshots[0].TotalErrorEstimate / known.Errors(solution)[0], Is.InRange(0.5, 5));
    }

    /// <summary>Of two rings of cells, the inner one has needles that end at the hole.</summary>
    [Test]
    public void ASmallHoleInACoarseMeshMakesNoFalseClaim(
        [Values(1e-3, 1e-4, 1e-5)] double hole, [Values(3e-2, 2e-2, 1e-2)] double accuracy)
    {
        (Point[] nodes, int[] cells) = RingsAround(hole);
        AssertLogarithmReached(Mesh.FromArrays(2, nodes, cells), accuracy);
    }

    /// <summary>The same rings as a plate, with a wire through it.</summary>
    [Test]
    [Category("Slow")]
    public void AThinWireInACoarseMeshMakesNoFalseClaim(
        [Values(1e-2, 1e-4, 1e-5)] double wire, [Values(3e-2, 1e-2)] double accuracy)
    {
        (Point[] nodes, int[] triangles) = RingsAround(wire);
        int n = nodes.Length;
        int[] cells =
        [
            .. from triangle in triangles.Chunk(3)
               let t = triangle.Order().ToArray()
               from node in (int[])
                   [t[0], t[1], t[2], t[2] + n, t[0], t[1], t[1] + n, t[2] + n, t[0], t[0] + n, t[1] + n, t[2] + n]
               select node,
        ];
        Mesh plate = Mesh.FromArrays(3, [.. nodes, .. nodes.Select(node => node with { Z = 2 })], cells);
        AssertLogarithmReached(plate, accuracy);
    }

    private static (Point[] Nodes, int[] Cells) RingsAround(double hole)
    {
        const int Sectors = 7;
        Point[] nodes =
        [
            .. from radius in new[] { hole, 0.4, 1 }
               from angle in Enumerable.Range(0, Sectors).Select(i => Math.Tau * i / Sectors)
               select new Point(radius * Math.Cos(angle), radius * Math.Sin(angle)),
        ];
        int[] cells =
        [
            .. from i in Enumerable.Range(0, 2 * Sectors)
               let next = i - i % Sectors + (i + 1) % Sectors
               from node in new[] { i, i + Sectors, next + Sectors, i, next + Sectors, next }
               select node,
        ];
        return (nodes, cells);
    }

    private static void AssertLogarithmReached(Mesh mesh, double accuracy)
    {
        Field exact = Field.Parse("45 + log(hypot(x, y))");
        var problem = new Problem(mesh)
        {
            Steady = true,
            Beta = 1,
            Boundaries = new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Dirichlet(exact) },
        };
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Outcome.Reached(solution, accuracy, TrueErrors.Of(solution, 0, (point, u) => u[0] = exact.At(point)));
    }

    private static Problem Insulated(Mesh mesh, Field initial) => new Scalar(1, 1).On(mesh, 0.01) with
    {
        Initial = initial,
        Boundaries = new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Neumann() },
    };
}
