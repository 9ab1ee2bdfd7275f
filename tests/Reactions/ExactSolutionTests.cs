using CsCheck;
using FracNative.Tests.Accuracy;
using FracNative.Tests.Backends;
using FracNative.Tests.Solving;
using MathNet.Numerics.LinearAlgebra;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>Steps in time against solutions found in other ways. High degrees keep the mesh's error out.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class ExactSolutionTests
{
    [Test]
    public void AManufacturedSolutionIsMetAtAnyOrders() =>
        Gen.Select(Gen.Double[0.1, 1], Gen.Double[0.1, 1], Gen.Double[2, 9], Gen.Double[-6, -1]).ForAll(
            sample =>
            {
                (double gamma, double beta, double digits, double first) = sample;
                const string Exact = "((1 + t^gamma)*sin(pi*x))", Slope = "(1 + t^gamma)*pi*cos(pi*x)";
                Problem problem = new Scalar(gamma, beta).On(Mesh.Interval(3), Math.Pow(10, first), 0.37, 0.4, 1) with
                {
                    Degree = 10,
                    Initial = Field.Parse("sin(pi*x)"),
                    Source = Source(
                        $"gamma(1 + gamma)*sin(pi*x) + pi^(2*beta)*{Exact} + {Exact}^3 - u^3"
                        + $" + 0.1*({Exact}*{Slope} - u*ux)"),
                };
                AssertWithin(Solve(problem, Math.Pow(10, -digits)), Field.Parse(Exact), Math.Pow(10, -digits));
            },
            cases: 16);

    [Test]
    public void SpeciesHaveTheirOwnOrders()
    {
        const string U = "((1 + t^0.6)*sin(pi*x)*sin(pi*y))", V = "((2 - t^0.9)*(1 + x*y))";
        Problem problem = new Problem(Mesh.Square(2))
        {
            Degree = 8,
            Times = [0, 0.01, 1],
            Species = new Dictionary<string, Species>
            {
                ["v"] = new()
                {
                    Gamma = 0.9,
                    Scale = 0,
                    Initial = Field.Parse("2*(1 + x*y)"),
                    Source = Source($"-gamma(1.9)*(1 + x*y) + u*v - {U}*{V}"),
                },
                ["u"] = new()
                {
                    Gamma = 0.6,
                    Beta = 0.4,
                    Scale = 3,
                    Initial = Field.Parse("sin(pi*x)*sin(pi*y)"),
                    Source = Source(
                        $"gamma(1.6)*sin(pi*x)*sin(pi*y) + 3*(2*pi^2)^beta*{U} + v^2 - {V}^2 + vy - (2 - t^0.9)*x"),
                },
            },
        };
        Solution solution = Solve(problem, 1e-5);
        Assert.That(solution.Species.Keys, Is.EqualTo(problem.Species.Keys));
        Assert.That(solution.Values(2), Is.EqualTo(solution.Species["v"].Values(2)));
        AssertWithin(solution.Species["u"], Field.Parse(U), 1e-5);
        AssertWithin(solution.Species["v"], Field.Parse(V), 1e-5);
    }

    /// <summary>A reaction too weak to matter makes the same problem take steps.</summary>
    [TestCase("SuiteSparse", 0.6, 0.7, 2)]
    [TestCase("SuiteSparse", 1, 1, 3)]
    [TestCase("Petsc", 0.8, 0.5, 1, Category = "Petsc")]
    [NonParallelizable]
    public void BoundaryDataAndRegionsAgreeWithKrylov(string backend, double gamma, double beta, int dimension)
    {
        OptionalLibrary.Need(backend == "Petsc" ? ["PETSc"] : []);
        Mesh mesh = TestMeshes.WithRegions(TestMeshes.Box(dimension, 4), ("core", x => x.X > 0.5));
        Problem With(string reaction) => new Scalar(gamma, beta, 0.3).On(mesh, 0, 0.05, 0.3, 0.31, 1) with
        {
            Degree = dimension == 3 ? 1 : 2,
            Initial = Field.Parse("x < 0.5"),
            Source = Source("sin(9*t)*x" + reaction),
            Regions = new Dictionary<string, Region>
            {
                ["core"] = new() { Diffusion = 5, Source = Source("(t < 0.3)" + reaction) },
            },
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(Field.Parse("(t > 0.2)*(1 + y) + t"))),
                ("default", BoundaryCondition.Robin(2, Field.Parse("cos(3*t)")))),
        };
        Solution linear = Solve(With(""), 1e-9), stepped = Solver.Solve(
            With(" + 1e-30*u"), new() { Tolerance = 1e-5, Backend = backend == "Petsc" ? new PetscBackend() : null });
        Assert.That((linear.Statistics.Steps, stepped.Converged), Is.EqualTo((0, true)));
        foreach ((int k, Snapshot snapshot) in linear.Snapshots.Index())
        {
            double[] expected = linear.Values(k);
            Assert.That(stepped.Values(k), Is.EqualTo(expected).Within(1e-5 * expected.Max(Math.Abs)));
            Assert.That(stepped.Snapshots[k].L2Norm, Is.EqualTo(snapshot.L2Norm).Within(1e-3).Percent);
            Assert.That(stepped.Snapshots[k].Integral, Is.EqualTo(snapshot.Integral).Within(1e-5 * snapshot.L2Norm));
        }
    }

    [Test]
    public void AllenCahnAgreesWithACosineSeries()
    {
        const int Modes = 20;
        const double Beta = 0.75, Scale = 0.05;
        var cosines = Matrix<double>.Build.Dense(Modes, Modes, (i, m) => Math.Cos(m * Math.PI * (i + 0.5) / Modes));
        Matrix<double> inverse = cosines.Inverse(), start = Matrix<double>.Build.Dense(Modes, Modes);
        (start[0, 0], start[1, 1], start[2, 0]) = (0.1, 0.4, 0.2);
        static double Decay(int m, int n) => Scale * Math.Pow(Math.PI * Math.PI * (m * m + n * n), Beta);
        double[] found = RungeKutta(
            coefficients =>
            {
                var c = Matrix<double>.Build.Dense(Modes, Modes, coefficients);
                Matrix<double> cubes =
                    inverse * (cosines * c * cosines.Transpose()).PointwisePower(3) * inverse.Transpose();
                return (c.MapIndexed((m, n, value) => value * (1 - Decay(m, n))) - cubes).ToColumnMajorArray();
            },
            start.ToColumnMajorArray(),
            time: 2,
            steps: 100);
        double Series(Point p) => found
            .Select((value, i) => value * Math.Cos(i % Modes * Math.PI * p.X) * Math.Cos(i / Modes * Math.PI * p.Y))
            .Sum();
        Problem problem = new Scalar(1, Beta, Scale).On(Mesh.Square(4), 2) with
        {
            Degree = 7,
            Initial = Field.Parse("0.1 + 0.4*cos(pi*x)*cos(pi*y) + 0.2*cos(2*pi*x)"),
            Source = Field.OfReaction(["u"], (_, _, u) => u[0] - u[0] * u[0] * u[0]),
            Boundaries = Insulated,
        };
        AssertWithin(Solve(problem, 1e-5), Field.Of(Series), 1e-5);
    }

    /// <summary>Nagumo's equation has the front 1/(1 + exp((x − ct)/√2)) with c = √2·(½ − a).</summary>
    [Test]
    public void AFrontTravelsAtItsSpeed()
    {
        const string Front = "1/(1 + exp((x - 25 - sqrt(2)*0.3*t)/sqrt(2)))";
        Mesh line = TestMeshes.Moved(Mesh.Interval(40), p => new Point(80 * p.X));
        Problem problem = new Scalar(1, 1).On(line, 20, 60) with
        {
            Degree = 7,
            Initial = Field.Parse(Front, new Dictionary<string, double> { ["t"] = 0 }),
            Source = Source("u*(1 - u)*(u - 0.2)"),
            Boundaries = Insulated,
        };
        Solution solution = Solve(problem, 1e-6);
        AssertWithin(solution, Field.Parse(Front), 1e-6);
        double speed = (solution.Snapshots[1].Integral - solution.Snapshots[0].Integral) / 40;
        Assert.That(speed, Is.EqualTo(0.3 * Math.Sqrt(2)).Within(1e-6));
    }

    [TestCase("(t > 0.5)*(t < 0.5001)", 1e-4)]
    [TestCase("exp(-((t - 0.5)/1e-4)^2)", 1.772453850905516e-4)]
    [TestCase("if(abs(t - 0.5) < 5e-5 and x < 2, 1, 0)", 1e-4)]
    public void AShortPulseIsNotSteppedOver(string pulse, double area) =>
        AssertWithin(Solve(Rod(1, "1", $"1e4*u*{pulse}", 1), 1e-6), Math.Exp(1e4 * area), 1e-6);

    [TestCase("Interval", 0.6, 0.5, 1e-5)]
    [TestCase("Disk", 1, 0.8, 1e-3)]
    public void AnAccuracyHoldsAgainstTheEquation(string name, double gamma, double beta, double accuracy)
    {
        Body body = Body.Named(name);
        Problem problem = body.Relaxing(new Scalar(gamma, beta), 0.01, 0.2) with { Source = Source("0*u^2 - 2*u") };
        double[] Errors(Solution found) => body.Errors(found, each => lambda =>
            MittagLeffler.Evaluate(gamma, 1, -(Math.Pow(lambda, beta) + 2) * Math.Pow(each.Time!.Value, gamma)), 1);
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Assert.That(solution.Converged);
        Assert.That(Errors(solution), Is.All.LessThan(accuracy));
        Solution estimated =
            Solver.Solve(problem with { Degree = 3 }, new() { EstimateTotalError = true, Tolerance = 1e-5 });
        EstimateTests.AssertWithinThree(estimated, Errors(estimated));
    }

    [Test]
    public void AnAccuracyCoversEverySpecies()
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Interval(1), 1) with
        {
            Boundaries = Insulated,
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Initial = 1, Source = Source("-u") },
                ["v"] = new() { Scale = 0, Source = Source("u*cos(40*x)*(x < 0.3)") },
            },
        };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-4));
        AssertWithin(solution.Species["v"], Field.Parse("(1 - exp(-t))*cos(40*x)*(x < 0.3)"), 1e-4);
    }
}
