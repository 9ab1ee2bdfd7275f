using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// A box's coefficients as the products that a <see cref="KroneckerPencil"/> needs. With x₁ along the main axis, and a
/// and b among the others,
/// <code>
/// capacity = m₁·Π m_b       D₁₁ = d₁·Π m_b       D_aa = w·d_a·Π_{b≠a} m_b
/// reaction = r₁·Π m_b + Σ_a w·r_a·Π_{b≠a} m_b
/// </code>
/// where each factor depends on its own coordinate, and w on x₁. A side's Robin coefficient has the factors of the
/// diffusion across it. The factors are read off the lines through one point, and then checked in every cell.
/// </summary>
internal sealed class SeparatedCoefficients
{
    private const double Agreement = 1e-12;

    private readonly TensorSpace space;
    private readonly BoxParts parts;
    private readonly Workers workers;
    private readonly List<BoxData<Field>> capacity, reaction;
    private readonly List<BoxData<Field>>[] diffusion;
    private readonly Point centre;

    /// <exception cref="NotSeparableException">They are no such products, or not all positive.</exception>
    public SeparatedCoefficients(BoxParts parts, TensorSpace space, Workers workers)
    {
        (this.space, this.parts, this.workers) = (space, parts, workers);
        (capacity, reaction, centre) = (parts.Capacity, parts.Reaction, space.Box.Bounds.Min);
        diffusion = new List<BoxData<Field>>[space.Axes.Length];
        for (int axis = 0; axis < diffusion.Length; axis++)
        {
            AxisCell widest = space.Axes[axis].Cells.MaxBy(cell => cell.Width)!;
            (diffusion[axis], centre) = (parts.Diffusion(axis), centre.With(axis, widest.From + 0.4 * widest.Width));
        }

        while (!Holds())
        {
            (Main, IsLayered) = (IsLayered ? Main + 1 : 0, true);
            if (Main == diffusion.Length || diffusion.Length == 1)
            {
                throw new NotSeparableException("the coefficients do not separate");
            }
        }
    }

    public int Main { get; }

    /// <summary>Whether w differs from m₁.</summary>
    public bool IsLayered { get; }

    private List<BoxData<Field>> Layers => IsLayered ? diffusion[Main == 0 ? 1 : 0] : capacity;

    /// <summary>m along an axis.</summary>
    public double[] Mass(int axis, double[] x) => Line(capacity, axis, x, axis == Main ? 1 : At(capacity, centre));

    /// <summary>d along an axis.</summary>
    public double[] Diffusion(int axis, double[] x) =>
        Line(diffusion[axis], axis, x, axis == Main ? 1 : At(Layers, centre));

    /// <summary>w along the main axis.</summary>
    public double[] LayerWeights(double[] x) => Line(Layers, Main, x, 1);

    /// <summary>r along each axis, none negative.</summary>
    public double[][] Reactions(double[][] x)
    {
        (double[][] r, double[] w) = (new double[x.Length][], LayerWeights(x[Main]));
        r[Main] = Line(reaction, Main, x[Main], 1);
        for (int axis = 0; axis < x.Length; axis++)
        {
            if (axis != Main)
            {
                (r[axis], double[] m) = (Line(reaction, axis, x[axis], At(Layers, centre)), Mass(axis, x[axis]));
                double least = double.PositiveInfinity;
                for (int q = 0; q < m.Length; q++)
                {
                    least = Math.Min(least, r[axis][q] / m[q]);
                }

                Vectors.AddScaled(r[axis], -least, m);
                Vectors.AddScaled(r[Main], least - At(reaction, centre) / At(Layers, centre), w);
            }
        }

        return Array.ConvertAll(r, line => Array.ConvertAll(line, value => Math.Max(value, 0)));
    }

    /// <summary>A side's Robin coefficient, without the factors of the other axes.</summary>
    public double Robin(int side) => parts.OfSide[side] is not { Value.IsDirichlet: false } part ? 0
        : part.Value.Coefficient.At(centre.With(side / 2, space.Box.Side(side).Min.Along(side / 2)))
            / (side / 2 == Main ? 1 : At(Layers, centre));

    /// <summary>
    /// How far a disturbance reaches along an axis at the least, for an eigenvalue λ: √(D/(reaction + λ·capacity)).
    /// Infinite unless the capacity or the reaction has a contrast there.
    /// </summary>
    public double PenetrationDepth(int axis, double eigenvalue)
    {
        double[] x = Samples(axis), d = Line(diffusion[axis], axis, x, 1), uptake = Line(reaction, axis, x, 1);
        Vectors.AddScaled(uptake, eigenvalue, Line(capacity, axis, x, 1));
        return uptake.Max() > 2 * uptake.Min()
            ? Math.Sqrt(d.Zip(uptake, (a, b) => a / b).Min())
            : double.PositiveInfinity;
    }

    private static double At(List<BoxData<Field>> data, Point point) =>
        (data.Count == 1 ? data[0] : data.Find(part => part.Bricks.Exists(brick => brick.Contains(point)))!)
        .Value.At(point);

    private static bool IsConstant(List<BoxData<Field>> data) => data is [{ Value.Constant: not null }];

    private double[] Line(List<BoxData<Field>> data, int axis, double[] x, double unit)
    {
        double[] values = new double[x.Length];
        for (int q = 0; q < x.Length; q++)
        {
            values[q] = q > 0 && IsConstant(data) ? values[0] : At(data, centre.With(axis, x[q])) / unit;
            if (!double.IsFinite(values[q]) || values[q] < 0 || (values[q] == 0 && data != reaction))
            {
                throw new NotSeparableException($"{data[0].Key} is not positive");
            }
        }

        return values;
    }

    // The cells resolve the coefficients, so a few points in each see all of them.
    private double[] Samples(int axis)
    {
        List<double> points = [];
        foreach (AxisCell cell in space.Axes[axis].Cells)
        {
            foreach (double local in (ReadOnlySpan<double>)[0.06, 0.31, 0.64, 0.92])
            {
                points.Add(cell.From + local * cell.Width);
            }
        }

        return [.. points];
    }

    private bool Holds()
    {
        int count = diffusion.Length;
        bool isUniform = IsConstant(capacity) && IsConstant(reaction) && Array.TrueForAll(diffusion, IsConstant)
            && parts.Conditions.TrueForAll(part => part.Value.Coefficient.Constant is not null);
        (double[][] x, double[][] m) = (new double[count][], new double[count][]);
        for (int axis = 0; axis < count; axis++)
        {
            x[axis] = isUniform ? [centre.Along(axis)] : Samples(axis);
            m[axis] = Mass(axis, x[axis]);
        }

        // The factors of an axis's term, given its own.
        double[] Term(int axis, double[] own)
        {
            double[][] factors = [.. m];
            (factors[Main], factors[axis]) = (LayerWeights(x[Main]), own);
            return TensorGrid.Outer(factors);
        }

        bool holds = Agree(capacity, x, TensorGrid.Outer(m));
        (double[][] r, double[]? sum) = (Reactions(x), null);
        for (int axis = 0; axis < count && holds; axis++)
        {
            holds = Agree(diffusion[axis], x, Term(axis, Diffusion(axis, x[axis])));
            double[] term = Term(axis, r[axis]);
            Vectors.AddScaled(sum ??= new double[term.Length], 1, term);
        }

        for (int side = 0; side < 2 * count && holds; side++)
        {
            if (parts.OfSide[side] is { Value.IsDirichlet: false } part)
            {
                double[][] onSide = [.. x];
                onSide[side / 2] = [space.Box.Side(side).Min.Along(side / 2)];
                holds = Robin(side) >= 0
                    && Agree([new(part.Key, part.Value.Coefficient, [])], onSide, Term(side / 2, [Robin(side)]));
            }
        }

        return holds && Agree(reaction, x, sum!);
    }

    private bool Agree(List<BoxData<Field>> data, double[][] x, double[] products)
    {
        // The reaction's terms are differences, whose rounding follows its largest value.
        var grid = new TensorGrid(x, centre);
        double floor = data == reaction ? 16 * Vectors.Epsilon * Vectors.MaxAbs(products) : 0;
        foreach ((_, Field field, List<BoundingBox> bricks) in data)
        {
            double[] values = field.DependsOnTime ? [double.NaN] : grid.Evaluate(field, 0, [], workers);
            for (int i = 0; i < values.Length; i++)
            {
                bool differs = !(Math.Abs(values[i] - products[i]) <= Agreement * products[i] + floor);
                if (differs && (data.Count == 1 || field.DependsOnTime || Holds(bricks, grid[i])))
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static bool Holds(List<BoundingBox> bricks, Point point) => bricks.Exists(brick => brick.Contains(point));
}
