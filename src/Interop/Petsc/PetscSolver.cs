using System.Runtime.InteropServices;
using static FracNative.Interop.PetscShim;

namespace FracNative.Interop;

/// <summary>A PETSc matrix with its Krylov method and preconditioner. Calls are collective.</summary>
internal sealed unsafe class PetscSolver : ShimHandle
{
    private readonly bool distributed;
    private readonly long length;
    private bool abandoned;

    public PetscSolver(
        PencilArrays arrays,
        FnPetscLayout layout,
        long[] ghosts,
        VertexStars? stars,
        FnPetscSystem system,
        string options)
    {
        distributed = layout.Ranks > 1;
        length = (system.IsComplex != 0 ? 2L : 1L) * arrays.Rows;
        using var pinned = new PinnedPencil(arrays);
        using Lock.Scope alone = PetscRuntime.Gate.EnterScope();
        ObjectDisposedException.ThrowIf(PetscRuntime.IsFinished, typeof(PetscRuntime));
        fixed (long* globalColumns = ghosts, rows = stars?.Rows, hatColumns = stars?.HatColumns)
        fixed (int* patchStarts = stars?.PatchStarts, members = stars?.Members)
        fixed (double* hatValues = stars?.HatValues)
        fixed (byte* text = Shim.Utf8(options))
        {
            FnPencil pencil = pinned.View;
            FnPetscStars patches = stars is null ? default : new()
            {
                RowCount = stars.Rows.Length,
                Rows = rows,
                Patches = stars.PatchStarts.Length - 1,
                PatchStarts = patchStarts,
                Members = members,
                Hats = stars.Hats,
                Corners = stars.Corners,
                HatColumns = hatColumns,
                HatValues = hatValues,
            };
            layout.Ghosts = globalColumns;
            layout.Stars = stars is null ? null : &patches;
            FnPetscSolver* made;
            Shim.Petsc.Check(fn_petsc_prepare(&pencil, &layout, &system, text, &made));
            SetHandle((nint)made);
        }
    }

    /// <summary>Replaces the right-hand side by the solution, and returns the number of iterations.</summary>
    public int Solve(Span<double> vector, double tolerance)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, length);
        using Lease solver = Borrow();
        using Lock.Scope alone = PetscRuntime.Gate.EnterScope();
        ObjectDisposedException.ThrowIf(PetscRuntime.IsFinished, typeof(PetscRuntime));
        fixed (double* values = vector)
        {
            int iterations;
            Shim.Petsc.Check(fn_petsc_solve((FnPetscSolver*)solver.Address, values, tolerance, &iterations));
            return iterations;
        }
    }

    /// <summary>What PETSc made of the options. Some are read only in a solve. Not collective.</summary>
    public (string Name, string Read, string[] Unread) Summarise()
    {
        static string Text(byte* utf8) => Marshal.PtrToStringUTF8((nint)utf8)!;
        using Lease solver = Borrow();
        using Lock.Scope alone = PetscRuntime.Gate.EnterScope();
        ObjectDisposedException.ThrowIf(PetscRuntime.IsFinished, typeof(PetscRuntime));
        FnPetscSummary summary;
        Shim.Petsc.Check(fn_petsc_summarise((FnPetscSolver*)solver.Address, &summary));
        string[] unread = Text(summary.UnreadOptions).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (Text(summary.Name), Text(summary.ReadOptions), unread);
    }

    protected override void Dispose(bool disposing)
    {
        // Finalisers run at different moments on different ranks, so they may not do anything collective.
        abandoned = distributed && !disposing;
        base.Dispose(disposing);
    }

    protected override bool ReleaseHandle()
    {
        lock (PetscRuntime.Gate)
        {
            if (!abandoned && !PetscRuntime.IsFinished)
            {
                fn_petsc_free((FnPetscSolver*)handle);
            }
        }

        return true;
    }
}
