using System.Collections.Concurrent;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// f(L)v in an eigenbasis, with f interpolated on each panel of the spectrum. The error on a panel is that of the
/// interpolant, which its last Chebyshev coefficients show, times the part of v that lies there.
/// </summary>
/// <param name="allowed">The relative error above which a panel gets more points.</param>
internal sealed class ModalExpansion(ModalSubspace subspace, int term, ScaledVector vector, double allowed) : IExpansion
{
    // Below this share of a function's largest value, coefficients are rounding.
    private const double Negligible = 1e-14;

    private static readonly ConcurrentDictionary<int, double[]> Transforms = [];

    /// <summary>The norm of the unit vector's part in each panel.</summary>
    public required double[] Shares { get; init; }

    /// <summary>The relative error of the vector and of the eigenbasis.</summary>
    public required double Rounding { get; init; }

    public required double Lowest { get; init; }

    public int Size => Nodes.Length;

    public double[] Eigenvalues => Nodes;

    public double[] Nodes => subspace.Nodes;

    public double? NullShare => null;

    public bool IsExact => false;

    public bool IsFull => false;

    public bool IsRefined => true;

    private ModalBasis Functions => subspace.Functions;

    public double[] Coefficients(ReadOnlySpan<double> f)
    {
        double[] coefficients = new double[Size];
        for (int p = 0; p < Shares.Length; p++)
        {
            ReadOnlySpan<double> values = On(p, f);
            double[]? transform = Functions.IsExactOn(p) ? null : Transform(values.Length);
            for (int k = 0; k < values.Length && Shares[p] > 0; k++)
            {
                coefficients[Functions.Starts[p] + k] = vector.Size
                    * (transform is null ? values[k] : Vectors.Dot(values, transform.AsSpan(k * values.Length)));
            }
        }

        return coefficients;
    }

    public double[] Products(double[][] loads)
    {
        double[][] products = Array.ConvertAll(loads, _ => new double[Size]);
        subspace.FunctionsOf(term).Products(loads, 0, products);
        return [.. products.SelectMany(row => row)];
    }

    public double Truncation(ReadOnlySpan<double> f)
    {
        double[] errors = new double[Shares.Length];
        for (int p = 0; p < errors.Length; p++)
        {
            errors[p] = Shares[p] * Tail(p, f);
        }

        return vector.Size * Vectors.Norm(errors);
    }

    public double Noise(ReadOnlySpan<double> f, double[] coefficients) => Rounding * vector.Size * Largest(f);

    public bool Cover(double eigenvalue) => false;

    public bool Aim(Func<double[]> functions, double[] weights)
    {
        double[] values = functions();
        for (int k = 0; k < weights.Length; k++)
        {
            ReadOnlySpan<double> f = values.AsSpan(k * Size, Size);
            double floor = Negligible * Largest(f);
            for (int p = 0; p < Shares.Length && weights[k] > 0; p++)
            {
                if (Tail(p, f) is var tail && tail > floor && weights[k] * vector.Size * Shares[p] * tail > allowed)
                {
                    subspace.Mark(p);
                }
            }
        }

        return false;
    }

    public void Extend(double solveTolerance) => subspace.RefineMarked();

    // From the values at the rising Chebyshev points to the coefficients, a row for each.
    private static double[] Transform(int size) => Transforms.GetOrAdd(size, static size =>
    {
        double[] rows = new double[size * size];
        for (int i = 0; i < rows.Length; i++)
        {
            (int k, int j) = Math.DivRem(i, size);
            rows[i] = (k == 0 ? 1.0 : 2) / size * double.CosPi(k * (2 * (size - j) - 1) % (4 * size) / (2.0 * size));
        }

        return rows;
    });

    private ReadOnlySpan<double> On(int panel, ReadOnlySpan<double> f) =>
        f.Slice(Functions.Starts[panel], Functions.Sizes[panel]);

    private double Largest(ReadOnlySpan<double> f)
    {
        double largest = 0;
        for (int p = 0; p < Shares.Length; p++)
        {
            largest = Shares[p] > 0 ? Math.Max(largest, Vectors.MaxAbs(On(p, f))) : largest;
        }

        return largest;
    }

    // The last three coefficients. If they hardly fall, as for an unresolved wave, the later half counts twice.
    private double Tail(int panel, ReadOnlySpan<double> f)
    {
        if (Shares[panel] == 0 || Functions.IsExactOn(panel))
        {
            return 0;
        }

        ReadOnlySpan<double> values = On(panel, f), transform = Transform(values.Length);
        double last = 0, before = 0, half = 0;
        for (int size = values.Length, k = Math.Min(size / 2, size - 6); k < size; k++)
        {
            double term = Math.Abs(Vectors.Dot(values, transform[(k * size)..]));
            (last, before) = k >= size - 3 ? (last + term, before) : (last, k >= size - 6 ? before + term : 0);
            half += term;
        }

        return last > 0.1 * before && last > Negligible * Vectors.MaxAbs(values) ? 2 * half : last;
    }
}
