using FracNative.Tests.Keys;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Fields;

/// <summary>Values for the nodes or cells in place of formulas, and white noise.</summary>
internal sealed class DataFieldTests
{
    private static readonly string[] AllKeys =
    [
        "initial", "initial_rate", "source", "operator.diffusion", "operator.reaction", "operator.capacity",
        "boundary.default.value", "boundary.default.coefficient", "species.u.initial", "species.u.source",
    ];

    // Both formulas are what the values stand for on a box of four cells a side.
    [Test]
    public void ValuesGiveWhatTheirFormulaGives([ValueSource(nameof(AllKeys))] string key, [Values] bool onCells)
    {
        var random = new Random(key.Length + (onCells ? 50 : 0));
        int dimension = random.Next(1, 4);
        string formula = onCells ? "1 + 2*(x > 0.5) + (x < 0.25)" : "1 + abs(x - 0.5) + y + 2*z";
        Mesh mesh = Solving.TestMeshes.Box(dimension, 4);
        Table keys = Table.Square(4).And("gamma", 1.2).And("boundary.default.type", "robin")
            .And("boundary.default.coefficient", 1).And("mesh.shape", MeshShape(dimension))
            .And("mesh.refine", dimension < 3 ? random.Next(3) : 0).And("mesh.degree", random.Next(1, 3))
            .And("solver.tolerance", key.StartsWith("species", StringComparison.Ordinal) ? 1e-3 : 1e-8);
        double[] expected = keys.And(key, formula).Solve().Values(1);
        Table data = Table.Of(onCells ? "cells" : "nodes", Sampled(mesh, formula, onCells));
        Assert.That(keys.And(key, data).Solve().Values(1), Is.EqualTo(expected).Within(1e-7));
    }

    [Test]
    public void ALinearFunctionStaysLinearInCurvedCells()
    {
        Mesh disk = Mesh.Disk(0.5);
        var problem = new Problem(disk) { Beta = 0.6, Steady = true, Degree = 3, Source = 1 };
        double[] Solve(Field k) => Solver.Solve(problem with { Diffusion = k }, new() { Tolerance = 1e-9 }).Values(0);
        Assert.That(
            Solve(disk.NodalField(Sampled(disk, "2 + x", onCells: false))),
            Is.EqualTo(Solve(Field.Parse("2 + x"))).Within(1e-8));
    }

    [Test]
    public void AFieldIsFoundAtAnyPointOfItsMesh([Range(1, 3)] int dimension)
    {
        Mesh mesh = Solving.TestMeshes.Box(dimension, 5);
        Field nodal = mesh.NodalField(Sampled(mesh, "x - 2*y + 3*z", onCells: false));
        Field cells = mesh.CellField(Sampled(mesh, "floor(5*x)", onCells: true));
        var random = new Random(dimension);
        for (int i = 0; i < 200; i++)
        {
            double Along(int axis) => axis < dimension ? random.NextDouble() : 0;
            var p = new Point(Along(0), Along(1), Along(2));
            Assert.That(nodal.At(p), Is.EqualTo(p.X - 2 * p.Y + 3 * p.Z).Within(1e-13));
            Assert.That(cells.At(p), Is.EqualTo(Math.Floor(5 * p.X)));
        }

        Assert.That(nodal.At(new(9)), Is.NaN);
    }

    // The truth is the sine series of random values, whose integrals are known in closed form.
    [Test]
    public void AnAccuracyHoldsForARoughSource([Values] bool onCells)
    {
        const int Cells = 7;
        var random = new Random(11);
        double[] f = [.. Enumerable.Range(0, Cells + (onCells ? 0 : 1)).Select(_ => random.NextDouble())];
        double Coefficient(double w) => 2 * Math.Pow(w, -2.2) * Enumerable.Range(0, Cells).Sum(i =>
        {
            (double a, double b) = (w * i / Cells, w * (i + 1) / Cells);
            (double left, double right) = (f[i], f[onCells ? i : i + 1]);
            return left * Math.Cos(a) - right * Math.Cos(b) + (right - left) * (Math.Sin(b) - Math.Sin(a)) / (b - a);
        });
        double[] series = [.. Enumerable.Range(1, 5000).Select(k => Coefficient(k * Math.PI))];
        Mesh mesh = Mesh.Interval(Cells);
        Solution solution = Solver.Solve(
            new Problem(mesh) { Beta = 0.6, Steady = true, Source = onCells ? mesh.CellField(f) : mesh.NodalField(f) },
            new() { Accuracy = 1e-5 });
        Field exact = Field.Of(p => series.Select((c, k) => c * double.SinPi((k + 1) * p.X)).Sum());
        Assert.That(solution.Converged);
        Assert.That(solution.ErrorAgainst(exact, 0).L2, Is.LessThan(1e-5 * solution.Snapshots[0].L2Norm));
    }

    // The formula goes another way, by level sets and from another start. Each answer may be off by the accuracy.
    [Test]
    public void AnAccuracyHoldsForACornerOfMaterialsBesideAFormulaThatJumps()
    {
        const string Corner = "1 + 9*(x > 0.5)*(y > 0.5)";
        Solution Solve(object diffusion) => Table.Square(4).And("times", 0.1).And("initial", "x + 0.3*y < 0.55")
            .And("solver.accuracy", 1e-3).And("operator.diffusion", diffusion).Solve();
        (Solution found, Solution expected) = (Solve(Sampled(Mesh.Square(4), Corner, onCells: true)), Solve(Corner));
        Assert.That(found.Converged && expected.Converged);
        Assert.That(found.Snapshots[0].L2Norm, Is.EqualTo(expected.Snapshots[0].L2Norm).Within(0.2).Percent);
        Assert.That(found.Probe(new(0.3, 0.6))[0], Is.EqualTo(expected.Probe(new(0.3, 0.6))[0]).Within(0.3).Percent);
    }

    // With reaction 1 and β = 1, the load is (A + M)u. Whitened by M, its entries have the covariance size²·I.
    [TestCase(1, 3)]
    [TestCase(2, 2)]
    [TestCase(3, 1)]
    public void WhiteNoiseHasTheMassMatrixAsItsCovariance(int dimension, int degree)
    {
        const int Draws = 1500;
        var problem = new Problem(Solving.TestMeshes.Box(dimension, dimension == 1 ? 2 : 1))
        {
            Beta = 1,
            Steady = true,
            Reaction = 1,
            Degree = degree,
            Boundaries = new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Neumann() },
        };
        using var op = new DiscreteOperator(problem);
        using var model = new Model(problem);
        var whiten = DiscreteOperatorTests.Dense(op, op.Matrices.Mass).Cholesky().Factor.Inverse()
            * DiscreteOperatorTests.Dense(op, op.Matrices.Stiffness) / 3;
        var covariance = 0 * whiten;
        for (int seed = 0; seed < Draws; seed++)
        {
            Solution u = model.Solve(problem with { Source = Field.WhiteNoise(3, seed) });
            var z = whiten * CreateVector.DenseOfEnumerable(op.Points.Select(point => u.Probe(point)[0]));
            covariance += z.OuterProduct(z) / Draws;
        }

        // Four standard deviations of a diagonal entry.
        Assert.That(
            covariance.MapIndexed((i, j, entry) => entry - (i == j ? 1 : 0)).Enumerate().Max(Math.Abs),
            Is.LessThan(4 * Math.Sqrt(2.0 / Draws)));
    }

    [TestCase("solver.accuracy", 1e-3, "drawn anew")]
    [TestCase("solver.estimate", true, "drawn anew")]
    [TestCase("times", 1, "steady")]
    [TestCase("species.u.beta", 0.5, "white noise")]
    [TestCase("operator.reaction.noise", 1, "only be the source")]
    [TestCase("boundary.default.type", "neumann", "net amount")]
    [TestCase("source.noise", -1, "not negative")]
    public void WhiteNoiseIsOnlyASteadySourceOnAGivenMesh(string key, object value, string message) => Assert.That(
        Refusal.Of(() => Table.Square(3).And("initial", null).And("times", "steady")
            .And("source", Table.Of("noise", 1)).And(key, value).Solve()).Message,
        Does.Contain(message));

    internal static double[] Sampled(Mesh mesh, string formula, bool onCells)
    {
        Field field = Field.Parse(formula);
        return onCells
            ? [.. Enumerable.Range(0, mesh.CellCount).Select(cell => field.At(Centre(mesh, cell)))]
            : [.. Enumerable.Range(0, mesh.NodeCount).Select(node => field.At(mesh.Node(node)))];
    }

    internal static Point Centre(Mesh mesh, int cell) => Space.SimplexGeometry.Centroid(mesh.Corners(mesh.Cell(cell)));

    private static string MeshShape(int dimension) => FracNative.Files.MeshSettings.Shapes[dimension - 1];
}
