using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Puts values that a file gives for its elements onto a mesh's cells, whatever their order.</summary>
internal static class CellMatcher
{
    /// <summary>
    /// Each cell takes the value of the element that has all its nodes, so the parts of a quadrangle or a hexahedron
    /// share one. Null if some cell is in no element.
    /// </summary>
    /// <param name="points">x, y and z of each of the file's points in turn.</param>
    public static double[]? ByNodes(Mesh mesh, double[] points, List<(int[] Nodes, double Value)> elements)
    {
        // Nodes at one place, as on the two sides of a crack, stand for each other.
        double rounding = NodeMatcher.RelativeRounding * mesh.Coordinates.Max(Math.Abs);
        Dictionary<Point, int> places = [];
        int[] first = [.. Enumerable.Range(0, mesh.NodeCount).Select(
            node => places.TryAdd(mesh.Node(node), node) ? node : places[mesh.Node(node)])];
        int[] nodes = Array.ConvertAll(SimplexGeometry.AsPoints(points).ToArray(), point =>
            places.TryGetValue(point, out int node) ? node
                : NodeAt(mesh, point, rounding) is { } near ? first[near] : -1);
        int[][] corners = [.. elements.Select(element => Array.ConvertAll(element.Nodes, point => nodes[point]))];
        ILookup<int, int> around = corners.SelectMany((own, element) => own.Select(node => (node, element)))
            .ToLookup(pair => pair.node, pair => pair.element);
        double[] values = new double[mesh.CellCount];
        for (int cell = 0; cell < values.Length; cell++)
        {
            int[] own = Array.ConvertAll(mesh.Cell(cell).ToArray(), node => first[node]);
            int element = around[own[0]].FirstOrDefault(each => !own.AsSpan().ContainsAnyExcept(corners[each]), -1);
            if (element < 0)
            {
                return null;
            }

            values[cell] = elements[element].Value;
        }

        return values;
    }

    /// <summary>Each cell takes the value of the point inside it. Null unless each has just one.</summary>
    public static double[]? ByPoints(Mesh mesh, double[] points, double[] values)
    {
        (double[] matched, bool[] taken) = (new double[mesh.CellCount], new bool[mesh.CellCount]);
        Span<double> weights = stackalloc double[mesh.Dimension + 1];
        var finder = CellFinder.Of(mesh);
        for (int i = 0; i < values.Length; i++)
        {
            int cell = finder.Find(SimplexGeometry.AsPoints(points)[i], i < taken.Length ? i : -1, weights);
            if (cell < 0 || taken[cell] || weights.ContainsAnyInRange(-1, 1e-3))
            {
                return null;
            }

            (matched[cell], taken[cell]) = (values[i], true);
        }

        return values.Length == taken.Length ? matched : null;
    }

    private static int? NodeAt(Mesh mesh, Point point, double rounding)
    {
        Span<double> weights = stackalloc double[mesh.Dimension + 1];
        int cell = CellFinder.Of(mesh).Find(point, -1, weights), corner = weights.IndexOfAnyInRange(0.9, 2);
        return cell >= 0 && corner >= 0 && (mesh.Node(mesh.Cell(cell)[corner]) - point).Length <= rounding
            ? mesh.Cell(cell)[corner]
            : null;
    }
}
