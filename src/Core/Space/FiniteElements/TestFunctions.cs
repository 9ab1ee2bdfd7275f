using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Functions ψᵢ at the points of a rule, stored so that SIMD integrates them.</summary>
internal sealed class TestFunctions
{
    private readonly int points;

    // On a simplex: four functions at each point in turn, then the next four.
    private readonly double[] table;

    // On a product, a matrix for each factor.
    private readonly (double[] Entries, int Columns)[]? factors;

    /// <param name="squared">Whether they are the squares of the shape functions, or those themselves.</param>
    public TestFunctions(ShapeTable shapes, bool squared)
    {
        (double[][] values, double[] weights) = (shapes.Values, shapes.Rule.Weights);
        (Integrals, points, AreSquares) = (new double[SparsityPattern.Padded(shapes.Count)], weights.Length, squared);
        table = new double[values.Length == 0 ? 0 : Integrals.Length * points];
        if (values.Length == 0)
        {
            factors = Array.ConvertAll(shapes.Transposes(0), each =>
                (Array.ConvertAll(each.Entries, value => squared ? value * value : value), each.Columns));
        }

        for (int i = 0; i < values.Length; i++)
        {
            for (int q = 0; q < weights.Length; q++)
            {
                table[4 * (i / 4 * weights.Length + q) + i % 4] = squared ? values[i][q] * values[i][q] : values[i][q];
            }
        }

        Integrate(weights, Integrals);
    }

    public bool AreSquares { get; }

    /// <summary>∫ ψᵢ over a cell of measure 1, padded with zeros to a multiple of four.</summary>
    public double[] Integrals { get; }

    /// <summary>Writes Σ f[q]·ψᵢ(q) for each of some cells in turn, padded like <see cref="Integrals"/>.</summary>
    public void Integrate(ReadOnlySpan<double> f, Span<double> sums)
    {
        if (factors is not null)
        {
            sums[..(f.Length / points * Integrals.Length)].Clear();
            for (int cell = 0; cell * points < f.Length; cell++)
            {
                SmallProducts.AddKronecker(sums[(cell * Integrals.Length)..], f.Slice(cell * points, points), factors);
            }

            return;
        }

        Span<Four> results = MemoryMarshal.Cast<double, Four>(sums);
        Span<Four> all = MemoryMarshal.Cast<double, Four>(table.AsSpan());
        for (int start = 0, next = 0; start < f.Length; start += points)
        {
            ReadOnlySpan<double> own = f.Slice(start, points);
            for (int block = 0; block < all.Length; block += points)
            {
                // Odd and even points have sums of their own, so that no addition waits for the one before.
                Span<Four> tests = all.Slice(block, own.Length);
                double last = own.Length % 2 == 1 ? own[^1] : 0;
                Vector128<double> a = last * tests[^1].Low, b = last * tests[^1].High, c = default, d = default;
                for (int q = 1; q < own.Length; q += 2)
                {
                    (a, b) = (a + own[q - 1] * tests[q - 1].Low, b + own[q - 1] * tests[q - 1].High);
                    (c, d) = (c + own[q] * tests[q].Low, d + own[q] * tests[q].High);
                }

                results[next++] = new(a + c, b + d);
            }
        }
    }

    // Wider vectors than 128 bits are not compiled ahead of time, and would slow the start.
    private readonly record struct Four(Vector128<double> Low, Vector128<double> High);
}
