using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// The fields that a start mesh has to resolve for one datum, the whole first. Any part, however small its share, may
/// outlive the rest, lie at a probe or be amplified. So each term of a sum counts as a field of its own, and a factor
/// in the solution as 1.
/// </summary>
internal static class DataParts
{
    // Of a long sum, such as a series, only the first terms count by themselves.
    private const int MostTerms = 64;

    // The share of a background that is left, so that its rounding does not count as a feature.
    private const double KeptShare = 1e-7;

    /// <summary>The share of a datum that no solution's error can show, since its scale never falls further.</summary>
    public static double Negligible(Problem problem, double tolerance) =>
        problem.Coupled is null ? TimeGrid.DecayFloor * tolerance : 0;

    /// <param name="inside">A point of the domain.</param>
    /// <param name="negligible">A term that stays below this share of its sum within the bounds is left out.</param>
    public static Field[] Of(Field datum, Point inside, BoundingBox bounds, double negligible)
    {
        Field whole = Reactions.Frozen(datum);
        if (!datum.DependsOnSpace || datum is MeshField)
        {
            return [whole];
        }

        if (((datum as ReactionField)?.Root ?? (datum as FormulaField)?.Root) is not { } root)
        {
            // There are two parts on every mesh, even where the second is the first again.
            return [whole, whole.Map(time => (1 - KeptShare) * whole.At(inside, time) is var background
                && double.IsFinite(background) ? value => value - background : value => value)];
        }

        var pool = new ExpressionPool();
        Expression generic = WithoutInputs(root, pool);

        // The points do not depend on the mesh, so neither does the number of parts.
        double Least(Field sum) => ((double[])[0.13, 0.59, 0.83])
            .Min(share => Math.Abs(sum.At(bounds.Min + share * (bounds.Max - bounds.Min))));
        bool Counts(Expression term, Expression sum) => negligible == 0
            || !(new BoxEnclosure(Tape.Of(Smoothness.WithoutTime(term))).Over(bounds.Min, bounds.Max)[^1].Magnitude
                < negligible * Least(Field.From(Smoothness.WithoutTime(sum))));
        IEnumerable<Expression> terms = Terms(generic, Counts).Where(term => term != pool.Import(root));
        return [whole, .. terms.Take(MostTerms).Select(Field.From)];
    }

    // Each function of the solution alone becomes a number of its own, so that gates are open and nothing cancels.
    private static Expression WithoutInputs(Expression root, ExpressionPool pool)
    {
        Dictionary<Expression, (Expression Copy, bool UsesInput, bool UsesPosition)> seen = [];
        foreach (Expression node in root.Nodes())
        {
            bool usesInput = node.Operation == Operation.Input || node.Arguments.Any(each => seen[each].UsesInput);
            bool usesPosition = node.Operation is Operation.X or Operation.Y or Operation.Z
                || node.Arguments.Any(each => seen[each].UsesPosition);
            Expression[] arguments = Array.ConvertAll(node.Arguments, each => seen[each].Copy);
            Expression generic = pool.Number(0.6 + 0.3 * Math.Sin(seen.Count + 1));
            Expression copy = usesInput && !usesPosition ? generic
                : arguments.Length == 0 ? pool.Import(node)
                : usesInput && node.Operation == Operation.If && arguments[0].IsNumber
                    ? pool.Make(Operation.Add, arguments[1], pool.Make(Operation.Multiply, generic, arguments[2]))
                : pool.Make(node.Operation, arguments);
            seen[node] = (copy, usesInput, usesPosition);
        }

        return seen[root].Copy;
    }

    // The whole, and the terms of its sums and of those in its factors, as far as they can hold a narrow feature.
    private static IEnumerable<Expression> Terms(Expression root, Func<Expression, Expression, bool> counts)
    {
        HashSet<Expression> narrow = [], reached = [root], terms = [root];
        List<Expression> nodes = root.Nodes();
        narrow.UnionWith(nodes.Where(node => node.DependsOnSpace
            && (SteepPart.CanBeSteep(node, switches: true) || node.Arguments.Any(narrow.Contains))));
        static bool IsSum(Expression node) => node.Operation is Operation.Add or Operation.Subtract;
        foreach (Expression node in Enumerable.Reverse(nodes).Where(reached.Contains))
        {
            reached.UnionWith(node.Operation switch
            {
                Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Negate
                    or Operation.Sin or Operation.Cos or Operation.Sqrt or Operation.Log => node.Arguments,
                Operation.Divide => node.Arguments[..1],
                Operation.If => node.Arguments[1..],
                _ => [],
            });
            terms.UnionWith(IsSum(node)
                ? node.Arguments.Where(each => !IsSum(each) && narrow.Contains(each) && counts(each, node))
                : []);
        }

        return nodes.Where(node => terms.Contains(node) && narrow.Contains(node));
    }
}
