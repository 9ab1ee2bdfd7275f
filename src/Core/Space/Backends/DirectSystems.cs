using System.Numerics;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>Factors each shifted matrix. Real shifts share one symbolic analysis, and complex ones another.</summary>
internal sealed class DirectSystems : IShiftedSystems
{
    private const string Cure = "Use the iterative back end (--backend petsc), or a coarser mesh.";

    private readonly MemoryBudget budget;
    private readonly Lazy<SparseAnalysis> cholesky;
    private readonly Lazy<SparseAnalysis> lu;
    private MatrixPencil pencil;
    private PencilScale scale;

    public DirectSystems(MatrixPencil pencil, MemoryBudget budget)
    {
        (this.budget, this.pencil, scale) = (budget, pencil, new(pencil));
        cholesky = new(() => Analyze(this.pencil, complex: false));
        lu = new(() => Analyze(this.pencil, complex: true));
    }

    public bool IsDirect => true;

    /// <summary>Takes other matrices on the same pattern, and keeps the analyses.</summary>
    public void Use(MatrixPencil next) => (pencil, scale) = (next, new(next));

    public int Concurrency(bool complex) =>
        budget.HowManyFit((complex ? lu : cholesky).Value.Footprint.Peak, BlasTurn.Limit);

    public IShiftedSolver<double> Prepare(double shift) => Factor<double>(cholesky.Value, shift);

    public IShiftedSolver<Complex> Prepare(Complex shift) => Factor<Complex>(lu.Value, shift);

    public void Dispose()
    {
        foreach (Lazy<SparseAnalysis> analysis in (ReadOnlySpan<Lazy<SparseAnalysis>>)[cholesky, lu])
        {
            if (analysis.IsValueCreated)
            {
                analysis.Value.Dispose();
            }
        }
    }

    private static SparseAnalysis Analyze(MatrixPencil pencil, bool complex)
    {
        // METIS costs more than it saves below three dimensions.
        FnOrdering ordering = pencil.Dimension switch
        {
            0 => FnOrdering.Automatic,
            3 => FnOrdering.Metis,
            _ => FnOrdering.Amd,
        };

        // A straight cut through cells of high degree is thick, and AMD does as well on a small mesh.
        bool dissect = !complex && pencil is { Dimension: 2, Degree: 1, Rows: > 20_000 };
        try
        {
            return new(PencilScale.Arrays(pencil), complex, ordering, dissect ? pencil.Points?.Invoke() : null);
        }
        catch (NativeException failure)
        {
            throw Explain(failure, 0);
        }
    }

    private static SolverException Explain(NativeException failure, double shift) => failure.Status switch
    {
        FnStatus.Indefinite => IndefiniteMatrixException.Wrapped(shift, failure.Message),
        FnStatus.OutOfMemory => new($"The sparse factorisation ran out of memory. {Cure}", failure),
        _ => new($"The sparse factorisation broke down: {failure.Message}.", failure),
    };

    private Solver<T> Factor<T>(SparseAnalysis analysis, Complex shift)
        where T : struct
    {
        FnWeights weights = scale.Weights(shift);
        MemoryBudget.Reservation memory = budget.Reserve(analysis.Footprint.Peak, "A sparse factorisation", Cure);
        try
        {
            var factor = new SparseFactor(analysis, PencilScale.Arrays(pencil), weights);
            memory.Shrink(analysis.Footprint.Kept);
            return new(factor, weights.Stiffness, memory);
        }
        catch (NativeException failure)
        {
            memory.Shrink(0);
            throw Explain(failure, shift.Real);
        }
    }

    private sealed class Solver<T>(SparseFactor factor, double weight, MemoryBudget.Reservation memory)
        : IShiftedSolver<T>, IBlockSolver, IDescribedSolver
        where T : struct
    {
        public SolverDescription Description { get; } = new(typeof(T) == typeof(Complex) ? "umfpack" : "cholmod");

        public int Solve(ReadOnlySpan<T> rightHandSide, Span<T> solution, double tolerance)
        {
            Span<double> values = MemoryMarshal.Cast<T, double>(solution);
            try
            {
                factor.Solve(MemoryMarshal.Cast<T, double>(rightHandSide), values);
            }
            catch (NativeException failure)
            {
                throw Explain(failure, 0);
            }

            return PencilScale.TryMultiply(values, weight)
                ? 0
                : throw new SolverException("A sparse solve gave values that are not finite.");
        }

        public void Dispose()
        {
            factor.Dispose();
            memory.Shrink(0);
        }
    }
}
