using FracNative.Tests.Solving;

namespace FracNative.Tests.Measures;

internal sealed class BoundaryIntegralTests
{
    // u = x + 2y + 3 is steady, and Gauss's theorem gives its integrals from the volume.
    [Test]
    public void GaussTheoremHolds(
        [Values("interval", "square", "cube", "disk", "lshape")] string shape, [Values(0, 1, 2)] int space)
    {
        (Mesh mesh, double volume) = shape switch
        {
            "interval" => (Mesh.Interval(3), 1),
            "square" => (Mesh.Square(2), 1),
            "cube" => (Mesh.Cube(1), 1),
            "disk" => (Mesh.Disk(0.5), Math.PI),
            _ => (Mesh.LShape(0.5), 3),
        };
        double slope = shape == "interval" ? 0 : 2;
        (Measure Measure, double Exact)[] known =
        [
            (Measure.BoundaryIntegral("u*nx", "default"), volume),
            (Measure.BoundaryIntegral("u*(2*nx + ny)*t", "default"), 0.5 * (2 + slope) * volume),
            (Measure.BoundaryIntegral("x*(ux*nx + uy*ny + uz*nz)", "default"), volume),
            (Measure.BoundaryIntegral("(u - 2*y)^2*nx - x^2*nx", "default"), 6 * volume),
            (Measure.BoundaryMean("u - x - 2*y + nx^2 + ny^2 + nz^2", "default"), 4),
        ];
        Field plane = Field.Parse("x + 2*y + 3");
        var problem = new Problem(mesh)
        {
            Gamma = 1,
            Beta = 1,
            Times = [0.5],
            Degree = space == 0 ? 6 : 1,
            Initial = plane,
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(plane))),
            Measures = [.. known.Select(each => each.Measure)],
        };
        Solution solution =
            Solver.Solve(problem, space == 0 ? new() : new() { Accuracy = 1e-5, Diagonalize = space == 2 });
        Assert.That(
            known.Select(each => solution.Measure(each.Measure)[0] / each.Exact), Is.All.EqualTo(1).Within(1e-5));
    }

    [Test]
    public void OnlyABoundaryHasANormal() =>
        Assert.That(Refusal.Of(() => Measure.Integral("u*nx")).Message, Does.Contain("the key boundary"));

    [Test]
    public void ABoundaryValueInTheSolutionPointsToRobin() => Assert.That(
        Refusal.Of(() => BoundaryCondition.Neumann(Field.ParseReaction("2*(1 - u)"))).Message, Does.Contain("robin"));
}
