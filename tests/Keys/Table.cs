namespace FracNative.Tests.Keys;

/// <summary>Keys in memory, as a <see cref="KeyedModel"/> takes them.</summary>
internal sealed class Table : Dictionary<string, object?>
{
    public static Table Square(int cells) => new()
    {
        ["gamma"] = 0.6,
        ["beta"] = 0.7,
        ["times"] = new[] { 0.05, 0.2 },
        ["initial"] = "x*(1-y)",
        ["mesh"] = new Table { ["shape"] = "square", ["cells"] = cells },
    };

    public static Table Of(string key, object? value) => new() { [key] = value };

    /// <summary>A function on arrays, from one that gets its arguments at a point.</summary>
    public static ArrayFunction Function(string parameters, Func<double[], double> at)
    {
        string[] names = parameters.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new(names, (arguments, _, values) =>
        {
            (double[] all, int count) = (arguments.ToArray(), values.Length);
            for (int i = 0; i < count; i++)
            {
                values[i] = at([.. names.Select((_, row) => all[row * count + i])]);
            }
        });
    }

    public Table And(string key, object? value)
    {
        this[key] = value;
        return this;
    }

    public Solution Solve()
    {
        using var model = new KeyedModel(this);
        return model.With().Solve();
    }
}
