using FracNative.Files;
using FracNative.Space;
using FracNative.Tests.Meshes;

namespace FracNative.Tests.Cli;

internal sealed class InterpolatedFieldTests : ToolTests
{
    [TestCase(0.001, "it is larger")]
    [TestCase(1.1, "no cell at")]
    public void AnotherDomainIsRefused(double scale, string reason)
    {
        Mesh mesh = Mesh.Square(4).Moved(p => new(3 * scale * p.X, scale * p.Y));
        Assert.That(
            Refusal.Of(() => FieldFile.Read(Sample.PathOf("plate.vtk.vtu"), "u", mesh, Warned.Fail)).Message,
            Does.Contain(reason).And.Contain("unit of length"));
    }

    [Test]
    public void AFinerDiskReachesOverTheFlatSidesOfACoarseOne()
    {
        (Mesh coarse, Mesh fine) = (Mesh.Disk(0.3), Mesh.Disk(0.1));
        using (FileStream file = File.Create(Tool.Files.PathOf("u.vtu")))
        {
            new VtuWriter(new FunctionSpace(coarse, 1)).Write(file, ("u", [.. coarse.Nodes().Select(p => p.X)]));
        }

        // The sagitta of a side is h²/8.
        Assert.That(
            FieldFile.Read(Tool.Files.PathOf("u.vtu"), null, fine, Warned.Ignore).Values,
            Is.EqualTo(fine.Nodes().Select(p => p.X)).Within(0.3 * 0.3 / 8));
    }

    // An accuracy writes higher degrees than a user may ask for. Corners alone would miss the parabola by 1/16.
    [Test]
    public void AResultOfAnyDegreeIsReadWithAllItsNodes([Range(1, 2)] int dimension, [Values(10, 11, 14)] int degree)
    {
        var space = new FunctionSpace(Solving.TestMeshes.Box(dimension, 2), degree);
        double[] values = [.. SimplexGeometry.AsPoints(space.EquispacedCoordinates).ToArray().Select(p => p.X * p.X)];
        using (FileStream file = File.Create(Tool.Files.PathOf("u.vtu")))
        {
            new VtuWriter(space).Write(file, ("u", values));
        }

        Mesh fine = Solving.TestMeshes.Box(dimension, 13);
        Assert.That(
            FieldFile.Read(Tool.Files.PathOf("u.vtu"), null, fine, Warned.Ignore).Values,
            Is.EqualTo(fine.Nodes().Select(p => p.X * p.X)).Within(0.25 / (4 * degree * degree) + 1e-12));
    }

    [TestCase("interval", 1)]
    [TestCase("square", 2)]
    [TestCase("cube", 3)]
    public void AResultOfHigherDegreeIsInterpolatedBetweenAllItsNodes(string shape, int dimension)
    {
        const string Problem = """
            gamma = 1
            beta = 1
            initial = "x^2"
            times = [0]
            boundary.default.type = "neumann"
            output.formats = ["vtu"]
            """;
        Tool.Solve(Problem, $"mesh.shape={shape}", "mesh.cells=1", "mesh.degree=4").AssertDone();
        Mesh mesh = MeshMeasures.Box(dimension, 3);

        // Linear interpolation of x² between nodes h apart is off by h²/4 at most.
        Assert.That(
            FieldFile.Read(Tool.Result("solution_0000.vtu"), null, mesh, Warned.Ignore).Values,
            Is.EqualTo(mesh.Nodes().Select(p => p.X * p.X)).Within(1 / 64.0));
        Assert.That(Mesh.Load(Tool.Result("solution_0000.vtu")).Curved(4, default).Curvature, Is.Null);
    }
}
