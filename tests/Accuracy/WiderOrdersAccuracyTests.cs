using CsCheck;
using FracNative.Foundation;
using FracNative.Tests.Backends;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>An accuracy holds for waves, sums of derivatives, decay and β above 1, against eigenfunctions.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class WiderOrdersAccuracyTests
{
    public static IEnumerable<Scalar> Models => WiderOrdersTests.Models;

    [Test]
    public void ARodReachesTheAccuracy([ValueSource(nameof(Models))] Scalar model) =>
        SolveRod(model, model.Gamma > 1.8 ? 1e-2 : 1e-4, 0.02, 0.3, 2);

    /// <summary>The error shows far from the cells that made it.</summary>
    [Test]
    [Category("Slow")]
    public void ASharpFrontDoesNotStallTheRefinement() => SolveRod(new(1.9, 1, 0.2), 1e-3, 0.02, 0.3, 2);

    [Test]
    public void AnyWaveReachesAnyAccuracy() =>
        Gen.Select(Gen.Double[1, 1.9], Gen.Double[0.6, 1.5], Gen.Double[-3, -1], Gen.Double[-2, 0.5]).ForAll(
            each => SolveRod(new(each.Item1, each.Item2), Math.Pow(10, each.Item3), Math.Pow(10, each.Item4)),
            cases: 30);

    /// <summary>The reference space is then hardly better than the one that it is to judge.</summary>
    [TestCase(1.7878, 0.6809, 0.0398, 1)]
    [TestCase(1.88, 0.8158, 0.00464, 2.512)]
    [TestCase(1.8815, 0.7044, 0.1, 1)]
    public void WavesThatNoSpaceResolvesAreNotPlayedDown(double gamma, double beta, double accuracy, double time) =>
        SolveRod(new(gamma, beta), accuracy, time);

    [Test]
    public void NorIsTheErrorOfASolutionThatHasVanished() => SolveRod(new(1, 1.231), 0.0043, 1.232);

    [Test]
    [Category("Slow")]
    public void TheReentrantCornerIsResolved([Values(0, 4, 5, 8)] int index) => SolveLShape(index, new());

    [Test]
    [Category("Petsc")]
    [Category("Slow")]
    public void SoItIsWithIterativeSolves([Values(0, 7)] int index)
    {
        OptionalLibrary.Need("PETSc");
        SolveLShape(index, new() { Backend = new PetscBackend() });
    }

    // The data jumps at the ends, so that a wave carries steep fronts inwards.
    private static void SolveRod(Scalar model, double accuracy, params double[] times)
    {
        int[] modes = [.. Enumerable.Range(0, 5_000).Select(j => 2 * j + 1)];
        double rate = model.Gamma > 1 ? -2 : 0;
        double[][] weights = Array.ConvertAll(times, t => Array.ConvertAll(modes, k =>
        {
            double lambda = Math.Pow(k * Math.PI, 2);
            return 4 / (k * Math.PI) * (model.Relaxation(t)(lambda) + (rate == 0 ? 0 : rate * model.Launch(t)(lambda)));
        }));
        Solution solution = Solver.Solve(
            model.On(Mesh.Interval(1), times) with { Initial = 1, InitialRate = rate }, Sparse.To(accuracy));
        double[] errors = TrueErrors.Of(solution, 1, (point, values) =>
        {
            double[] sines = Array.ConvertAll(modes, k => double.SinPi(k * point.X));
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Vectors.Dot(weights[i], sines);
            }
        });
        Outcome.Reached(solution, accuracy, errors);
        Assert.That(errors.Max(), Is.LessThan(solution.Snapshots.Max(each => each.TotalErrorEstimate!.Value)));
    }

    private static void SolveLShape(int index, SolverOptions options)
    {
        const double Accuracy = 1e-3;
        Scalar model = Models.ElementAt(index);
        double[] times = [0.05, 1];
        double[] factors = Array.ConvertAll(times, time => model.Relaxation(time)(LShapeMode.Eigenvalue));
        Solution solution = Solver.Solve(
            model.On(Mesh.LShape(1), times) with { Initial = Field.Of(LShapeMode.At) },
            options with { Accuracy = Accuracy, Diagonalize = false });
        double[] errors = TrueErrors.Of(solution, 0, (point, values) =>
        {
            double mode = LShapeMode.At(point);
            (values[0], values[1]) = (factors[0] * mode, factors[1] * mode);
        });
        Outcome.Reached(solution, Accuracy, errors);
    }
}
