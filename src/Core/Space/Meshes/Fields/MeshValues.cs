namespace FracNative.Space;

/// <summary>A value for each node or for each cell of a mesh.</summary>
internal sealed record MeshValues(Mesh Mesh, double[] Values, bool OnCells)
{
    /// <summary>What a rank has of values that only the first has read.</summary>
    public static MeshValues Elsewhere { get; } = new(null!, [], false);

    /// <summary>A mesh, and then those of which it is a uniform refinement. Values may belong to any of them.</summary>
    public static Mesh[] Levels(Mesh mesh) => mesh.Recipe is RefinementRecipe recipe
        ? mesh.Cache.Get<Mesh[]>(() =>
            [mesh, .. Enumerable.Range(1, recipe.Times).Select(fewer => recipe.Coarse.Refine(recipe.Times - fewer))])
        : [mesh];

    /// <summary>The values on the level that has so many nodes or cells.</summary>
    /// <param name="onCells">Null where their number is to tell.</param>
    /// <param name="subject">What holds the values and a blank, or nothing where the key does.</param>
    /// <param name="howToTell">The cure where a mesh has as many cells as nodes; null to take nodes.</param>
    public static MeshValues Fitting(Mesh mesh, double[] values, bool? onCells, string subject, string? howToTell)
    {
        foreach (Mesh level in Levels(mesh))
        {
            bool nodes = onCells != true && level.NodeCount == values.Length;
            bool cells = onCells != false && level.CellCount == values.Length;
            if (nodes || cells)
            {
                return nodes && cells && howToTell is not null
                    ? throw new InvalidInputException(null, $"the mesh has as many cells as nodes; {howToTell}")
                    : new MeshValues(level, values, !nodes).Checked(subject);
            }
        }

        throw new InvalidInputException(null, $"{subject}has {values.Length} values, but the mesh has "
            + $"{mesh.NodeCount} nodes and {mesh.CellCount} cells; give one for each "
            + onCells switch { true => "cell", false => "node", _ => "node or for each cell" });
    }

    public bool Matches(MeshValues other) =>
        Mesh == other.Mesh && OnCells == other.OnCells && Values.AsSpan().SequenceEqual(other.Values);

    private MeshValues Checked(string subject) =>
        Array.FindIndex(Values, value => !double.IsFinite(value)) is >= 0 and int i
            ? throw new InvalidInputException(null, FormattableString.Invariant(
                $"{subject}has {Values[i]} at index {i}, counting from 0; every value must be a finite real number"))
            : this;
}
