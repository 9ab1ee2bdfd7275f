namespace FracNative.Foundation;

/// <summary>A node of a formula. Equal sub-expressions from one <see cref="ExpressionPool"/> are one object.</summary>
internal sealed class Expression(Operation operation, Expression[] arguments, double value = 0)
{
    public Operation Operation { get; } = operation;

    public Expression[] Arguments { get; } = arguments;

    /// <summary>The value of a number, or the index of an input.</summary>
    public double Value { get; } = value;

    public bool DependsOnSpace { get; } = operation is Operation.X or Operation.Y or Operation.Z or Operation.Input
        || Array.Exists(arguments, each => each.DependsOnSpace);

    public bool DependsOnTime { get; } =
        operation is Operation.Time || Array.Exists(arguments, each => each.DependsOnTime);

    public bool UsesGamma { get; } =
        operation is Operation.TimeOrder || Array.Exists(arguments, each => each.UsesGamma);

    public bool UsesBeta { get; } = operation is Operation.SpaceOrder || Array.Exists(arguments, each => each.UsesBeta);

    public bool IsNumber => Operation == Operation.Number;

    /// <summary>Which of x, y and z it uses, as bits.</summary>
    public int Axes()
    {
        int axes = 0;
        Nodes().ForEach(node => axes |= node.Operation - Operation.X is >= 0 and < 3 and int axis ? 1 << axis : 0);
        return axes;
    }

    /// <summary>Each distinct node once, after its arguments. A long sum is a deep tree, so nothing recurses.</summary>
    public List<Expression> Nodes()
    {
        var nodes = new List<Expression>();
        var seen = new HashSet<Expression>();
        var path = new List<Expression> { this };
        while (path.Count > 0)
        {
            Expression node = path[^1];
            if (Array.Find(node.Arguments, seen.Add) is { } unseen)
            {
                path.Add(unseen);
            }
            else
            {
                nodes.Add(node);
                path.RemoveAt(path.Count - 1);
            }
        }

        return nodes;
    }
}
