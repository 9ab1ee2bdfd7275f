namespace FracNative.Foundation;

/// <summary>
/// Writes c ± c·tanh(a) as 2c/(1 + exp(∓2a)), and c ± c·erf(a) as c·erfc(∓a). Where such a switch is nearly off, the
/// sum is all rounding, and a solution that starts from rest would be nothing else.
/// </summary>
internal static class SmoothSwitches
{
    public static Expression Rewrite(Expression root)
    {
        var pool = new ExpressionPool();
        Expression Times(double factor, Expression node) => pool.Make(Operation.Multiply, pool.Number(factor), node);
        Expression? Rewritten(Expression node)
        {
            if (node is not { Operation: Operation.Add or Operation.Subtract, Arguments: [var left, var right] })
            {
                return null;
            }

            double sign = node.Operation == Operation.Add ? 1 : -1;
            (double level, (double factor, Expression step)) = left.IsNumber ? (left.Value, Scaled(right, sign))
                : right.IsNumber ? (sign * right.Value, Scaled(left, 1))
                : (0, (1, left));
            if (Math.Abs(factor / level) != 1 || step.Operation is not (Operation.Tanh or Operation.Erf))
            {
                return null;
            }

            Expression away = Times(-factor / level, pool.Import(step.Arguments[0]));
            return step.Operation == Operation.Erf ? Times(level, pool.Make(Operation.Erfc, away)) : pool.Make(
                Operation.Divide,
                pool.Number(2 * level),
                pool.Make(Operation.Add, pool.Number(1), pool.Make(Operation.Exp, Times(2, away))));
        }

        return pool.Import(root, Rewritten);
    }

    private static (double Factor, Expression Step) Scaled(Expression node, double sign) => node switch
    {
        { Operation: Operation.Multiply, Arguments: [{ IsNumber: true } c, var rest] } => (sign * c.Value, rest),
        { Operation: Operation.Multiply, Arguments: [var rest, { IsNumber: true } c] } => (sign * c.Value, rest),
        { Operation: Operation.Divide, Arguments: [var rest, { IsNumber: true } c] } => (sign / c.Value, rest),
        _ => (sign, node),
    };
}
