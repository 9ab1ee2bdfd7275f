using System.Runtime.CompilerServices;
using FracNative.Foundation;
using MathNet.Numerics.LinearAlgebra;
using Lanes = System.Numerics.Vector<double>;

namespace FracNative.Time;

/// <summary>
/// Anderson acceleration of x ← x + δ(x): the next x is Σ αⱼ(xⱼ + δⱼ) over the last few iterates, with Σ αⱼ = 1 and ‖Σ
/// αⱼδⱼ‖ least. On a linear problem that is GMRES. Vectors are indexed by species, then by stage.
/// </summary>
internal sealed class AndersonMixing(SpeciesEquation[] equations, int maxStages, int depth)
{
    // A squared correction below this is rounding, and is not mixed.
    private const double Negligible = 1e-20;

    // Added to the diagonal of the scaled Gram matrix, since successive corrections can be parallel.
    private const double Regularisation = 1e-10;

    // Each δ is stored times √diag(M) and its species' weight, so that plain dot products give the norm.
    private readonly List<(double[][][] Next, double[][][] Correction)> slots = [];
    private readonly double[,] gram = new double[depth, depth];
    private int count;

    public void Restart() => count = 0;

    /// <summary>Replaces x by the next iterate, and returns the largest weighted norm of δ over the stages.</summary>
    public double Advance(double[][][] x, Block[] correction, double[] weights)
    {
        int slot = count++ % depth, used = Math.Min(count, depth);
        if (slot == slots.Count)
        {
            slots.Add((Blocks.ForSpecies(equations, maxStages), Blocks.ForSpecies(equations, maxStages)));
        }

        double largest = Store(slot, used, x, correction, weights);
        if (!double.IsFinite(largest))
        {
            return largest;
        }

        double[] mix = largest < Negligible || used == 1 ? Blocks.Diagonals(used, 1)[slot] : Mix(used);
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            Block[] earlier = [.. slots.Take(used).SelectMany(each => each.Next[a][..x[a].Length].Columns())];
            equation.Workers.Combine(x[a].Columns(), adds: false, earlier, Blocks.Diagonals(x[a].Length, mix));
        }

        return Math.Sqrt(largest);
    }

    /// <summary>Replaces x by the last iterate plus its correction, without mixing.</summary>
    public void Unmix(double[][][] x)
    {
        foreach ((int a, double[][] stages) in x.Index())
        {
            for (int k = 0; k < stages.Length; k++)
            {
                slots[(count - 1) % depth].Next[a][k].CopyTo(stages[k], 0);
            }
        }
    }

    // Fills a slot and its part of the Gram matrix, and returns the squared norm of δ at its worst stage.
    private double Store(int slot, int used, double[][][] x, Block[] correction, double[] weights)
    {
        // The products with each slot, and then the square of δ by species and stage.
        double[] products = new double[used + equations.Length * maxStages];
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            for (int k = 0; k < x[a].Length; k++)
            {
                double[] scaled = slots[slot].Correction[a][k];
                Keep(x[a][k], correction[a][k].Span, weights[a], equation.MassRoots, slots[slot].Next[a][k], scaled);
                for (int j = 0; j < used; j++)
                {
                    double product = Vectors.Dot(slots[j].Correction[a][k], scaled);
                    products[j] += product;
                    products[used + a * maxStages + k] += j == slot ? product : 0;
                }
            }
        }

        equations[0].Space.Communicator.Sum(products);
        for (int j = 0; j < used; j++)
        {
            gram[slot, j] = gram[j, slot] = products[j];
        }

        return Vectors.MaxAbs(products.AsSpan(used));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Keep(
        double[] x, ReadOnlySpan<double> delta, double weight, double[] roots, double[] next, double[] scaled)
    {
        int row = 0;
        for (; row <= x.Length - Lanes.Count; row += Lanes.Count)
        {
            var change = new Lanes(delta[row..]);
            (new Lanes(x, row) + change).CopyTo(next, row);
            (weight * change * new Lanes(roots, row)).CopyTo(scaled, row);
        }

        for (; row < x.Length; row++)
        {
            (next[row], scaled[row]) = (x[row] + delta[row], weight * delta[row] * roots[row]);
        }
    }

    // α = G⁻¹1 / 1ᵀG⁻¹1 for the Gram matrix G of the δⱼ, which is first scaled to a unit diagonal.
    private double[] Mix(int used)
    {
        Vector<double> scales = CreateVector.Dense(used, j => 1 / Math.Sqrt(gram[j, j] + Negligible * Negligible));
        Matrix<double> scaled = CreateMatrix.Dense(
            used, used, (i, j) => scales[i] * gram[i, j] * scales[j] + (i == j ? Regularisation : 0));
        Vector<double> mix = scaled.Solve(scales).PointwiseMultiply(scales);
        return [.. mix / mix.Sum()];
    }
}
