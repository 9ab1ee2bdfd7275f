using FracNative.Tests.Backends;
using FracNative.Tests.Cli;
using static MathNet.Numerics.SpecialFunctions;

namespace FracNative.Tests.Solving;

/// <summary>Boxes of any size, periodic sides and bodies of revolution, against their eigenfunctions.</summary>
internal sealed class SymmetryTests : ToolTests
{
    // The first zero of J₀.
    private const double BesselZero = 2.404825557695773;

    private const string Sector = """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
        Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {1, 3};
        Curve Loop(1) = {1, 2, -3}; Plane Surface(1) = {1};
        Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi/2};

        """;

    private static readonly Scalar Orders = new(0.8, 0.6);
    private static readonly SolverOptions Tight = new() { Tolerance = 1e-9 };

    [TestCase(1, 4, 8, 1e-7)]
    [TestCase(2, 1, 10, 2e-3)]
    [TestCase(2, 32, 1, 1e-2)]
    [TestCase(3, 3, 4, 1e-2)]
    public void AFourierModeRelaxesOnATorus(int dimension, int cells, int degree, double allowed)
    {
        double[] sides = ((double[])[2, 3, 4])[..dimension];
        string[] axes = ((string[])["x", "y", "z"])[..dimension];
        double Wave(Point p) => Math.Sin(0.3 + Math.Tau * (p.X / 2 + p.Y / 3 + p.Z / 4));
        Mesh mesh = Mesh.Box(cells, sides).Periodic(axes);

        Solution solution = Solver.Solve(
            Orders.On(mesh, 0.1) with { Degree = degree, Initial = Field.Of(p => 1 + Wave(p)) }, Tight);

        double factor = Orders.Relaxation(0.1)(sides.Sum(side => Math.Pow(Math.Tau / side, 2)));
        double volume = sides.Aggregate((a, b) => a * b), error =
            solution.ErrorAgainst(Field.Of(p => 1 + factor * Wave(p)), 0).L2;
        Assert.That(error / Math.Sqrt(volume), Is.LessThan(allowed));
        Assert.That(solution.Statistics.Unknowns, Is.EqualTo(Math.Pow(cells * degree, dimension)));
        Assert.That(solution.Values(0), Has.Length.EqualTo(Math.Pow(cells * degree + 1, dimension)));
        Assert.That(solution.Probe(new Point(2))[0], Is.EqualTo(solution.Probe(default)[0]).Within(1e-13));
    }

    [Test]
    public void ARefinedChannelLiftsPeriodicBoundaryValues()
    {
        const string Harmonic = "sin(2*pi*x + 1)*exp(-2*pi*y)";
        Solution solution = Solver.Solve(
            new Problem(Mesh.Square(2).Periodic("x").Refine())
            {
                Beta = 0.5,
                Steady = true,
                Degree = 7,
                Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse(Harmonic)))),
            },
            Tight);

        Assert.That(solution.ErrorAgainst(Field.Parse(Harmonic), 0).L2, Is.LessThan(1e-7));
    }

    [TestCase(Method.Krylov)]
    [TestCase(Method.Sinc)]
    public void ABesselModeRelaxesInAPeriodicCylinder(Method method)
    {
        double Mode(Point p) => BesselJ(0, BesselZero * p.X / 2) * Math.Sin(Math.Tau * p.Y / 3 + 1);
        Mesh mesh = Mesh.Box(3, 2, 3).Axisymmetric().Periodic("y");
        Solution solution = Solver.Solve(
            Orders.On(mesh, 0.2) with { Degree = 6, Initial = Field.Of(Mode) }, new() { Method = method });

        double factor = Orders.Relaxation(0.2)(Math.Pow(BesselZero / 2, 2) + Math.Pow(Math.Tau / 3, 2));
        double norm = factor * BesselJ(1, BesselZero) * Math.Sqrt(Math.PI * 4 * 3 / 2);
        Assert.That(solution.ErrorAgainst(Field.Of(p => factor * Mode(p)), 0).L2, Is.LessThan(1e-5 * norm));
        Assert.That(solution.Snapshots[0].L2Norm, Is.EqualTo(norm).Within(2e-6 * norm));
    }

    [Test]
    public void AHeatedWireLosesItsHeatThroughItsMantle()
    {
        Solution solution = Solver.Solve(
            new Problem(Mesh.Box(2, 3).Axisymmetric())
            {
                Beta = 1,
                Steady = true,
                Degree = 2,
                Source = 4,
                Boundaries = SolverFixture.Conditions(
                    ("xmin", BoundaryCondition.Neumann()), ("xmax", BoundaryCondition.Robin(2, 4))),
            },
            Tight);

        Assert.That(solution.ErrorAgainst(Field.Parse("14 - x^2"), 0).L2, Is.LessThan(1e-7));
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(Math.PI * (14 * 9 - 81 / 2.0)).Within(1e-6));
    }

    [Test]
    public void AHalfDiskSweepsABall()
    {
        Mesh mesh = Load("""
            Point(1) = {0, 0, 0}; Point(2) = {0, -1, 0}; Point(3) = {1, 0, 0}; Point(4) = {0, 1, 0};
            Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 2};
            Curve Loop(1) = {1:3}; Plane Surface(1) = {1};

            """).Axisymmetric();

        // The mean of u from u(0) = 1 is Σ 6/(nπ)² times each mode's decay.
        double mean = Enumerable.Range(1, 3000).Select(n => Math.Pow(n * Math.PI, 2))
            .Sum(lambda => 6 / lambda * Orders.Relaxation(0.1)(lambda));
        Solution solution = Solver.Solve(Orders.On(mesh, 0.1) with { Initial = 1 }, Sparse.To(1e-4));

        Assert.That(solution.Converged);
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(4 * Math.PI / 3 * mean).Within(0.01).Percent);
    }

    [Test]
    public void ASectorWithRotatedSidesStandsForTheDisk()
    {
        // The first zero of J₄.
        const double Zero = 7.588342434503804;
        double Mode(Point p) => BesselJ(4, Zero * double.Hypot(p.X, p.Y)) * Math.Sin(4 * Math.Atan2(p.Y, p.X) + 1);
        Mesh mesh = Load(Sector);
        Assert.That(mesh.Warnings, Has.One.Contains("mesh.periodic = true"));
        mesh = mesh.Periodic();

        Solution solution = Solver.Solve(
            Orders.On(mesh, 0.1) with { Initial = Field.Of(Mode) }, Sparse.To(1e-4));

        double factor = Orders.Relaxation(0.1)(Zero * Zero);
        Assert.That(mesh.Warnings, Is.Empty);
        AssertAccurate(solution, p => factor * Mode(p), 1e-4);
    }

    /// <summary>A sawtooth jumps at the joined sides, and a step inside them too.</summary>
    [TestCase(1, "x", 1e-5)]
    [TestCase(2, "x", 1e-3)]
    [TestCase(2, "x < 0.3", 1e-3)]
    [TestCase(3, "x", 2e-2)]
    public void TheAccuracyHoldsWhereDataJumpsAtTheJoin(int dimension, string initial, double accuracy)
    {
        string[] axes = ((string[])["x", "y", "z"])[..dimension];
        Mesh mesh = Mesh.Box(2, [.. axes.Select(_ => 1.0)]).Periodic(axes);
        double[] decay = [.. Enumerable.Range(0, 70).Select(n => Math.Exp(-0.02 * Math.Pow(Math.Tau * n, 1.2)))];
        double Saw(double x) => Enumerable.Range(1, 69).Sum(n => -decay[n] * double.SinPi(2 * n * x) / (n * Math.PI));

        Solution solution = Solver.Solve(
            new Scalar(1, 0.6).On(mesh, 0.02) with { Initial = Field.Parse(initial) }, Sparse.To(accuracy));

        AssertAccurate(solution, p => initial == "x" ? 0.5 + Saw(p.X) : 0.3 + Saw(p.X - 0.3) - Saw(p.X), accuracy);
    }

    /// <summary>The circle crosses one of the joined sides only. Half a period on, it crosses none.</summary>
    [Test]
    public void DataNeedNotMeetBothJoinedSidesAlike()
    {
        Solution From(string initial) => Solver.Solve(
            new Scalar(1, 1).On(Mesh.Square(2).Periodic("x"), 0.02) with { Initial = Field.Parse(initial) },
            Sparse.To(1e-3));
        Solution cut = From("(x - 0.1)^2 + (y - 0.45)^2 < 0.09");
        Solution whole = From("((x - 0.6)^2 + (y - 0.45)^2 < 0.09)*(x > 0.5)");

        Assert.That(cut.Converged && whole.Converged);
        foreach (double x in (double[])[0, 0.2, 0.9])
        {
            double expected = whole.Probe(new Point((x + 0.5) % 1, 0.4))[0];
            Assert.That(cut.Probe(new Point(x, 0.4))[0], Is.EqualTo(expected).Within(1e-3));
        }
    }

    [Test]
    public void TheAccuracyHoldsForTwoCapacities()
    {
        (double lambda, Func<Point, double> mode) = CapacityTests.LayerMode();
        Solution solution = Solver.Solve(
            Orders.On(Mesh.Interval(1), 1) with { Capacity = Field.Parse("1 + 8*(x > 0.5)"), Initial = Field.Of(mode) },
            Sparse.To(1e-6));

        AssertAccurate(solution, p => Orders.Relaxation(1)(lambda) * mode(p), 1e-6);
    }

    [Test]
    public void AReactionTakesACapacityInAPeriodicCylinder()
    {
        double Mode(Point p) => BesselJ(0, BesselZero * p.X) * Math.Sin(Math.Tau * p.Y / 4 + 1);
        Solution solution = Solver.Solve(
            Orders.On(Mesh.Box(2, 1, 4).Periodic("y").Axisymmetric(), 0.3) with
            {
                Degree = 6,
                Capacity = 5,
                Initial = Field.Of(p => 2 + Mode(p)),
                Source = Field.ParseReaction("3*(2 - u)"),
                Boundaries = SolverFixture.Conditions(("xmax", BoundaryCondition.Dirichlet(2))),
            },
            new() { Tolerance = 1e-5 });

        double rate = Orders.Rate((BesselZero * BesselZero + Math.Pow(Math.Tau / 4, 2)) / 5) + 3 / 5.0;
        double factor = new Scalar(Orders.Gamma, 1).Relaxation(0.3)(rate);
        AssertAccurate(solution, p => 2 + factor * Mode(p), 2e-5);
    }

    [TestCase("petsc-gmsh-3d-ascii.msh2")]
    [TestCase("petsc-gmsh-3d-binary-64.msh")]
    public void TheLinksOfAMeshFileAreApplied(string name)
    {
        OptionalLibrary.Need(["Gmsh"]);
        double Mode(Point p) => Math.Sin(Math.Tau * p.X + 1) * double.SinPi(p.Y) * double.SinPi(p.Z);
        Mesh mesh = Mesh.Load(Repository.Shared($"meshes/{name}")).Periodic();

        Solution solution = Solver.Solve(Orders.On(mesh, 0.1) with { Degree = 3, Initial = Field.Of(Mode) });

        double factor = Orders.Relaxation(0.1)(6 * Math.PI * Math.PI);
        AssertAccurate(solution, p => factor * Mode(p), 1e-2);
    }

    [TestCase("mesh.extent=[1, 2, 3]", "mesh.extent", "each axis")]
    [TestCase("mesh.extent=[1, -2]", "mesh.extent", "positive")]
    [TestCase("mesh.extent=[1, 1e-20]", "mesh.extent", "factor")]
    [TestCase("mesh.periodic=z", "mesh.periodic", "x, y")]
    [TestCase("mesh.periodic=x;mesh.axisymmetric=true", "mesh.axisymmetric", "along its axis")]
    [TestCase("mesh.periodic=true;boundary.xmin.value=1", "boundary.xmin", "periodic")]
    [TestCase("mesh.axisymmetric=true;boundary.xmin.value=1", "boundary.xmin", "axis")]
    [TestCase("mesh.axisymmetric=true;mesh.shape=cube", "mesh.axisymmetric", "z = 0")]
    [TestCase("mesh.axisymmetric=true;mesh.shape=disk;mesh.size=1", "mesh.axisymmetric", "x ≥ 0")]
    [TestCase("mesh.periodic=true;mesh.shape=disk;mesh.size=1", "mesh.periodic", "no periodic links")]
    [TestCase("mesh.periodic=x;mesh.shape=lshape;mesh.size=1", "mesh.periodic", "match")]
    [TestCase("operator.capacity=x - 0.5", "operator.capacity", "positive")]
    [TestCase("operator.capacity=1 + t", "operator.capacity", "depend on t")]
    public void WhatCannotBeSolvedIsRefused(string settings, string key, string reason) =>
        Tool.Solve(Tool.SmallProblem, settings.Split(';')).AssertRefused(key, reason);

    [Test]
    public void TheProblemFileStatesAllOfThem()
    {
        Tool.Solve("""
            gamma = 1
            beta = 0.5
            source = 6
            times = [1]
            mesh = { shape = "square", cells = 2, extent = [2, 5], periodic = ["y"], axisymmetric = true, refine = 1 }
            operator.capacity = 3
            boundary.default.type = "neumann"
            output.formats = []
            """).AssertDone();

        double integral = Tool.Report.GetProperty("times")[0].GetProperty("integral").GetDouble();
        Assert.That(integral, Is.EqualTo(2 * Math.PI * 4 * 5).Within(1e-6));
        Assert.That(Tool.Report.GetProperty("unknowns").GetInt32(), Is.EqualTo(5 * 4));
    }

    private static void AssertAccurate(Solution solution, Func<Point, double> exact, double accuracy)
    {
        Assert.That(solution.Converged, string.Join(' ', solution.Warnings));
        Assert.That(
            solution.ErrorAgainst(Field.Of(exact), 0).L2 / solution.Snapshots[0].L2Norm, Is.LessThan(accuracy));
    }

    private Mesh Load(string script)
    {
        OptionalLibrary.Need(["Gmsh"]);
        return Mesh.Load(Tool.Files.Write("part.geo", script), 0.6);
    }
}
