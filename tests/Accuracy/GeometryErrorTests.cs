using FracNative.Foundation;
using FracNative.Studies;
using FracNative.Tests.Meshes;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>The start mesh follows curved shapes as closely as the accuracy needs, or owns up to the rest.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class GeometryErrorTests
{
    private const string Cad = "SetFactory(\"OpenCASCADE\");";

    [Test]
    public void TheDegreeOfTheShapesRisesWithTheAccuracy()
    {
        var disk = Mesh.Disk(1);
        StartMesh[] starts = [Start(disk, 1e-2), Start(disk, 1e-5), Start(disk, 1e-8)];
        int[] degrees = Array.ConvertAll(starts, start => start.Macro.Mesh.Curvature!.Degree);
        Assert.That(degrees, Is.Unique.And.Ordered);
        Assert.That(
            starts.Zip([1e-2, 1e-5, 1e-8], (start, accuracy) => start.Error.Total / accuracy), Is.All.InRange(
                1e-9, 0.05));
    }

    [Test]
    public void AnEllipseReachesAHighAccuracy() => Check(
        CurvedMeasures.Script(Cad + "Disk(1) = {0, 0, 0, 1, 0.5};", 1),
        1e-7,
        p => (1 - p.X * p.X - 4 * p.Y * p.Y) / 10);

    [Test]
    public void TheKnotsOfASplineGetSmallerCells()
    {
        Mesh mesh = CurvedMeasures.Script(
            """
            Point(1) = {0, 0, 0}; Point(2) = {0.3, 0.4, 0}; Point(3) = {0.7, 0.2, 0}; Point(4) = {1, 0, 0};
            Spline(1) = {1:4}; Line(2) = {4, 1}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};
            """,
            0.3);
        StartMesh loose = Start(mesh, 1e-1), tight = Start(mesh, 1e-5), finest = Start(mesh, 1e-8);
        Assert.That(tight.Macro.Mesh.CellCount, Is.GreaterThan(loose.Macro.Mesh.CellCount));
        Assert.That(tight.Error.Total, Is.LessThan(5e-7));
        Assert.That(finest.Error.Total, Is.LessThan(5e-10));
        Assert.That(finest.Error.Limit, Does.Contain("near (").And.Contain("mesh.size"));
    }

    [Test]
    public void AThinRingWithCoarseCellsReachesItsAccuracy()
    {
        const double Inner = 0.97;
        Mesh ring = CurvedMeasures.Script(
            Cad + """
            Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.97}; Rotate{ {0, 0, 1}, {0, 0, 0}, 0.4 }{ Surface{2}; }
            BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
            """,
            1);
        Check(ring, 1e-3, p => (1 - p.Length * p.Length - (1 - Inner * Inner) * Math.Log(p.Length, Inner)) / 4);
    }

    [Test]
    public void TheModelBoundsTheErrorOfAShiftedBoundary(
        [Values(0.2, 0.5, 1)] double beta, [Values(1e-2, 1)] double time)
    {
        // The exact solution on an interval that is shorter by δ at each end.
        const double Shift = 1e-5, Length = 1 - 2 * Shift;
        var orders = new Scalar(0.5, beta);
        Problem problem = Body.Interval.Relaxing(orders, time);
        Solution shorter = Solver.Solve(problem with { Diffusion = 1 / (Length * Length) }, Sparse.To(1e-6));
        Body stretched = Body.Interval with
        {
            Heat = (point, product) => Body.Interval.Heat(new(Shift + Length * point.X), product),
        };
        var widths = new MacroMesh(problem, problem.Mesh!, []).Widths([new(0.5, beta, 1)], time);
        double ratio = new GeometryError(widths).Of(Shift) / stretched.Errors(shorter, orders)[0];
        TestContext.Out.WriteLine($"Ratio {ratio:F2}");
        Assert.That(ratio, Is.InRange(1, 10));
    }

    private static StartMesh Start(Mesh mesh, double accuracy) =>
        StartMesh.Fitted(new Problem(mesh) { Steady = true }, accuracy, [new(1, 1, 1)], 1, default);

    private static void Check(Mesh mesh, double accuracy, Func<Point, double> exact)
    {
        var problem = new Problem(mesh) { Steady = true, Beta = 1, Source = 1 };
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Outcome.Reached(solution, accuracy, TrueErrors.Of(solution, 0, (point, u) => u[0] = exact(point)));
    }
}
