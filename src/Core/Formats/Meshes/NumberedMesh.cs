using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Nodes and elements by the numbers that a file gives them, in any order and with any gaps.</summary>
internal sealed class NumberedMesh
{
    /// <summary>Stands for a mid-side node that an element leaves out, so that this edge is straight.</summary>
    public const int Absent = int.MinValue;

    public Dictionary<int, Point> Nodes { get; init; } = [];

    public OrderedDictionary<int, (Shape Shape, int[] Nodes)> Elements { get; init; } = [];

    public void AddNode(int number, Point position, Scanner file)
    {
        if (!Nodes.TryAdd(number, position))
        {
            throw file.Error($"two nodes have the number {number}", "Renumber them.");
        }
    }

    public void AddElement(int number, Shape shape, int[] nodes, Scanner file)
    {
        int corners = Grid.CornersOf(shape);
        bool isLinear = shape != Shape.None && !nodes.AsSpan(corners).ContainsAnyExcept(Absent);
        if (!Elements.TryAdd(number, (shape, isLinear ? nodes[..corners] : nodes)))
        {
            throw file.Error($"two elements have the number {number}", "Renumber them.");
        }
    }

    /// <summary>Adds the nodes in the order of their numbers, and then the elements.</summary>
    /// <returns>The index in the grid of the node and of the element with a number, or −1.</returns>
    public (Func<int, int> Point, Func<int, int> Element) AddTo(Grid grid, Func<Point, Point>? placement = null)
    {
        (int firstPoint, int firstElement) = (grid.PointCount, grid.ElementCount);
        int[] numbers = [.. Nodes.Keys.Order()];
        int PointOf(int node) => Array.BinarySearch(numbers, node) is >= 0 and int index ? firstPoint + index : -1;
        Array.ForEach(numbers, number => grid.AddPoint(placement?.Invoke(Nodes[number]) ?? Nodes[number]));
        foreach ((int number, (Shape shape, int[] nodes)) in Elements)
        {
            int[] points = Array.ConvertAll(nodes, PointOf);
            for (int i = 0; i < points.Length; i++)
            {
                if (points[i] < 0)
                {
                    points[i] = nodes[i] == Absent && Shapes.EdgeOf(shape, i) is [int a, int b]
                        ? grid.AddPoint(0.5 * (grid.PointAt(points[a]) + grid.PointAt(points[b])))
                        : throw new InvalidDataException(FormattableString.Invariant(
                            $"element {number} uses the missing node {Math.Max(nodes[i], 0)}. ")
                            + "Add that node, or include the file that has it.");
                }
            }

            grid.Add(shape, points);
        }

        return (PointOf, number => Elements.IndexOf(number) is >= 0 and int index ? firstElement + index : -1);
    }
}
