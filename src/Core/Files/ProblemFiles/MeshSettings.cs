namespace FracNative.Files;

/// <summary>Reads the table <c>mesh</c>.</summary>
internal static class MeshSettings
{
    public static readonly string[] Shapes = ["interval", "square", "cube", "lshape", "disk", "ball"];
    public static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>
    /// The default sizes: of a mesh to solve on, and of the start mesh for an accuracy. Boxes have cells
    /// per side, other shapes a size, and files a multiple of Gmsh's default, which is a tenth of the diameter.
    /// </summary>
    private static double DefaultSize(string? shape, bool coarse) => shape switch
    {
        "interval" => coarse ? 1 : 256,
        "square" => coarse ? 1 : 64,
        "cube" => coarse ? 1 : 16,
        "lshape" or "disk" => coarse ? 1 : 0.05,
        "ball" => coarse ? 0.7 : 0.15,
        _ => coarse ? 3 : 1,
    };

    /// <summary>Whether the table asks for a built-in box, which ranks make in parts.</summary>
    public static bool IsBox(Setting table) => table["shape"]?.Choice(Shapes) is "interval" or "square" or "cube";

    /// <summary>Checks the table now and returns the slow step that makes the mesh.</summary>
    /// <param name="pathOf">Finds the file that a setting names.</param>
    /// <param name="coarse">Whether the mesh is only a start, so that a size that is not given is large.</param>
    public static Func<IProgress<SolverProgress>?, CancellationToken, Mesh> Read(
        Setting table, Func<Setting, string> pathOf, bool allowCommands, bool coarse)
    {
        if (table["tags"] is { } labels && table["file"] is null)
        {
            throw labels.Error("labels a mesh from an XDMF file; name that as mesh.file");
        }

        if ((table["points"] ?? table["regions"] ?? table["boundaries"]) is not null)
        {
            ReadExtent(table["extent"], null, 0);
            return Finished(table, ArrayMeshSettings.Read(table), ReadAxes(table["periodic"], 0));
        }

        Exclude(table, "file", "shape", "give either file or shape, not both");
        Exclude(table, "file", "cells", "applies to built-in boxes; a mesh from a file takes size or refine");
        string? shape = table["shape"]?.Choice(Shapes);
        int sides = shape is "interval" or "square" or "cube" ? Array.IndexOf(Shapes, shape) + 1 : 0;
        if (sides > 0)
        {
            Exclude(table, "shape", "size", $"the {shape} is divided by cells, as in cells = 64");
        }
        else
        {
            Exclude(table, "shape", "cells", $"the {shape} is meshed by size, as in size = 0.05");
        }

        int? cells = table["cells"]?.Whole(1);
        double? size = table["size"]?.Positive();
        string? path = table["file"] is { } file ? pathOf(file) : null;
        string[] tags = [.. table["tags"]?.Items().Select(pathOf) ?? []];
        double[] extent = ReadExtent(table["extent"], shape, sides);
        string[]? axes = ReadAxes(table["periodic"], sides);

        // With one cell across, no refinement could tell a side's two ends apart.
        double unset = Math.Max(DefaultSize(shape, coarse), sides > 0 && axes is not null ? 2 : 0);
        Func<CancellationToken, Mesh> make = shape switch
        {
            _ when sides > 0 => _ => Mesh.Box(cells ?? (int)unset, extent),
            "lshape" => cancellation => Mesh.LShape(size ?? unset, cancellation),
            "disk" => cancellation => Mesh.Disk(size ?? unset, cancellation),
            "ball" => cancellation => Mesh.Ball(size ?? unset, cancellation),
            _ when path is not null => cancellation => new MeshFile(path, size, allowCommands, cancellation)
            {
                DefaultSizeFactor = unset,
                Tags = tags,

                // Opposite sides that are not linked match only while their sizes are uniform.
                IsGraded = coarse && axes is null or [],
            }.Load(),
            _ => throw table.Error("needs file = \"part.msh\" or a built-in shape, such as shape = \"square\""),
        };
        return Finished(table, make, axes);
    }

    // Adds the steps that apply to a mesh of any kind.
    private static Func<IProgress<SolverProgress>?, CancellationToken, Mesh> Finished(
        Setting table, Func<CancellationToken, Mesh> make, string[]? axes)
    {
        int refinements = table["refine"]?.Whole(0) ?? 0;
        bool axisymmetric = table["axisymmetric"]?.Flag() ?? false;
        return (progress, cancellation) =>
        {
            Mesh mesh = (table["file"] ?? table).WithKey(() => make(cancellation));
            if (progress is not null && table["file"]?.Text() is { } path)
            {
                progress.Report(new($"Read {Path.GetFileName(path)}: {mesh.Describe()}", null) { IsRemark = true });
            }

            mesh = axes is null ? mesh : table["periodic"]!.WithKey(() => mesh.Periodic(axes));
            mesh = axisymmetric ? table["axisymmetric"]!.WithKey(mesh.Axisymmetric) : mesh;
            return refinements == 0 ? mesh : table["refine"]!.WithKey(() => mesh.Refine(refinements));
        };
    }

    private static double[] ReadExtent(Setting? extent, string? shape, int sides)
    {
        double[] lengths = new double[sides];
        if (extent is not null && extent.Items().Count != sides)
        {
            throw extent.Error(sides == 0
                ? "applies to the built-in interval, square and cube"
                : $"the {shape} needs a length for each axis, as in [{string.Join(", ", lengths.Select(_ => "0.5"))}]");
        }

        for (int axis = 0; axis < sides; axis++)
        {
            lengths[axis] = extent?.Items()[axis].Positive() ?? 1;
        }

        return lengths;
    }

    // The periodic axes: null for none, and empty for a file's own links.
    private static string[]? ReadAxes(Setting? periodic, int sides)
    {
        string[] known = Axes[..(sides > 0 ? sides : 3)];
        return periodic?.Value switch
        {
            null or List<Setting> { Count: 0 } => null,
            string text when bool.TryParse(text, out bool all) => all ? known[..sides] : null,
            _ => [.. periodic.Items().Select(axis => axis.Choice(known))],
        };
    }

    /// <summary>
    /// Refuses two keys that conflict, unless an override has chosen another kind of mesh than the file's.
    /// </summary>
    private static void Exclude(Setting table, string kind, string other, string reason)
    {
        if (table[kind] is not { } first || table[other] is not { } second)
        {
            return;
        }

        bool secondOverrides = second.Line == Setting.Override;
        if ((first.Line == Setting.Override) == secondOverrides || (secondOverrides && other != "shape"))
        {
            throw second.Error(reason);
        }

        table.Entries.Remove(secondOverrides ? kind : other);
    }
}
