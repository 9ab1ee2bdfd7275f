using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// The functions that the solution is a combination of at all times: a method's vectors, then the parts of the lifting
/// remainder.
/// </summary>
internal sealed class SolutionBasis(DiscreteSystem system, LiftingRemainder lifting, IBasis vectors, TrueDofs? allDofs)
{
    /// <summary>Null for a user's matrices.</summary>
    public IDiscreteSpace? Functions { get; } = system.Functions;

    /// <inheritdoc cref="DiscreteSystem.Boundaries"/>
    public IReadOnlyDictionary<string, BoundaryCondition> Boundaries { get; } = system.Boundaries!;

    public TrueDofs Unknowns { get; } = system.Unknowns;

    public VectorSpace Space { get; } = system.Operator.Space.Detached();

    public LiftingRemainder Lifting => lifting;

    public IBasis Vectors => vectors;

    public int Count => vectors.Count + lifting.Parts.Count;

    /// <summary>Collective when first used: a numbering of all dofs, with the unknowns first.</summary>
    public TrueDofs AllDofs => allDofs ??= Functions!.WithFixed(Unknowns);

    /// <summary>The solution on this rank's unknowns, in a vector of so many rows.</summary>
    public double[] Rows(Combination field, double[] amplitudes, int length) =>
        AddRows(field, amplitudes, new double[length]);

    /// <summary>Adds that to a vector, and returns it.</summary>
    public double[] AddRows(Combination field, double[] amplitudes, double[] rows)
    {
        vectors.AddCombination(rows, field.First, field.Weights);
        Space.AddCombination(rows, lifting.Parts.ConvertAll(part => part.Interior), amplitudes);
        return rows;
    }

    /// <summary>The solution on this rank's rows of <see cref="AllDofs"/>.</summary>
    public double[] Whole(Combination field, double[] amplitudes)
    {
        double[] rows = Rows(field, amplitudes, AllDofs.Rows);
        for (int row = Unknowns.Rows; row < rows.Length && amplitudes.Length > 0; row++)
        {
            int place = Array.BinarySearch(lifting.FixedNodes, AllDofs.DofOfRow[row]);
            for (int part = 0; part < amplitudes.Length; part++)
            {
                rows[row] += amplitudes[part] * lifting.Parts[part].Fixed[place];
            }
        }

        return rows;
    }

    /// <summary>One function of the basis on those rows. A buffer for it must be 0 at the fixed dofs.</summary>
    public double[] Whole(int index, double[]? buffer = null)
    {
        if (index < vectors.Count)
        {
            buffer ??= new double[AllDofs.Rows];
            vectors.Stored![index].CopyTo(buffer, 0);
            return buffer;
        }

        double[] amplitudes = new double[lifting.Parts.Count];
        amplitudes[index - vectors.Count] = 1;
        return Whole(new Combination(0, []), amplitudes);
    }

    /// <summary>Collective: adds the ghosts to this rank's rows of <see cref="AllDofs"/>.</summary>
    public double[] WithGhosts(double[] rows) =>
        Space.Communicator.Size == 1 ? rows : [.. AllDofs.Layout.Extend(rows)];

    /// <summary>This rank's share of each load's products with the method's vectors, from some one on.</summary>
    /// <returns>For each load a row with room for the whole basis.</returns>
    public double[][] VectorProducts(double[][] loads, int first = 0)
    {
        double[][] rows = Array.ConvertAll(loads, _ => new double[Count]);
        vectors.Products(loads, first, rows);
        return rows;
    }

    /// <summary>The same with the whole basis, for loads on <see cref="AllDofs"/>.</summary>
    public double[][] Products(double[][] loads, int first = 0)
    {
        double[][] rows = VectorProducts(loads, first);
        for (int j = Math.Max(first, vectors.Count); j < Count; j++)
        {
            double[] part = Whole(j);
            for (int i = 0; i < loads.Length; i++)
            {
                rows[i][j] = Foundation.Vectors.Dot(part, loads[i]);
            }
        }

        return rows;
    }

    /// <summary>Adds up the ranks' shares of some rows, in one reduction.</summary>
    public void Reduce(IReadOnlyList<double[]> rows)
    {
        if (Space.Communicator.Size == 1)
        {
            return;
        }

        double[] all = [.. rows.SelectMany(row => row)];
        Space.Communicator.Sum(all);
        for (int i = 0, next = 0; i < rows.Count; next += rows[i++].Length)
        {
            all.AsSpan(next, rows[i].Length).CopyTo(rows[i]);
        }
    }
}
