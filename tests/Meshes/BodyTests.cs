using FracNative.Foundation;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Tests.Accuracy;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Meshes;

/// <summary>Under an accuracy, any sound body gets a coarse start mesh of its true shape.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Slow")]
internal sealed class BodyTests
{
    private const string Cad = "SetFactory(\"OpenCASCADE\");\n";

    private const string Accuracy = "solver.accuracy = 0.1";

    private static IEnumerable<TestCaseData> All =>
        from set in new[] { (Bodies.Plane, 1e-8), (Bodies.Surfaces, 1e-4), (Bodies.Solids, 1e-3) }
        from body in set.Item1
        select new TestCaseData(body.Script, body.Measure, body.Cells, set.Item2).SetArgDisplayNames(body.Name);

    [TestCaseSource(nameof(All))]
    public void TheStartMeshIsCoarseUnfoldedAndOfTheTrueShape(string script, double measure, int cells, double accuracy)
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", script + "\n");
        Mesh own = Load(folder, "body.geo");
        Assert.That(own.CodedWarnings.Select(warning => warning.Code), Has.None.EqualTo("gmsh"));
        Check(own, measure, cells, accuracy);
    }

    [Test]
    public void CellsLeftStraightAtANeedlesTipCountInTheError()
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", Cad + "Cone(1) = {0, 0, 0, 0, 0, 5, 0.5, 0};\n");
        Check(Load(folder, "body.geo"), 1.25 * Math.PI / 3, 2000, 3e-2);
    }

    [Test]
    public void AnAssemblyFromAStepFileIsMeshed([Values] bool fused)
    {
        using var folder = new ScratchFolder();
        string maker = folder.Write("make.geo", Cad + """
            Cylinder(1) = {0, 0, 0, 0, 0, 40, 6}; Cylinder(2) = {0, 0, 0, 0, 0, 40, 5};
            Cylinder(3) = {0, 0, 0, 0, 0, 3, 15}; Cylinder(4) = {0, 0, 0, 0, 0, 3, 6};
            BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
            BooleanDifference{ Volume{3}; Delete; }{ Volume{4}; Delete; }
            Torus(5) = {0, 0, -2, 10, 1.5}; Save "parts.step";

            """);
        Mesh.Load(maker, 3, allowCommands: true);
        folder.Write("fused.geo", Cad + "Merge \"parts.step\"; BooleanFragments{ Volume{:}; Delete; }{}\n");
        Check(Load(folder, fused ? "fused.geo" : "parts.step"), Math.PI * (440 + 567 + 45 * Math.PI), 5000, 1e-3);
    }

    [Test]
    public void OppositeSidesThatAreNotLinkedStillMatch()
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", Cad + "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.03, 0.4, 0, 0.01};"
            + "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }\n");
        Check(Load(folder, "body.geo", "mesh.periodic = ['x']"), 1 - 1e-4 * Math.PI, 2000, 1e-6);
    }

    [Test]
    public void CrossingWallsAreRefusedWithTheirPlace()
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", Cad + "Box(1) = {0, 0, 0, 1, 1, 1}; Sphere(2) = {1, 0.5, 0.5, 0.2};"
            + "Delete{ Volume{:}; } Surface Loop(8) = {1:6}; Surface Loop(9) = {7}; Volume(1) = {8, 9};\n");
        Assert.That(
            () => Load(folder, "body.geo"),
            Throws.TypeOf<InvalidInputException>().With.Message.Contain("cross or touch near ("));
    }

    // Each solves −Δu = 1 between the radii a and b, with u = 0 on both.
    [TestCase(2, 0.98, 1, 1e-6)]
    [TestCase(2, 0.3, 1, 1e-8)]
    [TestCase(2, 0.01, 100, 1e-5)]
    [TestCase(3, 0.8, 1, 1e-2)]
    public void RingsAndShellsReachTheirAccuracy(int dimension, double a, double b, double accuracy)
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", Ring(dimension, a, b));
        var problem = new Problem(Load(folder, "body.geo")) { Steady = true, Beta = 1, Source = 1 };
        Solution solution = Solver.Solve(problem, new() { Accuracy = accuracy });
        Outcome.Reached(solution, accuracy, TrueErrors.Of(solution, 0, (p, u) => u[0] = InRing(dimension, a, b, p)));
    }

    [TestCase(2, 0.9, 1, 2)]
    [TestCase(2, 0.3, 1, 2)]
    [TestCase(2, 0.3, 1, 4)]
    [TestCase(2, 0.01, 1, 2)]
    [TestCase(3, 0.5, 1, 2)]
    public void TheGeometrysShareBoundsTheErrorOfARoughShape(int dimension, double a, double b, int degree)
    {
        using var folder = new ScratchFolder();
        folder.Write("body.geo", Ring(dimension, a, b));
        var rough = new Mesh(Load(folder, "body.geo").Curved(degree)) { Origin = null };
        var problem = new Problem(rough) { Steady = true, Beta = 1, Source = 1, Degree = dimension == 2 ? 10 : 6 };
        Solution solution = Solver.Solve(problem, new() { Tolerance = 1e-10 });
        double error = TrueErrors.Of(solution, 0, (p, u) => u[0] = InRing(dimension, a, b, p)).Max();
        double ratio = StartMesh.Nested(problem, [new(1, 1, 1)], 1, default).Error.Total / error;
        TestContext.Out.WriteLine($"Ratio {ratio:F2}");
        Assert.That(ratio, Is.InRange(1, 8));
    }

    private static string Ring(int dimension, double a, double b)
    {
        (string shape, string kind) = dimension == 2 ? ("Disk", "Surface") : ("Sphere", "Volume");
        return FormattableString.Invariant($$"""
            {{Cad}} {{shape}}(1) = {0, 0, 0, {{b}}}; {{shape}}(2) = {0, 0, 0, {{a}}};
            Rotate{ {0, 0, 1}, {0, 0, 0}, 0.3 }{ {{kind}}{2}; }
            BooleanDifference{ {{kind}}{1}; Delete; }{ {{kind}}{2}; Delete; }

            """);
    }

    private static double InRing(int dimension, double a, double b, Point p)
    {
        double Harmonic(double r) => dimension == 2 ? Math.Log(r) : 1 / r;
        double share = (Harmonic(p.Length) - Harmonic(b)) / (Harmonic(a) - Harmonic(b));
        return (b * b - p.Length * p.Length - (b * b - a * a) * share) / (2 * dimension);
    }

    private static Mesh Load(ScratchFolder folder, string name, string more = "") => ProblemFile
        .Read(folder.Write("p.toml", $"beta = 1\ntimes = 'steady'\nmesh.file = '{name}'\n{more}\n{Accuracy}\n"))
        .Load().Mesh!;

    private static void Check(Mesh own, double measure, int cells, double accuracy)
    {
        StartMesh start = StartMesh.Fitted(new Problem(own) { Steady = true }, accuracy, [new(1, 1, 1)], 1, default);
        CellCurvature? curvature = start.Macro.Mesh.Curvature;
        Mesh mesh = curvature?.Straight.With(curvature) ?? own;
        TestContext.Out.WriteLine(
            $"{mesh.CellCount} cells, degree {curvature?.Degree}, error {start.Error.Total:0.0e0}");
        Assert.That(mesh.CellCount, Is.LessThanOrEqualTo(cells));
        Assert.That(start.Error.Total, Is.LessThan(0.3 * accuracy));
        Assert.That(curvature?.FoldedCells(default) ?? [], Is.Empty);
        Assert.That(mesh.LargestGap(), Is.LessThan(1e-12 * mesh.Bounds.Diameter));
        Assert.That(mesh.CurvedMeasure() / measure, Is.EqualTo(1).Within(start.Error.Total + 1e-12));
    }
}
