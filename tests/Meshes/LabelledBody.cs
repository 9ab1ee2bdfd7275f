using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Tests.Meshes;

/// <summary>
/// The plate (0, 3) × (0, 2), or that times (0, 1), with its nodes and elements in a random order and numbering.
/// Region 1 is x &lt; 1 and region 2 the rest. Boundary 7 is x = 3 and boundary 8 is y = 0.
/// </summary>
internal sealed class LabelledBody
{
    private static readonly Dictionary<int, string> Names =
        new() { [1] = "core", [2] = "rest", [7] = "end", [8] = "side" };

    public LabelledBody(int seed, bool maybeSolid = true, bool onlySimplices = false)
    {
        Random = new Random(seed);
        Dimension = maybeSolid && Either() ? 3 : 2;
        int[] index = Shuffled(Enumerable.Range(0, Dimension == 3 ? 24 : 12));
        Points = new Point[index.Length];
        for (int n = 0; n < index.Length; n++)
        {
            Points[index[n]] = new(n % 4 + (n % 12 == 6 ? 0.25 : 0), n / 4 % 3, n / 12);
        }

        List<Element> elements = [];
        void Add(int label, bool isCell, int[] nodes) => elements.Add(new(
            isCell ? Dimension : Dimension - 1,
            [.. (Dimension == 2 ? nodes : [.. nodes, .. (isCell ? nodes : [nodes[1], nodes[0]]).Select(n => n + 12)])
                .Select(n => index[n])],
            label));
        foreach (int first in (int[])[0, 1, 2, 4, 5, 6])
        {
            int turn = Random.Next(4), label = first % 4 == 0 ? 1 : 2;
            int[] q = [.. Enumerable.Range(turn, 4).Select(i => first + ((int[])[0, 1, 5, 4])[i % 4])];
            foreach (int[] cell in (int[][])(onlySimplices || Either() ? [q[..3], [q[0], q[2], q[3]]] : [q]))
            {
                Add(label, true, cell);
            }
        }

        Array.ForEach([3, 7], n => Add(7, false, [n, n + 4]));
        Array.ForEach([0, 1, 2], n => Add(8, false, [n, n + 1]));
        Elements = Shuffled(elements);
        NodeNumbers = Shuffled(Enumerable.Range(1, 999))[..Points.Length];
        ElementNumbers = Shuffled(Enumerable.Range(1, 999))[..Elements.Length];
    }

    public Random Random { get; }

    public int Dimension { get; }

    public Point[] Points { get; }

    public Element[] Elements { get; }

    public int[] NodeNumbers { get; }

    public int[] ElementNumbers { get; }

    public static string NameOf(int label) => Names[label];

    public static string Text(Point p, string separator = " ") => Invariant($"{p.X}{separator}{p.Y}{separator}{p.Z}");

    public bool Either() => Random.Next(2) == 0;

    public T OneOf<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    public T[] Shuffled<T>(IEnumerable<T> items)
    {
        T[] all = [.. items];
        Random.Shuffle(all);
        return all;
    }

    public int[] NumbersOf(Element element) => Array.ConvertAll(element.Nodes, node => NodeNumbers[node]);

    /// <summary>The lines with any endings and blanks after them, and perhaps fillers between them.</summary>
    public string Saved(IEnumerable<string> lines, params string[] fillers) => string.Concat(
        lines.SelectMany(line => fillers.Length > 0 && Random.Next(6) == 0 ? [line, OneOf(fillers)] : new[] { line })
            .Select(line => line + OneOf("", "", "   ") + OneOf("\n", "\r\n")));

    /// <summary>The elements in a few pieces, each with its own list of the points that it uses.</summary>
    public IEnumerable<(Point[] Points, Element[] Elements)> Pieces(int count) =>
        from piece in Elements.GroupBy(_ => Random.Next(count))
        let used = Shuffled(piece.SelectMany(element => element.Nodes).Distinct())
        select (
            Array.ConvertAll(used, node => Points[node]),
            piece.Select(e => e with { Nodes = Array.ConvertAll(e.Nodes, node => Array.IndexOf(used, node)) })
                .ToArray());

    /// <summary>Checks the measures of the whole and of the groups, and that nothing was left unread.</summary>
    public void AssertIs(Mesh mesh, bool byName = false, bool hasBoundaries = true)
    {
        string Key(int label) => byName ? NameOf(label) : Invariant($"{label}");
        Assert.That(mesh.Warnings, Has.All.Contains("is split into"));
        Assert.That(mesh.Measure(), Is.EqualTo(6).Within(1e-9));
        Assert.That(mesh.BoundaryMeasure(), Is.EqualTo(Dimension == 2 ? 10 : 22).Within(1e-9));
        Assert.That(mesh.Measure(mesh.FindRegion(Key(1), "")), Is.EqualTo(2).Within(1e-9));
        Assert.That(mesh.Measure(mesh.FindRegion(Key(2), "")), Is.EqualTo(4).Within(1e-9));
        if (hasBoundaries)
        {
            Assert.That(mesh.Measure(mesh.FindBoundary(Key(7), "").Single()), Is.EqualTo(2).Within(1e-9));
            Assert.That(mesh.Measure(mesh.FindBoundary(Key(8), "").Single()), Is.EqualTo(3).Within(1e-9));
        }
    }

    internal sealed record Element(int Dimension, int[] Nodes, int Label)
    {
        /// <summary>Its own among the words for a line, triangle, quadrangle, prism and hexahedron.</summary>
        public T Kind<T>(params T[] kinds) => kinds[Nodes.Length <= 4 ? Nodes.Length - 2 : Nodes.Length / 2];
    }
}
