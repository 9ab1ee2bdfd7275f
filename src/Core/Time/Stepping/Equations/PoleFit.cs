using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// Fits functions of λ by Σ wⱼ/(λ + sⱼ) in weighted least squares, with as few of some given shifts as will do. The
/// shifts are chosen for typical functions, and then serve similar ones at the cost of a small product.
/// </summary>
internal sealed class PoleFit
{
    // A unit column that keeps less than this beside those chosen is dependent on them.
    private const double Independent = 1e-7;

    // Up to so many shifts, one fewer is worth a search.
    private const int FewShifts = 8;

    private readonly double[][] columns, targets;
    private readonly double[] scales, lengths;
    private readonly Factored factored;

    /// <param name="samples">The values of λ.</param>
    /// <param name="scales">The weight of the error at each.</param>
    /// <param name="candidates">The shifts to choose from, rising.</param>
    /// <param name="functions">The typical functions at the samples.</param>
    /// <param name="error">The largest weighted error that is aimed at.</param>
    public PoleFit(double[] samples, double[] scales, double[] candidates, double[][] functions, double error)
    {
        this.scales = scales;
        targets = Array.ConvertAll(functions, Weighted);
        columns = Array.ConvertAll(candidates, shift => Weighted(Array.ConvertAll(samples, at => 1 / (at + shift))));
        lengths = Array.ConvertAll(columns, column => Vectors.Norm(column));
        for (int j = 0; j < columns.Length; j++)
        {
            Vectors.Scale(columns[j], 1 / lengths[j]);
        }

        factored = Factor(Pursue(error));
        while (factored.Chosen.Length is > 1 and <= FewShifts && factored.Error <= error
            && WithOneFewer(factored.Chosen) is var fewer && fewer.Error <= error)
        {
            factored = fewer;
        }

        Shifts = Array.ConvertAll(factored.Chosen, j => candidates[j]);
        double largest = functions.SelectMany(Coefficients).Select(Math.Abs).DefaultIfEmpty().Max();
        Cancellation = Math.Max(1, largest / Math.Sqrt(samples.Length));
    }

    public double[] Shifts { get; }

    /// <summary>The largest weighted error for the typical functions.</summary>
    public double Error => factored.Error;

    /// <summary>By how much the terms exceed their sum, which magnifies the errors of their solves.</summary>
    public double Cancellation { get; }

    /// <summary>The wⱼ for a function at the samples.</summary>
    public double[] Weights(double[] function)
    {
        double[] weights = Coefficients(function);
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] /= lengths[factored.Chosen[j]];
        }

        return weights;
    }

    // Takes the parts along some orthonormal vectors out of a vector, and returns their sizes.
    private static double[] Project(double[] vector, ReadOnlySpan<double[]> basis)
    {
        double[] parts = new double[basis.Length];
        for (int j = 0; j < parts.Length; j++)
        {
            Vectors.AddScaled(vector, -(parts[j] = Vectors.Dot(vector, basis[j])), basis[j]);
        }

        return parts;
    }

    private double[] Weighted(double[] function)
    {
        double[] weighted = new double[function.Length];
        for (int i = 0; i < weighted.Length; i++)
        {
            weighted[i] = scales[i] * function[i];
        }

        return weighted;
    }

    private double[] Coefficients(double[] function)
    {
        double[] parts = Project(Weighted(function), factored.Basis);
        for (int j = parts.Length - 1; j >= 0; j--)
        {
            parts[j] /= factored.Triangle[j][j];
            Vectors.AddScaled(parts.AsSpan(0, j), -parts[j], factored.Triangle[j]);
        }

        return parts;
    }

    // Orthogonal matching pursuit: each time the column that reduces the residuals most.
    private int[] Pursue(double error)
    {
        double[][] left = Array.ConvertAll(columns, column => column.ToArray());
        double[][] residuals = Array.ConvertAll(targets, target => target.ToArray());
        List<int> chosen = [];
        double Gain(int j) => Vectors.Dot(left[j], left[j]) is > Independent * Independent and double square
            ? residuals.Sum(residual => Math.Pow(Vectors.Dot(residual, left[j]), 2)) / square
            : 0;
        while (residuals.Max(residual => Vectors.MaxAbs(residual)) > error
            && Enumerable.Range(0, left.Length).MaxBy(Gain) is int best && Gain(best) > 0)
        {
            chosen.Add(best);
            double[] direction = [.. left[best]];
            Vectors.Scale(direction, 1 / Vectors.Norm(direction));
            Array.ForEach([.. left, .. residuals], vector => Project(vector, [direction]));
        }

        return [.. chosen];
    }

    // Drops the least useful shift, and moves the others to their neighbours while that helps.
    private Factored WithOneFewer(int[] chosen)
    {
        Factored best = chosen.Select(j => Factor(Array.FindAll(chosen, i => i != j))).MinBy(each => each.Error)!;
        for (Factored? before = null; before != best;)
        {
            before = best;
            for (int move = 0; move < 2 * best.Chosen.Length; move++)
            {
                int[] moved = [.. best.Chosen];
                int next = moved[move / 2] += move % 2 == 0 ? 1 : -1;
                if (next >= 0 && next < columns.Length && Array.IndexOf(best.Chosen, next) < 0
                    && Factor(moved) is var tried && tried.Error < best.Error)
                {
                    best = tried;
                }
            }
        }

        return best;
    }

    // Modified Gram–Schmidt.
    private Factored Factor(int[] chosen)
    {
        double[][] basis = Array.ConvertAll(chosen, j => columns[j].ToArray()), triangle = new double[chosen.Length][];
        for (int j = 0; j < basis.Length; j++)
        {
            triangle[j] = [.. Project(basis[j], basis.AsSpan(0, j)), Math.Sqrt(Vectors.Dot(basis[j], basis[j]))];
            Vectors.Scale(basis[j], 1 / triangle[j][j]);
        }

        double error = 0;
        foreach (double[] target in targets)
        {
            double[] residual = [.. target];
            Project(residual, basis);
            error = Math.Max(error, Vectors.MaxAbsOrInfinity(residual));
        }

        return new(chosen, basis, triangle, error);
    }

    private sealed record Factored(int[] Chosen, double[][] Basis, double[][] Triangle, double Error);
}
