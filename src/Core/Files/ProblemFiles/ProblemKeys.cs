using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>The keys that a problem file may have.</summary>
internal static class ProblemKeys
{
    /// <summary>Stands for a name that the user chooses.</summary>
    public const string AnyName = "NAME";

    /// <summary>The keys of each table, by the table's own key.</summary>
    public static Dictionary<string, string[]> Tables { get; } = new()
    {
        [""] =
        [
            "gamma", "derivative", "beta", "scale", "decay", "initial", "initial_rate", "source", "exact", "times",
            "constants", "mesh", "matrices", "operator", "region", "boundary", "species", "probes", "solver", "output",
        ],
        ["derivative"] = ["gamma", "weight", "tempering"],
        ["initial"] = ["file", "field", "nodes", "cells", "random", "seed"],
        ["initial_rate"] = ["file", "field", "nodes", "cells", "random", "seed"],
        ["times"] = ["from", "to", "count", "spacing"],
        ["constants"] = [AnyName],
        ["mesh"] =
        [
            "file", "shape", "cells", "points", "regions", "boundaries",
            "size", "extent", "tags", "periodic", "axisymmetric", "refine", "degree",
        ],
        ["matrices"] = ["stiffness", "mass", "constrained"],
        ["operator"] = ["diffusion", "reaction", "capacity"],
        ["region"] = [AnyName],
        ["region.NAME"] = ["diffusion", "reaction", "capacity", "initial", "initial_rate", "source"],
        ["boundary"] = [AnyName],
        ["boundary.NAME"] = ["type", "value", "coefficient"],
        ["species"] = [AnyName],
        ["species.NAME"] =
            ["gamma", "derivative", "beta", "scale", "decay", "initial", "initial_rate", "source", "boundary"],
        ["species.NAME.derivative"] = ["gamma", "weight", "tempering"],
        ["species.NAME.initial"] = ["file", "field", "nodes", "cells", "random", "seed"],
        ["species.NAME.boundary"] = [AnyName],
        ["species.NAME.boundary.NAME"] = ["value"],
        ["probes"] = [AnyName],
        ["probes.NAME"] = ["integral", "mean", "region", "boundary", "flux", "released", "release_rate"],
        ["solver"] = ["method", "backend", "accuracy", "estimate", "diagonalize", "tolerance", "sinc", "petsc"],
        ["solver.sinc"] = ["n", "subintervals", "partition", "b"],
        ["output"] = ["formats"],
    };

    /// <summary>Refuses the first key that is not known.</summary>
    public static void Check(Setting table, string pattern = "")
    {
        if (table.Value is List<Setting> items && pattern.EndsWith("derivative", StringComparison.Ordinal))
        {
            items.ForEach(item => Check(item, pattern));
        }

        if (!table.IsTable || !Tables.TryGetValue(pattern, out string[]? known))
        {
            return;
        }

        foreach ((string name, Setting entry) in table.Entries)
        {
            if (pattern == "species" && !entry.IsTable)
            {
                throw entry.Error("each species has a table of its own, such as [species.u], with its keys below");
            }

            string part = known is [AnyName] ? AnyName : name;
            if (!known.Contains(part))
            {
                throw entry.Error($"unknown key; {Advice(entry, name, known)}");
            }

            Check(entry, pattern.Length == 0 ? part : $"{pattern}.{part}");
        }
    }

    private static string Advice(Setting entry, string name, string[] known)
    {
        string? home = name == "cells" ? "mesh" : Tables.Keys.FirstOrDefault(table => Tables[table].Contains(name));
        string? nearest = Spelling.Nearest(name.ToLowerInvariant(), known);
        return home switch
        {
            null when nearest is not null => $"did you mean '{nearest}'?",
            null => $"the keys here are {string.Join(", ", known)}",
            "operator" or "boundary.NAME" when entry.Key.StartsWith("species.", StringComparison.Ordinal) =>
                $"the species share '{name}', so it belongs under [{home}]; each has its own "
                + (home == "operator" ? "scale" : "value"),
            "derivative" => $"'{name}' belongs in a term, as in derivative = [{{ gamma = 0.5, {name} = 2 }}]",
            _ when entry.Line == Setting.Override || entry.IsInMemory =>
                $"did you mean '{$"{home}.{name}".TrimStart('.')}'?",
            "" => $"'{name}' belongs at the top of the file, above the first [table]",
            _ => $"'{name}' belongs under [{home}]",
        };
    }
}
