using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>The diagonal form of any small operator, from a dense eigendecomposition of its matrices.</summary>
internal static class DenseForm
{
    // The share of the tolerance that rounding in the eigenvalues may take.
    private const double RoundingShare = 1e-3;

    /// <summary>Null where it would be less accurate than a tolerance needs, or the matrices are singular.</summary>
    public static DiagonalOperator? Of(SparseOperator sparse, double tolerance, SolveCounts counts)
    {
        if (BasisOf(sparse, tolerance) is not { } basis)
        {
            return null;
        }

        counts.Factorizations++;
        return new DiagonalOperator(basis, sparse.Space.Workers, counts)
        {
            MassProducts = sparse.MultiplyMass,
            StiffnessProducts = (x, products) => sparse.MultiplyStiffness(x, products),
            MassSolver = sparse.MassSolver,
            NullSpace = sparse.NullSpace,
            InverseMassDiagonal = sparse.InverseMassDiagonal,
            Entries = sparse.Entries,
        };
    }

    /// <summary>Its eigenbasis, with rising eigenvalues; null where <see cref="Of"/> is.</summary>
    public static Eigenbasis? BasisOf(SparseOperator sparse, double tolerance)
    {
        // LAPACK finds each eigenvalue to about 1e-16 of the largest.
        (MatrixPencil pencil, int zeros) = (sparse.Matrices.Pencil, sparse.NullSpace.Dimension);
        double widest = RoundingShare * tolerance / Vectors.Epsilon;
        if (pencil.Rows <= zeros || sparse.Spectrum.Upper > 100 * widest * sparse.Spectrum.Guess
            || !DenseMatrix.IsAvailable)
        {
            return null;
        }

        (DenseMatrix vectors, double[] values) = (Filled(pencil, pencil.Stiffness.Span), new double[pencil.Rows]);
        if (!Lapack.TryPencilEigen(vectors.Entries, Filled(pencil, pencil.Mass.Span).Entries, values)
            || !(values[zeros] > Math.Max(values[^1] / widest, 10 * sparse.Spectrum.ZeroLevel ?? 0)))
        {
            return null;
        }

        for (int j = 0; j < values.Length && zeros > 0; j++)
        {
            // The null space is split off exactly, so that integrals are conserved.
            double[] rest = [.. vectors.Column(j)];
            sparse.NullSpace.Remove(rest);
            Vectors.Scale(vectors.Column(j), j < zeros ? 1 : 0);
            Vectors.AddScaled(vectors.Column(j), j < zeros ? -1 : 1, rest);
            values[j] = j < zeros ? 0 : values[j];
        }

        return new Eigenbasis(values, [vectors], Vectors.Epsilon * (8 + 4 * values[^1] / values[zeros]));
    }

    private static DenseMatrix Filled(MatrixPencil pencil, ReadOnlySpan<double> entries)
    {
        var matrix = new DenseMatrix(pencil.Rows, pencil.Rows);
        ReadOnlySpan<int> starts = pencil.RowStarts.Span, columns = pencil.Columns.Span;
        for (int row = 0; row < pencil.Rows; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                matrix[row, columns[k]] = entries[k];
            }
        }

        return matrix;
    }
}
