using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// The sparse matrix c·M + κ·A − J of all species, with the whole Jacobian J of the sources, gradients included. It is
/// for one rank.
/// </summary>
internal sealed class NewtonMatrix(SpeciesEquation[] equations) : IDisposable
{
    // The place in the pattern of each entry that the sources give, and for each species of each entry of its pencil.
    private int[]? places;
    private int[][] pencilPlaces = [];
    private double[] jacobian = [];
    private ComplexFactors? factors;

    /// <summary>Where the unknowns of each species start, followed by their number.</summary>
    public int[] Offsets { get; } =
        [.. Enumerable.Range(0, equations.Length + 1).Select(a => equations.Take(a).Sum(each => each.Rows))];

    /// <summary>The largest speed of advection.</summary>
    public double Speed { get; private set; }

    /// <summary>Assembles J.</summary>
    /// <param name="sizes">A typical size of each species, for difference quotients.</param>
    public void Linearise(double time, Block[] values, double[] sizes)
    {
        if (places is null)
        {
            FindPattern(time, values, sizes);
        }
        else if (equations[0].Reactions.IsLinear)
        {
            return;
        }

        int next = 0;
        Array.Clear(jacobian);
        Speed = equations[0].Reactions.Linearise(time, values, sizes, (a, row, b, column, value) =>
        {
            if (row < Offsets[a + 1] - Offsets[a] && column < Offsets[b + 1] - Offsets[b])
            {
                jacobian[places![next++]] += value;
            }
        });
    }

    /// <summary>Factors for each species' c and κ; null if that fails. Several threads may call it.</summary>
    public ComplexFactors.Factor? Factor(Complex[] symbols, double[] slopes)
    {
        double[] real = Array.ConvertAll(jacobian, entry => -entry), imaginary = new double[jacobian.Length];
        foreach ((int a, int[] own) in pencilPlaces.Index())
        {
            MatrixPencil pencil = equations[a].Operator.Pencil!;
            ReadOnlySpan<double> stiffness = pencil.Stiffness.Span, mass = pencil.Mass.Span;
            for (int k = 0; k < own.Length; k++)
            {
                real[own[k]] += slopes[a] * stiffness[k] + symbols[a].Real * mass[k];
                imaginary[own[k]] = symbols[a].Imaginary * mass[k];
            }
        }

        return factors!.Of(real, imaginary);
    }

    public void Dispose() => factors?.Dispose();

    private void FindPattern(double time, Block[] values, double[] sizes)
    {
        long size = Offsets[^1];
        List<long> keys = [];
        equations[0].Reactions.Linearise(time, values, sizes, (a, row, b, column, _) =>
        {
            if (row < Offsets[a + 1] - Offsets[a] && column < Offsets[b + 1] - Offsets[b])
            {
                keys.Add((Offsets[b] + column) * size + Offsets[a] + row);
            }
        });
        List<int> ends = [keys.Count];
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            MatrixPencil pencil = equation.Operator.Pencil!;
            for (int row = 0; row < pencil.Rows; row++)
            {
                foreach (int column in pencil.Columns.Span[pencil.RowStarts.Span[row]..pencil.RowStarts.Span[row + 1]])
                {
                    keys.Add((Offsets[a] + column) * size + Offsets[a] + row);
                }
            }

            ends.Add(keys.Count);
        }

        long[] sorted = [.. keys];
        int[] origins =
            [.. Enumerable.Range(0, sorted.Length)], all = new int[sorted.Length], starts = new int[size + 1];
        Array.Sort(sorted, origins);
        List<int> rows = [];
        for (int k = 0; k < sorted.Length; k++)
        {
            if (k == 0 || sorted[k] != sorted[k - 1])
            {
                rows.Add((int)(sorted[k] % size));
                starts[sorted[k] / size + 1] = rows.Count;
            }

            all[origins[k]] = rows.Count - 1;
        }

        (places, jacobian) = (all[..ends[0]], new double[rows.Count]);
        pencilPlaces = [.. equations.Select((_, a) => all[ends[a]..ends[a + 1]])];
        IOperator first = equations[0].Operator;
        factors = new ComplexFactors(starts, [.. rows], first.Pencil!.Dimension, first.Memory);
    }
}
