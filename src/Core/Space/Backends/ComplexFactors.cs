using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>UMFPACK's factors of complex matrices that need no symmetry, on one pattern by columns.</summary>
internal sealed class ComplexFactors(int[] starts, int[] rows, int dimension, MemoryBudget budget) : IDisposable
{
    private SparseAnalysis? analysis;

    /// <summary>Null if the matrix is singular, the memory is short or SuiteSparse is not installed.</summary>
    public Factor? Of(double[] real, double[] imaginary)
    {
        MemoryBudget.Reservation? memory = null;
        try
        {
            var arrays = new PencilArrays(starts, rows, real, imaginary);
            lock (starts)
            {
                analysis ??= Analyze(arrays);
            }

            memory = budget.Reserve(analysis.Footprint.Peak, "A sparse factorisation", "");
            var factor = new SparseFactor(analysis, arrays, new() { Stiffness = 1, MassImaginary = 1 });
            memory.Shrink(analysis.Footprint.Kept);
            return new Factor(factor, memory);
        }
        catch (Exception failure) when (failure is NativeException or SolverException or MissingLibraryException)
        {
            memory?.Shrink(0);
            return null;
        }
    }

    public void Dispose() => analysis?.Dispose();

    private SparseAnalysis Analyze(PencilArrays arrays)
    {
        NativeLibraries.Require(Shim.SuiteSparse);
        return new(arrays, complex: true, dimension == 3 ? FnOrdering.Metis : FnOrdering.Amd, null);
    }

    internal sealed class Factor(SparseFactor factor, MemoryBudget.Reservation memory) : IDisposable
    {
        /// <summary>Solves in place. Real and imaginary parts alternate.</summary>
        public void Solve(Span<double> vector) => factor.Solve(vector, vector);

        public void Dispose()
        {
            factor.Dispose();
            memory.Shrink(0);
        }
    }
}
