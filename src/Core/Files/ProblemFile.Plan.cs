using FracNative.Files;
using FracNative.Studies;

namespace FracNative;

public sealed partial class ProblemFile
{
    /// <summary>
    /// What <see cref="Solve(SolverOptions, CancellationToken)"/> would need, on each built-in back end or on the one
    /// that the options name. It reads or makes a mesh file's mesh, but neither a box nor a refinement.
    /// </summary>
    /// <param name="options">By default the file's <see cref="Options"/>.</param>
    /// <param name="ranks">The MPI ranks that the job will have.</param>
    /// <param name="memory">The bytes of each rank; by default an equal share of what is free on this machine.</param>
    /// <inheritdoc cref="Load" path="/exception"/>
    public IReadOnlyList<PlannedRun> Plan(
        SolverOptions? options = null, int ranks = 1, double? memory = null, CancellationToken cancellation = default)
    {
        if (ranks < 1 || memory is <= 0 or double.NaN)
        {
            throw new InvalidInputException(null, "a plan needs at least one rank, and some memory for each");
        }

        options = (options ?? Options) with { MemoryLimit = double.PositiveInfinity, Ranks = null };
        (ProblemFile coarse, double parts) = Coarsened(options);
        Problem problem = coarse.LoadFor(options, cancellation);
        warnings.AddRange(coarse == this ? [] : coarse.CodedWarnings);
        var planner = new Planner(problem, parts, cancellation)
        {
            Overhead = space => Overhead(space, coarse.LoadSeconds!.Value),
        };
        IBackend?[] backends = options.Backend is null or SuiteSparseBackend { IsDefault: true }
            ? [options.Backend, new PetscBackend()]
            : [options.Backend];
        return Locate(() => Array.ConvertAll(backends, backend => planner.Plan(
            options with { Backend = backend, Diagonalize = options.Diagonalize && ranks == 1 }, ranks, memory)));
    }

    // The same problem on a mesh that the real one subdivides evenly, and the parts into which it cuts each edge.
    private (ProblemFile File, double Parts) Coarsened(SolverOptions options)
    {
        const int FewCells = 4;
        Setting? table = Settings.Root["mesh"];
        bool hasDataFiles = Settings.Inputs.Count > (table?["file"] is null ? 1 : 2);
        (int cells, int refinements) = (table?["cells"]?.Whole(1) ?? 0, table?["refine"]?.Whole(0) ?? 0);
        if (readAgain is null || hasDataFiles || options.Accuracy is not null
            || (cells <= FewCells && refinements == 0))
        {
            return (this, 1);
        }

        double parts = Math.Pow(2, Math.Min(refinements, 20));
        return cells > FewCells
            ? (readAgain(["mesh.refine=0", $"mesh.cells={FewCells}"]), parts * cells / FewCells)
            : (readAgain(["mesh.refine=0"]), parts);
    }

    // Gmsh and the plotting library stay loaded. A field with its mesh takes about 30 ns a dof to write.
    private (double Bytes, double Seconds) Overhead(SpaceSize space, double loadSeconds)
    {
        bool draws = Formats.Contains("png");
        double written = (Formats.Count - (draws ? 1 : 0)) * Math.Max(1, Times.Count) * 32 * space.Dofs;
        return (
            (HasMesh && !MeshSettings.IsBox(Settings.Root["mesh"]!) ? 40e6 : 0) + (draws ? 35e6 : 0),
            loadSeconds + (draws ? 0.4 : 0) + written / 1e9);
    }
}
