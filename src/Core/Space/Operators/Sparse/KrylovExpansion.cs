using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// F(L)v ≈ Q·F(H)e₀ on a rational Krylov space. Along an eigenvector with eigenvalue λ the error is at
/// most |ρ(λ)ᵀ(F(λ) − F(H))e₀|, where ρ is <see cref="KrylovSpace.RationalBasisAt"/>. By the
/// Chebyshev–Markov–Stieltjes inequalities all the eigenvectors between two Ritz values weigh about as much as one such
/// worst case, so the largest value in each gap is summed in squares. The gap below the lowest Ritz value covers slow
/// modes that the space has not found yet.
/// </summary>
internal sealed class KrylovExpansion : IExpansion
{
    public const int LargestSize = 240;

    private const double Safety = 2;
    private const double ScalarAccuracy = 8 * Vectors.Epsilon;

    private readonly SparseOperator op;
    private readonly ScaledVector start;
    private readonly ShiftSet shifts;
    private readonly double tolerance;
    private readonly KrylovSpace space;
    private readonly List<SpectralSample> samples = [];
    private RitzPairs ritz = null!;
    private double[] weights = [], solveErrors = [];
    private int[] sampleBelow = [];

    public KrylovExpansion(SparseOperator op, ScaledVector start, ShiftSet shifts, double tolerance)
    {
        (this.op, this.start, this.shifts, this.tolerance) = (op, start, shifts, tolerance);
        space = new KrylovSpace(op, start.Vector, start.InNullSpace);
        Diagonalise();
    }

    /// <summary>M-orthonormal.</summary>
    public IReadOnlyList<double[]> Basis => space.Basis;

    public int Size => space.Basis.Count;

    public bool IsFull => Size >= LargestSize;

    public double[] Eigenvalues => ritz.Values;

    public double[] Nodes { get; private set; } = [];

    public double Lowest => ritz.Lowest;

    public double? NullShare =>
        ritz.Zeros == 0 ? null : Vectors.Norm(Array.ConvertAll(ritz.Directions[..ritz.Zeros], s => s[0]));

    public bool IsExact => space.IsInvariant;

    public bool IsRefined => shifts.Refined;

    public bool Cover(double eigenvalue) => shifts.Cover(eigenvalue);

    public bool Aim(Func<double[]> functions, double[] weights)
    {
        if (!shifts.IsAdaptive)
        {
            return false;
        }

        double[] values = functions(), errors = new double[samples.Count];
        for (int k = 0; k < weights.Length; k++)
        {
            for (int i = 0; i < errors.Length && weights[k] > 0; i++)
            {
                errors[i] = Math.Max(errors[i], weights[k] * ErrorAt(i, values.AsSpan(k * Nodes.Length)));
            }
        }

        return shifts.Choose(samples.Select((sample, i) => (sample.Eigenvalue, errors[i])));
    }

    public void Extend(double solveTolerance)
    {
        space.Extend(shifts, solveTolerance);
        Diagonalise();
    }

    public double[] Coefficients(ReadOnlySpan<double> f)
    {
        double[] coefficients = new double[space.Size];
        for (int j = 0; j < coefficients.Length; j++)
        {
            Vectors.AddScaled(coefficients, weights[j] * f[j], ritz.Directions[j]);
        }

        return coefficients;
    }

    public double[] Products(double[][] loads) => op.Space.InnerProducts(loads, Basis);

    public double Truncation(ReadOnlySpan<double> f)
    {
        Span<double> worst = stackalloc double[space.Size + 1];
        for (int i = 0; i < samples.Count && !IsExact; i++)
        {
            worst[samples[i].Gap] = Math.Max(worst[samples[i].Gap], ErrorAt(i, f));
        }

        return Safety * Vectors.Norm(worst);
    }

    // An error δ in L·yⱼ moves F(L)yⱼ by δ times a divided difference of F: next to θⱼ, or down to the lowest value.
    public double Noise(ReadOnlySpan<double> f, double[] coefficients)
    {
        Span<double> rounding = stackalloc double[space.Size], inexact = stackalloc double[space.Size];
        for (int j = ritz.Zeros; j < space.Size && !space.InNullSpace; j++)
        {
            double slope = Math.Max(Slope(f, j, space.Size + sampleBelow[j]), Slope(f, j, 0));
            rounding[j] = ritz.Rounding[j] * weights[j] * slope;
        }

        for (int j = 0; j < space.Size; j++)
        {
            inexact[j] = space.IsComplete ? 0 : solveErrors[j] * coefficients[j];
        }

        double largest = start.Size * Vectors.MaxAbs(f[..space.Size]);
        return Vectors.Norm(rounding) + Safety * Vectors.Norm(inexact) + (ScalarAccuracy + start.Inexactness) * largest;
    }

    private double ErrorAt(int sample, ReadOnlySpan<double> values) =>
        Math.Abs(values[space.Size + sample] * samples[sample].Total - Vectors.Dot(samples[sample].Parts, values));

    private void Diagonalise()
    {
        ritz = new RitzPairs(op, space, tolerance, shifts.Refined);
        weights = Array.ConvertAll(ritz.Directions, direction => start.Size * direction[0]);
        solveErrors = space.SolveErrors(ritz);
        sampleBelow = new int[space.Size];
        samples.Clear();
        for (int gap = ritz.Zeros; gap <= space.Size && !space.InNullSpace; gap++)
        {
            AddSamples(gap, PointsIn(gap, op.Spectrum));
        }

        Nodes = [.. ritz.Values, .. samples.ConvertAll(sample => sample.Eigenvalue)];
    }

    private double Slope(ReadOnlySpan<double> values, int a, int b) =>
        Math.Abs(Nodes[a] - Nodes[b]) <= 1e-3 * Nodes[a]
            ? 0
            : Math.Abs((values[a] - values[b]) / (Nodes[a] - Nodes[b]));

    // Gap j lies below Ritz value j. The points rise.
    private double[] PointsIn(int gap, Spectrum spectrum)
    {
        double[] values = ritz.Values;
        double top = gap < values.Length ? values[gap] : Math.Max(spectrum.Upper, 1.1 * values[^1]);
        if (gap == ritz.Zeros)
        {
            // Next to a Ritz value that counts as zero, no bound can tell zero from nearly zero.
            double floor = Math.Min(gap > 0 ? 1e-3 * top : spectrum.SearchFloor(top), top / 1.1);
            double knee = Math.Max(floor, top / 10);
            double[] points = [.. Vectors.LogSpaced(floor, knee, 10)[..^1], .. Vectors.LogSpaced(knee, top / 1.1, 1.6)];
            return gap == 0 && spectrum.ZeroLevel is not null ? [0, .. points] : points;
        }

        double[] ends = Vectors.LogSpaced(values[gap - 1], top, 2), centres = new double[ends.Length - 1];
        for (int i = 0; i < centres.Length; i++)
        {
            centres[i] = Math.Sqrt(ends[i]) * Math.Sqrt(ends[i + 1]);
        }

        return gap < values.Length ? centres : [.. centres, top];
    }

    private void AddSamples(int gap, double[] points)
    {
        foreach (double point in points)
        {
            double[] basis = space.RationalBasisAt(point), parts = new double[space.Size];
            for (int j = 0; j < parts.Length; j++)
            {
                parts[j] = weights[j] * Vectors.Dot(ritz.Directions[j], basis);
            }

            // The sum of the parts, without the cancellation that a large F(λ) would magnify.
            double total = start.Size * basis[0];

            samples.Add(new SpectralSample(point, gap, parts, total));
        }

        if (gap < space.Size)
        {
            sampleBelow[gap] = samples.Count - 1;
        }
    }

    /// <summary>
    /// A possible eigenvalue, with ρ(λ) in the Ritz vectors times their weights, and the sum of that.
    /// </summary>
    private sealed record SpectralSample(double Eigenvalue, int Gap, double[] Parts, double Total);
}
