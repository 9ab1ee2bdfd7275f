namespace FracNative.Foundation;

/// <summary>Recognises a formula that is affine in its inputs.</summary>
internal static class AffineForm
{
    /// <summary>The factor of each input, and then the rest; null if the formula is not affine.</summary>
    public static Expression[]? Of(Expression root, int inputs)
    {
        var pool = new ExpressionPool();
        root = pool.Import(root);
        Expression zero = pool.Number(0);

        // Only the nodes that depend on an input.
        Dictionary<Expression, Expression[]> forms = [];
        Expression[] Form(Expression node) =>
            forms.GetValueOrDefault(node) ?? [.. Enumerable.Repeat(zero, inputs), node];
        Expression[] Each(Expression node, Func<Expression, Expression> map) =>
            Array.ConvertAll(Form(node), term => term == zero ? zero : map(term));
        foreach (Expression node in root.Nodes())
        {
            if (node.Operation != Operation.Input && !Array.Exists(node.Arguments, forms.ContainsKey))
            {
                continue;
            }

            Operation operation = node.Operation;
            Expression[]? form = (operation, node.Arguments) switch
            {
                (Operation.Input, _) =>
                    [.. Enumerable.Range(0, inputs + 1).Select(i => pool.Number(i == node.Value ? 1 : 0))],
                (Operation.Negate, [var a]) => Each(a, term => pool.Make(operation, term)),
                (Operation.Add or Operation.Subtract, [var a, var b]) =>
                    [.. Form(a).Zip(Form(b), (p, q) => q == zero ? p : pool.Make(operation, p, q))],
                (Operation.Multiply or Operation.Divide, [var a, var b]) when !forms.ContainsKey(b) =>
                    Each(a, term => pool.Make(operation, term, b)),
                (Operation.Multiply, [var a, var b]) when !forms.ContainsKey(a) =>
                    Each(b, term => pool.Make(operation, a, term)),
                (Operation.If, [var test, var a, var b]) when !forms.ContainsKey(test) =>
                    [.. Form(a).Zip(Form(b), (p, q) => p == q ? p : pool.Make(operation, test, p, q))],
                _ => null,
            };
            if (form is null)
            {
                return null;
            }

            forms[node] = form;
        }

        return Form(root);
    }
}
