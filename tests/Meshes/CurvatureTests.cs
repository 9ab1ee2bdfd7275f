using CsCheck;
using FracNative.Foundation;
using FracNative.Space;
using static FracNative.Tests.Meshes.CurvedMeasures;

namespace FracNative.Tests.Meshes;

/// <summary>Cells follow the geometry that Gmsh meshed, as closed forms show.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Slow")]
internal sealed class CurvatureTests
{
    private const string Cad = "SetFactory(\"OpenCASCADE\");";
    private const string Sphere = Cad + "Sphere(1) = {0, 0, 0, 1}; Delete { Volume{1}; }";
    private const string Torus = Cad + "Torus(1) = {0, 0, 0, 2, 1}; Delete { Volume{1}; }";

    private const string Arcs = """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {0, 0, 1};
        Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 2};
        """;

    private const string UnderSpline = """
        Point(1) = {0, 0, 0}; Point(2) = {1, 1, 0}; Point(3) = {2, 0.5, 0}; Point(4) = {3, 1.5, 0};
        Point(5) = {4, 0, 0};
        """;

    private static IEnumerable<TestCaseData> Shapes()
    {
        static TestCaseData Case(string name, string script, double size, double measure, double within) =>
            new TestCaseData(script, size, measure, within).SetArgDisplayNames(name);
        const double Pi = Math.PI;
        yield return Case("circle", Cad + "Circle(1) = {0, 0, 0, 1};", 1, 2 * Pi, 1e-11);
        yield return Case("arcs", Arcs, 0.6, 1.5 * Pi, 1e-11);
        yield return Case("ellipse", Cad + "Disk(1) = {5, 0, 0, 2, 1};", 0.8, 2 * Pi, 1e-11);
        yield return Case("scaled", Cad + "Disk(1) = {0, 0, 0, 1}; Mesh.ScalingFactor=1e-6;", 1e-6, 1e-12 * Pi, 1e-11);
        yield return Case("meshed", Cad + "Disk(1) = {0, 0, 0, 1}; Mesh 2; SetOrder 2;", 0.7, Pi, 1e-11);
        yield return Case("quadrangles", Cad + "Disk(1) = {0, 0, 0, 1}; Recombine Surface{1};", 0.3, Pi, 1e-11);
        yield return Case("annulus", Hole(0.5), 0.4, 0.75 * Pi, 1e-11);
        yield return Case("small hole", Hole(0.01), 1, 0.9999 * Pi, 1e-11);
        yield return Case("sphere", Sphere, 0.7, 4 * Pi, 1e-7);
        yield return Case("octant", Arcs + "Curve Loop(1) = {1:3}; Surface(1) = {1} In Sphere{1};", 0.5, Pi / 2, 1e-7);
        yield return Case("torus", Torus, 0.9, 8 * Pi * Pi, 1e-7);
        yield return Case("cone", Cad + "Cone(1) = {0, 0, 0, 0, 0, 1, 1, 0.5};", 0.5, 7 * Pi / 12, 1e-7);

        // ∫ y dx of the Bézier curve with x = 4t is 4 times the mean of its control points' heights.
        const string Closing = "Line(2) = {5, 1}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};";
        yield return Case("Bézier", UnderSpline + "Bezier(1) = {1:5};" + Closing, 0.5, 2.4, 1e-10);
    }

    [TestCaseSource(nameof(Shapes))]
    public void MeasuresAreTheTrueOnes(string script, double size, double measure, double within)
    {
        Mesh straight = Script(script, size), mesh = straight.Curved(8);
        Assert.That(mesh.CellNodes, Is.SameAs(straight.CellNodes));
        Assert.That(mesh.CurvedMeasure() / measure, Is.EqualTo(1).Within(within));
        Assert.That(mesh.LargestGap(), Is.LessThan(1e-13 * size));
    }

    [Test]
    public void TheErrorEstimateHoldsOnCoarseShapes([Values(2, 3)] int dimension, [Values(2, 3, 5, 8)] int degree)
    {
        Mesh mesh = (dimension == 2 ? Mesh.Disk(1) : Mesh.Ball(0.7)).Curved(degree);
        double distance = mesh.Samples(mesh.Boundary(), 23).Max(p => Math.Abs(p.Length - 1));
        Assert.That(mesh.Curvature!.Error, Is.InRange(distance, 3 * distance));
        Assert.That(distance, Is.LessThan(Math.Pow(0.3, degree + 1)));
    }

    [Test]
    public void TheErrorEstimateSeesTheKnotsOfASpline([Values("", Cad)] string kernel)
    {
        Mesh coarse = Script(kernel + UnderSpline + "Spline(1) = {1:5};", 1.1), mesh = coarse.Curved(6);
        Mesh fine = coarse.Remeshed(1.0 / 256, default)!;
        double distance = fine.Nodes().Max(p => (mesh.CurvedPointAt(mesh.Locate(p)!) - p).Length);
        Assert.That(distance, Is.GreaterThan(1e-6));
        Assert.That(mesh.Curvature!.Error, Is.InRange(distance, 3 * distance));
        Assert.That(coarse.Remeshed(0.1, default)!.Curved(6).Curvature!.Error, Is.LessThan(distance / 10));
    }

    [Test]
    public void InterfacesAreCurved()
    {
        Mesh mesh = Script(
            Cad + """
            Box(1) = {-1, -1, -1, 2, 2, 2}; Sphere(2) = {0, 0, 0, 0.5}; BooleanFragments{ Volume{1, 2}; Delete; }{}
            Physical Volume("core") = {2}; Physical Volume("all") = Volume{:};
            """,
            0.3).Curved(6);
        CellSet core = CellSet.OfCells(mesh, mesh.FindRegion("core", "").Members);
        Assert.That(mesh.CurvedMeasure(core), Is.EqualTo(Math.PI / 6).Within(1e-5));
        Assert.That(mesh.CurvedMeasure(), Is.EqualTo(8).Within(1e-7));
    }

    [Test]
    public void TheFlangeHasItsVolume()
    {
        Mesh mesh = Mesh.Load(Path.Combine(Repository.Root, "examples", "flange.step"), 8).Curved(5);
        double volume = Math.PI * (8 * 40 * 40 + 28 * 18 * 18 - 36 * 10 * 10 - 2 * 8 * 4 * 4);
        Assert.That(mesh.CurvedMeasure() / volume, Is.EqualTo(1).Within(1e-6));
    }

    [Test]
    public void WhatIsStraightStaysStraight()
    {
        Mesh extruded = Script(
            "Point(1) = {0, 0, 0}; Extrude{1, 0, 0}{ Point{1}; } Extrude{0.2, 1, 0}{ Curve{1}; } "
            + "Extrude{0, 0.3, 1}{ Surface{5}; }",
            0.5);
        Mesh spline = Script("Point(1) = {0, 0, 0}; Point(2) = {1, 1, 0}; Point(3) = {3, 3, 0}; Spline(1) = {1:3};", 1);
        foreach (Mesh mesh in new[] { Mesh.Square(2), Mesh.LShape(0.5), Mesh.LShape(1).Refine(), extruded, spline })
        {
            Assert.That(mesh.Curved(4), Is.SameAs(mesh));
        }

        Mesh disk = Mesh.Disk(0.3);
        Assert.That(disk.Curved(4), Is.SameAs(disk.Curved(4)));
        Assert.That(
            Enumerable.Range(0, disk.CellCount).Count(disk.Curved(4).Curvature!.Bends),
            Is.EqualTo(disk.BoundaryFacets.Length / 2));
    }

    [Test]
    public void RefinementKeepsTheCurves()
    {
        Mesh disk = Mesh.Disk(1);
        foreach (Mesh mesh in new[] { disk.Refine(2).Curved(4), disk.Curved(8).Refine().Refine() })
        {
            Assert.That(mesh.CellNodes, Is.EqualTo(disk.Refine(2).CellNodes));
            Assert.That(mesh.CurvedMeasure(), Is.EqualTo(Math.PI).Within(1e-11));
        }
    }

    [Test]
    public void RemeshingScalesTheFilesOwnSizes([Values("", "Mesh 2;", "Mesh.MeshSizeFactor = 2;")] string line)
    {
        Mesh mesh = Script(Cad + "Disk(1) = {0, 0, 0, 1}; MeshSize{:} = 0.1;" + line);
        Mesh finer = mesh.Remeshed(0.7, default)!.Remeshed(0.7, default)!;
        Assert.That(0.49 * finer.BoundaryFacets.Length / mesh.BoundaryFacets.Length, Is.EqualTo(1).Within(0.05));
        Assert.That(Mesh.Square(2).Remeshed(0.5, default), Is.Null);
    }

    [Test]
    public void InnerEdgesBendWhereCellsWouldFold()
    {
        Mesh straight = Script(Hole(0.97), 1), mesh = straight.Curved(8);
        Assert.That(mesh.Coordinates, Is.SameAs(straight.Coordinates));
        Assert.That(mesh.Curvature!.FoldedCells(default), Is.Empty);
        Assert.That(mesh.CurvedMeasure(), Is.EqualTo(0.0591 * Math.PI).Within(1e-10));
        Assert.That(mesh.LargestGap(), Is.LessThan(1e-13));
    }

    [Test]
    public void AFoldThatRemainsIsRefused()
    {
        // The arc rises above the opposite corner.
        Mesh mesh = Script("""
            Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {1, 0.1, 0}; Point(4) = {1, -3, 0};
            Circle(1) = {1, 4, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Transfinite Curve{1:3} = 2;
            Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
            """);
        var fault = Assert.Throws<InvalidInputException>(() => mesh.Curved(3))!;
        Assert.That(fault.Message, Does.StartWith("mesh.size").And.Contain("corners (").And.Contain("smaller"));
        Assert.That(fault.InnerException, Is.TypeOf<FoldedCellException>());
    }

    [Test]
    public void AChangedFileIsRefused([Values("main.geo", "radius.geo")] string changed)
    {
        using var folder = new ScratchFolder();
        folder.Write("radius.geo", "r = 1;\n");
        string path = folder.Write("main.geo", Cad + "Include \"radius.geo\";\nDisk(1) = {0, 0, 0, r};\n");
        Mesh mesh = Mesh.Load(path, 0.5);
        File.AppendAllText(folder.PathOf(changed), "r = 1.1;\n");
        Assert.That(() => mesh.Curved(2), Throws.TypeOf<InvalidInputException>().With.Message.Contain("has changed"));
    }

    [Test]
    public void LocationInvertsTheMap([Values("disk", "ball", "sphere")] string shape, [Values] bool layered)
    {
        Mesh straight = shape switch { "disk" => Mesh.Disk(1), "ball" => Mesh.Ball(0.7), _ => Script(Sphere) };
        Mesh mesh = straight.Curved(6);
        if (layered)
        {
            mesh = TestLayers.Of(mesh, _ => [mesh.CellNodes[..1]], node => node.Stratum == 0 ? 1 : 15).Triangulate();
        }

        Gen.Select(Gen.Int[0, mesh.CellCount - 1], Gen.Double[0.01, 1].Array[mesh.Dimension + 1]).ForAll(
            each =>
            {
                (int cell, double[] shares) = each;
                Point p = mesh.CurvedPointAt(new CellLocation(cell, [.. shares.Select(share => share / shares.Sum())]));
                CellLocation found = mesh.Locate(p)!;
                Assert.That((mesh.CurvedPointAt(found) - p).Length, Is.LessThan(1e-13));
                Assert.That(found.Weights, Is.All.InRange(0, 1 + 1e-12));

                Point onShape = 1 / p.Length * p;
                Assert.That((mesh.CurvedPointAt(mesh.Locate(onShape)!) - onShape).Length, Is.LessThan(1e-4));
                Assert.That(mesh.Locate(1.001 * onShape), Is.Not.Null);
                Assert.That(mesh.Locate(1.03 * onShape), Is.Null);
            },
            cases: 300);
    }

    // Each solves −Δu + u = f, with u = 0 on the boundary.
    [TestCase("disk", 2, 0.4)]
    [TestCase("disk", 3, 0.4)]
    [TestCase("disk", 4, 0.5)]
    [TestCase("ball", 2, 0.6)]
    [TestCase("ball", 3, 0.6)]
    [TestCase("sphere", 2, 0.3)]
    [TestCase("sphere", 3, 0.3)]
    public void SmoothSolutionsConvergeAtTheFullRate(string shape, int degree, double size)
    {
        (string exact, string source) = shape switch
        {
            "disk" => ("(1 - x^2 - y^2)*exp(x)", "(4 + 4*x)*exp(x)"),
            "ball" => ("(1 - x^2 - y^2 - z^2)*exp(x)", "(6 + 4*x)*exp(x)"),
            _ => ("x*y", "7*x*y"),
        };
        (double Cells, double Error) Solve(double h)
        {
            Mesh mesh = shape switch { "disk" => Mesh.Disk(h), "ball" => Mesh.Ball(h), _ => Script(Sphere, h) };
            var problem = new Problem(mesh) { Steady = true, Beta = 1, Reaction = 1, Source = Field.Parse(source) };
            Solution solution = Solver.Solve(problem with { Degree = degree }, new() { Tolerance = 1e-10 });
            return (Math.Pow(mesh.CellCount, 1.0 / mesh.Dimension), solution.ErrorAgainst(Field.Parse(exact), 0).L2);
        }

        var (coarse, fine) = (Solve(size), Solve(size / 2));
        double rate = Math.Log(coarse.Error / fine.Error) / Math.Log(fine.Cells / coarse.Cells);
        TestContext.Out.WriteLine($"Rate {rate:F2}, error {fine.Error:0.0e0}");
        Assert.That(rate, Is.GreaterThan(degree + 0.75));
    }

    private static string Hole(double radius) => FormattableString.Invariant($$"""
        {{Cad}} Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, {{radius}}};
        Rotate{ {0, 0, 1}, {0, 0, 0}, 0.4 }{ Surface{2}; }
        BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
        """);
}
