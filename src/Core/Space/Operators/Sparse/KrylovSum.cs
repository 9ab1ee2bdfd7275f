using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Several Krylov spaces, with the M-products between their bases, which give ‖u‖ without forming u.</summary>
internal sealed class KrylovSum(IOperator op, KrylovExpansion[] spaces) : ISubspace
{
    // Vectors in the order of their making, each with its products with those before it; zero within a space.
    private readonly List<(int Space, int Index, double[] Products)> known = [];
    private readonly int[] counted = new int[spaces.Length];

    public IExpansion[] Terms => spaces;

    public IBasis Basis()
    {
        List<double[]> vectors = [];
        Array.ForEach(spaces, space => vectors.AddRange(space.Basis));
        return new StoredBasis(op.Space, vectors);
    }

    public void Update()
    {
        for (int space = 0; space < spaces.Length && spaces.Length > 1; space++)
        {
            List<double[]> loads = [.. spaces[space].Basis.Skip(counted[space]).Select(vector => op.Mass(vector))];
            if (loads.Count == 0)
            {
                continue;
            }

            int[] others = [.. Enumerable.Range(0, known.Count).Where(i => known[i].Space != space)];
            double[] products = op.Space.InnerProducts(
                Array.ConvertAll(others, i => spaces[known[i].Space].Basis[known[i].Index]), loads);
            for (int j = 0; j < loads.Count; j++)
            {
                double[] row = new double[known.Count];
                for (int i = 0; i < others.Length; i++)
                {
                    row[others[i]] = products[i * loads.Count + j];
                }

                known.Add((space, counted[space]++, row));
            }
        }
    }

    public (double Norm, double Uncancelled) Norm(double[][] coefficients)
    {
        double apart = Vectors.Norm(Array.ConvertAll(coefficients, part => Vectors.Norm(part))), square = 1;
        double[] scaled = new double[known.Count];
        for (int i = 0; i < scaled.Length && apart > 0; i++)
        {
            scaled[i] = coefficients[known[i].Space][known[i].Index] / apart;
            square += 2 * scaled[i] * Vectors.Dot(known[i].Products, scaled);
        }

        return (apart * Math.Sqrt(Math.Max(square, 0)), apart);
    }
}
