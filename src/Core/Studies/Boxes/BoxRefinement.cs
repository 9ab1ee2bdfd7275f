using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The hp strategy on a box. The reference's Legendre coefficients give each cell of each axis its error, and the rate
/// at which that falls. The worst cells are then improved, on paper, until the predicted error is small enough: by a
/// geometric layer at a singular end, otherwise by a degree, or by bisection where the degree gains little.
/// </summary>
internal sealed class BoxRefinement
{
    /// <summary>Over an axis's scale, the width below which a reference's cell has no digits left.</summary>
    public const double Thinnest = 8e-13;

    public const double LayerRatio = 0.25;

    // Where the degrees beyond the reference's hold less than this share of a cell's squared error, its end is smooth.
    private const double SmoothShare = 0.01;

    private readonly BoxShape box;
    private readonly List<Forecast>[] axes;

    public BoxRefinement(TensorSpace space, BoxComparison comparison)
    {
        (box, axes) = (space.Box, new List<Forecast>[space.Axes.Length]);
        double unseen = 0, worst = -1;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            (axes[axis], double largest, double sum, double at) = ([], -1, 0, 0);
            for (int i = 0; i < space.Axes[axis].Cells.Length; i++)
            {
                AxisCell cell = space.Axes[axis].Cells[i];
                axes[axis].Add(Observe(cell, comparison.Spectrum(axis, i), ref unseen));
                double error = axes[axis][^1].Error, middle = cell.From + cell.Width / 2;
                (largest, at, sum) = error > largest ? (error, middle, sum + error) : (largest, at, sum + error);
            }

            if (sum > worst)
            {
                (worst, Place) = (sum, (0.5 * (box.Bounds.Min + box.Bounds.Max)).With(axis, at));
            }
        }

        double seen = Total();
        Safety = Math.Clamp(seen > 0 ? 1.3 * Math.Sqrt(1 + unseen / seen) : 0, EstimatedModel.UsualSafety, 3);
    }

    /// <summary>The factor by which the error may exceed the distance to the reference.</summary>
    public double Safety { get; }

    /// <summary>The middle of the slab that makes the most error.</summary>
    public Point Place { get; }

    /// <summary>Cells whose error should be a share of the present ones'; null if none can be improved.</summary>
    /// <param name="everywhere">Whether to improve each cell at least once, as after a round without gain.</param>
    /// <param name="points">Places, each with the share of the error there that may stay.</param>
    public AxisCell[][]? Refined(double share, bool everywhere, (Point Place, double Share)[] points)
    {
        const int MostPasses = 2000;
        double aim = share * share * Total();
        List<Forecast>[] before = [.. axes];
        bool changed = everywhere && Improve((_, _) => true);
        for (int axis = 0; axis < axes.Length && points.Length > 0; axis++)
        {
            changed |= ImproveAt(points, axis, before[axis]);
        }

        for (int pass = 0; pass < MostPasses && Total() > aim; pass++)
        {
            // Cells with nearly the same error, as by symmetry, are treated alike.
            double largest = 0;
            Array.ForEach(axes, axis => axis.ForEach(each => largest = Math.Max(largest, each.Error)));
            changed |= Improve((_, each) => each.Error >= 0.7 * largest);
        }

        return changed ? Array.ConvertAll(axes, axis => axis.ConvertAll(each => each.Cell).ToArray()) : null;
    }

    /// <summary>The cells of an axis, changed so that the widest gap between nodes shrinks by about a third.</summary>
    public static AxisCell[] Denser(AxisCell[] cells)
    {
        double gap = cells.Max(cell => cell.Width / cell.Degree) / 1.5;
        IEnumerable<AxisCell> Cover(AxisCell cell, int degree) => cell.Width / gap > Limits.Degree
            ? cell.Split(0.5).SelectMany(half => Cover(half, degree - 2))
            : [cell with { Degree = Math.Max(Math.Max(degree, 2), (int)Math.Ceiling(cell.Width / gap)) }];
        return [.. cells.SelectMany(cell => Cover(cell, cell.Degree))];
    }

    /// <param name="unseen">Gains the reference's own squared error, if its terms go on falling as they do.</param>
    private static Forecast Observe(AxisCell cell, ReadOnlySpan<double> spectrum, ref double unseen)
    {
        int p = cell.Degree;
        double top = spectrum[p + 1] + spectrum[p + 2], rest = 0;
        foreach (double square in spectrum[(p + 3)..])
        {
            rest += square;
        }

        double ratio = top > 0 ? Math.Min(top / (spectrum[p - 1] + spectrum[p]), 0.8) : 0;
        unseen += Math.Max(top * ratio / (1 - ratio) - rest, 0);

        // For d^(α − ½), the squared error falls as p^(−4α), and as the cell's width^(2α).
        double share = rest > 0 ? rest / (top + rest) : 0;
        double exponent = Math.Clamp(Math.Log(share) / (4 * Math.Log((p + 1.0) / (p + 3))), 0.5, p + 1.5);
        return new(cell, top + rest, Math.Max(Math.Sqrt(ratio), 0.03), share > SmoothShare ? exponent : null);
    }

    private double Total()
    {
        double total = 0;
        Array.ForEach(axes, axis => axis.ForEach(each => total += each.Error));
        return total;
    }

    // Improves the cells at some points until their mean squared error has fallen by the points' shares, and the cells
    // beside them halfway.
    private bool ImproveAt((Point Place, double Share)[] points, int axis, List<Forecast> before)
    {
        const int MostPasses = 12;
        static double Density(Forecast each) => each.Error / each.Cell.Width;
        static bool Holds(AxisCell cell, double x) => cell.From <= x && x <= cell.To;
        List<(double X, double Density)> aims = [];
        foreach ((double x, double share) in points.Select(each => (each.Place.Along(axis), each.Share)))
        {
            foreach (int i in Enumerable.Range(0, before.Count).Where(i => Holds(before[i].Cell, x)))
            {
                double aim = share * share * Density(before[i]);
                aims.Add((x, aim));
                aims.AddRange(
                    from j in (int[])[i - 1, i + 1]
                    where j >= 0 && j < before.Count && Density(before[j]) > 30 * aim
                    let near = double.Lerp(before[j].Cell.From, before[j].Cell.To, j < i ? 0.9 : 0.1)
                    select (near, share * Density(before[j])));
            }
        }

        int passes = 0;
        while (passes < MostPasses && Improve((own, each) =>
            own == axis && aims.Exists(aim => Holds(each.Cell, aim.X) && Density(each) > aim.Density)))
        {
            passes++;
        }

        return passes > 0;
    }

    // Improves some cells once.
    private bool Improve(Func<int, Forecast, bool> isChosen)
    {
        bool changed = false;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            List<Forecast> next = [];
            foreach (Forecast each in axes[axis])
            {
                Forecast[]? better = isChosen(axis, each) ? Improved(each, box.Scale(axis)) : [each];
                changed |= better is not null && better[0].Cell != each.Cell;
                next.AddRange(better ?? [each with { Error = 0 }]);
            }

            axes[axis] = next;
        }

        return changed;
    }

    private static Forecast[]? Improved(Forecast old, double scale)
    {
        (AxisCell cell, double error, double gain, double? exponent) = old;
        (int p, bool canCut) = (cell.Degree, LayerRatio * cell.Width > Thinnest * scale);
        if (exponent is { } alpha && canCut)
        {
            // In a layer of this ratio, each degree divides the error by 3.
            int inner = alpha < 2 ? 2 : p;
            double left = Math.Pow(LayerRatio, 2 * alpha) * Math.Pow((p + 1.0) / (inner + 1), 4 * alpha);
            return Array.ConvertAll(cell.Split(LayerRatio), part => part.IsRough
                ? new Forecast(part with { Degree = inner }, left * error, gain, alpha)
                : new Forecast(part, 0.3 * Math.Pow(9, 1 - p) * error, 1 / 9.0, null));
        }

        if (p < Limits.Degree && (p < 6 || gain < 0.6 || !canCut))
        {
            return [old with { Cell = cell with { Degree = p + 1 }, Error = Math.Min(gain, 0.6) * error }];
        }

        return !canCut ? null : Array.ConvertAll(cell.Split(0.5), half =>
            new Forecast(half with { Degree = gain < 0.2 ? p - 2 : p }, gain / 4 * error, gain / 3, null));
    }

    /// <param name="Error">Squared.</param>
    /// <param name="Gain">What one more degree multiplies that by.</param>
    /// <param name="Exponent">The α of a singular end; null for a smooth cell.</param>
    private sealed record Forecast(AxisCell Cell, double Error, double Gain, double? Exponent);
}
