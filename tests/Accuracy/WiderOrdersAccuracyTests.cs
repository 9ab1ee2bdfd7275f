using FracNative.Tests.Backends;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>An accuracy holds for waves, sums of derivatives, decay and β above 1, against eigenfunctions.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class WiderOrdersAccuracyTests
{
    public static IEnumerable<Scalar> Models => WiderOrdersTests.Models;

    /// <summary>The data jumps at the ends, so that a wave carries steep fronts inwards.</summary>
    [Test]
    public void ARodReachesTheAccuracy([ValueSource(nameof(Models))] Scalar model, [Values(1e-2, 1e-4)] double accuracy)
    {
        double[] times = [0.02, 0.3, 2];
        int[] modes = [.. Enumerable.Range(0, 20_000).Select(j => 2 * j + 1)];
        double rate = model.Gamma > 1 ? -2 : 0;
        double[][] weights = Array.ConvertAll(times, t => Array.ConvertAll(modes, k =>
        {
            double lambda = Math.Pow(k * Math.PI, 2);
            return 4 / (k * Math.PI) * (model.Relaxation(t)(lambda) + (rate == 0 ? 0 : rate * model.Launch(t)(lambda)));
        }));
        Solution solution = Solver.Solve(
            model.On(Mesh.Interval(1), times) with { Initial = 1, InitialRate = rate }, new() { Accuracy = accuracy });
        double[] errors = TrueErrors.Of(solution, 1, (point, values) =>
        {
            double[] sines = Array.ConvertAll(modes, k => double.SinPi(k * point.X));
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = FracNative.Numerics.Vectors.Dot(weights[i], sines);
            }
        });
        Outcome.Reached(solution, accuracy, errors);
    }

    [Test]
    public void TheReentrantCornerIsResolved([Values(0, 4, 5, 8)] int index) => SolveLShape(index, new());

    [Test]
    [Category("Petsc")]
    public void SoItIsWithIterativeSolves([Values(0, 7)] int index)
    {
        OptionalLibrary.Need("PETSc");
        SolveLShape(index, new() { Backend = new PetscBackend() });
    }

    private static void SolveLShape(int index, SolverOptions options)
    {
        const double Accuracy = 1e-3;
        Scalar model = Models.ElementAt(index);
        double[] times = [0.05, 1];
        double[] factors = Array.ConvertAll(times, time => model.Relaxation(time)(LShapeMode.Eigenvalue));
        Solution solution = Solver.Solve(
            model.On(Mesh.LShape(1), times) with { Initial = Field.Of(LShapeMode.At) },
            options with { Accuracy = Accuracy });
        double[] errors = TrueErrors.Of(solution, 0, (point, values) =>
        {
            double mode = LShapeMode.At(point);
            (values[0], values[1]) = (factors[0] * mode, factors[1] * mode);
        });
        Outcome.Reached(solution, Accuracy, errors);
    }
}
