using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The error that each edge would make at each degree. A cell's measured error is shared among its edges by the modes
/// that the reference has beyond the space there. How fast an edge's modes decay tells what lies beyond the reference.
/// </summary>
internal sealed class EdgeErrors
{
    // The factor from one mode to the next that a well-shaped cell has, and bounds for what is measured.
    private const double UsualRate = 0.28, LeastRate = 0.08, MostRate = 0.8;

    private readonly double[] modes, tilts;
    private readonly int[] own, richer;

    // For each edge: its error over the squares of its missing modes, as measured and for choosing a degree.
    private readonly Errors[] measured, weights;

    // For each edge: a floor for those squares, and its share of the volume.
    private readonly double[] unseen, volumes;

    // For each edge, by degree, the squares of the modes beyond it, as far as some round has measured them.
    private readonly double[][] tails;

    /// <param name="known">Those of the earlier rounds by the edges' keys, which gain this round's.</param>
    public EdgeErrors(
        ErrorField field,
        ErrorSources sources,
        EdgeDegrees space,
        EdgeDegrees reference,
        Dictionary<long, double[]> known)
    {
        tails = [.. space.Edges.Select(edge => known.GetValueOrDefault(edge.From.KeyOfEdgeTo(edge.To), []))];
        (modes, tilts, own, richer, int edges) =
            (field.Modes, field.Tilts, space.Degrees, reference.Degrees, space.Edges.Count);
        (measured, weights, unseen, volumes) =
            (new Errors[edges], new Errors[edges], new double[edges], new double[edges]);
        double[] missing = [.. own.Select((degree, edge) => Squares(edge, degree + 1, richer[edge]))];
        for (int cell = 0; cell < space.ByCell.Length; cell++)
        {
            // An error inside a cell may leave no trace on its edges.
            int[] around = Array.FindAll(space.ByCell[cell], edge => edge >= 0);
            double volume = field.Volumes[cell], floor = 0.003 * sources.Made[cell].Local / (volume + 1e-300);
            double sum = around.Sum(edge => missing[edge] + floor) + 1e-300;
            Errors least = 0.5 * volume / around.Length * new Errors(1, sources.Energies[cell]), share =
                1 / sum * sources.Made[cell];
            foreach (int edge in around)
            {
                measured[edge] += share;
                weights[edge] +=
                    new Errors(Math.Max(share.Local, least.Local), Math.Max(share.Pollution, least.Pollution));
                volumes[edge] += volume / around.Length;
                unseen[edge] += share.Local * floor;
            }
        }

        Rates = [.. Enumerable.Range(0, edges).Select(Rate)];
        (int dimension, MeshSymmetry symmetry) = (space.Layers.Mesh.Dimension, space.Layers.Mesh.Symmetry);
        foreach ((int edge, (LayerNode from, LayerNode to)) in space.Edges.Index())
        {
            unseen[edge] /= measured[edge].Local + 1e-300;
            known[from.KeyOfEdgeTo(to)] =
                [.. Enumerable.Range(0, richer[edge])
                    .Select(p => Squares(edge, Math.Max(p + 1, 2), richer[edge]) + Beyond(edge, richer[edge],
                        new(volumes[edge], 0)).Local / volumes[edge]), .. tails[edge].Skip(richer[edge])];

            // Along a thin layer, too low a degree spoils the cells beside it too, about as far as the modes are long.
            double length = (to.Place - from.Place).Length;
            double near = 0.1 * length * Math.Pow(length / richer[edge], dimension - 1) * symmetry.WeightAt(
                0.5 * (from.Place + to.Place));
            weights[edge] = weights[edge] with { Local = Math.Max(weights[edge].Local, near) };
        }
    }

    /// <summary>For each edge, the factor from one mode to the next.</summary>
    public double[] Rates { get; }

    /// <summary>From 0 to 1, how far an edge's modes point to its end in the smaller set.</summary>
    public double Inwardness(int edge) =>
        tilts.AsSpan(2 * edge, 2) is [double inward, double outward] && inward + outward > 0
        ? inward / (inward + outward)
        : 1;

    /// <summary>What the comparison shows of an edge's error.</summary>
    public Errors Seen(int edge) => (Squares(edge, own[edge] + 1, richer[edge]) + unseen[edge]) * measured[edge];

    /// <summary>What the reference makes itself, if the modes go on decaying as they do.</summary>
    public Errors Hidden(int edge) => Beyond(edge, richer[edge], measured[edge]);

    /// <summary>The error at each degree up to one.</summary>
    public Errors[] ByDegree(int edge, int highest)
    {
        var errors = new Errors[highest + 1];
        for (int p = 1; p <= highest; p++)
        {
            double seen = p < richer[edge] ? Squares(edge, p + 1, richer[edge]) + unseen[edge] : 0;

            // A few modes may decay fast by chance, and too low a degree costs a round.
            double caution = richer[edge] < 5 && p > richer[edge]
                ? Math.Pow(Math.Max(0.2 / Rates[edge], 1), 2 * (p - richer[edge]))
                : 1;
            errors[p] = seen * weights[edge] + caution * Beyond(edge, Math.Max(p, richer[edge]), weights[edge]);
        }

        return errors;
    }

    // If a symmetry has taken the highest mode away, the one below it tells what follows. Weights that the measured
    // error has raised do not hold for that.
    private Errors Beyond(int edge, int degree, Errors weight)
    {
        (int top, double fall) = (richer[edge], Rates[edge] * Rates[edge]);
        double trust = Math.Min(1, 3 * volumes[edge] / (weight.Local + 1e-305));
        double other = top < 3 ? 0 : trust * Math.Pow(Math.Min(fall, 0.1), 2) * Squares(edge, top - 1, top - 1);
        return Math.Min(
            Math.Max(fall * (Squares(edge, top, top) + unseen[edge]), other) * Math.Pow(fall, degree - top)
                / (1 - fall),
            degree < tails[edge].Length ? 1.5 * tails[edge][degree] : double.PositiveInfinity) * weight;
    }

    private double Squares(int edge, int from, int to)
    {
        double sum = 0;
        for (int k = from; k <= to; k++)
        {
            sum += modes[edge * ErrorField.ModesEach + k];
        }

        return sum;
    }

    // From pairs of modes, since every other may vanish. The mean and the slope say little of a singular function.
    private double Rate(int edge)
    {
        int top = richer[edge];
        double Mode(int k) => Math.Sqrt(Squares(edge, k, k));
        double rate = top < 3
            ? UsualRate
            : Math.Pow(Squares(edge, top - 1, top) / Squares(edge, top - 3, top - 2), 0.25);
        double direct = top is 3 or 4 ? Math.Min(Mode(top) / Mode(top - 1), Math.Sqrt(Mode(top) / Mode(top - 2))) : 0;
        rate = top is 3 or 4 && rate > 0.2 ? Math.Sqrt(0.2 * rate) : rate;
        return double.IsNaN(rate)
            ? UsualRate
            : Math.Clamp(double.MaxNumber(rate, direct), LeastRate, top < 4 ? 0.6 : MostRate);
    }
}
