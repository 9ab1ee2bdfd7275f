using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The function that is linear, or constant, in each cell of a mesh. Where a cell bends to follow a curve, its own
/// function goes on beyond the straight cell.
/// </summary>
internal sealed class MeshField : Field
{
    // In barycentric coordinates, how far the corner of a part of a cell may lie outside it by rounding.
    private const double Slack = 1e-7;

    private CellFinder? finder;

    /// <summary>A problem file sets it once it has made the mesh.</summary>
    public MeshValues Data
    {
        get;
        set => (field, finder) = (value, CellFinder.Of(value.Mesh));
    } = MeshValues.Elsewhere;

    internal override bool DependsOnSpace => true;

    internal override bool DependsOnTime => false;

    private CellFinder Finder => finder ?? throw new InvalidInputException(
        null, "values for nodes or cells have no meaning until the problem is loaded, and cannot stand for a number");

    /// <summary>
    /// The cell that holds all corners of a straight cell or facet, or else −1. The field is then linear on that.
    /// </summary>
    /// <param name="guess">A cell to try first. It may be out of range.</param>
    /// <param name="values">Receives the values at the corners.</param>
    public int Holder(ReadOnlySpan<Point> corners, long guess, Span<double> values)
    {
        Mesh mesh = Data.Mesh;
        int cell = guess >= 0 && guess < mesh.CellCount ? (int)guess : -1;
        if (cell >= 0 && mesh.Corners(mesh.Cell(cell), stackalloc Point[4]).SequenceEqual(corners))
        {
            for (int i = 0; i < corners.Length; i++)
            {
                values[i] = Data.Values[Data.OnCells ? cell : mesh.Cell(cell)[i]];
            }

            return cell;
        }

        Point centre = default;
        foreach (Point corner in corners)
        {
            centre += 1.0 / corners.Length * (corner - corners[0]);
        }

        Span<double> weights = stackalloc double[mesh.Dimension + 1];
        cell = Finder.Find(corners[0] + centre, cell, weights);
        for (int i = 0; i < corners.Length && cell >= 0; i++)
        {
            if (Finder.Depth(cell, corners[i], weights) < -Slack)
            {
                return -1;
            }

            values[i] = ValueIn(cell, weights);
        }

        return cell;
    }

    /// <summary>A cell's own function at a point in it or near it.</summary>
    public double ValueIn(int cell, Point point)
    {
        Span<double> weights = stackalloc double[Data.Mesh.Dimension + 1];
        Data.Mesh.Barycentric(cell, point, weights);
        return ValueIn(cell, weights);
    }

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values)
    {
        CellFinder cells = Finder;
        Span<double> weights = stackalloc double[Data.Mesh.Dimension + 1];
        for (int i = 0, cell = -1; i < points.Length; i++)
        {
            cell = cells.Find(points[i], cell, weights);
            values[i] = cell < 0 ? double.NaN : ValueIn(cell, points[i]);
        }
    }

    private double ValueIn(int cell, ReadOnlySpan<double> weights)
    {
        if (Data.OnCells)
        {
            return Data.Values[cell];
        }

        ReadOnlySpan<int> nodes = Data.Mesh.Cell(cell);
        (double sum, double least) = (0, double.PositiveInfinity);
        for (int i = 0; i < nodes.Length; i++)
        {
            sum += weights[i] * Data.Values[nodes[i]];
            least = Math.Min(least, Data.Values[nodes[i]]);
        }

        // A coefficient must keep its sign beyond the cell, and under rounding.
        return least >= 0 ? Math.Max(sum, least / 2) : sum;
    }
}
