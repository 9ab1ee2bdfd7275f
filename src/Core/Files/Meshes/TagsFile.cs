using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Puts the labels of further XDMF files on a mesh, as FEniCS and DOLFINx save them apart from it.</summary>
internal static class TagsFile
{
    public const string Key = "mesh.tags";

    /// <summary>Over the largest coordinate, what saving in single precision can move a point by.</summary>
    private const double Rounding = 2e-7;

    /// <summary>Replaces the labels of each dimension for which one of the files has some.</summary>
    /// <param name="meshPath">The file of the grid, to whose points a file of tags alone refers.</param>
    public static void Apply(
        IEnumerable<string> paths,
        string meshPath,
        Grid grid,
        List<(int Element, int Label)> labels,
        WarningList warnings)
    {
        Dictionary<int, string> owners = [];
        foreach (string path in paths)
        {
            try
            {
                Grid tags = GridFile.IsXdmf(path) && File.Exists(path)
                    ? XdmfReader.Read(path, GridFile.IsXdmf(meshPath) ? meshPath : null)
                    : throw new InvalidDataException(File.Exists(path)
                        ? "tags are read from .xdmf files. Convert it with meshio."
                        : "there is no such file.");
                tags.RequirePoints();
                warnings.AddRange(tags.AllWarnings);
                List<(int Element, int Label)> found = GridLabels.Of(tags, warnings) is [_, ..] some
                    ? some
                    : throw new InvalidDataException("it has no array of labels, or several and none called 'region'. "
                        + "Name the file that write_meshtags or a MeshFunction was saved to.");
                foreach (int dimension in found.Select(each => tags.DimensionOf(each.Element)).Distinct())
                {
                    labels.RemoveAll(each => grid.DimensionOf(each.Element) == dimension);
                    if (!owners.TryAdd(dimension, path))
                    {
                        throw new InvalidDataException(
                            $"{owners[dimension]} labels the {MeshGroup.KindOf(dimension)}s too. Name only one.");
                    }
                }

                labels.AddRange(Transfer(tags, found, grid));
            }
            catch (InvalidDataException fault)
            {
                throw new InvalidInputException(Key, $"{path}: {fault.Message}", fault);
            }
        }
    }

    /// <summary>Finds the labelled cells among those of the grid, and adds the labelled facets to it.</summary>
    private static List<(int, int)> Transfer(Grid tags, List<(int Element, int Label)> labels, Grid grid)
    {
        int dimension = grid.Dimension;
        int[] copies =
            grid.PieceStarts.Count > 1 ? GridPieces.FirstCopies(grid) : [.. Enumerable.Range(0, grid.PointCount)];
        bool samePoints = tags.Coordinates.SequenceEqual(grid.Coordinates);
        var index = new PointIndex(samePoints ? [] : copies.Distinct(), grid.PointAt);
        double near = Rounding * grid.Coordinates.Max(Math.Abs);
        InvalidDataException Misfit(string what, int point) => new(
            $"it does not belong to this mesh: {what} at {tags.PointAt(point)}. Save both from the same mesh.");
        int Match(int point) => samePoints ? copies[point] : index.Around(tags.PointAt(point), near) switch
        {
            [] => throw Misfit("the mesh has no node", point),
            [int a, int b, ..] when grid.PointAt(a) == grid.PointAt(b) => throw Misfit("the mesh has two nodes", point),
            var nearest => nearest[0],
        };

        Dictionary<ElementKey, int> cells = [];
        foreach (int cell in Enumerable.Range(0, grid.ElementCount).Where(cell => grid.DimensionOf(cell) == dimension))
        {
            cells[ElementKey.Of(Array.ConvertAll(grid.CornersOf(cell).ToArray(), point => copies[point]))] = cell;
        }

        return labels.ConvertAll(each =>
        {
            int[] own = tags.CornersOf(each.Element).ToArray(), corners = Array.ConvertAll(own, Match);
            Shape shape = tags.Shapes[each.Element];
            return Grid.DimensionOf(shape) < dimension ? (grid.Add(shape, corners), each.Label)
                : cells.TryGetValue(ElementKey.Of(corners), out int cell) ? (cell, each.Label)
                : throw Misfit("the mesh lacks a labelled cell with a corner", own[0]);
        });
    }
}
