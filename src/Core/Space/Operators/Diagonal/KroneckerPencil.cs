using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// M = M₁ ⊗ M⊥ and A = A₁ ⊗ M⊥ + W ⊗ A⊥, where 1 is the main axis, and A⊥ is the Kronecker sum of the others. With
/// W = M₁ the axes' eigenbases diagonalise both (Lynch, Rice and Thomas). Layers along the main axis have another W,
/// and each eigenvalue μ of the other axes then leaves the pencil (A₁ + μW, M₁).
/// </summary>
/// <param name="layers">The weights of W; null where they are those of M₁.</param>
internal sealed class KroneckerPencil(AxisForm[] axes, int main, double[]? layers, Workers workers)
{
    // Jacobi rotations leave about this in f(L)v.
    private const double Rounding = 8 * Vectors.Epsilon;

    public DenseMatrix[] Masses => field ??= Array.ConvertAll(axes, axis => axis.Gram(axis.Mass));

    public bool IsInsulated => Array.TrueForAll(axes, axis => axis.IsInsulated);

    private DenseMatrix LayerMass => field ??= layers is null ? Masses[main] : axes[main].Gram(layers);

    // For each term of A, the two Kronecker products that it is applied as.
    private DenseMatrix[][][] Stages => field ??= [.. axes.Select((axis, a) =>
    {
        DenseMatrix[] first = Array.ConvertAll(axes, each => DenseMatrix.Identity(each.Size));
        first[a] = axis.Factor();
        return new[] { first, Across(a, first[a].Transposed()) };
    })];

    /// <summary>The pencil on some of each axis's shape functions.</summary>
    public KroneckerPencil On(Range[] free) =>
        new([.. axes.Select((axis, a) => axis.On(free[a]))], main, layers, workers);

    /// <summary>The factors of an axis's term of A, with another matrix in place of its stiffness.</summary>
    public DenseMatrix[] Across(int axis, DenseMatrix own)
    {
        DenseMatrix[] factors = [.. Masses];
        (factors[main], factors[axis]) = (LayerMass, own);
        return factors;
    }

    public double[] Mass(double[] x) => Kronecker.Apply(Masses, x, workers);

    public void MultiplyMass(Block x, Block products) => Kronecker.Apply(Masses, x, products, workers);

    public double[] Stiffness(double[] x)
    {
        double[] product = new double[x.Length];
        MultiplyStiffness(x, product);
        return product;
    }

    public void MultiplyStiffness(Block x, Block products)
    {
        products.Span.Clear();
        for (int k = 0; k < x.Count; k++)
        {
            foreach (DenseMatrix[][] stages in Stages)
            {
                double[] term = Kronecker.Apply(stages[1], Kronecker.Apply(stages[0], x[k], workers), workers);
                Vectors.AddScaled(products[k].Span, 1, term);
            }
        }
    }

    public double[] InverseMassDiagonal() => Kronecker.Apply(
        Array.ConvertAll(Masses, mass =>
        {
            var inverse = new DenseMatrix(mass.Rows, 1);
            for (int i = 0; i < mass.Rows; i++)
            {
                inverse[i, 0] = 1 / mass[i, i];
            }

            return inverse;
        }),
        new double[] { 1 },
        workers);

    /// <summary>The eigenbasis, and the factors of M⁻¹.</summary>
    public (Eigenbasis Basis, DenseMatrix[] InverseMasses) Diagonalise()
    {
        (var modes, DenseMatrix[] masses) = (new AxisModes[axes.Length], Masses);
        int Original(int axis) => Array.FindIndex(axes, axes[axis].Repeats);
        workers.For(axes.Length, a => modes[a] = Original(a) == a ? axes[a].Modes(masses[a]) : null!);
        double[] sums = [0];
        for (int a = 0; a < axes.Length; a++)
        {
            modes[a] ??= modes[Original(a)];
            sums = layers is null || a != main ? OuterSum(sums, modes[a].Values) : sums;
        }

        DenseMatrix[] factors = Array.ConvertAll(modes, each => each.Vectors);
        DenseMatrix[] inverses = Array.ConvertAll(factors, vectors => vectors.Times(vectors.Transposed()));
        return (layers is null ? new(sums, factors, Rounding) : Layered(sums, factors), inverses);
    }

    private static double[] OuterSum(double[] fast, double[] slow)
    {
        double[] sums = GC.AllocateUninitializedArray<double>(checked(fast.Length * slow.Length));
        for (int j = 0, next = 0; j < slow.Length; j++)
        {
            foreach (double value in fast)
            {
                sums[next++] = value + slow[j];
            }
        }

        return sums;
    }

    private Eigenbasis Layered(double[] across, DenseMatrix[] factors)
    {
        // Symmetry gives many lines the same μ.
        List<double> distinct = [];
        int[] kinds = new int[across.Length];
        foreach (int line in Enumerable.Range(0, across.Length).OrderBy(line => across[line]))
        {
            distinct.AddRange(distinct is [.., var last] && across[line] <= (1 + 1e-13) * last ? [] : [across[line]]);
            kinds[line] = distinct.Count - 1;
        }

        (AxisForm axis, var modes) = (axes[main], new AxisModes[distinct.Count]);
        workers.For(modes.Length, i => modes[i] =
            (axis with { Reaction = [.. axis.Reaction.Zip(layers!, (r, w) => r + distinct[i] * w)] })
            .Modes(Masses[main]));
        int step = Kronecker.Rows(factors[..main]);
        double[] values = new double[checked(across.Length * axis.Size)];
        for (int line = 0; line < across.Length; line++)
        {
            for (int i = 0, start = Eigenbasis.LineStart(line, axis.Size, step); i < axis.Size; i++)
            {
                values[start + i * step] = modes[kinds[line]].Values[i];
            }
        }

        factors[main] = DenseMatrix.Identity(axis.Size);
        return new(values, factors, Rounding) { Lines = (Array.ConvertAll(kinds, i => modes[i].Vectors), step) };
    }
}
