using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>
/// The forms ∫ m·u·v and ∫ d·u′·v′ + r·u·v on one axis, as weighted sums over points. The stiffness stays a product
/// EᵀE: multiplied out, its rounding in a cell of width h would act as a reaction of 1e-16/h.
/// </summary>
/// <param name="Values">The shape functions, a row for each point.</param>
/// <param name="Slopes">Their derivatives.</param>
/// <param name="Mass">The weights with m.</param>
/// <param name="Diffusion">The weights with d.</param>
/// <param name="Reaction">The weights with r, and the Robin coefficients at the ends.</param>
internal sealed record AxisForm(
    DenseMatrix Values, DenseMatrix Slopes, double[] Mass, double[] Diffusion, double[] Reaction)
{
    /// <summary>Whether an end is held, so that constants are not in the space.</summary>
    public bool IsHeld { get; private init; }

    /// <summary>Whether the stiffness annihilates constants.</summary>
    public bool IsInsulated => !IsHeld && Vectors.MaxAbs(Reaction) == 0;

    public int Size => Values.Columns;

    /// <summary>The forms on some of the shape functions.</summary>
    public AxisForm On(Range free) => free.GetOffsetAndLength(Size).Length == Size
        ? this
        : this with { Values = Values.Part(free), Slopes = Slopes.Part(free), IsHeld = true };

    /// <summary>The mass matrix for some weights.</summary>
    public DenseMatrix Gram(double[] weights) => Values.Transposed(weights).Times(Values);

    /// <summary>E, with no fewer rows than columns.</summary>
    public DenseMatrix Factor()
    {
        int count = Diffusion.Length;
        foreach (double weight in Reaction)
        {
            count += weight > 0 ? 1 : 0;
        }

        var factor = new DenseMatrix(count, Size);
        double[] ofSlopes = Array.ConvertAll(Diffusion, Math.Sqrt), ofValues = Array.ConvertAll(Reaction, Math.Sqrt);
        for (int j = 0; j < Size; j++)
        {
            for (int q = 0, row = 0; q < ofSlopes.Length; q++)
            {
                factor[row++, j] = ofSlopes[q] * Slopes[q, j];
                if (ofValues[q] > 0)
                {
                    factor[row++, j] = ofValues[q] * Values[q, j];
                }
            }
        }

        return factor;
    }

    /// <summary>Whether another axis has the same matrices.</summary>
    public bool Repeats(AxisForm other)
    {
        static bool Same(double[] a, double[] b) => a.AsSpan().SequenceEqual(b);
        return Same(Mass, other.Mass) && Same(Diffusion, other.Diffusion) && Same(Reaction, other.Reaction)
            && Same(Values.Entries, other.Values.Entries) && Same(Slopes.Entries, other.Slopes.Entries);
    }

    /// <summary>
    /// The eigenvalues and the M-orthonormal eigenvectors. Layers spread the eigenvalues over up to 30 decades, so they
    /// come from one-sided Jacobi rotations, which keep each accurate relative to its own size.
    /// </summary>
    /// <param name="mass">The <see cref="Gram"/> matrix of <see cref="Mass"/>.</param>
    public AxisModes Modes(DenseMatrix mass)
    {
        (double[] values, DenseMatrix vectors) = (new double[Size], new DenseMatrix(Size, Size));
        if (!Lapack.TryFactoredEigen(Factor().Entries, [.. mass.Entries], values, vectors.Entries))
        {
            throw new SolverException("LAPACK could not diagonalise the operator along an axis.");
        }

        if (IsInsulated)
        {
            // The constant is exact, and the others are made orthogonal to it, so that the integral is conserved.
            Span<double> constant = vectors.Column(Size - 1);
            double[] load = new double[Size];
            constant.Fill(1 / Math.Sqrt(Mass.Sum()));
            mass.MultiplyColumns(constant, load, 1);
            for (int j = 0; j < Size - 1; j++)
            {
                Vectors.AddScaled(vectors.Column(j), -Vectors.Dot(load, vectors.Column(j)), constant);
            }

            values[^1] = 0;
        }

        return new(values, vectors);
    }
}

/// <summary>The eigenpairs on one axis.</summary>
internal sealed record AxisModes(double[] Values, DenseMatrix Vectors);
