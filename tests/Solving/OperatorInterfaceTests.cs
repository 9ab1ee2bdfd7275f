using System.Numerics;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative.Tests.Solving;

/// <summary>The operator on its own. On a uniform interval its eigenpairs are known in closed form.</summary>
internal sealed class OperatorInterfaceTests
{
    private const int Cells = 200;

    private static readonly int[] Modes = [1, 2, 7, 40, 199];

    [TestCase(0.5)]
    [TestCase(-1.3)]
    public void AnyFunctionOfItIsWithinItsOwnBound(double power)
    {
        using Discretiser discretiser = Open(out IOperator op);
        double F(double lambda) => Math.Pow(lambda, power) / (1 + lambda / 50);
        double[] v = Combination(_ => 1), exact = Combination(F);
        double size = op.Norm(v);
        Vectors.Scale(v, 1 / size);
        ISubspace subspace = op.Expand([new ScaledVector(v, size)], new ExpansionTolerance(1e-10, 1e-14));
        IExpansion expansion = subspace.Terms[0];
        double error = 1;
        for (int cycle = 0; cycle < 3; cycle++)
        {
            expansion.Extend(1e-12);
            double[] f = Array.ConvertAll(expansion.Nodes, F), coefficients = expansion.Coefficients(f);
            double[] gap = Array.ConvertAll(exact, value => -value);
            subspace.Basis().AddCombination(gap, 0, coefficients);
            error = op.Norm(gap);
            double bound = expansion.Truncation(f) + expansion.Noise(f, coefficients);
            Assert.That(error, Is.LessThanOrEqualTo(bound + 1e-13));
        }

        Assert.That(error, Is.LessThan(1e-9 * op.Norm(exact)));
    }

    [Test]
    public void ABlockIsSolvedAsItsVectorsAre([Values] bool refine, [Values] bool ownBackend)
    {
        using Discretiser discretiser = Open(out IOperator op, ownBackend ? new SloppyBackend() : null);
        double[] shifts = [3, 5e4];
        Block modes = new(Cells - 1, Modes.Length), loads = new(Cells - 1, Modes.Length);
        Block[] solutions = [new(Cells - 1, Modes.Length), new(Cells - 1, Modes.Length)];
        Block complex = new(Cells - 1, 2 * Modes.Length);
        for (int k = 0; k < Modes.Length; k++)
        {
            Mode(Modes[k]).CopyTo(modes[k].Span);
        }

        op.MultiplyMass(modes, loads);
        op.Solve(shifts, loads, solutions, 1e-12, _ => refine);
        op.Solve(new Complex(-4, 2), loads, complex, 1e-12, refine);
        foreach ((int k, int mode) in Modes.Index())
        {
            Complex inverse = 1 / (Eigenvalue(mode) + new Complex(-4, 2));
            AssertMultiple(solutions[0][k], 1 / (Eigenvalue(mode) + shifts[0]), mode);
            AssertMultiple(solutions[1][k], 1 / (Eigenvalue(mode) + shifts[1]), mode);
            AssertMultiple(complex[2 * k], inverse.Real, mode);
            AssertMultiple(complex[2 * k + 1], inverse.Imaginary, mode);
        }

        Assert.That(discretiser.Factors.Counts.Factorizations, Is.EqualTo(3));
    }

    [Test]
    public void IdleFactorsMakeRoomWhenMemoryRunsOut()
    {
        using Discretiser discretiser = Open(out IOperator op, new RoomForTwo());
        double[] load = op.Mass(Mode(1)), x = new double[Cells - 1];
        void Solve(double shift) => op.Solve([shift], load, [x], 1e-9, _ => false);
        Solve(1);
        Solve(2);
        Assert.Throws<SolverException>(() => Solve(3));
        op.KeepOnly([2]);
        Solve(3);
        AssertMultiple(x, 1 / (Eigenvalue(1) + 3), 1);
    }

    [Test]
    public void ARankHasItsShareOfTheMemoryWhateverTheOthersHaveTaken()
    {
        double free = 8e9;
        var budget = new MemoryBudget(() => free, ranksOnMachine: 4);
        Assert.That(
            Assert.Throws<SolverException>(() => budget.Require(3e9, "This", "Do less."))!.Message,
            Is.EqualTo("This would need about 3.0 GB of memory, but 2.0 GB is free for each of the 4 ranks on this "
                + "machine. Do less."));
        budget.Reserve(1.5e9, "This", "").Shrink(0);
        free = 3e9;
        budget.Reserve(1.5e9, "This", "");
        Assert.Throws<SolverException>(() => budget.Reserve(1e9, "This", ""));
    }

    private static Discretiser Open(out IOperator op, IBackend? backend = null)
    {
        (Mesh mesh, var workers) = (Mesh.Interval(Cells), new Workers(2));
        var discretiser = new Discretiser(
            new FunctionSpace(mesh, 1),
            Communicator.Single,
            new FactorCache(backend ?? new SuiteSparseBackend(), workers, keepsIdle: true),
            workers);
        op = discretiser.Assemble(new Problem(mesh), trustsCode: false).Operator;
        return discretiser;
    }

    private static double[] Mode(int k) =>
        [.. Enumerable.Range(1, Cells - 1).Select(i => double.SinPi(1.0 * k * i / Cells))];

    private static double Eigenvalue(int k) =>
        12.0 * Cells * Cells * Math.Pow(double.SinPi(0.5 * k / Cells), 2) / (2 + double.CosPi(1.0 * k / Cells));

    private static double[] Combination(Func<double, double> weight) =>
        [.. Enumerable.Range(0, Cells - 1).Select(i => Modes.Sum(k => weight(Eigenvalue(k)) * Mode(k)[i]))];

    private static void AssertMultiple(Block vector, double factor, int mode) =>
        Assert.That(vector.Span.ToArray(), Is.EqualTo(Array.ConvertAll(Mode(mode), x => factor * x)).Within(1e-11));

    private sealed class RoomForTwo : IBackend, IShiftedSystems
    {
        private IShiftedSystems inner = null!;
        private int alive;

        public string Name => "small";

        public bool IsDirect => true;

        public IShiftedSystems Open(MatrixPencil pencil)
        {
            inner = new SuiteSparseBackend().Open(pencil);
            return this;
        }

        public int Concurrency(bool complex) => 1;

        public IShiftedSolver<double> Prepare(double shift) =>
            alive < 2 ? new Held(this, inner.Prepare(shift), alive++) : throw new SolverException("Out of memory.");

        public IShiftedSolver<Complex> Prepare(Complex shift) => inner.Prepare(shift);

        public void Dispose() => inner.Dispose();

        private sealed record Held(RoomForTwo Owner, IShiftedSolver<double> Inner, int Number) : IShiftedSolver<double>
        {
            public int Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution, double tolerance) =>
                Inner.Solve(rightHandSide, solution, tolerance);

            public void Dispose()
            {
                Owner.alive--;
                Inner.Dispose();
            }
        }
    }
}
