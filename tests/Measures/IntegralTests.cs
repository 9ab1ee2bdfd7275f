using FracNative.Tests.Solving;

namespace FracNative.Tests.Measures;

[TestFixtureSource(typeof(SolverFixture), nameof(Variants))]
internal sealed class IntegralTests(Method method, string backend) : SolverFixture(method, backend)
{
    // u = 1 + x + a(t)·sin πx, since the lift 1 + x stays and one mode decays.
    [Test]
    public void MeasuresMatchTheirClosedForms()
    {
        const double Pi = Math.PI;
        var problem = new Problem(TestMeshes.WithRegions(Mesh.Interval(4), ("left", p => p.X < 0.5)))
        {
            Gamma = 0.6,
            Beta = 0.8,
            Degree = 8,
            Times = [0, 0.02, 0.5],
            Initial = Field.Parse("1 + x + sin(pi*x)"),
            Boundaries = Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("1 + x")))),
        };
        Solution solution = Solve(problem);
        (Measure, Func<double, double, double>)[] cases =
        [
            (Measure.Integral("u"), (a, _) => 1.5 + 2 * a / Pi),
            (Measure.Integral("1 - x*u/2"), (a, _) => 1 - (5.0 / 6 + a / Pi) / 2),
            (Measure.Mean("u", "left"), (a, _) => 1.25 + 2 * a / Pi),
            (Measure.Integral("if(x < 0.5, u, -2)"), (a, _) => 0.625 + a / Pi - 1),
            (Measure.Integral("x*(u - 1 - x)^2"), (a, _) => a * a / 4),
            (Measure.Mean("-u^2", "100"), (a, _) => -2 * (19.0 / 24 + 2 * a * (1 / Pi + 1 / (Pi * Pi)) + a * a / 4)),
            (Measure.Mean("(u - 1 - x)^3", "left"), (a, _) => 4 * a * a * a / (3 * Pi)),
            (Measure.Integral("ux^2"), (a, _) => 1 + a * a * Pi * Pi / 2),
            (Measure.Integral("gamma*t*u"), (a, t) => 0.6 * t * (1.5 + 2 * a / Pi)),
            (Measure.Integral("x^2"), (_, _) => 1.0 / 3),
            (Measure.IntegralOf(Field.OfReaction(["u"], (p, _, u) => u[0] - p.X)), (a, _) => 1 + 2 * a / Pi),
        ];
        foreach ((Measure measure, Func<double, double, double> exact) in cases)
        {
            double[] expected = [.. problem.Times.Select(t =>
                exact(MittagLeffler.Evaluate(0.6, 1, -Math.Pow(Pi, 1.6) * Math.Pow(t, 0.6)), t))];
            Assert.That(solution.Measure(measure), Is.EqualTo(expected).Within(20 * Tolerance), $"{measure}");
        }
    }
}
