namespace FracNative.Tests.Measures;

internal sealed class ExtremeTests
{
    // The last two are large enough for the search by blocks, without and with modes.
    [TestCase(6, 5, "0")]
    [TestCase(6, 5, "2*t*x - 1")]
    [TestCase(110, 30, "t*x")]
    [TestCase(40, 400, "sin(9*t)*x/9")]
    public void ExtremesAreThoseOfTheFields(int cells, int times, string boundary)
    {
        Solution solution = Solver.Solve(new Problem(Mesh.Square(cells))
        {
            Gamma = 0.9,
            Beta = 0.8,
            Scale = 0.05,
            Times = [.. Enumerable.Range(0, times).Select(k => (double)k / times)],
            Initial = Field.Parse("sin(7*x)*cos(9*x*y)"),
            Source = Field.Parse("9*t*exp(-50*((x - 0.8)^2 + (y - 0.3)^2))"),
            Boundaries = new Dictionary<string, BoundaryCondition>
            {
                ["default"] = BoundaryCondition.Dirichlet(Field.Parse(boundary)),
            },
        });
        (double[] least, double[] greatest) = solution.Extremes();
        double[][] fields = [.. Enumerable.Range(0, times).Select(solution.Values)];
        Assert.That(least, Is.EqualTo(fields.Select(field => field.Min())).Within(1e-7));
        Assert.That(greatest, Is.EqualTo(fields.Select(field => field.Max())).Within(1e-7));
    }
}
