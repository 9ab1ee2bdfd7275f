using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Products with A and M. A is applied by differences, (Ax)ᵢ = rᵢxᵢ + Σ aᵢⱼ(xⱼ − xᵢ) with the row sums r, so that a
/// smooth x loses no digits to the cancellation between the diagonal and its neighbours.
/// </summary>
internal sealed class PencilOperator
{
    private readonly double[] rowSums;
    private readonly LongRows? longRows;
    private double[]? absoluteRowSums;

    // On several ranks, room for the vectors of a block with their ghosts.
    private readonly List<double[]> extended = [];

    /// <param name="rowSums">The row sums of A, known more exactly than its entries give them.</param>
    public PencilOperator(MatrixPencil pencil, double[] rowSums, Workers workers)
    {
        Pencil = pencil;
        (this.rowSums, longRows) = (rowSums, LongRows.Of(pencil, rowSums));
        Space = new VectorSpace(pencil.Rows, pencil.Layout.Communicator, workers);
        InverseMassDiagonal = new double[pencil.Rows];
        ReadOnlySpan<int> starts = pencil.RowStarts.Span, columns = pencil.Columns.Span;
        ReadOnlySpan<double> mass = pencil.Mass.Span;
        for (int row = 0; row < pencil.Rows; row++)
        {
            double diagonal = mass[starts[row] + columns[starts[row]..starts[row + 1]].IndexOf(row)];
            InverseMassDiagonal[row] = 1 / diagonal;
            MassTrace += diagonal;
        }

        MassTrace = Space.Communicator.Sum(MassTrace);
    }

    public MatrixPencil Pencil { get; }

    public VectorSpace Space { get; private set; }

    public int Rows => Pencil.Rows;

    public double[] InverseMassDiagonal { get; }

    private int RowWeight => Math.Max(Pencil.Columns.Length / (16 * Rows + 1), 1);

    /// <summary>Over all ranks: about half the volume.</summary>
    private double MassTrace { get; }

    /// <summary>Later products ignore the cancellation token.</summary>
    public void Detach() => Space = Space.Detached();

    public double[] Mass(double[] x, double[]? product = null)
    {
        MultiplyMass(x, product ??= new double[Rows]);
        return product;
    }

    public double[] Stiffness(double[] x, double[]? product = null)
    {
        MultiplyStiffness(x, product ??= new double[Rows]);
        return product;
    }

    /// <inheritdoc cref="IOperator.MultiplyMass"/>
    public void MultiplyMass(Block x, Block products)
    {
        for (int k = 0; k < x.Count; k++)
        {
            (Block all, Block product) = (WithGhosts(x[k]), products[k]);
            Space.Workers.ForRanges(Rows, (from, to) => MassRows(all.Span, product.Span, from, to), RowWeight);
        }
    }

    /// <inheritdoc cref="IOperator.MultiplyStiffness"/>
    public void MultiplyStiffness(Block x, Block products, double shift = 0)
    {
        for (int k = 0; k < x.Count; k++)
        {
            (Block all, Block product) = (WithGhosts(x[k]), products[k]);
            Space.Workers.ForRanges(
                Rows, (from, to) => StiffnessRows(all.Span, shift, product.Span, from, to), RowWeight);
        }
    }

    /// <summary>
    /// The products left[i]·M·right[j] at [0][j][i], and if asked those with A at [1][j][i], in one pass over memory.
    /// </summary>
    public double[][][] Forms(IReadOnlyList<double[]> left, IReadOnlyList<double[]> right, bool withStiffness)
    {
        double[][] all = [.. right];
        for (int j = 0; Space.Communicator.Size > 1 && j < all.Length; j++)
        {
            double[] columns = Pencil.Layout.Extend(right[j]);
            extended.AddRange(j < extended.Count ? [] : [new double[columns.Length]]);
            columns.CopyTo(all[j] = extended[j], 0);
        }

        int kinds = withStiffness ? 2 : 1, count = kinds * all.Length;
        double[] products = Space.InnerProducts(left, count, (from, to, values) =>
        {
            // An odd vector at the end is paired with itself.
            for (int j = 0, each = kinds * (to - from); j < all.Length; j += 2)
            {
                int k = Math.Min(j + 1, all.Length - 1);
                PairRows(all[j], all[k], values.Slice(j * each, each), values.Slice(k * each, each), from, to);
            }
        });
        double[][][] forms = [new double[all.Length][], new double[all.Length][]];
        for (int column = 0; column < count; column++)
        {
            double[] form = forms[column % kinds][column / kinds] = new double[left.Count];
            for (int i = 0; i < form.Length; i++)
            {
                form[i] = products[i * count + column];
            }
        }

        return forms;
    }

    /// <summary>‖x‖ in the inner product of M, whatever the size of its entries.</summary>
    public double Norm(double[] x)
    {
        double largest = Space.MaxAbs(x);
        if (largest == 0)
        {
            return 0;
        }

        double[] scaled = largest is > 1e-50 and < 1e50 ? x : Array.ConvertAll(x, value => value / largest);
        return (scaled == x ? 1 : largest) * Math.Sqrt(Forms([scaled], [scaled], withStiffness: false)[0][0][0]);
    }

    /// <summary>
    /// The size of the rounding error in M⁻¹Ax as <see cref="Stiffness"/> computes it, as smooth functions feel it: its
    /// L1 norm over the root of the volume. The L2 norm would overrate the thin cells of a graded mesh.
    /// </summary>
    public double StiffnessRounding(double[] x)
    {
        double[] values = Pencil.Layout.Extend(x);
        ReadOnlySpan<int> starts = Pencil.RowStarts.Span, columns = Pencil.Columns.Span;
        ReadOnlySpan<double> entries = Pencil.Stiffness.Span;
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            double size = Math.Abs(rowSums[row] * values[row]);
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                size += Math.Abs(entries[k] * (values[columns[k]] - values[row]));
            }

            sum += size;
        }

        return Vectors.Epsilon * Space.Communicator.Sum(sum) / Math.Sqrt(MassTrace);
    }

    /// <summary>Gershgorin's bound for the eigenvalues of diag(M)⁻¹A, and its rows' mean bound by mass.</summary>
    public (double Largest, double Mean) GershgorinBound()
    {
        double largest = 0, total = 0;
        for (int row = 0; row < Rows; row++)
        {
            double sum = AbsoluteRowSum(row);
            (largest, total) = (Math.Max(largest, sum * InverseMassDiagonal[row]), total + sum);
        }

        return (Space.Communicator.Max(largest), Space.Communicator.Sum(total) / MassTrace);
    }

    /// <summary>
    /// Dx for D = diag(Σⱼ|aᵢⱼ|). Rounding the entries of A, or factoring it, changes xᵀAx by about ε·xᵀDx, which on a
    /// graded mesh is far less than ε·λ_max.
    /// </summary>
    public double[] AbsoluteStiffness(double[] x)
    {
        absoluteRowSums ??= [.. Enumerable.Range(0, Rows).Select(AbsoluteRowSum)];
        double[] product = new double[Rows];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = absoluteRowSums[row] * x[row];
        }

        return product;
    }

    /// <summary>Entries from ½ to 1½ with no pattern: a share of every eigenvector, and most of the lowest.</summary>
    public double[] RandomStartVector()
    {
        double[] vector = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            ulong bits = (ulong)(Pencil.Layout.First + row + 1) * 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
            vector[row] = 0.5 + (double)(bits >> 11) / (1UL << 53);
        }

        return vector;
    }

    private Block WithGhosts(Block x) => Space.Communicator.Size == 1 ? x : Pencil.Layout.Extend(x.AsArray());

    private double AbsoluteRowSum(int row)
    {
        double sum = 0;
        foreach (double entry in Pencil.Stiffness.Span[Pencil.RowStarts.Span[row]..Pencil.RowStarts.Span[row + 1]])
        {
            sum += Math.Abs(entry);
        }

        return sum;
    }

    private void MassRows(ReadOnlySpan<double> values, Span<double> result, int from, int to)
    {
        if (longRows is not null)
        {
            longRows.Multiply(values, from, result[from..to], [], 0);
            return;
        }

        ReadOnlySpan<int> starts = Pencil.RowStarts.Span, columns = Pencil.Columns.Span;
        ReadOnlySpan<double> entries = Pencil.Mass.Span;
        for (int row = from; row < to; row++)
        {
            double sum = 0;
            for (int k = starts[row], end = starts[row + 1]; k < end; k++)
            {
                sum += entries[k] * values[columns[k]];
            }

            result[row] = sum;
        }
    }

    private void StiffnessRows(ReadOnlySpan<double> values, double shift, Span<double> result, int from, int to)
    {
        if (longRows is not null)
        {
            longRows.Multiply(values, from, [], result[from..to], shift);
            return;
        }

        ReadOnlySpan<int> starts = Pencil.RowStarts.Span, columns = Pencil.Columns.Span;
        ReadOnlySpan<double> entries = Pencil.Stiffness.Span, mass = Pencil.Mass.Span;
        for (int row = from; row < to; row++)
        {
            double own = values[row], sum = rowSums[row] * own, weighted = 0;
            for (int k = starts[row], end = starts[row + 1]; k < end; k++)
            {
                double value = values[columns[k]];
                sum += entries[k] * (value - own);
                weighted += shift == 0 ? 0 : mass[k] * value;
            }

            result[row] = sum + shift * weighted;
        }
    }

    // Some rows of Mx and, if there is room after them, of Ax; likewise for y. Short rows cost by their number, hardly
    // by the work in them.
    private void PairRows(double[] x, double[] y, Span<double> ofX, Span<double> ofY, int from, int to)
    {
        ReadOnlySpan<int> starts = Pencil.RowStarts.Span, columns = Pencil.Columns.Span;
        ReadOnlySpan<double> stiffness = Pencil.Stiffness.Span, mass = Pencil.Mass.Span;
        int length = to - from;
        if (longRows is not null)
        {
            longRows.Multiply(x, from, ofX[..length], ofX[length..], 0);
            longRows.Multiply(y, from, ofY[..length], ofY[length..], 0);
            return;
        }

        for (int row = from; row < to; row++)
        {
            ReadOnlySpan<int> indices = columns[starts[row]..starts[row + 1]];
            ReadOnlySpan<double> m = mass.Slice(starts[row], indices.Length);
            double mx = 0, my = 0;
            if (ofX.Length == length)
            {
                for (int k = 0; k < indices.Length; k++)
                {
                    (mx, my) = (mx + m[k] * x[indices[k]], my + m[k] * y[indices[k]]);
                }
            }
            else
            {
                ReadOnlySpan<double> a = stiffness.Slice(starts[row], indices.Length);
                double ownX = x[row], ownY = y[row], ax = rowSums[row] * ownX, ay = rowSums[row] * ownY;
                for (int k = 0; k < indices.Length; k++)
                {
                    double u = x[indices[k]], v = y[indices[k]];
                    (mx, my, ax, ay) = (mx + m[k] * u, my + m[k] * v, ax + a[k] * (u - ownX), ay + a[k] * (v - ownY));
                }

                (ofX[length + row - from], ofY[length + row - from]) = (ax, ay);
            }

            (ofX[row - from], ofY[row - from]) = (mx, my);
        }
    }
}
