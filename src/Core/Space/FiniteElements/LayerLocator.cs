namespace FracNative.Space;

/// <summary>
/// Finds the cell of some layers that holds a point of the straight mesh, and the point of its reference cell.
/// </summary>
internal sealed class LayerLocator(Layers layers)
{
    private readonly InverseMap?[] maps = new InverseMap[layers.Cells.Count];

    public InverseMap this[int cell] => maps[cell] ??= new(layers, cell);

    /// <summary>For a point in a cell of the mesh.</summary>
    public (int Cell, double[] Point) Find(int parent, Point point)
    {
        (int cell, (int[] simplex, double[] weights)) = CellsOf(parent)
            .Select(each => (each, Place: this[each].Locate(point))).MaxBy(each => each.Place.Weights.Min());
        return Find(cell, simplex, weights);
    }

    /// <summary>For a point in one of a cell's <see cref="InverseMap.Simplices"/>.</summary>
    public (int Cell, double[] Point) Find(int cell, int[] simplex, double[] barycentric)
    {
        (int Cell, double[] Point) best = (cell, this[cell].PointIn(simplex, barycentric));
        if (layers.Mesh.Dimension < 3 || best.Point.Min() > -1e-9)
        {
            return best;
        }

        // Where a layer tapers, its faces twist, and a simplex reaches into the next layers.
        Point point = this[cell].At(simplex, barycentric);
        foreach (int other in CellsOf(layers.Parents[cell]).OrderBy(each => Math.Abs(each - cell)).Skip(1))
        {
            if (best.Point.Min() <= -1e-9
                && layers.Cells[other].Vertices.Intersect(layers.Cells[cell].Vertices).Count() > 1)
            {
                double[] found = this[other].PointAt(point);
                best = found.Min() > best.Point.Min() ? (other, found) : best;
            }
        }

        return best;
    }

    private IEnumerable<int> CellsOf(int parent) =>
        Enumerable.Range(layers.FirstCells[parent], layers.FirstCells[parent + 1] - layers.FirstCells[parent]);
}
