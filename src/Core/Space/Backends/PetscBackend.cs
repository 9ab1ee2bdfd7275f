using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative;

/// <summary>
/// Iterative solves by PETSc: CG for real shifts and GMRES for complex ones, with algebraic multigrid or, under an
/// accuracy, a Schwarz method. It suits 3D meshes whose factors would not fit in memory.
/// </summary>
/// <param name="options">PETSc's options, such as <c>-pc_type gamg</c>. They win over PETSC_OPTIONS.</param>
public sealed class PetscBackend(string? options = null) : IDistributedBackend, IConfiguredBackend
{
    private readonly string options = PetscOptions.Normalize(options);

    // The user's options that no solver has read; null before the first solve.
    private string[]? unread;

    /// <inheritdoc/>
    public string Name => "petsc";

    Warning? IConfiguredBackend.UnreadOptions => unread is [_, ..] names ? PetscOptions.Unread(names) : null;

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
