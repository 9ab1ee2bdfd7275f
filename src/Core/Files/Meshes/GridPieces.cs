using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>
/// Joins the pieces of a file at the points that they share. Points of one piece stay apart, as on the two banks of a
/// slit; those join their copies along the edges that two pieces have in common.
/// </summary>
internal sealed class GridPieces
{
    private readonly Grid grid;
    private readonly int[] firstCopy;
    private readonly Dictionary<int, List<int>> joined = [];

    private GridPieces(Grid grid) => (this.grid, firstCopy) = (grid, [.. Enumerable.Range(0, grid.PointCount)]);

    /// <summary>For each point, the first of its copies.</summary>
    public static int[] FirstCopies(Grid grid) => new GridPieces(grid).Join();

    private int[] Join()
    {
        bool[] isUsed = new bool[grid.PointCount];
        for (int element = 0; element < grid.ElementCount; element++)
        {
            foreach (int node in grid.NodesOf(element))
            {
                isUsed[node] = true;
            }
        }

        // The points of a piece follow one another, and so do its copies of one place.
        Dictionary<Point, (int First, int Last)> places = [];
        HashSet<int> doubled = [];
        int[] place = new int[grid.PointCount];
        foreach (int point in Enumerable.Range(0, grid.PointCount).Where(point => isUsed[point]))
        {
            (int first, int last) = places.GetValueOrDefault(grid.PointAt(point), (point, -1));
            (place[point], places[grid.PointAt(point)]) = (first, (first, point));
            if (last >= 0 && PieceOf(last) == PieceOf(point))
            {
                doubled.Add(first);
            }
        }

        foreach (int point in Enumerable.Range(0, grid.PointCount).Where(p => isUsed[p] && !doubled.Contains(place[p])))
        {
            firstCopy[point] = place[point];
        }

        var edges =
            from element in Enumerable.Range(0, doubled.Count > 0 ? grid.ElementCount : 0)
            let nodes = grid.NodesOf(element).ToArray()
            from start in nodes
            where doubled.Contains(place[start])
            from end in nodes
            group start by (place[start], place[end]) into edge
            where edge.Key.Item1 != edge.Key.Item2
            select edge.Distinct().ToArray();
        foreach (int[] starts in edges.Where(starts => starts.DistinctBy(PieceOf).Count() == starts.Length))
        {
            Array.ForEach(starts, start => Unite(starts[0], start));
        }

        return firstCopy;
    }

    private int PieceOf(int point) => grid.PieceStarts.BinarySearch(point) is var at && at >= 0 ? at : ~at - 1;

    private void Unite(int a, int b)
    {
        List<int> Copies(int point) => joined.GetValueOrDefault(firstCopy[point]) ?? [point];
        List<int> both = [.. Copies(a), .. Copies(b)];
        if (both.DistinctBy(PieceOf).Count() == both.Count)
        {
            int first = both.Min();
            joined[first] = both;
            both.ForEach(point => firstCopy[point] = first);
        }
    }
}
