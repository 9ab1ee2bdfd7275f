using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative;

/// <summary>Sparse direct solves: CHOLMOD for real shifts and UMFPACK for complex ones.</summary>
public sealed class SuiteSparseBackend : IBackend, IConfiguredBackend
{
    /// <inheritdoc/>
    public string Name => "suitesparse";

    /// <summary>Set where a problem file names no back end.</summary>
    internal bool IsDefault { get; init; }

    /// <summary>Set where a problem file has options for PETSc.</summary>
    internal bool HasPetscOptions { get; init; }

    // A file may keep its options while a run names the other back end.
    Warning? IConfiguredBackend.UnreadOptions => IsDefault && HasPetscOptions ? PetscOptions.WithoutPetsc : null;

    /// <inheritdoc/>
    /// <exception cref="MissingLibraryException">SuiteSparse is not installed.</exception>
    public IShiftedSystems Open(MatrixPencil pencil) => Open(pencil, new MemoryBudget());

    internal static IShiftedSystems Open(MatrixPencil pencil, MemoryBudget memory)
    {
        ArgumentNullException.ThrowIfNull(pencil);
        if (pencil.Layout.Communicator.Size > 1)
        {
            throw new ArgumentException("SuiteSparse needs the whole matrix on one rank.", nameof(pencil));
        }

        NativeLibraries.Require(Shim.SuiteSparse);
        return new DirectSystems(pencil, memory);
    }
}
