using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>The L1 and L2 norms of a function on some cells.</summary>
internal readonly record struct Norms(double L1, double L2);

/// <summary>
/// Estimates the interpolation error of a field on a simplex. A formula is sampled where interval arithmetic finds it
/// steep; any other field on a dense lattice. Not thread-safe.
/// </summary>
internal sealed class DataSampler
{
    /// <summary>Cells smaller than this fraction of the largest coordinate have too few digits.</summary>
    private const double SmallestCell = 1e-10;

    // The interpolation nodes keep off the facets, where a field may jump.
    private const double Inset = 0.98;

    private const double LargestContrast = 10;

    // The search bisects until pieces are no steeper than this, so that one of them samples the peak.
    private const double FinalSteepness = 0.125;
    private const int MaxSplits = 1000, SplitsAfterPeak = 10;

    // The dense lattice's points along the domain's diagonal, by the dimension: about 10⁵ in all.
    private static readonly int[] Density = [0, 100_000, 450, 70];

    // A steeper cell is searched; by dimension. With few cells on a peak, a higher degree may by chance gain nothing.
    private static readonly double[] MaxSteepness = [0, 0.25, 0.5, 1];

    private readonly Field field;
    private readonly double time;
    private readonly List<SteepPart>? parts;
    private readonly double diameter, smallest, maxSteepness;

    /// <param name="field">A formula without t, or any other field.</param>
    /// <param name="switches">Whether a formula's jumps and kinks count.</param>
    public DataSampler(Field field, double time, bool switches, Mesh mesh)
    {
        (Point low, Point high) = mesh.Curvature?.Bounds ?? mesh.Bounds;
        (this.field, this.time, diameter) = (field, time, (high - low).Length);
        smallest = SmallestCell * Math.Max(low.LargestCoordinate, high.LargestCoordinate);
        maxSteepness = MaxSteepness[mesh.Dimension];
        parts = field is FormulaField { Root: var root }
            ? SteepPart.Of(root, switches, low, high).FindAll(part => part.In(low, high).Steepness > maxSteepness)
            : null;
    }

    /// <summary>False if the field is nowhere steep enough to have features between the quadrature points.</summary>
    public bool IsNeeded => this.field.DependsOnSpace && parts is not [];

    /// <summary>Whether the field is 1/D. A higher degree gains little in a cell where that varies widely.</summary>
    public bool IsResistivity { get; init; }

    /// <summary>Whether only that variation counts, since other samplers find the field's narrow features.</summary>
    public bool IsContrastEnough { get; init; }

    /// <summary>How far from its facets a fitted jump may lie. The sliver between them is no feature.</summary>
    public double Slack { get; init; }

    public bool IsSteepIn(BoundingBox box) => parts!.Exists(part => part.In(box.Min, box.Max).Steepness > maxSteepness);

    public bool CanSplit(CellMap simplex) => BoundingBox.Around(simplex.Corners).Diameter > smallest;

    /// <summary>The field's norms on a simplex, by quadrature.</summary>
    public Norms Size(CellMap simplex)
    {
        var rule = SimplexQuadrature.For(simplex.Corners.Length - 1, 5);
        return new(Integral(simplex, rule, Math.Abs), Math.Sqrt(Integral(simplex, rule, value => value * value)));
    }

    /// <summary>The difference between the quadratures of the field at this degree and the next.</summary>
    public double QuadratureError(CellMap simplex, int degree)
    {
        double By(int each) =>
            Integral(simplex, ReferenceElement.Of(simplex.Corners.Length - 1, each).Table.Rule, value => value);
        return Math.Abs(By(degree) - By(degree + 1));
    }

    /// <summary>The norms of the field minus its interpolant.</summary>
    /// <param name="enough">The search may stop once the L1 error exceeds this.</param>
    public Norms InterpolationError(CellMap simplex, double enough)
    {
        int corners = simplex.Corners.Length;
        if (IsResistivity && Sample(simplex, SimplexQuadrature.For(corners - 1, 7).Points) is var values
            && values.Max() > LargestContrast * values.Min())
        {
            return Size(simplex);
        }

        double measure = SimplexGeometry.Measure(simplex.Corners), sum = 0, squares = 0;
        Func<double[], double, double>? residual = null;
        if (parts is null && !IsContrastEnough)
        {
            double[][] points = Lattice(corners, BoundingBox.Around(simplex.Corners).Diameter);
            double[] gaps = [.. points.Zip(Sample(simplex, points), Residual(simplex))];
            (sum, squares) = (gaps.Average(), gaps.Average(gap => gap * gap));
        }

        foreach (SteepPart part in parts ?? [])
        {
            // Assume the worst: the feature is a sheet through the cell, as thick as the piece that found it.
            foreach ((double[] point, double thickness) in Search(simplex, part))
            {
                double gap = (residual ??= Residual(simplex))(point, field.At(simplex.At(point), time));
                (sum, squares) = (Math.Max(sum, thickness * gap), Math.Max(squares, thickness * gap * gap));
                if (measure * sum > enough && thickness < 0.1)
                {
                    break;
                }
            }
        }

        return new(measure * sum, Math.Sqrt(measure * squares));
    }

    private static double[] ScaledAboutCentroid(double[] point, double factor) =>
        Array.ConvertAll(point, weight => factor * weight + (1 - factor) / point.Length);

    private static double[] Mean(params double[][] points)
    {
        double[] mean = new double[points[0].Length];
        Array.ForEach(points, point => Vectors.AddScaled(mean, 1.0 / points.Length, point));
        return mean;
    }

    // The lattice reaches the facets, since nothing else would find a jump next to one.
    private double[][] Lattice(int corners, double size)
    {
        int steps = Math.Max((int)(Density[corners - 1] * size / diameter), corners == 4 ? 6 : 9);
        return Array.ConvertAll(
            MultiIndices.Of(corners, steps),
            index => ScaledAboutCentroid(Array.ConvertAll(index, i => (double)i / steps), 1 - 1e-9));
    }

    private double Integral(CellMap simplex, SimplexQuadrature rule, Func<double, double> of) =>
        SimplexGeometry.Measure(simplex.Corners) * Sample(simplex, rule.Points)
            .Zip(rule.Weights, (value, weight) => double.IsFinite(value) ? weight * of(value) : 0).Sum();

    private double[] Sample(CellMap simplex, double[][] points)
    {
        double[] values = new double[points.Length];
        field.Evaluate(Array.ConvertAll(points, point => simplex.At(point)), time, values);
        return values;
    }

    // (point, value) ↦ |value − interpolant|. Values that are not finite give 0, since assembly reports them.
    private Func<double[], double, double> Residual(CellMap simplex)
    {
        var element = ReferenceElement.Of(simplex.Corners.Length - 1, simplex.Corners.Length == 4 ? 5 : 8);
        double[] coefficients = new double[element.Count], modes = new double[element.Count];
        double[][] nodes = Array.ConvertAll(element.Nodes, node => ScaledAboutCentroid(node, Inset));
        element.ToModes(Sample(simplex, nodes), coefficients);
        return (point, value) =>
        {
            element.ModesAt(ScaledAboutCentroid(point, 1 / Inset), modes);
            double gap = Math.Abs(value - Vectors.Dot(coefficients, modes));
            return double.IsFinite(gap) ? gap : 0;
        };
    }

    /// <summary>
    /// Keeps bisecting the piece in which a part of the formula may vary most. Yields each new piece's centre and
    /// relative diameter.
    /// </summary>
    private IEnumerable<(double[] Centre, double Size)> Search(CellMap simplex, SteepPart part)
    {
        double[][] whole = BernsteinBasis.Of(simplex.Corners.Length, 1).Lattice;
        BoundingBox outer = Box(simplex, whole);
        (double Change, double Steepness) start = part.In(outer.Min, outer.Max);
        if (start.Steepness <= maxSteepness)
        {
            yield break;
        }

        var gradients = new Point[whole.Length];
        SimplexGeometry.BarycentricGradients(simplex.Corners, gradients);
        bool IsClear(double[] point) => point.Zip(gradients, (weight, slope) => weight / slope.Length).Min() >= Slack;

        // Among equals the newest comes first, so that the search goes deep rather than along a front.
        var pieces = new PriorityQueue<double[][], (double Change, int Age)>([(whole, (-start.Change, 0))]);
        int last = MaxSplits;
        for (int split = 1; split <= last && pieces.TryDequeue(out double[][]? piece, out var rank); split++)
        {
            (int a, int b) = SimplexGeometry.LongestEdge(
                Array.ConvertAll(piece, corner => SimplexGeometry.At(simplex.Corners, corner)));
            foreach (int end in new[] { a, b })
            {
                double[][] half = [.. piece];
                half[end] = Mean(piece[a], piece[b]);
                BoundingBox box = Box(simplex, half);
                (double change, double steepness) = part.In(box.Min, box.Max);
                if (steepness > FinalSteepness && box.Diameter > Math.Max(smallest, Slack))
                {
                    pieces.Enqueue(half, (-change, -split));
                }
                else if (change >= -0.01 * rank.Change)
                {
                    last = Math.Min(last, split + SplitsAfterPeak * piece.Length);
                }

                if (Mean(half) is var centre && IsClear(centre))
                {
                    yield return (centre, box.Diameter / outer.Diameter);
                }
            }
        }
    }

    private static BoundingBox Box(CellMap simplex, double[][] piece)
    {
        Point[] ends = Array.ConvertAll(piece, corner => simplex.At(corner));
        return simplex.IsAffine
            ? BoundingBox.Around(ends)
            : BoundingBox.AroundCurved(ends, (a, b) => simplex.At(Mean(piece[a], piece[b])));
    }
}
