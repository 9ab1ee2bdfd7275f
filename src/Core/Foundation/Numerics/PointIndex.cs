namespace FracNative.Foundation;

/// <summary>Finds points by their position. They are sorted along a skew line, on which few lie close.</summary>
internal sealed class PointIndex
{
    // A unit vector that no lattice of a mesh is likely to be perpendicular to.
    private static readonly Point Skew = new(0.5698402909980532, 0.7548776662466927, 0.3247179572447460);

    private readonly Func<int, Point> position;
    private readonly int[] points;
    private readonly double[] heights;

    public PointIndex(IEnumerable<int> points, Func<int, Point> position)
    {
        (this.points, this.position) = ([.. points], position);
        heights = Array.ConvertAll(this.points, point => Height(position(point)));
        Array.Sort(heights, this.points);
    }

    /// <summary>The place along the line. The order that it gives to points does not change by a translation.</summary>
    public static double Height(Point point) => Skew.Dot(point);

    /// <summary>The points within a distance of a place, the nearest first.</summary>
    public List<int> Around(Point place, double distance)
    {
        double height = Height(place), reach = 1.001 * distance;
        int start = Array.BinarySearch(heights, Math.BitDecrement(height - reach));
        List<int> found = [];
        for (int i = start < 0 ? ~start : start; i < points.Length && heights[i] <= height + reach; i++)
        {
            if ((position(points[i]) - place).Length <= distance)
            {
                found.Add(points[i]);
            }
        }

        return found.Count < 2 ? found : [.. found.OrderBy(point => ((position(point) - place).Length, point))];
    }
}
