using FracNative.Interop;

namespace FracNative.Foundation;

/// <summary>The native libraries of this installation.</summary>
internal static class NativeLibraries
{
    /// <inheritdoc cref="ShimLoader.UserFolder"/>
    public static string? UserFolder => ShimLoader.UserFolder();

    /// <summary>Loads and describes every library. Neither MPI nor PETSc is started.</summary>
    public static IReadOnlyList<LibraryStatus> Survey() =>
    [
        Status(Shim.Gmsh),
        Status(Shim.SuiteSparse),
        Blas(),
        Status(Shim.Petsc) with { Conflict = Shim.Petsc.Search.Found ? MpiConflict(Shim.Mpi.Search.Found) : null },
        Status(Shim.Mpi),
    ];

    /// <summary>Describes the libraries that this process has loaded, and loads no other.</summary>
    public static IReadOnlyList<LibraryStatus> Loaded() =>
    [
        .. Shim.All.Where(shim => shim.IsLoaded).Select(shim => Status(shim)),
        .. Shim.SuiteSparse.IsLoaded ? [Blas()] : Array.Empty<LibraryStatus>(),
    ];

    /// <summary>Loads a library before its first use.</summary>
    /// <exception cref="MissingLibraryException">It is not there; the message says what to install.</exception>
    public static void Require(Shim shim)
    {
        try
        {
            shim.Load();
        }
        catch (ShimMissingException missing)
        {
            throw new MissingLibraryException(missing.Message, missing);
        }
    }

    /// <summary>
    /// Null if PETSc, its shim and, if asked, the MPI shim use the same MPI. With two, the handles of one would be
    /// passed to the other. Loading both is harmless, so this is known before either starts.
    /// </summary>
    public static string? MpiConflict(bool withMpiShim)
    {
        string own = Shim.Petsc.Describe("describe_own_mpi").Path;
        string other = Shim.Petsc.Describe("describe_linked_mpi").Path;
        if (other == own && withMpiShim)
        {
            other = Shim.Mpi.Describe().Path;
        }

        return own.Length == 0 || other == own
            ? null
            : $"PETSc uses the MPI in {own}, but FracNative is linked to {other}. Unset MPI_HOME or point it to "
                + "PETSc's MPI, then run ./build.sh again or, for an installed package, fracnative rebuild-shims.";
    }

    private static LibraryStatus Blas() => Status(Shim.SuiteSparse, "describe_blas") with
    {
        Name = "BLAS",
        Remedy = "SuiteSparse brings a BLAS. For speed it must be an optimised one, such as OpenBLAS "
            + "(libopenblas0-pthread on Debian and Ubuntu).",
    };

    private static LibraryStatus Status(Shim shim, string export = "describe")
    {
        var status = new LibraryStatus(
            shim.Library, false, null, null, null, shim.RemedyAfter(shim.Search), shim.Search.Trace);
        if (!shim.Search.Found)
        {
            return status;
        }

        (string path, string version, string variant) = shim.Describe(export);
        return status with { Found = true, Path = OrNull(path), Version = OrNull(version), Variant = OrNull(variant) };
    }

    private static string? OrNull(string text) => text.Length > 0 ? text : null;
}
