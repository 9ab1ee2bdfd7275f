using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FracNative.Foundation;

/// <summary>
/// Collocation at the s right Radau points of [0, 1]: the Runge–Kutta method Radau IIA, which is L-stable and of
/// order 2s − 1. The inverse of its matrix differentiates a polynomial that is 0 at 0.
/// </summary>
internal sealed class RadauRule
{
    public RadauRule(int stages)
    {
        // The inner points are those of Gauss–Jacobi for the weight 1 − x.
        double[][] jacobi = [.. Enumerable.Range(0, stages - 1).Select(n => new double[n + 1])];
        for (int n = 0; n < jacobi.Length; n++)
        {
            jacobi[n][Math.Max(n - 1, 0)] = Math.Sqrt(n * (n + 1.0)) / (2 * n + 1);
            jacobi[n][n] = -1.0 / ((2 * n + 1) * (2 * n + 3));
        }

        Nodes = [.. (stages > 1 ? SymmetricEigen.Of(jacobi).Values : []).Select(x => (1 + x) / 2), 1];

        // These are the barycentric weights of the nodes together with 0.
        double Product(double node) => Nodes.Where(c => c != node).Aggregate(1.0, (product, c) => product * (node - c));
        Leading = Array.ConvertAll(Nodes, node => 1 / (node * Product(node)));
        Evd<Complex> derivative = Matrix<Complex>.Build.Dense(stages, stages, (k, j) => Differentiation(k, j)).Evd();
        Eigenvalues = [.. derivative.EigenValues];
        (Right, Left) = (derivative.EigenVectors.ToColumnArrays(), derivative.EigenVectors.Inverse().ToRowArrays());
        InterpolationError = Enumerable.Range(0, 200)
            .Max(i => Math.Abs(Nodes.Aggregate(i / 200.0, (product, node) => product * (i / 200.0 - node))));
    }

    /// <summary>The implicit Euler method.</summary>
    public static RadauRule Euler { get; } = new(1);

    public double[] Nodes { get; }

    public int Stages => Nodes.Length;

    /// <summary>The eigenvalues of the differentiation matrix. They lie in the right half plane.</summary>
    public Complex[] Eigenvalues { get; }

    /// <summary>The right eigenvector for each of the <see cref="Eigenvalues"/>.</summary>
    public Complex[][] Right { get; }

    /// <summary>The left eigenvectors, whose product with the right ones is 1.</summary>
    public Complex[][] Left { get; }

    /// <summary>The weights of the stage values in the polynomial's leading coefficient.</summary>
    public double[] Leading { get; }

    /// <summary>The largest size on [0, 1] of the monic polynomial that vanishes at 0 and at the nodes.</summary>
    public double InterpolationError { get; }

    /// <summary>The weights of the stage values in the polynomial's slope at 0.</summary>
    public double[] StartSlope => field ??=
        [.. Nodes.Zip(Leading, (node, lead) => Nodes.Where(c => c != node).Aggregate(lead, (p, c) => -p * c))];

    /// <summary>The weights of the stage values in the polynomial's slope at 1.</summary>
    public double[] EndSlope =>
        field ??= [.. Enumerable.Range(0, Stages).Select(j => Differentiation(Stages - 1, j))];

    /// <summary>The weights of the stage values in the polynomial's value at a point.</summary>
    public double[] WeightsAt(double point)
    {
        double[] weights = new double[Stages];
        for (int k = 0; k < Stages; k++)
        {
            weights[k] = point / Nodes[k];
            for (int j = 0; j < Stages; j++)
            {
                weights[k] *= j == k ? 1 : (point - Nodes[j]) / (Nodes[k] - Nodes[j]);
            }
        }

        return weights;
    }

    /// <summary>The weights of the polynomial through values at the stages alone, at a point after 0.</summary>
    public double[] InterpolationAt(double point) =>
        [.. WeightsAt(point).Select((weight, k) => weight * Nodes[k] / point)];

    /// <summary>A real function of the differentiation matrix, from its values at the eigenvalues.</summary>
    public double[][] Function(Complex[] values)
    {
        double[][] rows = new double[Stages][];
        for (int i = 0; i < Stages; i++)
        {
            rows[i] = new double[Stages];
            for (int k = 0; k < Stages; k++)
            {
                (Complex factor, Complex[] left) = (Right[k][i] * values[k], Left[k]);
                for (int j = 0; j < left.Length; j++)
                {
                    rows[i][j] += factor.Real * left[j].Real - factor.Imaginary * left[j].Imaginary;
                }
            }
        }

        return rows;
    }

    // The slope at node k of the Lagrange polynomial of node j.
    private double Differentiation(int k, int j) => k == j
        ? 1 / Nodes[k] + Nodes.Where(c => c != Nodes[k]).Sum(c => 1 / (Nodes[k] - c))
        : Leading[j] / (Leading[k] * (Nodes[k] - Nodes[j]));
}
