namespace FracNative.Interop;

/// <summary>The BLAS and LAPACK that SuiteSparse has loaded. Matrices are stored by columns.</summary>
internal static unsafe class Lapack
{
    private static readonly Lazy<bool> Found = new(() => SuitesparseShim.fn_dense_start() != 0);

    /// <summary>Whether the methods for dense matrices may be called. The shim must be loaded.</summary>
    public static bool HasDenseRoutines => Found.Value;

    /// <summary>Overwrites a symmetric matrix by its eigenvectors, one after another. False if LAPACK cannot.</summary>
    public static bool TrySymmetricEigen(double[] matrix, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Length, values.Length * values.Length);
        using var turn = BlasTurn.Take();
        fixed (double* a = matrix, w = values)
        {
            return SuitesparseShim.fn_symmetric_eigen(values.Length, a, w) != 0;
        }
    }

    /// <summary>Overwrites A by the M-orthonormal eigenvectors of A x = λ M x, with λ rising. M is lost.</summary>
    public static bool TryPencilEigen(double[] stiffness, double[] mass, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stiffness.Length, values.Length * values.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(mass.Length, stiffness.Length);
        using var turn = BlasTurn.Take();
        fixed (double* a = stiffness, m = mass, w = values)
        {
            return HasDenseRoutines && SuitesparseShim.fn_pencil_eigen(values.Length, a, m, w) != 0;
        }
    }

    /// <summary>The same for A = EᵀE, with λ falling and to relative accuracy. E and M are lost.</summary>
    public static bool TryFactoredEigen(double[] factor, double[] mass, double[] values, double[] vectors)
    {
        int size = values.Length;
        ArgumentOutOfRangeException.ThrowIfLessThan(factor.Length, size * size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(mass.Length, size * size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Length, size * size);
        using var turn = BlasTurn.Take();
        fixed (double* e = factor, m = mass, w = values, v = vectors)
        {
            return HasDenseRoutines && SuitesparseShim.fn_factored_eigen(factor.Length / size, size, e, m, w, v) != 0;
        }
    }

    /// <summary>product = a·b, where a has so many rows, b so many columns, and both share the inner size.</summary>
    public static void Multiply(int rows, int columns, int inner, Operand a, Operand b, Span<double> product, int step)
    {
        a.Require(rows, inner);
        b.Require(inner, columns);
        new Operand(product, step).Require(rows, columns);
        if (!HasDenseRoutines)
        {
            throw new InvalidOperationException("No BLAS is loaded.");
        }

        using var turn = BlasTurn.Take();
        fixed (double* x = a.Entries, y = b.Entries, z = product)
        {
            SuitesparseShim.fn_dense_multiply(
                rows, columns, inner, x, a.Step, a.Transposed ? 1 : 0, y, b.Step, b.Transposed ? 1 : 0, z, step);
        }
    }

    /// <summary>A matrix whose stored columns lie a step apart, or its transpose.</summary>
    internal readonly ref struct Operand(ReadOnlySpan<double> entries, int step, bool transposed = false)
    {
        public ReadOnlySpan<double> Entries { get; } = entries;

        public int Step => step;

        public bool Transposed => transposed;

        public void Require(int rows, int columns)
        {
            (rows, columns) = transposed ? (columns, rows) : (rows, columns);
            ArgumentOutOfRangeException.ThrowIfLessThan(step, Math.Max(rows, 1));
            ArgumentOutOfRangeException.ThrowIfLessThan(Entries.Length, rows == 0 ? 0 : (columns - 1L) * step + rows);
        }
    }
}
