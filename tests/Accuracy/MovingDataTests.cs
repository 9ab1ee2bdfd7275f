using FracNative.Tests.Solving;
using MathNet.Numerics;
using static System.FormattableString;

namespace FracNative.Tests.Accuracy;

/// <summary>Narrow data that moves, is on only for a while, or falls between the quadrature points.</summary>
internal sealed class MovingDataTests
{
    private static readonly Dictionary<string, BoundaryCondition> Insulated =
        new() { ["default"] = BoundaryCondition.Neumann() };

    // Far from the walls, each moment's Gaussian only widens.
    [Test]
    public void ASpotThatTravelsFarIsStepped([Values] bool diagonalize)
    {
        const double Radius = 0.004, Scale = 1e-3;
        Problem problem = Rod(Invariant($"exp(-((x - 0.25 - 0.5*t)/{Radius})^2)")) with
        {
            Scale = Scale,
            Probes = [new("behind", new(0.5)), new("under", new(0.748))],
        };
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-3, Diagonalize = diagonalize });
        double Kernel(double x, double t) => Radius * Radius + 4 * Scale * (1 - t) is var spread
            ? Radius / Math.Sqrt(spread) * Math.Exp(-Math.Pow(x - 0.25 - 0.5 * t, 2) / spread)
            : 0;
        Assert.That((solution.Converged, solution.Statistics.Steps > 0), Is.EqualTo((true, true)));
        Assert.That(
            problem.Probes.Select(probe => solution.Probes[probe.Name][0]),
            Is.EqualTo(problem.Probes.Select(probe => OverTime(t => Kernel(probe.Point.X, t)))).Within(0.1).Percent);
    }

    [Test]
    public void ABeamThatSweepsAWallBringsInItsPower()
    {
        Measure[] measures = [Measure.Released("ymin"), Measure.Released("ymax"), Measure.Integral("u")];
        var problem = new Problem(Mesh.Square(24))
        {
            Gamma = 1,
            Beta = 1,
            Scale = 0.5,
            Degree = 4,
            Times = [1],
            Measures = measures,
            Boundaries = SolverFixture.Conditions(
                ("ymin", BoundaryCondition.Neumann(Field.Parse("exp(-((x - 0.1 - 0.8*t)/0.02)^2)/(0.02*sqrt(pi))"))),
                ("ymax", BoundaryCondition.Dirichlet()),
                ("default", BoundaryCondition.Neumann())),
        };
        Solution solution = Solver.Solve(problem, new() { Tolerance = 1e-4 });

        // Across x, the mean is that of a rod under a unit flux.
        double inside = 0.5 - Enumerable.Range(0, 9).Sum(n =>
            2 * Math.Cos(n * Math.PI) / Math.Pow((n + 0.5) * Math.PI, 3) * Math.Exp(
                -0.5 * Math.Pow((n + 0.5) * Math.PI, 2)));
        Assert.That((solution.Converged, solution.Statistics.Steps > 0), Is.EqualTo((true, true)));
        Assert.That(
            measures.Select(each => solution.Measure(each)[0]), Is.EqualTo([-0.5, 0.5 - inside, inside]).Within(2e-4));
    }

    // Each brings in the amount of its Gaussian, times the time for which it is on.
    [TestCase("(t > 0.03)*(t < 0.1)*exp(-((x - 0.37)/(1e-3*(1 + t)))^2)", 1e-3 * 0.07 * 1.065)]
    [TestCase("exp(-((x + 3 - 10*t)/2e-3)^2)", 2e-3 * 0.1)]
    [TestCase("exp(-((x - 0.2 - t)/1e-3)^2 - ((t - 0.61)/0.004)^2)", 1e-3 * 0.004 * 1.7724538509)]
    public void ASourceThatIsOffAtAllRoundTimesIsFound(string source, double amount)
    {
        foreach (bool diagonalize in (bool[])[true, false])
        {
            Solution solution = Solver.Solve(Rod(source), new() { Accuracy = 1e-2, Diagonalize = diagonalize });
            Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(amount * Math.Sqrt(Math.PI)).Within(1).Percent);
        }
    }

    [TestCase("cos(2*pi*x) + 1e-3*exp(-((x - 0.61)/0.002)^2)", 1)]
    [TestCase("cos(2*pi*x)*(1 + 1e-3*exp(-((x - 0.5)/0.002)^2))", -1)]
    public void ASmallPeakThatOutlivesTheRestIsKept(string initial, double sign)
    {
        Solution solution = Solver.Solve(Rod("0") with { Scale = 1, Initial = Field.Parse(initial) }, Sparse.To(1e-3));
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(sign * 2e-6 * Math.Sqrt(Math.PI)).Within(1e-3 * 1e-4));
    }

    [TestCase("exp(-((x - 0.37)^2 + (y - 0.21)^2)/1e-6)", true)]
    [TestCase("1 + 1e4*(abs(x - 0.37) < 1e-4)", true)]
    [TestCase("exp(-((x - 0.37)^2 + (y - 0.21)^2)/0.02)", false)]
    [TestCase("1 + exp(-((x - 0.37)/1e-4)^2)", false)]
    [TestCase("x + y < 0.93", false)]
    public void AGivenMeshSaysWhenItMissesMuch(string formula, bool misses)
    {
        var plain = new Problem(Mesh.Square(32)) { Gamma = 1, Beta = 1, Times = [0.1] };
        Field field = Field.Parse(formula);
        var inflow = BoundaryCondition.Neumann(
            Field.Parse(formula.Replace("y", "(y + 0.21)", StringComparison.Ordinal)));
        foreach ((string key, Problem problem) in ((string, Problem)[])
        [
            ("initial", plain with { Initial = field }),
            ("source", plain with { Source = field }),
            ("boundary.ymin.value", plain with { Boundaries = SolverFixture.Conditions(("ymin", inflow)) }),
        ])
        {
            Assert.That(
                Solver.Solve(problem).Warnings,
                misses ? Has.One.StartsWith(key).And.One.Contains("solver.accuracy") : Is.Empty,
                key);
        }
    }

    private static double OverTime(Func<double, double> f) => Integrate.OnClosedInterval(f, 0, 0.9, 1e-10)
        + Integrate.OnClosedInterval(f, 0.9, 1, 1e-10);

    private static Problem Rod(string source) => new(Mesh.Interval(1))
    {
        Gamma = 1,
        Beta = 1,
        Scale = 0.01,
        Times = [1],
        Source = Field.Parse(source),
        Boundaries = Insulated,
    };
}
