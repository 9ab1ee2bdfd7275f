using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Diagonal;

/// <summary>Which form runs, and what the diagonal one gives to files and to the methods in time.</summary>
internal sealed class FormChoiceTests
{
    private const string Plate = """
        gamma = 0.7
        beta = 0.8
        initial = 1
        times = [0.05]
        mesh.shape = "square"
        solver.accuracy = 1e-2
        """;

    [TestCase("diagonal")]
    [TestCase("diagonal", "solver.diagonalize=true", "initial=max(abs(x - 0.5), abs(y - 0.4)) < 0.2")]
    [TestCase("diagonal", "source=exp(-((x - 10*t)^2 + y^2)/0.1)")]
    [TestCase("diagonal", "solver={}", "mesh={shape='lshape', size=0.5}")]
    [TestCase("diagonal", "solver={}", "mesh.cells=20", "gamma=1.9")]
    [TestCase("sparse", "solver={}", "mesh.cells=20")]
    [TestCase("sparse", "solver={diagonalize=false}", "mesh.cells=4")]
    [TestCase("sparse", "solver.diagonalize=false")]
    [TestCase("sparse", "solver.method=krylov")]
    [TestCase("sparse", "solver.backend=suitesparse")]
    [TestCase("sparse", "solver.accuracy=1e-4", "initial=x^2 + y^2 < 0.3")]
    [TestCase("sparse", "solver.accuracy=1e-4", "operator.diffusion=1 + x*y")]
    [TestCase("sparse", "solver.accuracy=1e-4", "operator.diffusion=[[2, 1], [1, 2]]")]
    [TestCase("sparse", "solver.accuracy=1e-4", "operator.reaction=exp(-((x - 0.3)^2 + (y - 0.6)^2)/1e-4)")]
    [TestCase("sparse", "solver.accuracy=1e-4", "boundary.xmin={type='robin', coefficient='1 + y'}")]
    public void TheProgramChoosesUnlessTheUserHas(string form, params string[] settings)
    {
        using var folder = new ScratchFolder();
        Solution solution = ProblemFile.Read(folder.Write("plate.toml", Plate), settings).Solve();
        Assert.That((solution.Statistics.FormName, solution.Converged), Is.EqualTo((form, true)));
    }

    [Test]
    public void CodeWithANarrowPeakIsLeftToTheSparseForm()
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Interval(1), 1e-9) with
        {
            Initial = Field.Of(at => Math.Sin(Math.PI * at.X) + Math.Exp(-Math.Pow((at.X - 0.4137) / 1e-4, 2))),
        };
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-4 });
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(2 / Math.PI + 1e-4 * Math.Sqrt(Math.PI)).Within(1e-5));
    }

    [Test]
    public void AFitLeavesTheDiagonalFormWhereOnlyItsGuessSeparates()
    {
        Mesh mesh = Mesh.Square(1);
        Problem With(double a) => new Scalar(1, 1).On(mesh, 0.05) with
        {
            Initial = Field.Parse("sin(pi*x)*sin(pi*y)"),
            Diffusion = Field.Parse("1 + (a - 1)*x*y", new Dictionary<string, double> { ["a"] = a }),
        };
        Point[] points = [new(0.3, 0.3), new(0.7, 0.6)];
        Solution truth = Solver.Solve(With(1.5), new() { Accuracy = 1e-4 });
        Measurement[] data = [.. points.Select(at => new Measurement(at, 0.05, truth.Probe(at)[0]))];
        FitResult fit = Fitter.FitConstants(
            values => With(values["a"]), [new FreeConstant("a", 1)], data, options: new() { Accuracy = 1e-3 });
        Assert.That(fit.Constants["a"].Value, Is.EqualTo(1.5).Within(1e-2));
    }

    [TestCase(1, 1e-7, 100_000)]
    [TestCase(2, 1e-6, 100_000)]
    [TestCase(3, 3e-4, 49 * 49 * 49)]
    public void FilesShowExactValuesAtBoundedlyManyNodes(int dimension, double accuracy, int most)
    {
        Mesh mesh = Mesh.Box(1, [.. Enumerable.Repeat(2.0, dimension)]);
        Solution solution =
            Solver.Solve(new Scalar(0.5, 0.4).On(mesh, 1e-3) with { Initial = 1 }, new() { Accuracy = accuracy });
        (IReadOnlyList<Point> nodes, double[] values) = (solution.Nodes, solution.Values(0));
        Assert.That(nodes, Has.Count.AtMost(most));
        Assert.That(values.Where((_, i) => nodes[i].X is 0 or 2), Is.Not.Empty.And.All.EqualTo(0).Within(1e-12));
        for (int i = 0; i < nodes.Count; i += nodes.Count / 7)
        {
            Assert.That(
                values[i], Is.EqualTo(solution.Probe(nodes[i])[0]).Within(1e-9));
        }
    }

    [Test]
    public void ItsSolvesInvertItsProducts([Values] bool onBox)
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Square(6), 1) with
        {
            Diffusion = Field.Parse("1 + 9*(y > 0.5)"),
            Boundaries =
                SolverFixture.Conditions(("xmin", BoundaryCondition.Neumann()), ("ymax", BoundaryCondition.Robin(3))),
        };
        AxisCell[] cells = [new(0, 1e-3, 2), new(1e-3, 0.5, 5), new(0.5, 1, 3)];
        IDiscreteSpace space = onBox
            ? new TensorSpace(BoxShape.Of(problem.Mesh!, default)!, [cells, cells])
            : new FunctionSpace(problem.Mesh!, 1);
        var workers = new Workers(2);
        using var discretiser =
            new Discretiser(space, Communicator.Single, new(new SuiteSparseBackend(), workers, false), workers)
            {
                Dense = (100, 1e-8),
            };
        var op = (DiagonalOperator)discretiser.Assemble(problem, trustsCode: false).Operator;
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 2 * op.Space.Rows).Select(_ => random.NextDouble())];
        Block New(int count = 2) => new(op.Space.Rows, count);
        (Block given, Block load, Block found, Block parts) = (new(x, 0, op.Space.Rows, 2), New(), New(), New(4));
        op.MultiplyStiffness(given, load, 7);
        op.Solve([1, 7], load, [New(), found], 1e-12, _ => false);
        Assert.That(found.AsArray(), Is.EqualTo(x).Within(1e-9));
        op.MultiplyStiffness(given, load);
        Assert.That(op.SolveStiffness(load, found, 1e-13, beforeExpansion: false), Is.LessThan(1e-12));
        Assert.That(found.AsArray(), Is.EqualTo(x).Within(1e-11));
        op.MultiplyMass(given, load);
        Assert.That(op.SolveMass(load[1], 1e-14), Is.EqualTo(given[1].AsArray()).Within(1e-10));

        // The real part of (A + (2 + 5i)M)(a + ib) is (A + 2M)a − 5Mb.
        op.Solve(new Complex(2, 5), load, parts, 1e-12, refine: false);
        double[] real = op.Stiffness(parts[2].AsArray(), shift: 2);
        Vectors.AddScaled(real, -5, op.Mass(parts[3].AsArray()));
        Assert.That(real, Is.EqualTo(load[1].AsArray()).Within(1e-10));
    }
}
