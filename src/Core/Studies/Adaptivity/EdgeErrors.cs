using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The error that each edge would make at each degree. A cell's measured error is shared among its edges by the modes
/// that the reference has beyond the space there. How fast an edge's modes decay tells what lies beyond the reference.
/// </summary>
internal sealed class EdgeErrors
{
    // The factor from one mode to the next: where nothing is known, a usual one, and bounds for what is measured.
    private const double UnknownRate = 0.28, UsualRate = 0.2, LeastRate = 0.08, MostRate = 0.8;

    private readonly ErrorField field;
    private readonly int[] own, richer;

    // For each edge, its error over the squares of its missing modes: as measured, for a higher degree, and for a
    // lower.
    private readonly Errors[] measured, weights, cautious;

    // For each edge: a floor for those squares, and its share of the volume.
    private readonly double[] unseen, volumes;

    // For each edge, by degree, the squares of the modes beyond it, as far as earlier rounds have measured them.
    private readonly double[][] tails;

    /// <param name="known">Those tails by the edges' keys. It gains this round's.</param>
    public EdgeErrors(
        ErrorField field, ErrorSources sources, EdgeDegrees space, EdgeDegrees reference, Dictionary<long,
            double[]> known)
    {
        (this.field, own, richer, int edges) = (field, space.Degrees, reference.Degrees, space.Edges.Count);
        (measured, weights, cautious) = (new Errors[edges], new Errors[edges], new Errors[edges]);
        (unseen, volumes) = (new double[edges], new double[edges]);
        tails = [.. space.Edges.Select(edge => known.GetValueOrDefault(edge.Key, []))];
        Rates = [.. Enumerable.Range(0, edges).Select(Rate)];
        for (int cell = 0; cell < space.ByCell.Length; cell++)
        {
            Share(sources, cell, Array.FindAll(space.ByCell[cell], edge => edge >= 0));
        }

        Mesh mesh = space.Layers.Mesh;
        foreach ((int edge, (LayerNode from, LayerNode to)) in space.Edges.Index())
        {
            unseen[edge] /= measured[edge].Local + double.Epsilon;
            double beyond = Beyond(edge, richer[edge], Rates[edge], trust: 1);
            double Tail(int p) => Squares(edge, Math.Max(p + 1, 2), richer[edge]) + beyond;
            known[from.KeyOfEdgeTo(to)] =
                [.. Enumerable.Range(0, richer[edge]).Select(Tail), .. tails[edge].Skip(richer[edge])];

            // Along a thin layer, too low a degree spoils the cells beside it too, about as far as the modes are long.
            double length =
                (to.Place - from.Place).Length, ring = mesh.Symmetry.WeightAt(0.5 * (from.Place + to.Place));
            double near = 0.1 * ring * length * Math.Pow(length / richer[edge], mesh.Dimension - 1);
            Errors AtLeastNear(Errors weight) => weight with { Local = Math.Max(weight.Local, near) };
            weights[edge] = from.Inner is null || to.Inner is null ? measured[edge] : AtLeastNear(measured[edge]);
            cautious[edge] = AtLeastNear(cautious[edge]);
        }
    }

    /// <summary>For each edge, the factor from one mode to the next.</summary>
    public double[] Rates { get; }

    public int ReferenceDegree(int edge) => richer[edge];

    /// <summary>From 0 to 1, how far an edge's modes point to its <see cref="LayerEdge.InnerEnd"/>.</summary>
    public double Inwardness(int edge) =>
        double.MinNumber(field.Tilts[2 * edge] / (field.Tilts[2 * edge] + field.Tilts[2 * edge + 1]), 1);

    /// <summary>What the comparison shows of an edge's error.</summary>
    public Errors Seen(int edge) => (Squares(edge, own[edge] + 1, richer[edge]) + unseen[edge]) * measured[edge];

    /// <summary>What the reference makes itself, if the modes go on decaying as they do.</summary>
    public Errors Hidden(int edge) => Beyond(edge, richer[edge], Rates[edge], Trust(edge, measured)) * measured[edge];

    /// <summary>The error at each degree up to one.</summary>
    public Errors[] ByDegree(int edge, int highest)
    {
        // A few modes may decay fast or slowly by chance. Either would cost dearly, so the usual rate counts more.
        (var errors, int top) = (new Errors[highest + 1], richer[edge]);
        double rate = top < 5 ? Math.Clamp(Rates[edge], UsualRate, top < 4 ? 0.25 : 0.38) : Rates[edge];
        for (int p = 1; p <= highest; p++)
        {
            double seen = p < top ? Squares(edge, Math.Max(p, own[edge]) + 1, top) + unseen[edge] : 0;
            double beyond = Beyond(edge, Math.Max(p, top), rate, Trust(edge, weights));
            errors[p] = (seen + beyond) * weights[edge] + Squares(edge, p + 1, own[edge]) * cautious[edge];
        }

        return errors;
    }

    private void Share(ErrorSources sources, int cell, int[] around)
    {
        // An error inside a cell may leave no trace on its edges.
        double volume = field.Volumes[cell], floor = 0.003 * sources.Made[cell].Local / (volume + double.Epsilon);
        double missing = around.Sum(edge => Squares(edge, own[edge] + 1, richer[edge]) + floor);
        Errors share = sources.Made[cell] / new Errors(missing, missing);
        Errors least = 0.5 * volume / around.Length * new Errors(1, sources.Energies[cell]);
        foreach (int edge in around)
        {
            measured[edge] += share;
            cautious[edge] +=
                new Errors(Math.Max(share.Local, least.Local), Math.Max(share.Pollution, least.Pollution));
            volumes[edge] += volume / around.Length;
            unseen[edge] += share.Local * floor;
        }
    }

    // A weight that the measured error has raised far above the volume does not hold for other modes.
    private double Trust(int edge, Errors[] weight) => double.MinNumber(1, 3 * volumes[edge] / weight[edge].Local);

    // The squares of the modes beyond a degree that is at least the reference's. If a symmetry has taken the highest
    // mode away, the one below it tells what follows.
    private double Beyond(int edge, int degree, double rate, double trust)
    {
        (int top, double fall) = (richer[edge], rate * rate);
        double below = top < 3 ? 0 : Squares(edge, top - 1, top - 1);

        // Of a few modes, the two highest tell the rate better than the pairs do.
        double most = top < 5 ? Math.Clamp(double.MinNumber(Squares(edge, top, top) / below, 1), 0.02, 0.1) : 0.1;
        double other = trust * Math.Pow(Math.Min(fall, most), 2) * below;
        double next = Math.Max(fall * (Squares(edge, top, top) + unseen[edge]), other);
        double earlier = degree < tails[edge].Length ? 1.5 * tails[edge][degree] : double.PositiveInfinity;
        return Math.Min(next * Math.Pow(fall, degree - top) / (1 - fall), earlier);
    }

    private double Squares(int edge, int from, int to)
    {
        double sum = 0;
        for (int k = from; k <= to; k++)
        {
            sum += field.Modes[edge * ErrorField.ModesEach + k];
        }

        return sum;
    }

    // From pairs of modes, since every other may vanish.
    private double Rate(int edge)
    {
        int top = richer[edge];
        double rate = top < 3
            ? double.NaN
            : Math.Pow(Squares(edge, top - 1, top) / Squares(edge, top - 3, top - 2), 0.25);
        if (top is 3 or 4)
        {
            // The mean and the slope say little, so the highest modes alone count as well.
            double Fall(int steps) =>
                Math.Pow(Squares(edge, top, top) / Squares(edge, top - steps, top - steps), 0.5 / steps);
            rate = double.MaxNumber(Math.Min(rate, Math.Sqrt(UsualRate * rate)), Math.Min(Fall(1), Fall(2)));
        }

        return double.IsNaN(rate) ? UnknownRate : Math.Clamp(rate, LeastRate, top < 4 ? 0.6 : MostRate);
    }
}
