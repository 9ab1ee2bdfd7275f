using static FracNative.Interop.SuitesparseShim;

namespace FracNative.Interop;

/// <summary>The factors of one weighted sum of A and M.</summary>
internal sealed unsafe class SparseFactor : ShimHandle
{
    private readonly Lock workspace = new();
    private readonly Lease analysis;
    private readonly bool complex;
    private readonly long length;

    public SparseFactor(SparseAnalysis analysis, FnWeights weights)
    {
        complex = analysis.IsComplex;
        length = (complex ? 2L : 1L) * analysis.Arrays.Rows;
        using var pinned = new PinnedPencil(analysis.Arrays);
        using Lease symbolic = analysis.Borrow();
        using var turn = BlasTurn.Take();
        FnPencil pencil = pinned.View;
        nint made;
        Shim.SuiteSparse.Check(complex
            ? fn_lu_factor((FnLuAnalysis*)symbolic.Address, &pencil, &weights, (FnLu**)&made)
            : fn_cholesky_factor((FnCholeskyAnalysis*)symbolic.Address, &pencil, &weights, (FnCholesky**)&made));
        this.analysis = analysis.Borrow();
        SetHandle(made);
    }

    /// <summary>Complex vectors alternate real and imaginary parts.</summary>
    public void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rightHandSide.Length, length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(solution.Length, length);
        using Lease factor = Borrow();
        using Lock.Scope alone = workspace.EnterScope();
        using var turn = BlasTurn.Take();
        fixed (double* b = rightHandSide, x = solution)
        {
            Shim.SuiteSparse.Check(complex
                ? fn_lu_solve((FnLu*)factor.Address, b, x)
                : fn_cholesky_solve((FnCholesky*)factor.Address, b, x));
        }
    }

    protected override bool ReleaseHandle()
    {
        if (complex)
        {
            fn_lu_free((FnLu*)handle);
        }
        else
        {
            fn_cholesky_free((FnCholesky*)handle);
        }

        analysis.Dispose();
        return true;
    }
}
