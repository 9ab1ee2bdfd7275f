namespace FracNative.Foundation;

/// <summary>
/// Reads off formulas the fixed sets in space across which they may jump or have a kink. A condition that has branches
/// itself gives a smooth set for each, so max(|x|, |y|) &lt; 1 gives four whole lines. <see cref="Smoothness"/> tells
/// on which parts of them anything happens.
/// </summary>
internal static class LevelSetSearch
{
    private const int MostBranches = 256;

    /// <summary>Each set once, planes first.</summary>
    public static List<LevelSet> Of(IEnumerable<Field> fields)
    {
        var pool = new ExpressionPool();
        HashSet<Expression> seen = [];
        return
        [
            .. from field in fields.OfType<FormulaField>()
               from condition in Conditions(pool.Import(field.Root), pool)
               from level in SmoothFactors(condition, pool, seen)
               let set = new LevelSet(level)
               orderby set.IsPlane descending
               select set,
        ];
    }

    /// <summary>Whether a formula also switches across sets that are left out, such as those that move.</summary>
    public static bool LeavesOut(Expression root) =>
        Conditions(root, new ExpressionPool()).Any(condition => condition.DependsOnSpace && !IsFixed(condition));

    /// <summary>Whether a formula compares something that depends on both the position and the time.</summary>
    public static bool HasMovingJump(Expression root) => root.Nodes().Exists(node =>
        node is { DependsOnSpace: true, DependsOnTime: true }
        && (Arithmetic.IsComparison(node.Operation) || node.Operation == Operation.Floor));

    // A floor has too many branches to list.
    private static bool IsFixed(Expression level) => !level.DependsOnTime
        && !level.Nodes().Exists(node => node is { Operation: Operation.Floor, DependsOnSpace: true });

    /// <summary>The expressions at whose change of sign a branch that matters switches.</summary>
    private static IEnumerable<Expression> Conditions(Expression root, ExpressionPool pool)
    {
        // An inequality hides the kinks in its arguments.
        HashSet<Expression> exposed = [root];
        foreach (Expression node in Enumerable.Reverse(root.Nodes()).Where(node => node.DependsOnSpace))
        {
            if (node.Operation is Operation.Less or Operation.LessOrEqual)
            {
                yield return Difference(node.Arguments, pool);
            }
            else if (exposed.Contains(node) || Arithmetic.IsComparison(node.Operation)
                || node.Operation is Operation.If)
            {
                exposed.UnionWith(exposed.Contains(node) || node.Operation is not Operation.If
                    ? node.Arguments
                    : node.Arguments[..1]);
                if (node.Operation is Operation.Abs or Operation.Min or Operation.Max)
                {
                    yield return Difference(node.Arguments, pool);
                }
                else if (node.Operation is Operation.Atan2)
                {
                    yield return node.Arguments[0];
                }
                else if (node.Operation is Operation.Floor)
                {
                    Expression angle = pool.Make(Operation.Multiply, pool.Number(Math.PI), node.Arguments[0]);
                    yield return pool.Make(Operation.Sin, angle);
                }
            }
        }
    }

    private static Expression Difference(Expression[] sides, ExpressionPool pool) =>
        Array.FindAll(sides, side => side is not { IsNumber: true, Value: 0 }) is [var only]
            ? only
            : pool.Make(Operation.Subtract, sides);

    /// <summary>Products are taken apart too, since the zero sets of their factors may cross.</summary>
    private static IEnumerable<Expression> SmoothFactors(Expression root, ExpressionPool pool, HashSet<Expression> seen)
    {
        var waiting = new Queue<Expression>([root]);
        for (int count = 0; count < MostBranches && waiting.TryDequeue(out Expression? level); count++)
        {
            if (!level.DependsOnSpace || !seen.Add(level))
            {
                continue;
            }

            if (level.Operation is Operation.Multiply or Operation.Divide or Operation.Negate)
            {
                Array.ForEach(level.Arguments, waiting.Enqueue);
            }
            else if (level.Nodes().FindLast(node => Branches(node, pool).Length > 0) is { } fork)
            {
                foreach (Expression branch in Branches(fork, pool))
                {
                    waiting.Enqueue(pool.Import(level, node => node == fork ? branch : null));
                }
            }
            else if (IsFixed(level))
            {
                yield return level;
            }
        }
    }

    private static Expression[] Branches(Expression node, ExpressionPool pool) => node.Operation switch
    {
        Operation.Abs => [node.Arguments[0], pool.Make(Operation.Negate, node.Arguments)],
        Operation.Min or Operation.Max => node.Arguments,
        Operation.If => node.Arguments[1..],
        _ => Arithmetic.IsComparison(node.Operation) ? [pool.Number(0), pool.Number(1)] : [],
    };
}
