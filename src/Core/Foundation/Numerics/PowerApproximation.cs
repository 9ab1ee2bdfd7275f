using System.Numerics;

namespace FracNative.Foundation;

/// <summary>
/// x^α ≈ x·(Slope + Σ wⱼ/(x + sⱼ)) with positive sⱼ and wⱼ, to a relative error over a range of |x|; or a sum of such
/// powers. It is the trapezoidal rule in log s for x^α = (sin πα/π)·∫ s^(α−1)·x/(x + s) ds, with each infinite tail
/// replaced by its own Gauss rule. In space that makes L^β a sum of resolvents, and in time it makes Caputo's kernel a
/// sum of exponentials.
/// </summary>
internal sealed record PowerApproximation(double[] Shifts, double[] Weights, double Slope = 0)
{
    private const int MaxGaussNodes = 5;

    // Beyond this distance in log s, a tail is lumped into one node.
    private const double TailLength = 40;

    // Each tail may take this share of the error, and the trapezoidal rule has the rest.
    private const double TailShare = 0.25;

    /// <param name="powers">Each α in (0, 1], with its positive factor.</param>
    /// <param name="lower">The least |x|.</param>
    /// <param name="upper">The greatest |x|.</param>
    /// <param name="angle">The greatest |arg x|, less than π.</param>
    /// <param name="error">The relative error.</param>
    public static PowerApproximation Of(
        IReadOnlyList<(double Power, double Factor)> powers, double lower, double upper, double angle, double error)
    {
        double slope = powers.Where(each => each.Power == 1).Sum(each => each.Factor);
        (double Power, double Factor)[] fractional = [.. powers.Where(each => each.Power < 1)];
        if (fractional.Length == 0)
        {
            return new([], [], slope);
        }

        // The step does not depend on α, so that different powers share their shifts.
        double step = 2 * Math.PI * (Math.PI - angle) / Math.Log((angle == 0 ? 6 : 4) / error);
        double Shift(int j) => lower * Math.Exp(j * step);
        double Sizes(double x, Func<double, double> of) =>
            fractional.Sum(each => each.Factor * Math.Pow(x, each.Power) * of(each.Power));
        double Density(double power) => step * Math.Sin(Math.PI * power) / Math.PI;
        double Weight(int j) => Sizes(Shift(j), Density);

        // The weight of node j plus those of all nodes beyond it, a geometric series whose ratio depends on α.
        double Lumped(int j, Func<double, double> rate) =>
            Sizes(Shift(j), power => Density(power) / -Elementary.ExpMinusOne(-step * rate(power)));
        int top = (int)Math.Ceiling(Math.Log(upper / lower) / step);
        Complex turn = Complex.FromPolarCoordinates(1, angle);

        // In 1/s the upper tail has the form of the lower one.
        (int first, double[] lowShifts, double[] lowWeights) = Tail(
            j => (Shift(j), Weight(j)),
            j => Lumped(j, power => power),
            lower * turn,
            Sizes(lower, _ => 1) / lower,
            top / 2);
        (int last, double[] inverses, double[] highWeights) = Tail(
            j => (1 / Shift(top - j), Weight(top - j) / Shift(top - j)),
            j => Lumped(top - j, power => 1 - power) / Shift(top - j),
            turn / upper,
            Sizes(upper, _ => 1),
            top + 1 - first);
        IEnumerable<int> middle = Enumerable.Range(first, top - last - first + 1);
        IEnumerable<double> upperWeights = highWeights.Zip(inverses, (weight, inverse) => weight / inverse);
        return new(
            [.. lowShifts, .. middle.Select(Shift), .. inverses.Reverse().Select(inverse => 1 / inverse)],
            [.. lowWeights, .. middle.Select(Weight), .. upperWeights.Reverse()],
            slope);

        // Replaces the nodes below a cut by a Gauss rule, choosing the cut and the rule for the fewest nodes in all
        // that meet the error at x.
        (int, double[], double[]) Tail(
            Func<int, (double, double)> node, Func<int, double> lumped, Complex x, double size, int max)
        {
            (int Cut, double[] Nodes, double[] Weights)? best = null;
            for (int cut = Math.Min(max, 4); best is null || cut - 1 > best.Value.Cut - best.Value.Nodes.Length; cut--)
            {
                (double Node, double Weight)[] tail =
                    [.. Enumerable.Range(1, (int)(TailLength / step) + 20).Select(i => node(cut - i))];
                tail[^1].Weight = lumped(cut - tail.Length);
                for (int count = 1; count <= MaxGaussNodes; count++)
                {
                    (double[] nodes, double[] weights) = Gauss(tail, count);
                    bool fewer = best is null || cut - count > best.Value.Cut - best.Value.Nodes.Length;
                    if (fewer && (Sum(tail, x) - Sum(nodes.Zip(weights), x)).Magnitude <= TailShare * error * size)
                    {
                        best = (cut, nodes, weights);
                    }
                }
            }

            return best.Value;
        }
    }

    public Complex At(Complex x)
    {
        Complex sum = Slope;
        for (int j = 0; j < Shifts.Length; j++)
        {
            sum += Weights[j] / (x + Shifts[j]);
        }

        return x * sum;
    }

    /// <summary>x ↦ f(x + a) − f(a), which has the same form.</summary>
    public PowerApproximation Tempered(double a) => a == 0 ? this : new(
        Array.ConvertAll(Shifts, shift => shift + a),
        [.. Shifts.Zip(Weights, (shift, weight) => weight * shift / (shift + a))],
        Slope);

    public PowerApproximation Plus(PowerApproximation other) =>
        new([.. Shifts, .. other.Shifts], [.. Weights, .. other.Weights], Slope + other.Slope);

    private static Complex Sum(IEnumerable<(double Shift, double Weight)> terms, Complex x) =>
        terms.Aggregate(Complex.Zero, (sum, term) => sum + term.Weight / (x + term.Shift));

    // Golub and Welsch's method, with the Jacobi matrix from Lanczos' process on the discrete measure.
    private static (double[] Nodes, double[] Weights) Gauss((double Node, double Weight)[] measure, int count)
    {
        double total = measure.Sum(each => each.Weight), unit = measure[0].Node;
        List<double[]> basis = [Array.ConvertAll(measure, each => Math.Sqrt(each.Weight / total))], jacobi = [];
        while (jacobi.Count < count)
        {
            double[] next = [.. basis[^1].Select((value, i) => value * measure[i].Node / unit)];
            jacobi.Add([.. basis.Select(earlier => Vectors.Dot(earlier, next))]);
            foreach (double[] earlier in basis.Concat(basis))
            {
                Vectors.AddScaled(next, -Vectors.Dot(earlier, next), earlier);
            }

            Vectors.Scale(next, 1 / Vectors.Norm(next));
            basis.Add(next);
        }

        var eigen = SymmetricEigen.Of(jacobi);
        return (
            Array.ConvertAll(eigen.Values, value => unit * Math.Max(value, 1e-15)),
            [.. eigen.Directions.Select(direction => total * direction[0] * direction[0])]);
    }
}
