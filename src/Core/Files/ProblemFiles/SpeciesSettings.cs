using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>Reads the tables <c>species.NAME</c>.</summary>
internal static class SpeciesSettings
{
    /// <summary>The species in the order written, once the mesh is there for their initial values.</summary>
    public static Func<Problem, OrderedDictionary<string, Species>> Read(
        Setting root, FormulaSettings formulas, InitialSettings initial, Warn warn)
    {
        List<(string Name, Func<Problem, Species> Load)> all = [];
        foreach ((string name, Setting table) in root["species"]?.Entries ?? [])
        {
            all.Add((name, ReadOne(root, name, all.Count, formulas, initial)));
            if (root["constants"]?[name] is not null)
            {
                warn(
                    "constant_hides_species",
                    $"In formulas, {name} is constants.{name} and not the species. Rename one of them.");
            }

            if (table.Line == Setting.Override && root["species"]!.Line != Setting.Override
                && (table["source"] ?? table["initial"]) is null)
            {
                warn("species_added", $"The file has no species {name}, so the override adds one.");
            }
        }

        foreach (string key in (string[])["gamma", "derivative", "beta", "scale", "decay", "initial", "source"])
        {
            if (all.Count > 0 && root[key] is { Line: Setting.Override }
                && root["species"]!.Entries.Values.All(table => table[key] is not null))
            {
                warn(
                    "override_unused",
                    $"Each species has its own {key}, which wins over the override; set species.{all[0].Name}.{key}.");
            }
        }

        return domain => all.Count == 0
            ? []
            : new(all.Select(each => KeyValuePair.Create(each.Name, each.Load(domain))));
    }

    private static Func<Problem, Species> ReadOne(
        Setting root, string name, int index, FormulaSettings formulas, InitialSettings initial)
    {
        Setting table = root["species"]![name]!;
        double? Order(string key, bool needed) =>
            (needed && root[key] is null ? table.Require(key, "0.5") : table[key])?.Number();
        bool hasSum = (table["derivative"] ?? root["derivative"]) is not null;
        var species = new Species
        {
            Gamma = Order("gamma", needed: root["times"]!.Value is not "steady" && !hasSum),
            Derivative = DerivativeSettings.Read(table["derivative"]),
            Beta = Order("beta", needed: (table["scale"] ?? root["scale"])?.Number() != 0),
            Scale = table["scale"]?.Number(),
            Decay = table["decay"]?.Number(),
            InitialRate = formulas.Read(table["initial_rate"]),
            Initial = initial.ReadField(table["initial"], index),
            Source = formulas.ReadSource(table["source"]),
            BoundaryValues = table["boundary"]?.Entries.ToDictionary(
                part => part.Key,
                part => formulas.Read(part.Value.Require("value", "1.0"), BoundaryCondition.RobinHint)!) ?? [],
        };

        // From a file at the top, each species takes the field of its own name.
        Setting? start = table["initial"] ?? root["initial"];
        Func<Problem, (Complex[]? Values, Field? Field)>? load = initial.ReadValues(start, name);
        return domain => load?.Invoke(domain) is not var (values, field) ? species : species with
        {
            Initial = field,
            InitialValues = values?.Select(value => value.Imaginary == 0
                ? value.Real
                : throw start!.Error("a species needs real values, but these are complex")).ToArray(),
        };
    }
}
