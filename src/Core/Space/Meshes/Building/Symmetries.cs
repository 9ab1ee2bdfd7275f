using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Makes a mesh axisymmetric or periodic. A box stays a recipe, so that ranks make only parts.</summary>
internal static class Symmetries
{
    /// <summary>The code of the warning that a file's periodic links are not applied.</summary>
    public const string PeriodicityIgnored = "periodicity_ignored";

    /// <summary>Over the mesh's diameter, the distance from the axis that counts as none.</summary>
    private const double AxisWidth = 1e-9;

    public static Mesh Revolve(Mesh mesh) => mesh.Recipe is BoxMesher { Dimension: < 3 } box && !box.IsPeriodic(0)
        ? box.Deferred(box.Symmetry with { IsAxisymmetric = true })
        : Checked(new(mesh) { Symmetry = mesh.Symmetry with { IsAxisymmetric = true } });

    public static Mesh JoinSides(Mesh mesh, string[] axes)
    {
        static int Axis(string name) => name is ['x' or 'y' or 'z']
            ? name[0] - 'x'
            : throw new InvalidInputException(PeriodicFacets.Key, $"'{name}' is no axis; give x, y or z");
        if (mesh.Recipe is BoxMesher box && axes.Length > 0
            && axes.All(name => Axis(name) < box.Dimension && (Axis(name) > 0 || !box.Symmetry.IsAxisymmetric)))
        {
            return box.Deferred(box.Symmetry with { PeriodicAxes = [.. axes] });
        }

        PeriodicFacets pairs = axes.Length > 0
            ? PeriodicFacets.Across(mesh, axes.Distinct().Select(Axis))
            : mesh.Symmetry.DeclaredFault is { } fault ? throw new InvalidInputException(PeriodicFacets.Key, fault)
            : mesh.Symmetry.Declared ?? throw new InvalidInputException(
                PeriodicFacets.Key,
                "the mesh has no periodic links between sides of its boundary. Add them in Gmsh with Periodic Curve "
                + "or Periodic Surface, or name the axes of a box, as in periodic = [\"x\"]");
        if (!pairs.AreCongruent(mesh))
        {
            throw new InvalidInputException(
                PeriodicFacets.Key, "the linked sides differ in shape or size; link them by a translation or rotation");
        }

        // The sides of a contact may be joined through the periodic images.
        mesh = new(mesh) { Symmetry = mesh.Symmetry with { Periodic = pairs, PeriodicAxes = [.. axes] } };
        return Checked(new(mesh)
        {
            CodedWarnings =
            [
                .. mesh.CodedWarnings.Where(warning => warning.Code != PeriodicityIgnored
                    && warning.Code != Contacts.PointContact),
                .. Contacts.AreIn(mesh) ? new Contacts(mesh).Warnings() : [],
            ],
        });
    }

    /// <summary>The geometry, if any, meshed again with all sizes times a factor and the same symmetry.</summary>
    /// <param name="sizes">Further local sizes. Unless this is null, the new mesh is graded.</param>
    public static Mesh? Remeshed(
        this Mesh mesh, double factor, CancellationToken cancellation, LocalSize[]? sizes = null)
    {
        Mesh? other = mesh.Origin?.Remesh(factor, sizes, cancellation);
        other = mesh.Symmetry.Periodic is null ? other : other?.Periodic(mesh.Symmetry.PeriodicAxes);
        return mesh.IsAxisymmetric ? other?.Axisymmetric() : other;
    }

    /// <summary>Whether a boundary facet lies along the axis of a body of revolution.</summary>
    public static bool IsOnAxis(this Mesh mesh, ReadOnlySpan<int> facet)
    {
        // A thin cell may bring a whole facet close to the axis, but such a facet is not parallel to it.
        (Point a, Point b) = (mesh.Node(facet[0]), mesh.Node(facet[^1]));
        return mesh.IsAxisymmetric && Math.Max(a.X, b.X) <= AxisWidth * mesh.Bounds.Diameter
            && Math.Abs(a.X - b.X) <= 1e-6 * (a - b).Length;
    }

    /// <summary>A vertex, edge or facet, and then its images on periodic sides.</summary>
    public static List<int[]> Copies(this Mesh mesh, int[] nodes) => mesh.Symmetry.Periodic?.Copies(nodes) ?? [nodes];

    private static Mesh Checked(Mesh mesh)
    {
        (Point low, Point high) = mesh.Bounds;
        double near = AxisWidth * mesh.Bounds.Diameter;
        PeriodicFacets? pairs = mesh.Symmetry.Periodic;
        bool Moves(int node, int i) => Math.Abs(mesh.Node(node).X - mesh.Node(pairs!.Images[i]).X) > 100 * near;
        string? fault = !mesh.IsAxisymmetric ? null
            : Math.Max(high.Z, -low.Z) > near ? "needs a mesh of lines or triangles in the plane z = 0"
            : low.X < -near ? FormattableString.Invariant(
                $"x is the radius, but the mesh reaches x = {low.X:G6}; mesh only the part with x ≥ 0")
            : high.X <= near ? "x is the radius, but the whole mesh lies on the axis x = 0"
            : pairs?.Facets.Where(Moves).Any() == true ? "a body of revolution can be periodic only along its axis, y"
            : null;
        return fault is null ? mesh : throw new InvalidInputException("mesh.axisymmetric", fault);
    }
}
