using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>The vectors that a solution is a combination of. They need not be stored, and never change.</summary>
internal interface IBasis
{
    int Count { get; }

    /// <summary>The vectors themselves; null where only combinations are formed.</summary>
    IReadOnlyList<double[]>? Stored { get; }

    /// <summary>target += Σ weights[j]·(vector first + j).</summary>
    void AddCombination(double[] target, int first, double[] weights);

    /// <summary>Writes this rank's share of each load's products with the vectors, from some one on.</summary>
    /// <param name="products">A row for each load.</param>
    void Products(double[][] loads, int first, double[][] products);
}

/// <summary>The sum of the subspaces of some expansions, as they grow.</summary>
internal interface ISubspace
{
    IExpansion[] Terms { get; }

    /// <summary>Their present bases, one after another.</summary>
    IBasis Basis();

    /// <summary>Collective: takes note that an expansion was extended.</summary>
    void Update();

    /// <summary>The norm of a sum, and the size of the terms that may have cancelled in it.</summary>
    /// <param name="coefficients">Those in each expansion.</param>
    (double Norm, double Uncancelled) Norm(double[][] coefficients);
}

/// <summary>A basis of vectors that may come from a file, so that few are held at once.</summary>
internal sealed class StoredBasis(VectorSpace space, IReadOnlyList<double[]> vectors) : IBasis
{
    private const int VectorsAtOnce = 16;

    private readonly VectorSpace own = new(space.Rows, Communicator.Single, new Workers(space.Workers.Count));

    public int Count => vectors.Count;

    public IReadOnlyList<double[]> Stored => vectors;

    public void AddCombination(double[] target, int first, double[] weights) =>
        own.AddCombination(target, Some(first, weights.Length), weights);

    public void Products(double[][] loads, int first, double[][] products)
    {
        for (int start = first; start < vectors.Count; start += VectorsAtOnce)
        {
            double[][] some = Some(start, Math.Min(VectorsAtOnce, vectors.Count - start));
            double[] found = own.InnerProducts(loads, some);
            for (int i = 0; i < loads.Length; i++)
            {
                found.AsSpan(i * some.Length, some.Length).CopyTo(products[i].AsSpan(start));
            }
        }
    }

    private double[][] Some(int first, int count)
    {
        double[][] some = new double[count][];
        for (int j = 0; j < count; j++)
        {
            some[j] = vectors[first + j];
        }

        return some;
    }
}
