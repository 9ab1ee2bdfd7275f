using System.Numerics;

namespace FracNative.Tests.Solving;

/// <summary>
/// A user's own back end, on the public interface alone, that errs by all of the tolerance it is allowed.
/// </summary>
internal sealed class SloppyBackend : IBackend
{
    public string Name => "sloppy";

    public IShiftedSystems Open(MatrixPencil pencil) => new Systems(new SuiteSparseBackend().Open(pencil));

    private sealed class Systems(IShiftedSystems exact) : IShiftedSystems
    {
        public bool IsDirect => false;

        public int Concurrency(bool complex) => 1;

        public IShiftedSolver<double> Prepare(double shift) => new Solver<double>(exact.Prepare(shift));

        public IShiftedSolver<Complex> Prepare(Complex shift) => new Solver<Complex>(exact.Prepare(shift));

        public void Dispose() => exact.Dispose();
    }

    private sealed class Solver<T>(IShiftedSolver<T> exact) : IShiftedSolver<T>
        where T : INumberBase<T>
    {
        private readonly Random random = new(1);

        public int Solve(ReadOnlySpan<T> rightHandSide, Span<T> solution, double tolerance)
        {
            exact.Solve(rightHandSide, solution, tolerance);
            double wave = random.NextDouble() * 10 / solution.Length;
            for (int i = 0; i < solution.Length; i++)
            {
                solution[i] *= T.CreateChecked(1 + tolerance * Math.Cos(wave * i) * random.NextDouble());
            }

            return 1;
        }

        public void Dispose() => exact.Dispose();
    }
}
