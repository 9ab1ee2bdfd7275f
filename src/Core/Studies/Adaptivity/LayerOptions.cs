namespace FracNative.Studies;

/// <summary>
/// The ways to treat the innermost cells at a node: cut them into more layers or not, and at which degrees.
/// </summary>
internal sealed class LayerOptions
{
    // By the number of further cuts, and by degree: the layer outside the next cut, and the innermost without that cut.
    private readonly List<Errors[]> layers = [], innermost = [];
    private readonly double[] work, workOfLayer, workOfInnermost;
    private readonly bool isWhole;

    /// <param name="fraction">Of the edges, at which the innermost cells end.</param>
    /// <param name="scale">Turns the model's errors into those of this node.</param>
    /// <param name="whole">By degree, the error of those cells if their modes go on decaying as they do.</param>
    /// <param name="smooth">The share of that which has nothing to do with the singularity.</param>
    /// <param name="work">By degree, that of the innermost cells.</param>
    /// <param name="along">The degree that the solution needs along the set.</param>
    public LayerOptions(
        LayerModel model,
        double ratio,
        double fraction,
        int mostCuts,
        Errors scale,
        Errors[] whole,
        Errors smooth,
        double[] work,
        int along)
    {
        int dimension = model.Codimension + model.Set.Corners - 1;
        double Thin(int p) => Math.Max(work[p], work[along] * (p + 1) / (along + 1));
        (this.work, isWhole) = (work, fraction == 1);
        workOfLayer = [.. work.Select((_, p) => EdgesOfLayer(dimension) * Thin(p))];
        workOfInnermost = [.. work.Select((each, p) => Math.Max(each, 0.5 * workOfLayer[p]))];
        for (int cuts = 0; cuts <= mostCuts; cuts++, fraction *= ratio)
        {
            Errors[] Of(double own, double length, Errors share) =>
            [
                .. model.ByDegree(fraction, own, whole.Length - 1).Select((errors, p) =>
                    scale * errors + Math.Pow(length * Math.Pow(ratio, cuts), 2 * p + 2) * share * whole[p]),
            ];

            // Where the model saw no need for layers at first, the error may lie anywhere along the edges.
            layers.Add(
                Of(ratio, 1 - ratio / 2, isWhole && cuts == 0 ? new(1, Math.Max(smooth.Pollution, 0.2)) : smooth));
            innermost.Add(Of(0, 1, smooth));
        }
    }

    /// <summary>
    /// The work of a layer on an edge, with the edges along and across it, over that of an edge of simplices.
    /// </summary>
    public static double EdgesOfLayer(int dimension) => dimension == 3 ? 14 : dimension == 2 ? 4 : 1;

    /// <summary>The degree of each new layer and then of the innermost, and their errors.</summary>
    /// <param name="lowest">The lowest degree of the first of them.</param>
    public (int[] Degrees, Errors Errors) Cheapest(Price price, int lowest)
    {
        Span<int> degrees = stackalloc int[layers.Count];
        (int Cuts, int Degree, double Cost, Errors Errors) best = (0, lowest, double.PositiveInfinity, default);
        (double spent, Errors errors) = (0, default);
        for (int cuts = 0; cuts < layers.Count && spent < best.Cost; cuts++)
        {
            (int degree, double cost) =
                price.Cheapest(innermost[cuts], cuts == 0 && isWhole ? work : workOfInnermost, cuts == 0 ? lowest : 1);
            best = spent + cost < best.Cost ? (cuts, degree, spent + cost, errors + innermost[cuts][degree]) : best;
            (degrees[cuts], cost) = price.Cheapest(layers[cuts], workOfLayer, cuts == 0 ? lowest : 1);
            (spent, errors) = (spent + cost, errors + layers[cuts][degrees[cuts]]);
        }

        return ([.. degrees[..best.Cuts], best.Degree], best.Errors);
    }
}
