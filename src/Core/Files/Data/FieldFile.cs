using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>
/// Puts a field from a mesh file on a mesh's nodes or cells: by position or, from another mesh, by interpolation.
/// </summary>
internal static class FieldFile
{
    /// <summary>Relative to the domain, how far the other mesh may reach beyond it. A coarse disk misses 13%.</summary>
    private const double Overhang = 0.15;

    public static MeshValues Read(string path, string? name, Mesh mesh, Warn warn)
    {
        try
        {
            NodalField field = File.Exists(path)
                ? NodalField.Read(path, name, warn)
                : throw new InvalidInputException(null, $"there is no file '{path}'");
            MeshValues found = (field.IsLinear || field.Elements is not null ? MeshValues.Levels(mesh) : [mesh])
                .Select(level => field.Elements is { } elements
                    ? CellMatcher.ByNodes(level, field.Model.Coordinates, elements(mesh.Dimension)) is { } own
                        ? new MeshValues(level, own, OnCells: true)
                        : null
                    : Match(field, level, path, warn) is { } values ? new(level, values, OnCells: false) : null)
                .FirstOrDefault(each => each is not null)
                ?? (field.Elements is null
                    ? new(mesh, Interpolate(field, mesh, path, warn), OnCells: false)
                    : throw new InvalidDataException($"it has no value for some of the {mesh.CellCount} cells of this "
                        + "mesh; use the mesh that it was saved on, or convert it to point data"));
            return Array.FindIndex(found.Values, value => !double.IsFinite(value)) is >= 0 and int i
                ? throw new InvalidDataException(found.OnCells
                    ? $"its cell at {found.Mesh.Node(found.Mesh.Cell(i)[0])} has no finite value; save one in each"
                    : $"it has no finite value at {found.Mesh.Node(i)}; save one at each node")
                : found;
        }
        catch (InvalidDataException fault)
        {
            throw new InvalidInputException(null, $"{path}: {fault.Message}", fault);
        }
        catch (InvalidInputException fault) when (fault.Key == MeshCleaner.Key)
        {
            throw new InvalidInputException(null, $"{path}: {fault.Reason}", fault);
        }
    }

    private static double[]? Match(NodalField field, Mesh mesh, string path, Warn warn)
    {
        // A few spare points are harmless in a linear field. In another they are what makes its degree.
        Warn onSpare = field.IsLinear ? warn : (_, spare) => throw new InvalidInputException(null, spare);
        try
        {
            double[] values = NodeMatcher.Match(mesh, field.Model.Coordinates, field.Values, path, onSpare);
            if (!field.IsLinear)
            {
                warn("field_degree_lowered", $"{HigherDegree(path)}; they are taken as linear between its points");
            }

            return values;
        }
        catch (InvalidInputException) when (field.Model.Blocks.Exists(block => block.Dimension > 0))
        {
            return null;
        }
    }

    private static string HigherDegree(string path) =>
        $"{path} has cells of a degree above 1, but nodal values are linear in each cell";

    private static double[] Interpolate(NodalField field, Mesh mesh, string path, Warn warn)
    {
        if (!field.IsLinear && mesh.NodeCount <= field.Model.Blocks.SelectMany(b => b.CornerTags).Distinct().Count())
        {
            throw new InvalidInputException(
                null, $"{HigherDegree(path)}, and this mesh has too few nodes to keep its detail; raise mesh.refine");
        }

        (Mesh other, double[] known) = field.Shown();
        InvalidDataException Mismatch(string reason) => new($"it is not on this mesh's domain: {reason}. It spans "
            + $"{other.Bounds.Min} to {other.Bounds.Max}, and the mesh {mesh.Bounds.Min} to {mesh.Bounds.Max}; "
            + "check the file and its unit of length");
        BoundingBox reach = mesh.Bounds.Widened(Overhang * mesh.Bounds.Diameter);
        if (other.Dimension != mesh.Dimension || !reach.Contains(other.Bounds.Min) || !reach.Contains(other.Bounds.Max))
        {
            throw Mismatch(other.Dimension == mesh.Dimension ? "it is larger" : "its cells have another dimension");
        }

        var cells = new CellLocator(other, NodeMatcher.RelativeRounding * mesh.Coordinates.Max(Math.Abs));
        double[] values = new double[mesh.NodeCount];
        for (int node = 0; node < values.Length; node++)
        {
            CellLocation at = cells.Locate(mesh.Node(node)) ?? throw Mismatch($"it has no cell at {mesh.Node(node)}");
            for (int corner = 0; corner <= mesh.Dimension; corner++)
            {
                values[node] += at.Weights[corner] * known[other.Cell(at.Cell)[corner]];
            }
        }

        warn(
            "field_interpolated",
            $"{path} ({field.Values.Length} points) is not on this mesh ({mesh.NodeCount} nodes), so its field is "
            + "interpolated linearly; no error estimate covers that, and its integral may change");
        return values;
    }
}
