using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// The first macro mesh, fitted to the geometry and the data. All spaces subdivide it, so its own error shows in no
/// comparison between them, and has to be added to the estimate.
/// </summary>
/// <param name="Error">That from geometry and data which the mesh does not resolve.</param>
/// <param name="Degree">The lowest degree to use on it.</param>
internal sealed record StartMesh(MacroMesh Macro, StartError Error, int Degree)
{
    // The fraction of the accuracy allowed for the geometry, and again for each field.
    private const double ErrorFraction = 0.05;

    // The error allowed in the data on the reference mesh of an estimate.
    private const double ReferenceTolerance = 1e-4;

    // More tetrahedra cost more than a tighter target for the rest, until the geometry takes this fraction.
    private const double ErrorFractionInSolids = 0.3;

    // Reactions may amplify what the mesh misses. In a solid, that margin would cost too many cells.
    private const double ShareUnderReactions = 0.1;

    // A point near a wall feels its place far more than the norm does. Only a higher degree is spent on that.
    private const double ShareForPoints = 0.01;

    private const int MaxRemeshings = 12;

    /// <summary>A subdivision of the problem's own mesh.</summary>
    public static StartMesh Nested(
        Problem problem, IReadOnlyList<Orders> cases, double delay, CancellationToken cancellation)
    {
        Mesh own = problem.Mesh!;
        Mesh curved = own.Curved(Math.Max(problem.Degree, own.Dimension == 3 ? 5 : 10), cancellation);
        Mesh mesh = curved.Apart(out int[] cut);
        DataInterfaces aligned = DataInterfaces.Aligned(problem, mesh, cancellation);
        var resolved = DataResolution.Of(problem, aligned, ReferenceTolerance, cancellation);
        int[] parents = Array.ConvertAll(resolved.Parents, cell => cut[cell]);
        return new(
            new MacroMesh(problem, resolved.Interfaces.Mesh, resolved.Interfaces.Singularities, parents),
            new(curved.Curvature is null ? 0 : Geometry(problem, cases, delay).Of(curved), 0, ""),
            problem.Degree);
    }

    /// <summary>Any mesh of the problem's domain that suits an accuracy.</summary>
    public static StartMesh Fitted(
        Problem problem, double accuracy, IReadOnlyList<Orders> cases, double delay, CancellationToken cancellation)
    {
        GeometryError geometry = Geometry(problem, cases, delay);
        accuracy *= problem.Coupled is not null && problem.Mesh!.Dimension < 3 ? ShareUnderReactions : 1;
        double aim = ErrorFraction * accuracy, distance = geometry.RelativeDistance(aim);
        Mesh curved = Curved(problem, geometry, accuracy, cancellation);
        DataInterfaces fitted = DataInterfaces.Fit(problem, curved.Apart(out _), distance, cancellation);
        var resolved = DataResolution.Of(problem, fitted, aim, cancellation);
        double ofWalls = geometry.Of(curved), ofShape = ofWalls + geometry.Of(fitted.Distance);
        string place = ofWalls > 0.5 * ofShape ? $" near {geometry.Place(curved)}" : "";
        return new(
            new MacroMesh(problem, resolved.Interfaces.Mesh, resolved.Interfaces.Singularities),
            new(ofShape, resolved.Error, ofShape > resolved.Error
                ? $"The cells follow the curved shape no better{place}. Use a smaller mesh.size where it bends sharply."
                : $"The mesh could not follow {resolved.Key}, which jumps or is very steep along a line or surface. "
                    + "Make that the edge of a region of the mesh, or start from a mesh that is fine there."),
            Math.Max(problem.Degree, resolved.Degree));
    }

    /// <summary>Collective. Each rank meshes alone, and Gmsh's time limit may pass on some of them only.</summary>
    public void RequireSameOn(Communicator ranks)
    {
        double checksum = Macro.Mesh.CellNodes.Select((node, i) => (node + 1.0) * (i % 101 + 1)).Sum();
        if (ranks.Any(ranks.Max(checksum) != checksum))
        {
            throw new SolverException(
                "The ranks made different meshes of this geometry. Set mesh.size, or mesh it once with Gmsh and give "
                + "the .msh file.");
        }
    }

    private static GeometryError Geometry(Problem problem, IReadOnlyList<Orders> cases, double delay)
    {
        var materials = new Materials(problem, new FunctionSpace(problem.Mesh!, 1));
        return new(new LayerWidths(problem, cases, materials, new MeshExtent(problem.Mesh!).Diameter, delay))
        {
            IsPointwise = DataInterfaces.AreAny(problem),
        };
    }

    /// <summary>Raises the geometric degree, then remeshes where the error is, until the aim is met.</summary>
    private static Mesh Curved(Problem problem, GeometryError geometry, double accuracy, CancellationToken cancellation)
    {
        Mesh own = problem.Mesh!;
        (int highest, double gainPerStep) = own.Dimension == 3 ? (8, 50) : (10, 300);
        double aim = ErrorFraction * accuracy, tolerable = own.Dimension == 3 ? ErrorFractionInSolids * accuracy : aim;
        aim *= ProbeComparison.PointsOf(problem).Length > 0 ? ShareForPoints : 1;

        // A new mesh would cut across the cells on which data is given.
        bool remeshes = own.Origin is null || !DataField.AnyOnMesh(problem);
        Mesh mesh = remeshes ? own.Pilot(cancellation) : own.Unfolded(Remeshing.PilotDegree, cancellation), best = mesh;
        double error = geometry.Of(mesh), least = error;
        for (int round = 0, stalls = 0; round < MaxRemeshings && stalls < 3 && error > aim; round++)
        {
            int degree = mesh.Curvature!.Degree;
            bool raises = degree < highest && geometry.Of(mesh, flattenedOnly: true) < 0.7 * error;
            Mesh? next = raises ? mesh
                : error > tolerable && remeshes ? mesh.Finer(geometry.Sizes(mesh, 0.5 * tolerable), cancellation)
                : null;

            // An arc is symmetric, so an odd degree gains nothing.
            int steps = raises ? (int)Math.Ceiling(Math.Log(error / aim, gainPerStep)) : 0;
            try
            {
                if (next?.Unfolded(Math.Min(degree + 2 * steps, highest), cancellation) is not { } curved)
                {
                    break;
                }

                (mesh, error) = (curved, geometry.Of(curved));
            }
            catch (InvalidInputException failure) when (failure.InnerException is FoldedCellException)
            {
                break;
            }

            // The tolerance of a CAD file is a floor that no mesh gets below.
            stalls = error < 0.7 * least ? 0 : stalls + 1;
            (best, least) = error < least ? (mesh, error) : (best, least);
        }

        return best;
    }
}
