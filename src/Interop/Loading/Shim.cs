using System.Runtime.InteropServices;
using System.Text;

namespace FracNative.Interop;

/// <summary>One of our C shims and the library behind it. It loads on first use, and stays loaded.</summary>
internal sealed unsafe class Shim
{
    private readonly string name;
    private readonly string installation;
    private readonly Lazy<ShimSearch> search;

    private Shim(string name, string library, string debianPackage, string hint)
    {
        this.name = name;
        Library = library;
        installation = $"Install {library} ({debianPackage} on Debian and Ubuntu) or point {hint} to it, "
            + "then run ./build.sh again or, for an installed package, fracnative rebuild-shims.";
        search = new(() => ShimLoader.Search(ImportName, ShimLoader.Folders()));
    }

    public static Shim Gmsh { get; } = new("gmsh", "Gmsh", "libgmsh-dev", "CMAKE_PREFIX_PATH");

    public static Shim SuiteSparse { get; } =
        new("suitesparse", "SuiteSparse", "libsuitesparse-dev", "CMAKE_PREFIX_PATH");

    public static Shim Petsc { get; } = new("petsc", "PETSc", "libpetsc-real-dev", "PETSC_DIR and PETSC_ARCH");

    public static Shim Mpi { get; } = new("mpi", "MPI", "mpi-default-dev", "MPI_HOME");

    public static IReadOnlyList<Shim> All => [Gmsh, SuiteSparse, Petsc, Mpi];

    public string Library { get; }

    public string ImportName => "fracnative_" + name;

    /// <summary>The outcome of loading. The first read of this property loads the shim.</summary>
    public ShimSearch Search => search.Value;

    /// <summary>Whether it is in use. This loads nothing.</summary>
    public bool IsLoaded => search.IsValueCreated && search.Value.Found;

    /// <summary>How to install the library, or to make it load.</summary>
    public string RemedyAfter(ShimSearch failed) => failed.LacksRoom
        ? "It does not fit in the address space that ulimit -v allows. Raise that limit."
        : Preload.RemedyFor(failed.LoadError) ?? installation;

    /// <exception cref="ShimMissingException">The shim was not built, or its library does not load.</exception>
    /// <exception cref="InsufficientMemoryException">There is no room for it.</exception>
    public nint Load() => Search.Found ? Search.Handle
        : Search.LacksRoom ? throw new InsufficientMemoryException($"{Library} does not fit in the address space")
        : throw new ShimMissingException(this, Search);

    /// <summary>Turns a failure into an exception. Call it on the thread that made the call.</summary>
    public void Check(FnStatus status)
    {
        if (status != FnStatus.Ok)
        {
            var message = (delegate* unmanaged[Cdecl]<byte*>)Export("message");
            throw new NativeException(status, Marshal.PtrToStringUTF8((nint)message()) ?? "");
        }
    }

    /// <summary>Asks <c>fn_NAME_describe</c>, or another export of its kind, about the loaded library.</summary>
    public (string Path, string Version, string Variant) Describe(string export = "describe")
    {
        FnLibrary library = default;
        ((delegate* unmanaged[Cdecl]<FnLibrary*, void>)Export(export))(&library);
        return (Text(library.Path), Text(library.Version), Text(library.Variant));
    }

    /// <summary>Text as the shims take it: UTF-8 with a closing zero.</summary>
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static string Text(byte* utf8) => Marshal.PtrToStringUTF8((nint)utf8)!;

    private nint Export(string function) => NativeLibrary.GetExport(Load(), $"fn_{name}_{function}");
}
