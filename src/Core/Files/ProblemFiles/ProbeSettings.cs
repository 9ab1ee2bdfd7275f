using System.Collections.ObjectModel;
using FracNative.Formats;
using FracNative.Problems;

namespace FracNative.Files;

/// <summary>Reads the table <c>probes</c>: points and measures.</summary>
internal static class ProbeSettings
{
    public static ReadOnlyCollection<Probe> Read(Setting? table, FormulaSettings formulas)
    {
        var probes = new List<Probe>();
        foreach ((string name, Setting entry) in table?.Entries ?? [])
        {
            probes.Add(
                entry.IsTable ? Probe.Of(name, ReadMeasure(name, entry, formulas)) : new(name, ReadPoint(entry)));
            probes[^1].CheckName();
        }

        return probes.AsReadOnly();
    }

    private static Point ReadPoint(Setting entry) => entry.Items() switch
    {
        [var x] => new Point(x.Number()),
        [var x, var y] => new Point(x.Number(), y.Number()),
        [var x, var y, var z] => new Point(x.Number(), y.Number(), z.Number()),
        _ => throw entry.Error("must be a point of one to three coordinates, such as [0.5, 0.5]"),
    };

    private static Measure ReadMeasure(string name, Setting table, FormulaSettings formulas)
    {
        string[] given = Array.FindAll(Measure.Keys, key => table[key] is not null);
        if (given is not [var key])
        {
            throw table.Error($"needs exactly one of {string.Join(", ", Measure.Keys)}, as in {{ mean = \"u\" }}");
        }

        (var kind, Setting entry) = ((MeasureKind)Array.IndexOf(Measure.Keys, key), table[key]!);
        (Setting? region, Setting? boundary) = (table["region"], table["boundary"]);
        if (kind >= MeasureKind.Flux)
        {
            return (region ?? boundary) is { } extra
                ? throw extra.Error(
                    $"a {key} has no {(region is null ? "boundary" : "region")}; its group says where it is taken")
                : new(kind, 0, Text(entry, "the name or number of a boundary group"), "") { Name = name };
        }

        string? group = region is not null && boundary is not null
            ? throw boundary.Error("stands in place of region; remove one of the two")
            : (region ?? boundary) is { } place ? Text(place, "the name or number of a group") : null;
        return new(kind, formulas.ReadSource(entry, boundary is not null)!, group, Describe(entry))
        {
            Name = name,
            IsOnBoundary = boundary is not null,
        };
    }

    private static string Describe(Setting formula) =>
        formula.Value is double or string ? Text(formula, "a formula") : $"the function of {formula.Key}";

    private static string Text(Setting entry, string what) =>
        entry.Value is double number ? NumberText.Exact(number) : entry.Value as string ?? throw entry.Expected(what);
}
