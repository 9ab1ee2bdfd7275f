using System.Buffers;
using FracNative.Foundation;

namespace FracNative;

/// <summary>Gives a function's values at many points. Several threads may call it at once.</summary>
/// <param name="arguments">A row for each parameter, one after another, each as long as the values.</param>
/// <param name="uniform">Bit i is set if row i is the same at all points, as the time and the constants are.</param>
/// <param name="values">Receives a value for each point.</param>
public delegate void ArrayCallback(ReadOnlySpan<double> arguments, long uniform, Span<double> values);

/// <summary>A function on arrays that stands in place of a formula among the keys of a <c>KeyedModel</c>.</summary>
public sealed class ArrayFunction
{
    private static readonly string[] Variables = ["x", "y", "z", "t"];

    private readonly ArrayCallback callback;

    /// <summary>Names the function's parameters.</summary>
    /// <param name="parameters">Named as a formula's variables, constants and orders.</param>
    /// <param name="callback">What it throws comes out of the solve as it is.</param>
    public ArrayFunction(IEnumerable<string> parameters, ArrayCallback callback)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(callback);
        (Parameters, this.callback) = ([.. parameters], callback);
    }

    internal string[] Parameters { get; }

    /// <param name="constant">The value of a name that is a constant; it wins over other meanings.</param>
    /// <param name="order">The value of <c>gamma</c> or <c>beta</c>.</param>
    /// <param name="input">The input of a <see cref="ReactionField"/> that a name stands for.</param>
    /// <param name="others">The names besides the variables, for a message.</param>
    internal Field ToField(
        Func<string, double?> constant, Func<string, double> order, Func<string, string?> input, string others)
    {
        if (Parameters.Length > 64)
        {
            throw new InvalidInputException(null, "a function may have at most 64 parameters");
        }

        List<string> inputs = [];
        var rows = new (int Variable, int Input, double Value)[Parameters.Length];
        long uniform = 0;
        foreach ((int i, string name) in Parameters.Index())
        {
            string? own = input(name);
            rows[i] = constant(name) is { } value ? (-1, -1, value)
                : own is not null ? (-1, inputs.Count, 0)
                : Array.IndexOf(Variables, name) is >= 0 and int variable ? (variable, -1, 0)
                : name is "gamma" or "beta" ? (-1, -1, order(name))
                : throw new InvalidInputException(null, $"the function has a parameter '{name}'; name its parameters "
                    + $"as a formula's variables: x, y, z, t{others}, gamma, beta or names under constants");
            inputs.AddRange(rows[i].Input >= 0 ? [own!] : []);
            uniform |= rows[i] is (-1 or 3, -1, _) ? 1L << i : 0;
        }

        bool usesTime = Array.Exists(rows, row => row.Variable == 3);
        bool usesPosition = Array.Exists(rows, row => row.Variable is >= 0 and < 3);
        return inputs.Count == 0
            ? new DelegateField(Evaluate, usesPosition, usesTime, [])
            : ReactionField.Of([.. inputs], Evaluate, usesPosition, usesTime);

        void Evaluate(ReadOnlySpan<Point> points, double time, double[][] given, Span<double> values)
        {
            int count = points.Length;
            double[] all = ArrayPool<double>.Shared.Rent(rows.Length * count);
            for (int i = 0; i < rows.Length; i++)
            {
                (int variable, int from, double value) = rows[i];
                Span<double> row = all.AsSpan(i * count, count);
                if (from >= 0)
                {
                    given[from].AsSpan(0, count).CopyTo(row);
                }
                else if (variable is -1 or 3)
                {
                    row.Fill(variable < 0 ? value : time);
                }
                else
                {
                    for (int k = 0; k < count; k++)
                    {
                        row[k] = points[k].Along(variable);
                    }
                }
            }

            if (count > 0)
            {
                callback(all.AsSpan(0, rows.Length * count), uniform, values[..count]);
            }

            ArrayPool<double>.Shared.Return(all);
        }
    }
}
