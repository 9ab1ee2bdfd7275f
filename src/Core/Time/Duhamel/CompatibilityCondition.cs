using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Time;

/// <summary>Data in a balance: its formulas, its loads as products g(t)·b, and a factor.</summary>
internal sealed record BalanceEntry(IReadOnlyList<DataPiece> Pieces, SeparatedData Loads, double Factor);

/// <summary>
/// Checks that data integrates to zero over each pure Neumann component, where the problem needs it to. Loads that do
/// not may still come from data that does, so that data is then integrated adaptively, and on the true shape.
/// </summary>
internal sealed class CompatibilityCondition
{
    // So much of the data's size always passes, as when a mean was typed with few digits.
    private const double Negligible = 1e-4;

    // Flat cells never leave so much, and to follow the curves of a large mesh would delay the refusal.
    private const double Gross = 0.25;

    private const int MostTimes = 8;

    private readonly DiscreteSystem system;
    private readonly NullSpace nullSpace;
    private readonly BalanceEntry[] entries;

    // For each component: the loads' largest net amount, its time, and their largest size.
    private readonly double[] net, worstTimes, sizes;
    private readonly double[] times;

    private CompatibilityCondition(DiscreteSystem system, BalanceEntry[] entries)
    {
        (this.system, this.entries, nullSpace) = (system, entries, system.Operator.NullSpace);
        int count = nullSpace.Dimension;
        (net, worstTimes, sizes) = (new double[count], new double[count], new double[count]);
        (SeparatedTerm Term, double Factor)[] loads =
            [.. entries.SelectMany(entry => entry.Loads.Terms.Select(term => (term, entry.Factor)))];
        double[][] signed = [.. loads.Select(load => nullSpace.Totals(load.Term.Vector))];
        double[][] absolute = [.. loads.Select(load => nullSpace.Totals(Array.ConvertAll(load.Term.Vector, Math.Abs)))];
        times = [.. loads.SelectMany(load => SampleTimes(load.Term.Profile)).Distinct()];
        foreach (double time in times)
        {
            double[] g = [.. loads.Select(load => load.Factor * load.Term.Profile.At(time))];
            for (int component = 0; component < count; component++)
            {
                double sum = 0, size = 0;
                for (int i = 0; i < g.Length; i++)
                {
                    sum += g[i] * signed[i][component];
                    size += Math.Abs(g[i]) * absolute[i][component];
                }

                sizes[component] = Math.Max(sizes[component], size);
                if (Math.Abs(sum) > Math.Abs(net[component]))
                {
                    (net[component], worstTimes[component]) = (sum, time);
                }
            }
        }
    }

    /// <summary>Collective.</summary>
    /// <param name="consequence">Why an imbalance cannot be solved, and what to do.</param>
    public static void Require(DuhamelTerms duhamel, BalanceEntry[] entries, string key, string consequence)
    {
        var condition = new CompatibilityCondition(duhamel.System, entries);
        double imbalance = Enumerable.Range(0, condition.net.Length).Max(condition.Imbalance);
        if (imbalance > Negligible && condition.TrueAmount() is { } amount)
        {
            throw new InvalidInputException(
                key,
                Invariant($"puts a net amount of {amount:G4} per unit time into an insulated body. {consequence}"));
        }

        if (imbalance > 1e-10)
        {
            duhamel.Imbalance = Math.Max(duhamel.Imbalance, imbalance);
            duhamel.Warnings.Add(
                "imbalance_dropped",
                Invariant($"{key} balances only to {imbalance:G2} of its size on an insulated body")
                + (imbalance > Negligible ? ", within the error of this mesh's quadrature and shape" : "")
                + "; the rest is dropped.");
        }
    }

    private static IEnumerable<double> SampleTimes(PiecewisePolynomial profile) =>
        profile.Breaks.Skip(1).SelectMany((end, panel) =>
            Enumerable.Range(0, 7).Select(i => double.Lerp(end, profile.Breaks[panel], i / 7.0)));

    private double Imbalance(int component) => net[component] == 0 ? 0 : Math.Abs(net[component]) / sizes[component];

    // A net amount that neither the quadrature nor the geometry explains; null if there is none.
    private double? TrueAmount()
    {
        int[] suspects =
            [.. Enumerable.Range(0, net.Length).Where(i => Imbalance(i) > Negligible).OrderBy(i => -Imbalance(i))];
        bool isUniform = !entries.Any(entry => entry.Pieces.Any(piece => piece.Field.DependsOnSpace));
        bool isNoise = entries.Any(entry => entry.Pieces.Any(piece => piece.Field is NoiseField));
        if (system.Space is not { } space || isNoise || (isUniform && Imbalance(suspects[0]) >= Gross))
        {
            return net[suspects[0]];
        }

        bool varies = !system.Steady && entries.Any(entry => entry.Pieces.Any(piece => piece.Field.DependsOnTime));
        double[] checkedTimes = !varies ? [0] :
        [
            .. suspects.Select(component => worstTimes[component]).Distinct().Take(MostTimes)
                .Union(times.Order().Chunk(times.Length / MostTimes + 1).Select(chunk => chunk[0])),
        ];
        foreach (Mesh shape in Shapes(space, Imbalance(suspects[0])))
        {
            bool balances = true;
            foreach (double time in checkedTimes)
            {
                AdaptiveIntegral found = Integrate(shape, time, suspects);
                foreach (int component in suspects)
                {
                    double excess = Math.Abs(found.Amounts[component]) - Negligible * sizes[component];
                    if (excess > found.Errors[component])
                    {
                        return found.Amounts[component];
                    }

                    balances &= excess <= 0;
                }
            }

            if (balances)
            {
                break;
            }
        }

        return null;
    }

    // The space's cells, following the true shape ever more closely.
    private IEnumerable<Mesh> Shapes(FunctionSpace space, double imbalance)
    {
        Mesh? last = null;
        int[] degrees = system.IsOnGivenMesh && imbalance < Gross ? [space.Degree + 1, space.Degree + 4] : [];
        foreach (int degree in degrees)
        {
            try
            {
                last = space.Source.PartFor(
                    space.Ranks, Math.Min(degree, Limits.Degree), system.Operator.Space.Workers.Cancellation);
            }
            catch (InvalidInputException)
            {
                // The cells are too coarse to follow the curves.
                continue;
            }

            yield return last;
            if (!space.Ranks.Any(last.Curvature is not null))
            {
                break;
            }
        }

        if (last is null)
        {
            yield return space.Mesh;
        }
    }

    private AdaptiveIntegral Integrate(Mesh shape, double time, int[] suspects)
    {
        bool[] isSuspect = new bool[net.Length];
        Array.ForEach(suspects, component => isSuspect[component] = true);
        int ComponentOf(ReadOnlySpan<int> corners)
        {
            foreach (int node in corners)
            {
                if (system.Unknowns.ColumnOfDof[node] is >= 0 and int row && row < system.Unknowns.Rows)
                {
                    return nullSpace.ComponentOf(row) is >= 0 and int found && isSuspect[found] ? found : -1;
                }
            }

            return -1;
        }

        var integral = new AdaptiveIntegral(shape, sizes, system.Operator.Space.Workers.Cancellation);
        foreach (BalanceEntry entry in entries)
        {
            foreach (DataPiece piece in entry.Pieces)
            {
                integral.Add(piece.Field, time, entry.Factor, piece.Cells!.Owned(), ComponentOf);
            }
        }

        shape.Ranks.Sum(integral.Amounts);
        shape.Ranks.Sum(integral.Errors);
        return integral;
    }
}
