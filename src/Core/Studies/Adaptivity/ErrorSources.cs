using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Traces an error e back to the cells that make it. Its rough part is made where it shows. The rest is pollution: by
/// duality ‖e‖² = Σ a(e, z − Iz) over the cells, and the dual solution z is singular where u is, so a cell contributes
/// as the energy of e in it. That is taken as the rough part's square over ℓ², where ℓ is the scale on which z varies:
/// the distance from a polluting corner, or else the size of the macro cell. Thin layers at a wall do not pollute.
/// </summary>
internal sealed class ErrorSources
{
    /// <summary>For the error of the model of θ.</summary>
    public const double Margin = 1.15;

    // Dörfler's bulk parameter: the marked cells make at least this fraction of the squared error.
    private const double BulkFraction = 0.75;

    private const double HighestKeptShare = 0.97;

    // The length over the shortest edge, from which a cell counts as a needle.
    private const double NeedleRatio = 100;

    private readonly MacroMesh macro;
    private readonly Layers layers;
    private readonly (double Shortest, double Longest)[] edgeRanges;

    // For each cell, the polluting node of its macro cell, or −1, and the fractions of the way from it that it spans.
    private readonly (int Node, double Near, double Far)[] corners;

    /// <param name="own">The degrees of the space; null where it has the mesh's cells, of the given degree.</param>
    public ErrorSources(ErrorField field, Layers layers, MacroMesh macro, EdgeDegrees? own, int givenDegree)
    {
        (this.macro, this.layers) = (macro, layers);
        edgeRanges = [.. Enumerable.Range(0, macro.Mesh.CellCount).Select(EdgeRange)];
        corners = [.. Enumerable.Range(0, layers.Cells.Count).Select(Classify)];
        (Made, Energies) = (new Errors[corners.Length], new double[corners.Length]);
        for (int cell = 0; cell < corners.Length; cell++)
        {
            // An error that is made on the spot has a linear part too, and at a low degree a large one.
            int degree = own?.LayoutOf(cell).Element.Degree ?? givenDegree;
            bool isLocal = macro.Mesh.Dimension == 1 && !field.IsAmplified;
            double ownPerRough = isLocal ? double.PositiveInfinity : degree > 2 ? 3 : 12;
            ((int node, double near, double far), (double shortest, double longest)) =
                (corners[cell], edgeRanges[layers.Parents[cell]]);
            double scale = shortest * longest * (node < 0 ? 1 : far * far * Math.Max(near / far, 1.0 / (degree + 1)));
            Energies[cell] = macro.Diffusions[layers.Parents[cell]] / scale;
            Made[cell] = new(
                double.MinNumber(field.Squares[cell], ownPerRough * field.RoughSquares[cell]),
                Energies[cell] * field.RoughSquares[cell]);
        }

        (double total, double energy) = (field.Squares.Sum(), Made.Sum(each => each.Pollution));
        Polluted = Math.Sqrt(Math.Max(total - Made.Sum(each => each.Local), 0));
        Norm = Math.Sqrt(total);
        Errors unit = new(1, energy > 0 ? Polluted / energy : 0);
        Made = Array.ConvertAll(Made, each => unit * each);
        Vectors.Scale(Energies, unit.Pollution);
    }

    /// <summary>What each cell makes.</summary>
    public Errors[] Made { get; }

    /// <summary>Each cell's pollution over the square of its rough part.</summary>
    public double[] Energies { get; }

    /// <summary>The centre of the cell that makes the most error.</summary>
    public Point Place => SimplexGeometry.Centroid(
        layers.Cells[Enumerable.Range(0, Made.Length).MaxBy(Square)].Corners(layers.Coordinates));

    public double Norm { get; private set; }

    private double Polluted { get; }

    /// <summary>
    /// Weighs the local errors so that some cells' reach given sizes, and those round them less with each ring. Returns
    /// the weight of each cell.
    /// </summary>
    public double[] Weigh(IEnumerable<(int Cell, double Square)> wanted)
    {
        const double FallPerRing = 30, LargestWeight = 1e16;
        (double[] weights, double[] atNodes) = ([.. Made.Select(_ => 1.0)], new double[layers.Nodes.Count]);
        foreach ((int cell, double square) in wanted.Where(each => Made[each.Cell].Local > 0))
        {
            weights[cell] = Math.Clamp(square / Made[cell].Local, weights[cell], LargestWeight);
        }

        for (double ring = weights.Max(); ring > FallPerRing; ring /= FallPerRing)
        {
            foreach ((ProductCell cell, double weight) in layers.Cells.Zip(weights))
            {
                Array.ForEach(cell.Vertices, node => atNodes[node] = Math.Max(atNodes[node], weight / FallPerRing));
            }

            weights =
                [.. layers.Cells.Zip(weights, (cell, own) => Math.Max(own, cell.Vertices.Max(node => atNodes[node])))];
        }

        for (int cell = 0; cell < Made.Length; cell++)
        {
            Norm = Math.Sqrt(Norm * Norm + (weights[cell] - 1) * Made[cell].Local);
            Made[cell] = Made[cell] with { Local = weights[cell] * Made[cell].Local };
            Energies[cell] /= weights[cell];
        }

        return weights;
    }

    /// <summary>The cells of the mesh that make most of the error, by Dörfler's marking.</summary>
    public List<int> Mark()
    {
        double[] errors = new double[macro.Mesh.CellCount];
        foreach ((int cell, int parent) in layers.Parents.Index())
        {
            errors[parent] += Square(cell);
        }

        List<int> marked = [];
        double sum = 0, total = errors.Sum();
        foreach (int cell in Enumerable.Range(0, errors.Length).OrderBy(cell => -errors[cell]))
        {
            // Cells with all but the same error, as by symmetry, are treated alike.
            if (sum <= BulkFraction * total || errors[cell] > 0.9 * errors[marked[^1]])
            {
                marked.Add(cell);
                sum += errors[cell];
            }
        }

        return marked;
    }

    /// <summary>The fraction of the error that spreads from the cells that touch each polluting node.</summary>
    public IEnumerable<KeyValuePair<int, double>> InnermostShares() => Enumerable.Range(0, Made.Length)
        .Where(cell => corners[cell] is { Node: >= 0, Near: 0 })
        .AggregateBy(cell => corners[cell].Node, 0.0, (sum, cell) => sum + Made[cell].Pollution / Norm);

    /// <summary>
    /// The error over the distance to a reference that keeps the share θ of each cell's pollution. Pollution has one
    /// shape in both spaces, so their difference shows only 1 − θ of it. An unresolved depth d at a corner with the
    /// exponent λ pollutes as d^2λ. A cell of length h that ends at a feature of size a converges as (1 + 2√(a/h))^−2p.
    /// </summary>
    /// <param name="depths">
    /// For a polluting node, the depth that the reference leaves unresolved, over the space's.
    /// </param>
    /// <param name="addedDegrees">Those of the reference.</param>
    /// <param name="hasLayers">Whether the space has the layers too, and not only the macro cells.</param>
    public double Safety(Func<int, double> depths, int addedDegrees, bool hasLayers)
    {
        bool IsInnermost(int cell) => corners[cell].Node >= 0 && (corners[cell].Near == 0 || !hasLayers);

        // The energy shows an innermost layer's part only roughly, so it counts twice, as far as there is pollution.
        double innermost = Made.Where((_, cell) => IsInnermost(cell)).Sum(each => each.Pollution), hidden = 0;
        double doubling = innermost > 0 ? Math.Min(2, Norm / innermost) : 1;
        for (int cell = 0; cell < Made.Length; cell++)
        {
            ((double shortest, double longest), int node) = (edgeRanges[layers.Parents[cell]], corners[cell].Node);
            double length = longest * (IsInnermost(cell) && hasLayers ? corners[cell].Far : 1);
            double byShape = Math.Min(Math.Pow(1 + 2 * Math.Sqrt(shortest / length), -2 * addedDegrees), 0.85);

            // A needle that ends at a small hole sees a point there, whatever the angles of the hole's corners are.
            bool isNeedle = node >= 0 && length > NeedleRatio * shortest;
            double AtCorner() => Math.Min(Math.Pow(depths(node), 2 * macro.AtNodes[node]!.Exponent), HighestKeptShare);
            double kept = IsInnermost(cell) ? Math.Max(AtCorner(), isNeedle ? byShape : 0) : byShape;
            double part = Made[cell].Pollution + (isNeedle && Norm > 0 ? Made[cell].Local / Norm : 0);
            hidden += (IsInnermost(cell) ? doubling : 1) * part * kept / (1 - kept);
        }

        return Norm > 0 ? Margin * (1 + hidden / Norm) : 1;
    }

    // A cell's part of the squared error.
    private double Square(int cell) => Made[cell].Local + Polluted * Made[cell].Pollution;

    private (int, double, double) Classify(int cell)
    {
        bool Pollutes(int node) => macro.AtNodes[node]?.Pollutes == true;
        int[] polluting = Array.FindAll(macro.Mesh.Cell(layers.Parents[cell]).ToArray(), Pollutes);
        double Away(LayerNode node) => node.Inner is not { } inner
            ? Pollutes(node.Index) ? 0 : 1
            : double.Lerp(Away(inner), Away(node.Outer!), node.Scale / node.Outer!.Scale);
        double[] fractions = polluting.Length == 0
            ? []
            : Array.ConvertAll(layers.Cells[cell].Vertices, i => Away(layers.Nodes[i]));
        return polluting.Length == 0 || fractions.Max() == 0
            ? (-1, 0, 1)
            : (polluting.MinBy(node => macro.AtNodes[node]!.Exponent), fractions.Min(), fractions.Max());
    }

    private (double Shortest, double Longest) EdgeRange(int parent)
    {
        ReadOnlySpan<int> nodes = macro.Mesh.Cell(parent);
        (double shortest, double longest) = (double.PositiveInfinity, 0);
        for (int i = 0; i < nodes.Length; i++)
        {
            foreach (int other in nodes[..i])
            {
                double length = (macro.Mesh.Node(nodes[i]) - macro.Mesh.Node(other)).Length;
                (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
            }
        }

        return (shortest, longest);
    }
}
