using FracNative.Tests.Backends;
using FracNative.Tests.Solving;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Reactions;

/// <summary>Steps in time with each kernel. A source −2u is a decay; 0·u² makes it take steps.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class KernelTests
{
    private static readonly Mesh Rod = Mesh.Interval(24);
    private static readonly DenseModel Dense = new(Rod);

    [Test]
    public void ALinearReactionFollowsTheKernel(
        [ValueSource(typeof(WiderOrdersTests), nameof(WiderOrdersTests.Models))] Scalar model) =>
        Check(model, 1e-5, null);

    [Test]
    [Category("Petsc")]
    public void SoItDoesWithIterativeSolvesAtHighOrders()
    {
        OptionalLibrary.Need("PETSc");
        Check(new Scalar(1.4, 1.5, 1e-2), 1e-4, new PetscBackend());
    }

    [Test]
    public void ANonlinearWaveKeepsItsPeriod()
    {
        // On an insulated rod u″ = −sin u is a pendulum.
        Problem problem = Kinetics.Rod(2 - 1e-9, "0", "-sin(u)", 12) with { InitialRate = 1.5 };
        double exact = Kinetics.RungeKutta(y => [y[1], -Math.Sin(y[0])], [0, 1.5], 12, 4000)[0];
        Kinetics.AssertWithin(Kinetics.Solve(problem, 1e-6), exact, 1e-6);
    }

    [Test]
    public void EachSpeciesHasItsOwnKernel()
    {
        Scalar wave = new(1.5, 1), memory = Scalar.Sum(1, new(1), new(0.5, 2, 1)) with { Decay = 3 };
        Problem problem = memory.On(Rod, 2) with
        {
            Initial = 1,
            InitialRate = 2,
            Boundaries = Kinetics.Insulated,
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Gamma = 1.5, Decay = 0, Source = Kinetics.Source("-u") },
                ["v"] = new(),
            },
        };
        Solution solution = Kinetics.Solve(problem, 1e-6);
        double[] exact = [wave.Relaxation(2)(1) + 2 * wave.Launch(2)(1), memory.Relaxation(2)(0)];
        Assert.That(
            new[] { solution.Species["u"].Values(0)[3], solution.Species["v"].Values(0)[3] },
            Is.EqualTo(exact).Within(1e-4).Percent);
    }

    private static void Check(Scalar model, double tolerance, IBackend? backend)
    {
        Problem problem = model.On(Rod, 0.05, 0.5, 2) with
        {
            Initial = Field.Parse("x*x"),
            InitialRate = Field.Parse(model.Gamma > 1 ? "3 - x" : "0"),
            Source = Kinetics.Source("10*(t > 0.1)*(t < 0.3)*x - 2*u + 0*u^2"),
        };
        Scalar whole = model with { Decay = model.Decay + 2 };
        Vector<double> Exact(double t) => Dense.Apply(whole.Relaxation(t), Dense.Load(p => p.X * p.X))
            + Dense.Apply(model.Gamma > 1 ? whole.Launch(t) : _ => 0, Dense.Load(p => 3 - p.X))
            + Dense.Apply(whole.Pulse(0.1, 0.3, t), Dense.Load(p => 10 * p.X));
        Solution solution = Solver.Solve(problem, new() { Tolerance = tolerance, Backend = backend });
        Dense.AssertAgrees(solution, Exact, tolerance);
    }
}
