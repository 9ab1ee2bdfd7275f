using FracNative.Space;
using FracNative.Tests.Accuracy;
using FracNative.Tests.Solving;
using static System.FormattableString;

namespace FracNative.Tests.Diagonal;

/// <summary>The diagonal form against solutions that are known by other means.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class ExactBoxTests
{
    [TestCase(1, 0.3, 0.2, 0, 1e-6)]
    [TestCase(2, 0.5, 0.5, 0, 1e-8)]
    [TestCase(2, 1, 1, 0.3, 1e-7)]
    [TestCase(2, 0.8, 0.4, 0.3, 1e-4)]
    [TestCase(3, 0.5, 0.5, 0, 1e-3)]
    public void AJumpRelaxes(int dimension, double gamma, double beta, double from, double accuracy)
    {
        const double Lowest = 9.8;
        var orders = new Scalar(gamma, beta);
        Problem problem = orders.On(Mesh.Box(1, [.. Enumerable.Repeat(1.0, dimension)]), 1e-3, 0.1) with
        {
            Initial = Field.Parse(string.Join('*', "xyz"[..dimension].Select(axis => Invariant($"({axis} > {from})")))),
        };
        double[] times = HeatKernel.Times(Lowest);
        Check(problem, accuracy, solution => BoxErrors.Of(solution, 0, (TensorRule rule, int k) => BoxErrors.Mixture(
            rule,
            new HeatKernel(orders.Relaxation(problem.Times[k]), Lowest).Weights,
            x => Array.ConvertAll(times, time => HeatKernel.Rod(x, time, from)))));
    }

    [TestCase(1, 1e-10, 1e-3, 1e-7)]
    [TestCase(2, 1e-6, 1, 1e-5)]
    [TestCase(2, 1e-7, 30, 1e-2)]
    [TestCase(3, 1e-3, 100, 1e-2, Category = "Slow")]
    public void ANarrowPeakOnABackgroundSpreads(int dimension, double square, double height, double accuracy)
    {
        string distance =
            string.Join('+', "xyz"[..dimension].Select((axis, i) => Invariant($"({axis} - {0.41 + 0.07 * i})^2")));
        Problem problem = new Scalar(1, 1).On(Mesh.Box(1, [.. Enumerable.Repeat(1.0, dimension)]), square / 4) with
        {
            Initial = Field.Parse(Invariant($"1 + {height}*exp(-({distance})/{square})")),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann())),
        };
        Field exact = Field.Parse(Invariant($"1 + {height}*exp(-({distance})/(2*{square}))/2^({dimension}/2)"));
        Check(problem, accuracy, solution => [solution.ErrorAgainst(exact, 0).L2 / solution.Snapshots[0].L2Norm]);
    }

    // The fast mode is so weak that a space without it would seem good enough.
    [TestCase(0.7, 1e-4)]
    [TestCase(1.5, 1e-3)]
    [TestCase(1.95, 1e-6)]
    public void ModesOfACylinderKeepTheirShapes(double gamma, double accuracy)
    {
        const double Zero = 5.520078110286311, Fast = 40 * Math.PI;
        double Factor(double lambda, double time) =>
            MittagLeffler.Evaluate(gamma, 1, -Math.Pow(lambda, 0.3) * Math.Pow(time, gamma));
        Field At(double t) => Field.Parse(Invariant($"besselj(0, {Zero}*x)*({Factor(Zero * Zero, t)} + ")
            + Invariant($"{4 * accuracy * Factor(Zero * Zero + Fast * Fast, t)}*cos({Fast}*y))"));
        Problem problem =
            new Scalar(gamma, 0.3).On(Mesh.Square(2).Periodic("y").Axisymmetric(), 1e-4, 3) with { Initial = At(0) };
        Check(problem, accuracy, solution =>
            [.. problem.Times.Select((t, k) => solution.ErrorAgainst(At(t), k).L2 / solution.Snapshots[k].L2Norm)]);
    }

    [TestCase(1.6, 1, 0.2, 1e-6)]
    [TestCase(1.9, 0.5, 2, 1e-2)]
    [TestCase(1.9, 1, 0.1, 1e-4, Category = "Slow")]
    [TestCase(1.98, 1, 0.9, 3e-2, Category = "Slow")]
    [TestCase(1.995, 1, 0.35, 1e-1, Category = "Slow")]
    public void AWaveCarriesItsFronts(double gamma, double beta, double time, double accuracy)
    {
        double Term(double k) => 2 * (Math.Cos(0.3 * k) - Math.Cos(k)) / k
            * MittagLeffler.Evaluate(gamma, 1, -Math.Pow(k, 2 * beta) * Math.Pow(time, gamma));
        double[] series = [.. Enumerable.Range(1, 6000).Select(n => Term(n * Math.PI))];
        Problem problem = new Scalar(gamma, beta).On(Mesh.Interval(1), time) with { Initial = Field.Parse("x > 0.3") };
        Check(problem, accuracy, solution => TrueErrors.Of(solution, 0, (at, values) =>
            values[0] = series.Select((term, n) => term * double.SinPi((n + 1) * at.X)).Sum()));
    }

    [Test]
    public void RegionsOfAMeshConductAndCarryTheirFlux()
    {
        // u = f(x)·cos(πy), with f = sinh(πx) in the first layer, and u and its flux continuous.
        const double Contrast = 20;
        double s = Math.Sinh(Math.PI / 4), c = Math.Cosh(Math.PI / 4) / Contrast;
        Field exact = Field.Parse(
            Invariant($"if(x < 0.25, sinh(pi*x), {s}*cosh(pi*(x - 0.25)) + {c}*sinh(pi*(x - 0.25)))*cos(pi*y)"));
        Field held = Field.Parse(Invariant($"{exact.At(new Point(1))}*cos(pi*y) + 1"));
        Mesh mesh = TestMeshes.WithRegions(Mesh.Square(4), ("outer", at => at.X > 0.25));
        var problem = new Problem(mesh)
        {
            Beta = 0.6,
            Steady = true,
            Regions = new Dictionary<string, Region> { ["outer"] = new() { Diffusion = Contrast } },
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet()),
                ("xmax", BoundaryCondition.Dirichlet(held)),
                ("default", BoundaryCondition.Neumann())),
            Probes = [Probe.Of("out", Measure.Flux("xmin")), Probe.Of("mean", Measure.Mean("u", "outer"))],
        };
        double flux = 1 / (0.25 + 0.75 / Contrast);
        Field whole =
            Field.Of(at => exact.At(at) + flux * (Math.Min(at.X, 0.25) + Math.Max(at.X - 0.25, 0) / Contrast));
        Solution solution =
            Check(problem, 1e-8, found => [found.ErrorAgainst(whole, 0).L2 / found.Snapshots[0].L2Norm]);
        Assert.That(solution.Probes["out"][0], Is.EqualTo(flux).Within(1e-7));
        Assert.That(solution.Probes["mean"][0], Is.EqualTo((flux / 4 + 1) / 2).Within(1e-8));
        Assert.That(solution.ErrorAgainst(whole, 0).H1Seminorm, Is.LessThan(1e-5));
    }

    // Cells that are too thick for the layer in the absorber hold the interface at 0, whatever their degree.
    [TestCase(1e8, 5e-5)]
    [TestCase(1e12, 1e-7)]
    public void AStrongAbsorberIsEnteredToItsDepth(double rate, double accuracy)
    {
        double depth = 1 / Math.Sqrt(rate);
        var problem = new Problem(Mesh.Interval(1))
        {
            Beta = 1,
            Steady = true,
            Reaction = Field.Parse(Invariant($"{rate}*(x > 0.3)")),
            Boundaries = SolverFixture.Conditions(("xmin", BoundaryCondition.Dirichlet(1))),
        };
        Check(problem, accuracy, solution => TrueErrors.Of(solution, 0, (at, values) =>
            values[0] = (at.X < 0.3 ? 0.3 + depth - at.X : depth * Math.Exp((0.3 - at.X) / depth)) / (0.3 + depth)));
    }

    // The spot is far too small to count in the L2 norm. Its centre rises as on a half space.
    [Test]
    public void ANarrowFluxIsFollowedIntoTheBody()
    {
        const double Width = 2e-3, Time = 1e-5;
        Problem problem = new Scalar(1, 1).On(Mesh.Square(1).Axisymmetric(), Time) with
        {
            Initial = 1,
            Boundaries = SolverFixture.Conditions(
                ("ymin", BoundaryCondition.Neumann(Field.Parse(Invariant($"exp(-(x/{Width})^2)")))),
                ("default", BoundaryCondition.Neumann())),
        };
        double rise = Width / Math.Sqrt(Math.PI) * Math.Atan(2 * Math.Sqrt(Time) / Width);
        Assert.That(
            Solver.Solve(problem, new() { Accuracy = 1e-3 }).Probe(default)[0] - 1, Is.EqualTo(rise).Within(1).Percent);
    }

    [Test]
    public void FluxesAreSharedWhereHeldSidesMeet()
    {
        Field exact = Field.Parse("exp(x)*sin(y + 0.3) + z^2 - x^2");
        var problem = new Problem(Mesh.Cube(1))
        {
            Beta = 1,
            Steady = true,
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(exact))),
            Probes = [Probe.Of("out", Measure.Flux("xmax"))],
        };
        Solution solution = Check(problem, 1e-7, found => [found.ErrorAgainst(exact, 0).L2]);
        Assert.That(solution.Probes["out"][0], Is.EqualTo(2 - Math.E * (Math.Cos(0.3) - Math.Cos(1.3))).Within(1e-6));
    }

    [Test]
    public void ARangeOfOrdersIsServedByOneModel()
    {
        Problem problem =
            new Scalar(0.5, 0.5).On(Mesh.Square(1), 0.1, 2) with { Initial = Field.Parse("sin(pi*x)*sin(3*pi*y)") };
        var model =
            ReducedModel.Build(problem, new() { Gamma = (0.3, 1.7), Beta = (0.2, 1) }, new() { Accuracy = 1e-6 });
        Assert.That(model.Statistics.FormName, Is.EqualTo("diagonal"));
        foreach ((double gamma, double beta) in new[] { (0.41, 0.93), (1.0, 0.2), (1.63, 0.57) })
        {
            Solution solution = model.Evaluate(gamma, beta, times: [0.7]);
            double factor =
                MittagLeffler.Evaluate(gamma, 1, -Math.Pow(10 * Math.PI * Math.PI, beta) * Math.Pow(0.7, gamma));
            Assert.That(solution.Converged);
            Assert.That(solution.Probe(new Point(0.5, 0.5))[0], Is.EqualTo(-factor).Within(1e-5 * Math.Abs(factor)));
        }
    }

    private static Solution Check(Problem problem, double accuracy, Func<Solution, double[]> errors)
    {
        Solution solution = Solver.Solve(problem, new() { Accuracy = accuracy, Threads = 1 });
        double[] found = errors(solution);
        Assert.That((solution.Functions is TensorSpace, solution.Statistics.FormName), Is.EqualTo((true, "diagonal")));
        Assert.That(solution.Converged, string.Join(' ', solution.Warnings));
        Assert.That(found, Is.All.LessThan(Math.Min(accuracy, 2 * solution.WorstTotalError!.Value + 1e-12)));
        return solution;
    }
}
