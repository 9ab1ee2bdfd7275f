using CsCheck;
using FracNative.Tests.Backends;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Solving;

/// <summary>Waves, sums of derivatives, tempering, decay and β above 1, against a dense eigendecomposition.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class WiderOrdersTests
{
    private static readonly Mesh Plate = TestMeshes.Irregular(2, seed: 7, 1);
    private static readonly DenseModel Dense = new(Plate);

    public static IEnumerable<Scalar> Models =>
    [
        new(1.5, 0.5),
        new(1.01, 1, 0.1),
        new(4.0 / 3, 0.8) { Decay = 3 },
        new(1.9, 1, 0.2),
        new(0.6, 2, 1e-2),
        new(1.4, 1.5, 1e-2),
        new(0.7, 0.6) { Decay = 5 },
        Scalar.Sum(1, new(1), new(0.6, 0.5)) with { Scale = 0.1 },
        Scalar.Sum(0.7, new DerivativeTerm(0.4, 2, 3)) with { Decay = 0.5 },
        Scalar.Sum(1.3, new(0.9, 1, 50), new(0.1, 3), new(0.5, 0)) with { Scale = 0.02 },
    ];

    [Test]
    public void EveryKindOfDataFollowsTheKernel(
        [ValueSource(nameof(Models))] Scalar model, [Values(1e-4, 1e-9)] double tolerance)
    {
        (Problem problem, Func<double, Vector<double>> exact) = Driven(model);
        Dense.AssertAgrees(Solver.Solve(problem, new() { Tolerance = tolerance }), exact, tolerance);
        Dense.AssertAgrees(
            Solver.Solve(problem, new() { Tolerance = tolerance, Diagonalize = false }), exact, tolerance);
    }

    [Test]
    [Category("Petsc")]
    public void SoItDoesWithIterativeSolves([ValueSource(nameof(Models))] Scalar model)
    {
        OptionalLibrary.Need("PETSc");
        (Problem problem, Func<double, Vector<double>> exact) = Driven(model);
        Dense.AssertAgrees(Solver.Solve(problem, new() { Backend = new PetscBackend() }), exact, 1e-6);
    }

    [Test]
    public void TheEstimateStaysAboveTheErrorOfRandomWaves([Values] bool diagonalize)
    {
        const int Cells = 400;
        Mesh rod = Mesh.Interval(Cells);
        double Eigenvalue(int k) =>
            12.0 * Cells * Cells * Math.Pow(Math.Sin(k * Math.PI / 2 / Cells), 2) / (2 + Math.Cos(k * Math.PI / Cells));
        double Mass(int k) => (2 + Math.Cos(k * Math.PI / Cells)) / 6;
        Gen.Select(Gen.Double[1.05, 1.99], Gen.Double[0.2, 2], Gen.Double[-2, 1], Gen.Double[2, 7], Gen.Double[1, 3])
            .ForAll(
                sample =>
                {
                    (double gamma, double beta, double logTime, double digits, double smoothness) = sample;
                    (var model, double t) = (new Scalar(gamma, beta, Math.Pow(10, -beta)), Math.Pow(10, logTime));
                    int[] modes = [.. Enumerable.Range(1, Cells - 1)];
                    double[] start = Array.ConvertAll(modes, k => Math.Cos(k * k) * Math.Pow(k, -smoothness));
                    double[] end = Array.ConvertAll(modes, k => start[k - 1] * model.Relaxation(t)(Eigenvalue(k)));
                    double Norm(Func<int, double> part) => Math.Sqrt(modes.Sum(k => Mass(k) * part(k) * part(k)));
                    double Sine(int k, int node) => double.SinPi((double)k * node / Cells);
                    Problem problem = model.On(rod, t) with
                    {
                        InitialValues = [0, .. modes.Select(i => modes.Sum(k => start[k - 1] * Sine(k, i))), 0],
                    };

                    Solution solution = Solver.Solve(
                        problem, new() { Tolerance = Math.Pow(10, -digits), Diagonalize = diagonalize });
                    double[] values = solution.Values(0);
                    double[] found = Array.ConvertAll(modes, k => 2.0 / Cells * modes.Sum(i => values[i] * Sine(k, i)));
                    double scale = Math.Max(Norm(k => end[k - 1]), 1e-4 * Norm(k => start[k - 1]));
                    Assert.That(
                        Norm(k => found[k - 1] - end[k - 1]) / scale,
                        Is.LessThan(solution.Snapshots[0].ErrorEstimate + 1e-11));
                },
                cases: 30);
    }

    [Test]
    public void DecayGivesAnInsulatedBodyASteadyState([Values] Method method)
    {
        var insulated = new DenseModel(Plate, isFixed: _ => false);
        var problem = new Problem(Plate)
        {
            Beta = 0.6,
            Decay = 2,
            Steady = true,
            Source = Field.Parse("1 + x"),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann())),
        };
        Solution solution = Solver.Solve(problem, new() { Method = method });
        Vector<double> exact = insulated.Apply(lambda => 1 / (Math.Pow(lambda, 0.6) + 2), insulated.Load(p => 1 + p.X));
        insulated.AssertAgrees(solution, _ => exact, 1e-6);
        Assert.That(solution.Warnings, Is.Empty);
    }

    [Test]
    public void DecayActsOnTheLiftToo([Values] Method method, [Values] bool steady)
    {
        var model = new Scalar(0.7, 0.6) { Decay = 5 };
        Vector<double> lift = Dense.Lift(p => 1 + p.X), load = Dense.Mass * lift;
        Problem problem = model.On(Plate, steady ? [] : [0.1, 1]) with
        {
            Steady = steady,
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("1 + x")))),
        };
        double Response(double lambda, double t) => steady ? 1 / (model.Rate(lambda) + 5) : model.Power(0, t)(lambda);
        Dense.AssertAgrees(
            Solver.Solve(problem, new() { Method = method }),
            t => lift + Dense.Apply(lambda => model.Rate(lambda) * Response(lambda, t) - 1, load),
            1e-6);
    }

    [Test]
    public void SincSaysWhereItDoesNotApply([ValueSource(nameof(Models))] Scalar model)
    {
        Problem problem = (model with { Beta = model is { Gamma: <= 1 } ? 1.2 : model.Beta }).On(Plate, 1);
        var refusal = Assert.Throws<InvalidInputException>(() => Solver.Solve(problem, new() { Method = Method.Sinc }));
        Assert.That(refusal!.Message, Does.Contain("sinc does not apply").And.Contain("krylov"));
    }

    [Test]
    public void MatricesTakeAnInitialRate()
    {
        var stiffness = new SparseMatrix(2, [(0, 0, 4), (1, 1, 9)]);
        var problem = new Problem(stiffness) { Gamma = 2 - 1e-12, Beta = 1, InitialRateValues = [2, 3], Times = [0.4] };
        Assert.That(Solver.Solve(problem).Values(0), Is.EqualTo([Math.Sin(0.8), Math.Sin(1.2)]).Within(1e-9));
    }

    /// <summary>Initial data, a pulse, a singular source and boundary values that grow, all at once.</summary>
    private static (Problem, Func<double, Vector<double>>) Driven(Scalar model)
    {
        Problem problem = model.On(Plate, 0, 1e-5, 0.05, 0.3001, 0.7, 3) with
        {
            Initial = Field.Parse("x*y"),
            InitialRate = Field.Parse(model.Gamma > 1 ? "3 - x" : "0"),
            Source = Field.Parse("10*(t > 0.1)*(t < 0.3)*x + sqrt(t)*y"),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("t*x*x")))),
        };
        Vector<double> lift = Dense.Lift(p => p.X * p.X);
        return (problem, t => Dense.Apply(model.Relaxation(t), Dense.Load(p => p.X * p.Y))
            + Dense.Apply(model.Gamma > 1 ? model.Launch(t) : _ => 0, Dense.Load(p => 3 - p.X))
            + Dense.Apply(model.Pulse(0.1, 0.3, t), Dense.Load(p => 10 * p.X))
            + Dense.Apply(model.Power(0.5, t), Dense.Load(p => p.Y))
            + t * lift + Dense.Apply(lambda => model.Rate(lambda) * model.Power(1, t)(lambda) - t, Dense.Mass * lift));
    }
}
