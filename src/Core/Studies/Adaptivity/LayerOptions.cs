namespace FracNative.Studies;

/// <summary>The ways to treat the innermost cells at a node: how often to cut them, and at which degrees.</summary>
internal sealed class LayerOptions
{
    private readonly LayerModel model;
    private readonly double ratio;
    private readonly int depth;

    // By degree, the work of cells that are not cut at all, of a layer, and of an innermost one.
    private readonly double[] ofWhole, ofLayer, ofInnermost;

    // By further cuts and by degree, the errors of the layer outside the next cut, and of the innermost without it.
    private readonly List<Errors[]> layers = [], innermost = [];

    /// <param name="depth">The cuts so far.</param>
    /// <param name="edges">Those that leave the set at the node.</param>
    /// <param name="along">The degree that the solution needs along the set.</param>
    public LayerOptions(LayerModel model, SpacePlan plan, int depth, int edges, int along)
    {
        (this.model, ratio, this.depth) = (model, plan.Ratio, depth);
        ofWhole = Array.ConvertAll(plan.Work, work => edges * work);
        double Thin(double work, int p) => Math.Max(work, ofWhole[along] * (p + 1) / (along + 1));
        ofLayer = [.. ofWhole.Select((work, p) => plan.WorkOfLayer * Thin(work, p))];
        ofInnermost = [.. ofWhole.Zip(ofLayer, (whole, layer) => Math.Max(whole, 0.5 * layer))];
    }

    /// <summary>Offers up to so many further cuts.</summary>
    /// <param name="scale">Turns the model's errors into those of this node.</param>
    /// <param name="byModes">By degree, the error of the cells if their modes go on decaying as they do.</param>
    /// <param name="smooth">The share of that which has nothing to do with the singularity.</param>
    public void Add(int mostCuts, Errors scale, Errors[] byModes, Errors smooth)
    {
        for (int cuts = 0; cuts <= mostCuts; cuts++)
        {
            Errors[] Of(double own, double length, Errors share) =>
            [
                .. model.ByDegree(Math.Pow(ratio, depth + cuts), own, byModes.Length - 1).Select((errors, p) =>
                    scale * errors + Math.Pow(length * Math.Pow(ratio, cuts), 2 * p + 2) * share * byModes[p]),
            ];

            // Where the model saw no need for layers at first, the error may lie anywhere along the edges.
            Errors anywhere = new(1, Math.Max(smooth.Pollution, 0.2));
            layers.Add(Of(ratio, 1 - ratio / 2, depth + cuts == 0 ? anywhere : smooth));
            innermost.Add(Of(0, 1, smooth));
        }
    }

    /// <summary>The degree of each new layer and then of the innermost, and their errors.</summary>
    /// <param name="lowest">The lowest degree of the first of them.</param>
    public (int[] Degrees, Errors Errors) Cheapest(Price price, int lowest)
    {
        Span<int> degrees = stackalloc int[layers.Count];
        (int Cuts, int Degree, double Cost, Errors Errors) best = (0, lowest, double.PositiveInfinity, default);
        (double spent, Errors errors) = (0, default);
        for (int cuts = 0; cuts < layers.Count && spent < best.Cost; cuts++, lowest = 1)
        {
            (int degree, double cost) =
                price.Cheapest(innermost[cuts], depth + cuts == 0 ? ofWhole : ofInnermost, lowest);
            best = spent + cost < best.Cost ? (cuts, degree, spent + cost, errors + innermost[cuts][degree]) : best;
            (degrees[cuts], cost) = price.Cheapest(layers[cuts], ofLayer, lowest);
            (spent, errors) = (spent + cost, errors + layers[cuts][degrees[cuts]]);
        }

        return ([.. degrees[..best.Cuts], best.Degree], best.Errors);
    }
}
