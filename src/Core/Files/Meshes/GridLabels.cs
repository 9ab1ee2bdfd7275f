using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>
/// Finds the labels of a file's elements. For each dimension it takes one array, whatever grids or pieces it spans.
/// </summary>
internal static class GridLabels
{
    // As meshio, Gmsh, ParaView, FEniCS and MFEM name them, and then as people do.
    private static readonly string[] LabelArrays =
    [
        "region", "gmsh:physical", "CellEntityIds", "medit:ref", "nastran:ref", "name_to_read", "cell_tags",
        "facet_tags", "MaterialIds", "material", "attribute", "regions", "subdomains", "boundaries", "label", "labels",
    ];

    private static readonly string[] OtherArrays =
    [
        "gmsh:geometrical", "gmsh:bounding_entities", "vtkOriginalCellIds", "vtkGhostType", "vtkProcessId",
        "GlobalElementId", "PedigreeElementId",
    ];

    /// <summary>The labels that the elements carry themselves, and those of the chosen arrays.</summary>
    public static List<(int Element, int Label)> Of(Grid grid, WarningList warnings)
    {
        List<(int Element, int Label)> labels = [.. grid.Labels];
        List<(GridField Field, double[] Values)> parts =
        [
            .. from field in grid.Fields
               where !field.OnPoints && field.Components == 1 && !OtherArrays.Contains(field.Name)
               group field by field.Name into array
               where Rank(array.Key) >= 0 || array.All(field => field.IsInteger)
               let read = array.Select(field => (field, Values: field.Read())).ToArray()
               where read.All(part => part.Values.All(value => double.IsInteger(value) || double.IsNaN(value)))
               from part in read
               select part,
        ];
        for (int dimension = 0; dimension <= 3; dimension++)
        {
            IEnumerable<int> Places((GridField Field, double[] Values) part) => Enumerable.Range(0, part.Values.Length)
                .Where(place => grid.DimensionOf(part.Field.First + place) == dimension);
            var candidates = parts.FindAll(part => Places(part).Any());

            // What is saved with a time stands in for labels only where there are no others.
            bool hasLabels = candidates.Exists(part => !part.Field.IsFunction);
            candidates.RemoveAll(part => hasLabels && part.Field.IsFunction);
            string? name = Choose([.. candidates.Select(part => part.Field.Name).Distinct()], warnings);
            candidates.RemoveAll(part => part.Field.Name != name);
            Dictionary<ElementKey, int> earlier = [];
            foreach ((GridField field, double[] values) in candidates)
            {
                // Legacy FEniCS marks what has no label with the largest size_t.
                foreach (int place in Places((field, values)).Where(place => Math.Abs(values[place]) <= int.MaxValue))
                {
                    (int element, int label) = (field.First + place, (int)values[place]);
                    if (candidates.Count > 1 && ElementKey.Of(grid.CornersOf(element)) is var key
                        && !earlier.TryAdd(key, label) && earlier[key] != label)
                    {
                        throw new InvalidDataException($"two arrays called {TextFile.Quote(name)} give one element "
                            + "different labels. Give each its own name, and call the one that you mean 'region'.");
                    }

                    labels.Add((element, label));
                }
            }
        }

        // Writers that must give a label give 0 or −1 to all elements of a dimension.
        HashSet<int> labelled =
            [.. labels.Where(l => l.Label is not (0 or -1)).Select(l => grid.DimensionOf(l.Element))];
        return labels.FindAll(each => labelled.Contains(grid.DimensionOf(each.Element)));
    }

    private static int Rank(string array) =>
        Array.FindIndex(LabelArrays, name => name.Equals(array, StringComparison.OrdinalIgnoreCase));

    /// <summary>The array with the most usual name, or else the only one.</summary>
    private static string? Choose(string[] names, WarningList warnings)
    {
        string[] usual = [.. names.Where(name => Rank(name) >= 0).OrderBy(Rank)];
        string? chosen = usual.FirstOrDefault() ?? (names is [var only] ? only : null);
        if (names.Length > 1 && usual.Length != 1 && Rank(chosen ?? "") != 0)
        {
            warnings.Add(
                "labels_guessed",
                $"The cells have the arrays {string.Join(", ", names.Select(name => TextFile.Quote(name)))}; "
                + $"{(chosen is null ? "none" : TextFile.Quote(chosen))} is taken for their groups. "
                + "To choose one, name it 'region'.");
        }

        return chosen;
    }
}
