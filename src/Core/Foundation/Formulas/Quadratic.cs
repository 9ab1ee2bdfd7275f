namespace FracNative.Foundation;

/// <summary>Recognises a formula a₀ + a₁·u + a₂·u², whose coefficients depend on the position, or a normal.</summary>
internal static class Quadratic
{
    private const int Terms = 3;

    /// <summary>The coefficients, null where one is absent; or null for any other field.</summary>
    public static Field?[]? Coefficients(Field field)
    {
        if (field.DependsOnTime || field is not ReactionField reaction)
        {
            return field.DependsOnTime ? null : [field, null, null];
        }

        if (reaction is not { Root: { } root, Unknowns.Length: <= 1 })
        {
            return null;
        }

        var pool = new ExpressionPool();
        Dictionary<Expression, Expression?[]> known = [];
        foreach (Expression node in root.Nodes())
        {
            bool isUnknown =
                node.Operation == Operation.Input && !ReactionField.Normal.Contains(reaction.Inputs[(int)node.Value]);
            Expression?[][] arguments = Array.ConvertAll(node.Arguments, argument => known[argument]);
            if ((isUnknown ? [null, pool.Number(1), null] : Expand(node, arguments, pool)) is not { } terms)
            {
                return null;
            }

            known[node] = terms;
        }

        return Array.ConvertAll(known[root], term => term is null ? null : reaction.With(term));
    }

    private static bool IsFree(Expression?[] terms) => terms is [_, null, null];

    private static Expression?[]? Expand(Expression node, Expression?[][] arguments, ExpressionPool pool)
    {
        Expression?[] Each(Func<int, Expression?> term) => [term(0), term(1), term(2)];
        Expression OrZero(Expression? term) => term ?? pool.Number(0);
        Expression? Pair(Expression? a, Expression? b, params Expression[] before) =>
            a is null && b is null ? null : pool.Make(node.Operation, [.. before, OrZero(a), OrZero(b)]);
        return (node.Operation, arguments) switch
        {
            _ when Array.TrueForAll(arguments, IsFree) => [node, null, null],
            (Operation.Add or Operation.Subtract, [var a, var b]) => Each(i => Pair(a[i], b[i])),
            (Operation.Negate, [var a]) => Each(i => a[i] is { } term ? pool.Make(Operation.Negate, term) : null),
            (Operation.Divide, [var a, var b]) when IsFree(b) => Each(i => a[i] is null ? null : Pair(a[i], b[0])),
            (Operation.If, [var test, var a, var b]) when IsFree(test) => Each(i => Pair(a[i], b[i], test[0]!)),
            (Operation.Multiply, [var a, var b]) => Product(a, b, pool),
            _ => null,
        };
    }

    private static Expression?[]? Product(Expression?[] left, Expression?[] right, ExpressionPool pool)
    {
        var terms = new Expression?[Terms];
        for (int i = 0; i < Terms; i++)
        {
            for (int j = 0; j < Terms; j++)
            {
                if (left[i] is not { } a || right[j] is not { } b)
                {
                    continue;
                }

                if (i + j >= Terms)
                {
                    return null;
                }

                Expression product = pool.Make(Operation.Multiply, a, b);
                terms[i + j] = terms[i + j] is { } sum ? pool.Make(Operation.Add, sum, product) : product;
            }
        }

        return terms;
    }
}
