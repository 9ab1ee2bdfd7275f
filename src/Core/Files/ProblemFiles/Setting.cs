using System.Numerics;
using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>A value of the problem file, with its key and where it was written.</summary>
/// <param name="key">The dotted key; the items of a list share the list's.</param>
/// <param name="line">The line of the file, or <see cref="Override"/>.</param>
/// <param name="value">
/// A double, a string, a list of settings or a table of them; from a program, also what <see cref="KeyTree"/> takes.
/// </param>
internal sealed class Setting(string key, int line, object value)
{
    /// <summary>The line of a value given by an override.</summary>
    public const int Override = -1;

    private Func<Setting, double>? evaluate;

    public string Key => key;

    public int Line => line;

    public object Value => value;

    /// <summary>Whether a program gave it, so that it has no place in a file.</summary>
    public bool IsInMemory { get; init; }

    public bool IsTable => value is OrderedDictionary<string, Setting>;

    /// <summary>A table's entries, in the order written.</summary>
    public OrderedDictionary<string, Setting> Entries => value as OrderedDictionary<string, Setting>
        ?? throw Expected($"a table, [{key}] with its keys below");

    public Setting? this[string name] => Entries.TryGetValue(name, out Setting? entry) ? entry : null;

    public static Setting NewTable(string key, int line) => new(key, line, new OrderedDictionary<string, Setting>());

    /// <summary>A tree that can be changed without changing this one.</summary>
    public Setting Copy()
    {
        OrderedDictionary<string, Setting>? entries = IsTable ? new(Entries.Count) : null;
        foreach ((string name, Setting entry) in entries is null ? [] : Entries)
        {
            entries!.Add(name, entry.Copy());
        }

        return new(key, line, entries ?? (value as List<Setting>)?.ConvertAll(item => item.Copy()) ?? value)
        {
            IsInMemory = IsInMemory,
        };
    }

    /// <summary>This setting, or all within it that are neither tables nor lists.</summary>
    public IEnumerable<Setting> Leaves() =>
        (IsTable ? Entries.Values : value as IEnumerable<Setting>)?.SelectMany(inner => inner.Leaves()) ?? [this];

    public string KeyOf(string name) => key.Length == 0 ? name : $"{key}.{name}";

    public Setting Require(string name, string example) =>
        this[name] ?? throw new InvalidInputException(KeyOf(name), $"is missing; add, for example, {name} = {example}");

    public double Number() => value switch
    {
        double number when double.IsFinite(number) => number,
        string text when NumberText.TryParse(text, out double number) => number,
        string when evaluate is not null => evaluate(this),
        _ => throw Expected("a finite number"),
    };

    /// <summary>Lets this setting and those within it give numbers as formulas.</summary>
    public void EvaluateWith(Func<Setting, double> formula)
    {
        evaluate = formula;
        foreach (Setting inner in IsTable ? Entries.Values : value as IEnumerable<Setting> ?? [])
        {
            inner.EvaluateWith(formula);
        }
    }

    public int Whole(int least, int most = int.MaxValue) =>
        Number() is var number && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw Expected($"a whole number from {least} to {most}");

    public double Positive() => Number() is > 0 and var number ? number : throw Expected("a positive number");

    public bool Flag() => (value as string)?.Trim().ToLowerInvariant() switch
    {
        "true" => true,
        "false" => false,
        _ => throw Expected("true or false"),
    };

    public string Text() => value as string ?? throw Expected("text in quotes");

    /// <summary>One of the <paramref name="choices"/>, in any letter case.</summary>
    public string Choice(IReadOnlyList<string> choices)
    {
        string text = value is string given ? given.Trim().ToLowerInvariant() : "";
        return choices.Contains(text) ? text : throw Expected(
            $"one of {string.Join(", ", choices)}",
            text.Length > 0 && Spelling.Nearest(text, choices) is { } nearest ? $"; did you mean '{nearest}'?" : "");
    }

    /// <summary>A list's items. One value is a list of one; an override may omit brackets and quotes.</summary>
    public IReadOnlyList<Setting> Items() => value switch
    {
        List<Setting> items => items,
        NumberArray array =>
            [.. Enumerable.Range(0, array.Rows).Select(row => new Setting(key, line, array.Item(row)))],
        string text when line == Override && !IsInMemory =>
            [.. text.Trim('[', ']').Split(',')
                .Select(item => new Setting(key, line, item.Trim()) { evaluate = evaluate })],
        _ => [this],
    };

    /// <summary>An array of real numbers, or a list of them or of rows of them.</summary>
    public NumberArray Numbers()
    {
        if (value is not List<Setting> items)
        {
            return value as NumberArray ?? throw Expected("an array of real numbers");
        }

        if (!items.Exists(item => item.Value is List<Setting> or NumberArray))
        {
            return NumberArray.Of([.. items.Select(item => item.Value as double? ?? item.Number())]);
        }

        List<NumberArray> rows = items.ConvertAll(item => item.Numbers());
        return rows.TrueForAll(row => row.Width is null && row.Rows == rows[0].Rows)
            ? new([.. rows.SelectMany(row => row.Values)], rows.Count, rows[0].Rows)
            : throw Error("its rows must be lists of numbers, all of one length");
    }

    public double[] Reals() => Numbers().Vector ?? throw Expected("one row or one column of numbers");

    /// <summary>Runs a step, and attributes bad input that names no key to this setting.</summary>
    public T WithKey<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException failure) when (failure.Key is null)
        {
            throw new InvalidInputException(key, failure.Reason, failure);
        }
    }

    public InvalidInputException Error(string reason) => new(key, reason);

    public InvalidInputException Expected(string what, string advice = "") =>
        Error($"must be {what}, not {Describe()}{advice}");

    private string Describe() => value switch
    {
        double number => NumberText.Exact(number),
        string text => TextFile.Quote(text),
        List<Setting> => "a list",
        NumberArray array => array.Shape,
        Complex[] => "an array of complex numbers",
        SparseMatrix => "a sparse matrix",
        ArrayFunction or Field => "a function",
        Mesh => "a mesh",
        _ => "a table",
    };
}
