using System.Numerics;
using System.Text.Json;
using FracNative.Foundation;
using Table = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace FracNative.CApi;

/// <summary>A job's JSON, as the tree of tables, lists, arrays and functions that Core reads keys from.</summary>
internal sealed class Arguments(Table entries, string key = "")
{
    public Table Entries => entries;

    public static Arguments Parse(ReadOnlySpan<byte> json, ReadOnlySpan<CArray> arrays)
    {
        try
        {
            return json.IsEmpty ? new([]) : new(Convert(JsonElement.Parse(json), arrays, "") as Table
                ?? throw new JsonException("They are another kind of value."));
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw new InvalidInputException(null, $"the arguments must be a JSON object in UTF-8. {failure.Message}");
        }
    }

    /// <summary>Refuses a misspelt argument, which would otherwise have no effect.</summary>
    public void Allow(params string[] names)
    {
        foreach (string name in entries.Keys)
        {
            if (!names.Contains(name))
            {
                throw Error(name, Spelling.Nearest(name, names) is { } nearest
                    ? $"is not an argument; did you mean '{nearest}'?"
                    : $"is not an argument; this operation takes {string.Join(", ", names.DefaultIfEmpty("none"))}");
            }
        }
    }

    public object? Value(string name) => entries.GetValueOrDefault(name);

    public Arguments Table(string name) => Value(name) is null
        ? new([], KeyOf(name))
        : new(Value(name) as Table ?? throw Error(name, "must be a table of names and values"), KeyOf(name));

    public string? Text(string name) =>
        Value(name) is null ? null : Value(name) as string ?? throw Error(name, "must be text");

    public string[] Texts(string name) => Value(name) is object?[] items && Array.TrueForAll(items, i => i is string)
        ? [.. items.Cast<string>()]
        : throw Error(name, "must be a list of names");

    public double? Number(string name) =>
        Value(name) is null ? null : Value(name) as double? ?? throw Error(name, "must be a number");

    public int? Whole(string name, int least, int most) => Number(name) is not { } number ? null
        : double.IsInteger(number) && number >= least && number <= most ? (int)number
        : throw Error(name, $"must be a whole number from {least} to {most}");

    /// <summary>A vector or a list. One number is a list of one.</summary>
    public double[] Numbers(string name) => Value(name) switch
    {
        double[] numbers => numbers,
        double number => [number],
        int[] wholes => Array.ConvertAll(wholes, whole => (double)whole),
        object?[] items when Array.TrueForAll(items, item => item is double or null) =>
            Array.ConvertAll(items, item => item as double? ?? double.NaN),
        _ => throw Error(name, "must be a list or a one-dimensional array of real numbers"),
    };

    public Complex[] ComplexNumbers(string name) =>
        Value(name) as Complex[] ?? Array.ConvertAll(Numbers(name), number => (Complex)number);

    public InvalidInputException Error(string name, string reason) => new(KeyOf(name), reason);

    private static object? Convert(JsonElement json, ReadOnlySpan<CArray> arrays, string key)
    {
        switch (json.ValueKind)
        {
            case JsonValueKind.Object:
                Table table = [];
                foreach (JsonProperty entry in json.EnumerateObject())
                {
                    string name = entry.Name;
                    table[name] = Convert(entry.Value, arrays, key is "" or "keys" ? name : $"{key}.{name}");
                }

                var own = new Arguments(table, key);
                return table.ContainsKey("$array") ? arrays[own.Index("$array", arrays.Length)].Copy()
                    : table.ContainsKey("$function") ? own.Function()
                    : table.ContainsKey("$sparse") ? own.Matrix()
                    : table;
            case JsonValueKind.Array:
                object?[] items = new object?[json.GetArrayLength()];
                int next = 0;
                foreach (JsonElement item in json.EnumerateArray())
                {
                    items[next++] = Convert(item, arrays, key);
                }

                return items;
            case JsonValueKind.Number:
                return json.GetDouble();
            case JsonValueKind.String:
                return json.GetString();
            default:
                return json.ValueKind == JsonValueKind.Null ? null : json.GetBoolean();
        }
    }

    private string KeyOf(string name) => key.Length == 0 ? name : $"{key}.{name}";

    private int Index(string name, int count) => Whole(name, 0, count - 1) ?? throw Error(name, "must be a number");

    private ArrayFunction Function()
    {
        long id = Index("$function", int.MaxValue);
        return new(
            Texts("parameters"),
            (arguments, uniform, values) => Job.Current.Call(id, values.Length, arguments, uniform, values));
    }

    private SparseMatrix Matrix()
    {
        int size = Index("$sparse", int.MaxValue);
        (double[] rows, double[] columns) = (Numbers("rows"), Numbers("columns"));
        Complex[] values = ComplexNumbers("values");
        try
        {
            return rows.Length == values.Length && columns.Length == values.Length
                ? new(size, values.Select((value, i) => ((int)rows[i], (int)columns[i], value)))
                : throw Error("values", "must be as long as rows and columns");
        }
        catch (InvalidInputException failure) when (failure.Key is null)
        {
            throw new InvalidInputException(key, failure.Reason, failure);
        }
    }
}
