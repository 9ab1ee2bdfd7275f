using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Meshes a geometry again where its cells cannot follow it. Only an accuracy is free to do that.</summary>
internal static class Remeshing
{
    public const int PilotDegree = 4;

    /// <summary>A finer start mesh than this would cost more than the accuracy is likely to be worth.</summary>
    private const int MostCells = 20_000;

    private const int MostAttempts = 7;

    private const double Shrinkage = 0.6;

    /// <summary>A mesh of the same body that is graded, curved to a low degree and without folds.</summary>
    /// <exception cref="InvalidInputException">Cells fold at every size that was tried.</exception>
    public static Mesh Pilot(this Mesh mesh, CancellationToken cancellation) => mesh.Cache.Get(
        () => (mesh.Origin?.NeedsGrading == true ? mesh.Finer([], cancellation) ?? mesh : mesh)
            .Unfolded(PilotDegree, cancellation),
        new PilotKey(),
        cancellation);

    /// <summary>The mesh curved to a degree, or else a finer one. A graded mesh mends its own folds.</summary>
    /// <exception cref="InvalidInputException">Cells fold at every size that was tried.</exception>
    public static Mesh Unfolded(this Mesh mesh, int degree, CancellationToken cancellation)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return mesh.Curved(degree, cancellation);
            }
            catch (InvalidInputException failure) when (failure.InnerException is FoldedCellException)
            {
                if (attempt == MostAttempts || Shrunk(mesh, cancellation) is not { } finer)
                {
                    throw;
                }

                mesh = finer;
            }
        }
    }

    /// <summary>The body meshed with these sizes too; null if that fails or would be too large.</summary>
    public static Mesh? Finer(this Mesh mesh, LocalSize[] sizes, CancellationToken cancellation)
    {
        // Opposite sides that are not linked match only while their sizes are uniform.
        Mesh? finer = mesh.CellCount > MostCells ? null
            : mesh.Symmetry.PeriodicAxes is [] ? Attempt(() => mesh.Remeshed(1, cancellation, sizes))
            : mesh;

        // Transfinite curves and layers ignore local sizes.
        return sizes.Length > 0 && finer?.Coordinates.SequenceEqual(mesh.Coordinates) == true
            ? Shrunk(mesh, cancellation)
            : finer;
    }

    private static Mesh? Shrunk(Mesh mesh, CancellationToken cancellation) =>
        mesh.CellCount * Math.Pow(Shrinkage, -mesh.Dimension) <= MostCells
            ? Attempt(() => mesh.Remeshed(Shrinkage, cancellation))
            : null;

    private static Mesh? Attempt(Func<Mesh?> remesh)
    {
        try
        {
            return remesh();
        }
        catch (Exception failure) when (failure is SolverException or InvalidInputException { Key: MeshCleaner.Key })
        {
            return null;
        }
    }

    private sealed record PilotKey;
}
