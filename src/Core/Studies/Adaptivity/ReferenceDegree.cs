using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// How many degrees a reference space adds. One more gains nothing where the solution is even or odd about a cell's
/// centre or an edge's. That can hold all over a mesh of few cells, or of repeated ones, unless layers cut them anew.
/// </summary>
internal static class ReferenceDegree
{
    /// <summary>Whether one more than a space has is too little.</summary>
    public static bool IsTooLow(EdgeDegrees space)
    {
        // The unknowns that the reference would have with two, counted alike on any number of ranks.
        (Layers layers, bool solid) = (space.Layers, space.Layers.Mesh.Dimension == 3);
        double unknowns = space.ByCell.Select((edges, cell) =>
            Math.Pow(edges.Where(edge => edge >= 0).Average(edge => space.Degrees[edge]) + 2, layers.Mesh.Dimension)
            / layers.Cells[cell].Dimensions.Aggregate(1, (product, each) => product * (each == 3 ? 6 : each))).Sum();
        if (layers.Mesh.Dimension == 1 || unknowns <= (solid ? 4_000 : 10_000))
        {
            return true;
        }

        int uncut = layers.FirstCells.Zip(layers.FirstCells.Skip(1)).Count(each => each.Second - each.First == 1);
        return unknowns <= (solid ? 60_000 : 250_000)
            && 4 * uncut >= layers.Mesh.CellCount && RepeatsCells(layers.Mesh);
    }

    // The equal cells of a curved body are only the halves of split ones.
    private static bool RepeatsCells(Mesh mesh) => mesh.Curvature is null
        && mesh.CellCount >= 2 * Enumerable.Range(0, mesh.CellCount)
            .Select(cell => Math.Round(Math.Log(SimplexGeometry.Measure(mesh.Corners(mesh.Cell(cell).ToArray()))), 7))
            .Distinct()
            .Count();
}
