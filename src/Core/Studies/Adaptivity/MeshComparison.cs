using System.Collections.Concurrent;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The L2 distance between functions of a space and of its reference, by quadrature on the reference's cells. The space
/// has the same layers at lower degrees, or the simplices that those were cut from. Each rank takes the cells it owns.
/// </summary>
/// <param name="watched">The points whose cells are compared on their own too.</param>
/// <param name="parents">In the second case, the coarse cell that holds each cell of the reference's mesh.</param>
internal sealed class MeshComparison(FunctionSpace coarse, FunctionSpace fine, Point[] watched, int[]? parents = null)
    : ISpaceComparison
{
    private const int TimesAtOnce = 32;

    private readonly ElementBlock[] blocks = fine.Dofs.Blocks(fine.Ranks.Size == 1 ? fine.Cells : fine.Cells.Owned());
    private readonly ConcurrentDictionary<(ReferenceElement, ShapeTable), ShapeTable> tables = [];

    public ErrorField Field { get; } = new(fine.Degrees!);

    /// <summary>The reference's cell at each watched point.</summary>
    public int[] Cells { get; } = fine.LayerCells(watched);

    public double Volume { get; private set; }

    public double[] CellVolumes { get; private set; } = [];

    public double[][] Traced => [Field.Squares, Field.RoughSquares, Field.Modes, Field.Tilts, Field.Volumes];

    private EdgeDegrees Degrees => fine.Degrees!;

    private BorrowedCells Borrowed =>
        field ??= new(coarse, () => blocks.SelectMany(block => block.Cells.Numbers!).Select(CoarseCell));

    // The dofs on each edge that this rank has.
    private int[]?[] EdgeDofs => field ??= FindEdgeDofs();

    public double[] Squares(
        int count,
        Func<int, (double[] Own, double[] Reference)> pair,
        bool traces,
        Workers workers,
        List<double[]>? around = null) =>
    [
        .. Enumerable.Range(0, count).Chunk(TimesAtOnce)
            .SelectMany(chunk =>
                Squares(Array.ConvertAll(chunk, pair.Invoke), traces ? Field : new(Degrees), workers, around)),
    ];

    private double[] Squares(
        (double[] Coarse, double[] Fine)[] pairs, ErrorField field, Workers workers, List<double[]>? around)
    {
        pairs = [.. pairs.Select(pair => (Borrowed.Extend(pair.Coarse), pair.Fine))];
        (ErrorField own, int jobs) = (new(Degrees), workers.Count);
        double[][] byCell = new double[own.Squares.Length][];
        workers.For(jobs, job =>
        {
            foreach (ElementBlock block in blocks)
            {
                (ShapeTable shapes, int count) = (block.Element.Table, block.Cells.Count);
                var rough = new RoughPart(shapes);
                new CellBatch(fine.Mesh, block, shapes) { Members = (count * job / jobs)..(count * (job + 1) / jobs) }
                    .Sweep(null, 0, int.MaxValue, batch => Integrate(batch, pairs, rough, own, byCell));
            }
        });
        if (parents is null)
        {
            (int[]?[] edges, double[] modes) = (EdgeDofs, own.Modes);
            workers.ForRanges(edges.Length, (from, to) => AddModes(from, to, pairs, modes, own.Tilts));
            fine.Ranks.Max(modes);
            fine.Ranks.Max(own.Tilts);
            Vectors.AddScaled(field.Modes, 1, modes);
            Vectors.AddScaled(field.Tilts, 1, own.Tilts);
        }

        double[] squares = [.. pairs.Select((_, column) => byCell.Sum(cell => cell?[column] ?? 0))];
        Array.ForEach([squares, own.Squares, own.RoughSquares, own.Volumes], sums => fine.Ranks.Sum(sums));
        Vectors.AddScaled(field.Squares, 1, own.Squares);
        Vectors.AddScaled(field.RoughSquares, 1, own.RoughSquares);
        own.Volumes.CopyTo(field.Volumes, 0);
        (Volume, CellVolumes) = (own.Volumes.Sum(), Array.ConvertAll(Cells, cell => own.Volumes[cell]));
        for (int column = 0; around is not null && column < pairs.Length; column++)
        {
            around.Add(Array.ConvertAll(Cells, cell => byCell[cell]?[column] / own.Volumes[cell] ?? 0));
            fine.Ranks.Sum(around[^1]);
        }

        return squares;
    }

    private int CoarseCell(int cell) => parents?[Degrees.Layers.Parents[cell]] ?? cell;

    private void Integrate(
        CellBatch batch,
        (double[] Coarse, double[] Fine)[] pairs,
        RoughPart rough,
        ErrorField field,
        double[][] byCell)
    {
        int points = batch.Rule.Count;
        double[][] gaps = [.. pairs.Select(_ => batch.Rent())];
        for (int column = 0; column < gaps.Length; column++)
        {
            batch.Interpolate(pairs[column].Fine, gaps[column]);
        }

        for (int cell = 0; cell < batch.Count; cell++)
        {
            int number = (int)batch.Number(cell);
            (DofLayout layout, int[] dofs) = (coarse.LayoutOf(CoarseCell(number)), Borrowed.DofsOf(CoarseCell(number)));
            ShapeTable? table = parents is not null ? null : tables.GetOrAdd(
                (layout.Element, batch.Shapes),
                key => key.Item1.Tabulate(Array.ConvertAll(key.Item2.Factors, each => each.Rule)));
            double[] modes = parents is null ? [] : ModesAtPoints(batch, cell, CoarseCell(number));
            double[] values = new double[dofs.Length], nodal = new double[layout.Element.Count];
            ReadOnlySpan<double> weights = batch.Weights().Slice(cell * points, points);
            byCell[number] = new double[gaps.Length];
            for (int column = 0; column < gaps.Length; column++)
            {
                Span<double> gap = gaps[column].AsSpan(cell * points, points);
                for (int i = 0; i < dofs.Length; i++)
                {
                    values[i] = -pairs[column].Coarse[dofs[i]];
                }

                if (table is null)
                {
                    layout.Element.ToModes(values, nodal);
                    SmallProducts.Add(gap, nodal, 0, 1, modes, points);
                }
                else
                {
                    layout.Prolong(values, nodal);
                    table.AddValues(0, nodal, gap);
                }

                field.Squares[number] += byCell[number][column] = Vectors.SumOfSquares(gap, 1, weights);
                rough.Take(gap);
                field.RoughSquares[number] += Vectors.SumOfSquares(gap, 1, weights);
            }

            foreach (double weight in weights)
            {
                field.Volumes[number] += weight;
            }
        }
    }

    // A coarse simplex's modes, by mode and point.
    private double[] ModesAtPoints(CellBatch batch, int cell, int simplex)
    {
        // Curved cells are matched by their straight points. Straight cells stand for curved ones where they lie.
        (ReferenceElement element, int points) = (coarse.Element, batch.Rule.Count);
        double[] modes = new double[element.Count * points];
        Span<double> barycentric = stackalloc double[element.Cell.VertexCount];
        Span<double> atPoint = stackalloc double[element.Count];
        for (int q = 0; q < points; q++)
        {
            Point at = coarse.Mesh.Curvature is null
                ? batch.Points()[cell * points + q]
                : SimplexGeometry.At(
                    batch.Corners(cell), batch.Shapes.VertexFunctions[q].AsSpan(0, batch.Reference.VertexCount));
            coarse.Whole.Mesh.Barycentric(simplex, at, barycentric);
            element.ModesAt(barycentric, atPoint);
            for (int i = 0; i < atPoint.Length; i++)
            {
                modes[i * points + q] = atPoint[i];
            }
        }

        return modes;
    }

    private int[]?[] FindEdgeDofs()
    {
        int[]?[] found = new int[Degrees.Edges.Count][];
        foreach (int cell in blocks.SelectMany(block => block.Cells.Numbers!))
        {
            (DofLayout layout, int[] dofs) = (Degrees.LayoutOf(cell), fine.Dofs.OfCell(cell)!);
            for (int e = 0; e < Degrees.ByCell[cell].Length; e++)
            {
                if (Degrees.ByCell[cell][e] is >= 0 and int edge && found[edge] is null)
                {
                    // The nodes of an interval are symmetric, so the other direction only swaps and reverses them.
                    int[] own = Array.ConvertAll(layout.DofsOnEdges[e], i => dofs[i]);
                    int[] vertices = Degrees.Layers.Cells[cell].Vertices;
                    (int from, int to, _) = layout.Element.Cell.Edges[e];
                    bool leaves =
                        Degrees.Layers.Nodes[vertices[from]].Stratum <= Degrees.Layers.Nodes[vertices[to]].Stratum;
                    found[edge] = leaves ? own : [own[1], own[0], .. own.Skip(2).Reverse()];
                }
            }
        }

        return found;
    }

    private void AddModes(
        int from, int to, (double[] Coarse, double[] Fine)[] pairs, double[] sums, double[] tilts)
    {
        Span<double> nodal = stackalloc double[ErrorField.ModesEach], modes = stackalloc double[ErrorField.ModesEach];
        for (int edge = from; edge < to; edge++)
        {
            int[] dofs = EdgeDofs[edge] ?? [];
            ReferenceElement element = ReferenceElement.Of(1, Degrees.Degrees[edge]);
            for (int column = 0; dofs.Length > 2 && column < pairs.Length; column++)
            {
                for (int i = 0; i < dofs.Length; i++)
                {
                    nodal[i] = pairs[column].Fine[dofs[i]] - pairs[column].Fine[dofs[0]];
                }

                // From the Legendre polynomials Pₖ to Pₖ − Pₖ₋₂, which vanish at the ends.
                element.ToModes(nodal[..dofs.Length], modes[..dofs.Length]);
                for (int k = element.Degree; k >= 2; k--)
                {
                    modes[k - 2] += modes[k];
                    sums[edge * ErrorField.ModesEach + k] +=
                        modes[k] * modes[k] * (1.0 / (2 * k + 1) + 1.0 / (2 * k - 3));
                }

                sums[edge * ErrorField.ModesEach] += Math.Pow(modes[0] + pairs[column].Fine[dofs[0]], 2);
                sums[edge * ErrorField.ModesEach + 1] += modes[1] * modes[1] / 3;

                // Modes alternate in sign where the function is steep at the first end.
                double product = element.Degree > 2 ? modes[element.Degree] * modes[element.Degree - 1] : 0;
                tilts[2 * edge + (product < 0 ? 0 : 1)] += Math.Abs(product);
            }
        }
    }
}
