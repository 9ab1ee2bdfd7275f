using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Tests.Reactions;

/// <summary>
/// An independent solver for ∂ᵗ^γ u + K·(−Δ)^β u = f on the insulated unit interval or square: cosines in space, and
/// collocation of the Volterra form u = u₀ + I^γ(f − K·(−Δ)^β u) on panels that shrink towards t = 0.
/// </summary>
/// <param name="modes">The number of cosines along each axis.</param>
internal sealed class CosineSolver(int dimension, int modes, double gamma, double beta)
{
    private const int Stages = 6;

    private static readonly double[] Nodes = new RadauRule(Stages).Nodes;
    private static readonly (double[] Points, double[] Weights) Gauss = GaussLegendre.Rule(10);

    private readonly double[][] toValues = Table(modes, (i, k) => double.CosPi(k * (i + 0.5) / modes));
    private readonly double[][] toModes =
        Table(modes, (k, i) => double.CosPi(k * (i + 0.5) / modes) * (k == 0 ? 1 : 2) / modes);

    private readonly Point[] grid = [.. Enumerable.Range(0, dimension == 1 ? modes : modes * modes)
        .Select(i => new Point((i % modes + 0.5) / modes, dimension == 1 ? 0 : (i / modes + 0.5) / modes))];

    /// <summary>The cosine coefficients of each species, half way to the end and there.</summary>
    /// <param name="panels">An even number of equal panels. Each must be short for the reactions.</param>
    public double[][][] Solve(
        (double Scale, Field Initial, Field Source)[] species, string[] names, double end, int panels)
    {
        double h = end / panels;
        double[] breaks =
        [
            0,
            .. Enumerable.Range(0, gamma < 1 ? 24 : 10).Select(k => h * Math.Pow(0.45, k + 1)).Reverse(),
            .. Enumerable.Range(1, panels).Select(k => k * h),
        ];
        double[][] rates = Array.ConvertAll(species, own => (double[])[.. grid.Select((_, m) =>
            own.Scale * Math.Pow(Math.PI * double.Hypot(m % modes, m / modes), 2 * beta))]);
        double[][] start =
            Array.ConvertAll(species, own => Apply(toModes, Array.ConvertAll(grid, at => own.Initial.At(at))));
        (double[][] last, List<double[][]> outputs) = (start, []);

        // The right-hand side by panel, stage, species and mode.
        List<double[][][]> history = [];
        for (int n = 0; n + 1 < breaks.Length; n++)
        {
            double[] times = Array.ConvertAll(Nodes, node => double.Lerp(breaks[n], breaks[n + 1], node));
            double[][][] known = Array.ConvertAll(times, time => Memory(start, history, breaks, time));
            double[][] weights = Array.ConvertAll(times, time => Weights(breaks[n], breaks[n + 1], time));
            double[][][][] inverses =
                Array.ConvertAll(rates, own => Array.ConvertAll(own, rate => Inverse(weights, rate)));
            double[][][] u = [.. times.Select(_ => Array.ConvertAll(last, own => own.ToArray()))], f = [];
            for ((int iteration, double change) = (0, 1); change > 1e-11; iteration++)
            {
                Assert.That(iteration, Is.LessThan(60), "The panels are too long.");
                f = [.. times.Select((time, i) => Sources(species, names, u[i], time))];
                change = Enumerable.Range(0, species.Length).Max(a => Update(u, f, known, weights, inverses[a], a));
            }

            history.Add([.. f.Select((stage, i) => stage.Select((own, a) =>
                own.Select((value, m) => value - rates[a][m] * u[i][a][m]).ToArray()).ToArray())]);
            last = u[^1];
            outputs.AddRange(breaks.Length - 2 - n is var left && (left == 0 || left == panels / 2) ? [last] : []);
        }

        return [.. species.Select((_, a) => outputs.Select(output => output[a]).ToArray())];
    }

    /// <summary>Writes the value at a point for each set of coefficients.</summary>
    public void At(double[][] coefficients, Point point, double[] values)
    {
        (double[] alongX, double[] alongY) = (Cosines(point.X, modes), Cosines(point.Y, dimension == 1 ? 1 : modes));
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = 0;
            for (int row = 0; row < alongY.Length; row++)
            {
                values[k] += alongY[row] * Vectors.Dot(alongX, coefficients[k].AsSpan(row * modes, modes));
            }
        }
    }

    /// <summary>The relative norm of the highest eighth of the modes, which bounds what lies beyond.</summary>
    public double Tail(double[] coefficients) =>
        Vectors.Norm([.. coefficients.Where((_, m) => 8 * Math.Max(m % modes, m / modes) >= 7 * modes)])
        / Vectors.Norm(coefficients);

    private static double[][] Table(int size, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => entry(i, j)).ToArray())];

    private static double[] Cosines(double x, int count)
    {
        (double[] values, double first) = (new double[count], double.CosPi(x));
        for (int k = 0; k < count; k++)
        {
            values[k] = k == 0 ? 1 : k == 1 ? first : 2 * first * values[k - 1] - values[k - 2];
        }

        return values;
    }

    // (I + rate·W)⁻¹, by Gauss and Jordan.
    private static double[][] Inverse(double[][] weights, double rate)
    {
        double[][] rows = Array.ConvertAll(weights, row => row.ToArray());
        for (int i = 0; i < Stages; i++)
        {
            Vectors.Scale(rows[i], rate);
            rows[i][i] += 1;
        }

        for (int k = 0; k < Stages; k++)
        {
            (double pivot, rows[k][k]) = (rows[k][k], 1);
            Vectors.Scale(rows[k], 1 / pivot);
            for (int i = (k + 1) % Stages; i != k; i = (i + 1) % Stages)
            {
                (double factor, rows[i][k]) = (rows[i][k], 0);
                Vectors.AddScaled(rows[i], -factor, rows[k]);
            }
        }

        return rows;
    }

    // Solves for the stages of one species with the sources fixed, and returns their relative change.
    private static double Update(
        double[][][] u, double[][][] f, double[][][] known, double[][] weights, double[][][] inverses, int a)
    {
        double[][] loads = Array.ConvertAll(known, stage => stage[a].ToArray());
        for (int i = 0; i < Stages * Stages; i++)
        {
            Vectors.AddScaled(loads[i / Stages], weights[i / Stages][i % Stages], f[i % Stages][a]);
        }

        double change = 0;
        for (int m = 0; m < inverses.Length; m++)
        {
            for (int i = 0; i < Stages; i++)
            {
                double value = 0;
                for (int j = 0; j < Stages; j++)
                {
                    value += inverses[m][i][j] * loads[j][m];
                }

                (change, u[i][a][m]) = (Math.Max(change, Math.Abs(value - u[i][a][m])), value);
            }
        }

        return change / (Vectors.MaxAbs(u[^1][a]) + 1e-300);
    }

    private double[][] Memory(double[][] start, List<double[][][]> history, double[] breaks, double time)
    {
        double[][] sums = Array.ConvertAll(start, own => own.ToArray());
        foreach ((int n, double[][][] stages) in history.Index())
        {
            foreach ((double weight, double[][] stage) in Weights(breaks[n], breaks[n + 1], time).Zip(stages))
            {
                Array.ForEach([.. sums.Zip(stage)], pair => Vectors.AddScaled(pair.First, weight, pair.Second));
            }
        }

        return sums;
    }

    // ∫ (t − s)^(γ−1)/Γ(γ)·ℓⱼ(s) ds over a panel up to t, on pieces that shrink towards t.
    private double[] Weights(double from, double to, double time)
    {
        double[] weights = new double[Stages];
        void Add(double lag, double weight)
        {
            double local = (time - from - lag) / (to - from);
            for (int j = 0; j < Stages; j++)
            {
                double product = weight;
                for (int k = 0; k < Stages; k++)
                {
                    product *= k == j ? 1 : (local - Nodes[k]) / (Nodes[j] - Nodes[k]);
                }

                weights[j] += product;
            }
        }

        double least = time > to ? time - to : 1e-10 * (time - from);
        for (double far = time - from; far > least; far /= 3)
        {
            double near = Math.Max(far / 3, least);
            foreach ((double point, double weight) in Gauss.Points.Zip(Gauss.Weights))
            {
                double lag = double.Lerp(near, far, (point + 1) / 2);
                Add(lag, weight * (far - near) / 2 * Math.Pow(lag, gamma - 1));
            }
        }

        Add(0, time > to ? 0 : Math.Pow(least, gamma) / gamma);
        Vectors.Scale(weights, 1 / MathNet.Numerics.SpecialFunctions.Gamma(gamma));
        return weights;
    }

    private double[][] Sources((double, Field, Field Source)[] species, string[] names, double[][] u, double time)
    {
        double[][] values = Array.ConvertAll(u, own => Apply(toValues, own));
        return Array.ConvertAll(species, own =>
        {
            (var source, double[] found) = ((ReactionField)own.Source, new double[grid.Length]);
            source.Evaluate(grid, time, Array.ConvertAll(source.Inputs, name => values[names.IndexOf(name)]), found);
            return Apply(toModes, found);
        });
    }

    // Along each axis in turn, which each pass brings to the front.
    private double[] Apply(double[][] matrix, double[] data)
    {
        for (int axis = 0; axis < dimension; axis++)
        {
            (double[] next, int lines) = (new double[data.Length], data.Length / modes);
            for (int line = 0; line < lines; line++)
            {
                for (int i = 0; i < modes; i++)
                {
                    next[i * lines + line] = Vectors.Dot(matrix[i], data.AsSpan(line * modes, modes));
                }
            }

            data = next;
        }

        return data;
    }
}
