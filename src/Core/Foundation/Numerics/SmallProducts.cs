using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FracNative.Foundation;

/// <summary>Products of dense matrices, stored by rows, that are too small and too many for BLAS.</summary>
internal static class SmallProducts
{
    /// <summary>c += a·b, where b has so many columns, and a has its entry (i, k) at i·down + k·across.</summary>
    /// <param name="lower">Whether entries above the diagonal may be left out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        Span<double> c,
        ReadOnlySpan<double> a,
        int down,
        int across,
        ReadOnlySpan<double> b,
        int columns,
        bool lower = false)
    {
        int rows = c.Length / columns, inner = b.Length / columns, width = Vector<double>.Count;
        ref double left = ref MemoryMarshal.GetReference(a[..((rows - 1) * down + (inner - 1) * across + 1)]);
        ref double right = ref MemoryMarshal.GetReference(b);
        for (int i = 0; i < rows; i += 4)
        {
            // Rows beyond the last repeat it, and are not stored.
            int last = Math.Min(3, rows - 1 - i), j = 0, end = lower ? i + last + 1 : columns;
            nint second = Math.Min(1, last) * down, third = Math.Min(2, last) * down, fourth = last * down;
            for (; j < end && j + width <= columns; j += width)
            {
                Vector<double> s = default, t = default, u = default, v = default;
                for (nint k = 0, x = i * down, y = j; k < inner; k++, x += across, y += columns)
                {
                    Vector<double> lane = Vector.LoadUnsafe(ref right, (nuint)y);
                    s = Vector.MultiplyAddEstimate(new(Unsafe.Add(ref left, x)), lane, s);
                    t = Vector.MultiplyAddEstimate(new(Unsafe.Add(ref left, x + second)), lane, t);
                    u = Vector.MultiplyAddEstimate(new(Unsafe.Add(ref left, x + third)), lane, u);
                    v = Vector.MultiplyAddEstimate(new(Unsafe.Add(ref left, x + fourth)), lane, v);
                }

                for (int row = 0; row <= last; row++, s = t, t = u, u = v)
                {
                    Span<double> target = c[((i + row) * columns + j)..];
                    (new Vector<double>(target) + s).CopyTo(target);
                }
            }

            for (; j < end; j++)
            {
                double s = 0, t = 0, u = 0, v = 0;
                for (nint k = 0, x = i * down, y = j; k < inner; k++, x += across, y += columns)
                {
                    double entry = Unsafe.Add(ref right, y);
                    s += Unsafe.Add(ref left, x) * entry;
                    t += Unsafe.Add(ref left, x + second) * entry;
                    u += Unsafe.Add(ref left, x + third) * entry;
                    v += Unsafe.Add(ref left, x + fourth) * entry;
                }

                for (int row = 0; row <= last; row++, s = t, t = u, u = v)
                {
                    c[(i + row) * columns + j] += s;
                }
            }
        }
    }

    /// <summary>Copies the lower triangle of a square matrix to the upper one.</summary>
    public static void Mirror(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                matrix[j * size + i] = matrix[i * size + j];
            }
        }
    }

    /// <summary>y += x·(M₁ ⊗ M₂ ⊗ …) for row vectors, one factor at a time.</summary>
    public static void AddKronecker(
        Span<double> y, ReadOnlySpan<double> x, ReadOnlySpan<(double[] Entries, int Columns)> factors)
    {
        // The first index is summed over, and the new one goes last, so after all factors their order is as before.
        (double[] entries, int columns) = factors[0];
        int rest = x.Length / (entries.Length / columns);
        Span<double> next = factors.Length == 1 ? y[..(rest * columns)] : stackalloc double[rest * columns];
        Add(next, x, 1, rest, entries, columns);
        if (factors.Length > 1)
        {
            AddKronecker(y, next, factors[1..]);
        }
    }
}
