using System.Numerics;

namespace FracNative.Tests.Keys;

internal sealed class KeyedModelTests
{
    private static readonly double[,] Points = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 }, { 0.5, 0.5 } };
    private static readonly int[,] Cells = { { 0, 1, 4 }, { 1, 2, 4 }, { 2, 3, 4 }, { 3, 0, 4 } };

    [Test]
    public void KeysGiveWhatTheFileGivesAndReplaceSingleKeysOfIt()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("p.toml", """
            gamma = 0.6
            beta = 0.2
            times = [0.05, 0.2]
            initial = "x*(1-y)"
            decay = 3
            mesh = { shape = "square", cells = 3 }
            """);
        using var model = new KeyedModel(new Table { ["beta"] = 0.7, ["decay"] = null }, path);
        AreSame(model.Solve(model.With(Table.Of("mesh", Table.Of("cells", 6)))), Table.Square(6).Solve());
        AreSame(model.Solve(model.With()), Table.Square(3).Solve());
        Assert.That(Refusal.Of(() => model.With(Table.Of("gamma", 7))).Message, Does.StartWith("gamma:"));
        Assert.That(Refusal.Of(() => model.With(Table.Of("times", null))).Message, Does.StartWith(path));
    }

    [Test]
    public void AModelKeepsWhatTheNextSolveCanShare()
    {
        using var model = new KeyedModel(Table.Square(20).And("constants", Table.Of("n", 20)).And("mesh.cells", "n"));
        double[] k = [.. Enumerable.Range(0, 800).Select(cell => 1.0 + cell % 3)];
        Table Layered() => Table.Of("operator.diffusion", Table.Of("cells", k.Clone()));
        SolverStatistics Cost(Table keys) => model.Solve(model.With(keys)).Statistics;
        Assert.That(Cost([]).Analyses, Is.EqualTo(1));
        Assert.That(Cost(Table.Of("beta", 0.5)).Factorizations, Is.Zero);
        Assert.That(Cost(Layered()), Has.Property("Analyses").Zero.And.Property("Factorizations").Positive);
        Assert.That(Cost(Layered().And("source", 1)).Factorizations, Is.Zero);
        Assert.That(Cost(Table.Of("constants.n", 15)).UnknownCount, Is.EqualTo(14 * 14));
        Assert.That(Cost(Table.Of("solver.tolerance", 1e-9)).Tolerance, Is.EqualTo(1e-9));
    }

    [Test]
    public void ARandomRunOfChangesGivesWhatFreshModelsGive()
    {
        Table[] changes =
        [
            [], Table.Of("beta", 1.3), Table.Of("mesh.degree", 2), Table.Of("mesh.refine", 1),
            Table.Of("mesh", Table.Of("shape", "interval")), Table.Of("solver.method", "sinc"),
            Table.Of("mesh", new Table { ["points"] = Points, ["cells"] = Cells }),
            Table.Of("mesh", Mesh.Square(3)).And("mesh.degree", 2), Table.Of("source", Field.Parse("x*t")),
            Table.Of("initial", Table.Of("random", new[] { 0, 1 })), Table.Of("source", "-u^2"),
            Table.Of("operator.diffusion", new double[,] { { 2, 0.5 }, { 0.5, 1 } }),
            Table.Of("operator.reaction", Table.Of("cells", Enumerable.Range(0, 32).ToArray())),
            Table.Of("operator.reaction", Table.Of("nodes", Enumerable.Range(0, 25).ToArray())),
        ];
        var random = new Random(5);
        using var model = new KeyedModel(Table.Square(4));
        for (int step = 0; step < 45; step++)
        {
            Table change = changes[random.Next(changes.Length)];
            using var fresh = new KeyedModel(Table.Square(4));
            AreSame(model.Solve(model.With(change)), fresh.With(change).Solve(), 2e-6);
        }
    }

    [TestCase("operator.diffusion", "1 + x*y", "y x")]
    [TestCase("operator.capacity", "1 + x*y", "x y")]
    [TestCase("initial", "1 + x*k", "x k")]
    [TestCase("source", "1 + t*x", "t x")]
    [TestCase("source", "1 + t*beta", "t beta")]
    [TestCase("source", "1 + u*ux", "u ux")]
    [TestCase("source", "1 + u*y", "u y")]
    [TestCase("boundary.xmin.value", "1 + t*y", "t y")]
    [TestCase("probes.p.mean", "1 + u*x", "u x")]
    public void AFunctionGivesWhatItsFormulaGives(string key, string formula, string parameters)
    {
        Solution Solve(object value) => Table.Square(5).And("constants.k", "2*gamma").And(key, value).Solve();
        (Solution found, Solution expected) =
            (Solve(Table.Function(parameters, at => 1 + at[0] * at[1])), Solve(formula));
        AreSame(found, expected, 3e-6);
        Assert.That(
            found.Probes.Values.SelectMany(row => row),
            Is.EqualTo(expected.Probes.Values.SelectMany(row => row)).Within(1e-9));
    }

    [Test]
    public void AReactionIsCalledForThousandsOfPoints()
    {
        int most = 0;
        var decay = new ArrayFunction(["u", "t"], (arguments, uniform, values) =>
        {
            Assert.That(uniform, Is.EqualTo(0b10));
            most = Math.Max(most, values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = -arguments[i] * arguments[i];
            }
        });
        Solution Solve(object source) =>
            Table.Square(40).And("gamma", 1).And("solver.tolerance", 1e-3).And("source", source).Solve();
        AreSame(Solve(decay), Solve("-u^2"), 1e-3);
        Assert.That(most, Is.GreaterThan(10_000));
    }

    // A call into another language costs as much as a thousand values.
    [Test]
    public void AnAccuracyAsksForManyPointsAtOnce([Values("square", "disk")] string shape, [Values] bool isTensor)
    {
        (long calls, long points) = (0, 0);
        var k = new ArrayFunction(["x"], (x, _, values) =>
        {
            (calls, points) = (calls + 1, points + x.Length);
            for (int i = 0; i < x.Length; i++)
            {
                values[i] = 2 + x[i];
            }
        });
        using var model = new KeyedModel(Table.Square(1).And("mesh.shape", shape).And("solver.accuracy", 1e-2)
            .And("operator.diffusion", isTensor ? new object[] { new object[] { k, 0.1 }, new[] { 0.1, 1 } } : k));
        ProblemFile file = model.With();
        Assert.That(file.Solve(file.Options with { Threads = 1 }).Converged);
        Assert.That(calls, Is.LessThan(points / 20));
    }

    [Test]
    public void AFitVariesTheConstantsThatAFunctionNames()
    {
        Table Keys(double k) => Table.Square(4).And("constants.k", k).And("probes.c", new[] { 0.5, 0.5 })
            .And("operator.diffusion", Table.Function("k x", at => 1 + at[0] * at[1]));
        using var model = new KeyedModel(Keys(1));
        ProblemFile file = model.With();
        Measurement[] data = [.. Keys(2.5).Solve().Probes["c"]
            .Select((value, k) => new Measurement(new(0.5, 0.5), file.Times[k], value))];
        Assert.That(file.Fit(data, [file.Constant("k")]).Constants["k"].Value, Is.EqualTo(2.5).Within(1e-3));
    }

    [TestCase("source", "u")]
    [TestCase("source", "x t")]
    [TestCase("operator.diffusion", "x")]
    public void AFunctionsExceptionComesOutAsItselfAndTheModelStillWorks(string key, string parameters)
    {
        using var model = new KeyedModel(Table.Square(4));
        Assert.Throws<DivideByZeroException>(() =>
            model.Solve(model.With(Table.Of(key, Table.Function(parameters, _ => throw new DivideByZeroException())))));
        AreSame(model.Solve(model.With()), Table.Square(4).Solve());
    }

    [Test]
    public void AnArrayMeshKeepsItsOrderItsLabelsAndItsBoundaries()
    {
        var mesh = new Table
        {
            ["points"] = Points,
            ["cells"] = Cells,
            ["regions"] = new[] { 7, 1, 1, 1 },
            ["boundaries"] = Table.Of("low", new object[] { new object[] { 0, 1 } }),
        };
        Solution solution = Table.Square(1).And("mesh", mesh).And("times", "steady").And("initial", null)
            .And("boundary.default.type", "neumann").And("boundary.low.value", 3)
            .And("probes", new Table
            {
                ["seven"] = new Table { ["integral"] = "u", ["region"] = 7 },
                ["one"] = new Table { ["integral"] = "u", ["region"] = 1 },
            })
            .Solve();
        Assert.That(solution.Nodes[4], Is.EqualTo(new Point(0.5, 0.5)));
        Assert.That(
            new[] { solution.Probes["seven"][0], solution.Probes["one"][0] }, Is.EqualTo([0.75, 2.25]).Within(1e-9));
    }

    [Test]
    public void MatricesAndVectorsMayBeArrays()
    {
        Solution solution = new Table
        {
            ["gamma"] = 1,
            ["beta"] = 0.5,
            ["times"] = 1,
            ["initial"] = new Complex[] { 1, new(0, 2) },
            ["matrices.stiffness"] = new SparseMatrix(2, [(0, 0, 8), (1, 1, 2)]),
            ["matrices.mass"] = new double[,] { { 2, 0 }, { 0, 2 } },
        }.Solve();
        Assert.That(solution.Values(0), Is.EqualTo([Math.Exp(-2), 0]).Within(1e-6));
        Assert.That(solution.ImaginaryValues(0), Is.EqualTo([0, 2 * Math.Exp(-1)]).Within(1e-6));
    }

    [TestCaseSource(nameof(BadKeys))]
    public void BadKeysAreRefusedWithTheCure(string key, object? value, string message) => Assert.That(
        Refusal.Of(() => Table.Square(2).And(key, value).Solve()).Message,
        Does.StartWith(key.Split('.')[0]).And.Contain(message));

    private static IEnumerable<object?[]> BadKeys() =>
    [
        ["gama", 1, "did you mean 'gamma'"],
        ["gamma", new double[3], "not an array of 3 numbers"],
        ["gamma", Table.Function("x", at => 1), "not a function"],
        ["gamma", DateTime.MinValue, "cannot be a DateTime"],
        ["times", new[] { 1, double.NaN }, "finite"],
        ["times", new object?[] { 1, null }, "without a value"],
        ["initial", new double[5], "has 5 values, but the mesh has 9 nodes and 8 cells"],
        ["initial", new double[3, 3], "shape (3, 3)"],
        ["initial", new Complex[9], "real numbers"],
        ["source", Table.Of("cells", new double[9]), "one for each cell"],
        ["source", Table.Of("cels", new double[8]), "did you mean 'cells'"],
        ["source", new Table { ["cells"] = new double[8], ["nodes"] = new double[9] }, "remove one"],
        ["source", Table.Of("cells", new[] { 1, 1, 1, double.NaN, 1, 1, 1, 1 }), "NaN at index 3"],
        ["source", Table.Function("r", at => 1), "parameter 'r'"],
        ["source", Table.Function("x", at => double.NaN), "must be finite"],
        ["operator.diffusion", Table.Function("u", at => 1), "only a source"],
        ["operator.diffusion", Table.Of("cells", new double[8]), "must be positive"],
        ["mesh", new Table { ["points"] = Points }, "mesh.cells: is missing"],
        ["mesh", new Table { ["points"] = new double[2, 5], ["cells"] = Cells }, "transpose"],
        ["mesh", new Table { ["points"] = Points, ["cells"] = new double[,] { { 0, 1, 1.5 } } }, "whole numbers"],
        ["mesh", new Table { ["points"] = Points, ["cells"] = new[,] { { 0, 1, 5 } } }, "count from 0"],
        ["mesh", new Table { ["points"] = Points, ["cells"] = Cells, ["regions"] = new int[3] }, "each of the 4 cells"],
    ];

    private static void AreSame(Solution found, Solution expected, double tolerance = 1e-12)
    {
        double[] values = expected.Values(1);
        Assert.That(found.Values(1), Is.EqualTo(values).Within(tolerance * values.Max(Math.Abs)));
    }
}
