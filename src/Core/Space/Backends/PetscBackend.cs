using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative;

/// <summary>
/// Iterative solves by PETSc with algebraic multigrid: CG for real shifts and GMRES for complex ones. It suits 3D
/// meshes whose factors would not fit in memory.
/// </summary>
/// <param name="options">PETSc's options, such as <c>-pc_type gamg</c>. They win over PETSC_OPTIONS.</param>
public sealed class PetscBackend(string? options = null) : IDistributedBackend
{
    private readonly string options = PetscOptions.Normalize(options);

    // The user's options that no solver has read; null before the first solve.
    private string[]? unread;

    /// <inheritdoc/>
    public string Name => "petsc";

    /// <summary>Names the options that none of the solvers so far has read; null if there are none.</summary>
    internal Warning? UnreadOptions => unread is [_, ..] names ? PetscOptions.Unread(names) : null;

    /// <inheritdoc/>
    /// <exception cref="MissingLibraryException">PETSc is not installed, or its MPI does not suit.</exception>
    public IShiftedSystems Open(MatrixPencil pencil)
    {
        ArgumentNullException.ThrowIfNull(pencil);
        ((IDistributedBackend)this).Start();
        return new IterativeSystems(pencil, options, names => unread = [.. names.Intersect(unread ?? names)]);
    }

    void IDistributedBackend.Start()
    {
        NativeLibraries.Require(Shim.Petsc);
        if (NativeLibraries.MpiConflict(withMpiShim: MpiRuntime.IsStarted) is { } conflict)
        {
            throw new MissingLibraryException(conflict);
        }

        IterativeSystems.Start(options);
    }
}
