using System.Collections;
using System.Numerics;

namespace FracNative.Files;

/// <summary>Turns keys that a program holds in memory into settings, and lays them over those that are there.</summary>
internal static class KeyTree
{
    /// <summary>Far more than any key has. A table that holds itself ends here.</summary>
    private const int MostDepth = 16;

    // Each says what kind of table it is in, so what another kind has left must not stay beside it.
    private static readonly string[] DataKinds = ["nodes", "cells", "file", "random", "noise"];
    private static readonly string[] MeshSources = ["file", "tags", "shape", "points", "regions", "boundaries"];

    /// <param name="line"><see cref="Setting.Override"/>, or 0 where the keys stand in place of a file.</param>
    public static void Merge(Setting root, IReadOnlyDictionary<string, object?> keys, int line)
    {
        foreach ((string key, object? value) in keys)
        {
            string[] parts = key.Split('.');
            object? nested = value;
            for (int i = parts.Length - 1; i > 0; i--)
            {
                nested = new Dictionary<string, object?> { [parts[i]] = nested };
            }

            Set(root, parts[0], nested, line, 0);
        }
    }

    private static void Set(Setting owner, string name, object? value, int line, int depth)
    {
        if (value is null)
        {
            owner.Entries.Remove(name);
        }
        else if (value is IReadOnlyDictionary<string, object?> keys && owner[name] is { IsTable: true } table
            && MakeRoom(table, keys))
        {
            foreach ((string inner, object? entry) in keys)
            {
                Set(table, inner, entry, line, depth + 1);
            }
        }
        else
        {
            owner.Entries[name] = Convert(value, owner.KeyOf(name), line, depth);
        }
    }

    /// <summary>Removes what the new keys contradict. False if that is the whole table.</summary>
    private static bool MakeRoom(Setting table, IReadOnlyDictionary<string, object?> keys)
    {
        bool Has(string name) => keys.GetValueOrDefault(name) is not null;
        if (table.Key != "mesh")
        {
            // Under these, the names are the user's own.
            return table.Key is "constants" or "probes" or "region" or "species" or "boundary"
                || !(table.Key.StartsWith("probes.", StringComparison.Ordinal) ? Measure.Keys : DataKinds).Any(Has);
        }

        bool hadArrays = table["points"] is not null;
        string[] stale = Has("points") ? hadArrays ? [] : [.. MeshSources, "cells", "size", "extent"]
            : Has("file") ? [.. MeshSources, "cells", "extent"]
            : !Has("shape") ? []
            : MeshSettings.IsBox(Convert(keys, table.Key, 0, 0)) ? [.. MeshSources, hadArrays ? "cells" : "size"]
            : [.. MeshSources, "cells", "extent"];
        Array.ForEach(stale, name => table.Entries.Remove(name));
        return true;
    }

    private static Setting Convert(object? value, string key, int line, int depth)
    {
        if (depth > MostDepth)
        {
            throw new InvalidInputException(key.Split('.')[0], "is nested too deeply");
        }

        if (value is Mesh && key == "mesh")
        {
            // In a table, so that keys such as mesh.degree can stand beside it.
            value = new Dictionary<string, object?> { ["points"] = value };
        }

        if (value is IReadOnlyDictionary<string, object?> keys)
        {
            var table = new Setting(key, line, new OrderedDictionary<string, Setting>()) { IsInMemory = true };
            foreach ((string name, object? entry) in keys)
            {
                Set(table, name, entry, line, depth + 1);
            }

            return table;
        }

        object leaf = value switch
        {
            double or string or Complex[] or SparseMatrix or ArrayFunction or Field or Mesh => value,
            int number => (double)number,
            long number => (double)number,
            float number => (double)number,
            bool truth => truth ? "true" : "false",
            double[] numbers => NumberArray.Of(numbers),
            int[] numbers => NumberArray.Of(Array.ConvertAll(numbers, number => (double)number)),
            double[,] numbers => NumberArray.Of(numbers, number => number),
            int[,] numbers => NumberArray.Of(numbers, number => number),
            IList items and not Array { Rank: > 1 } =>
                items.Cast<object?>().Select(item => Convert(item, key, line, depth + 1)).ToList(),
            null => throw new InvalidInputException(key, "has an item without a value; remove that item"),
            _ => throw new InvalidInputException(
                key, $"cannot be a {value.GetType().Name}; give a number, text, a list, an array or a table"),
        };
        return new Setting(key, line, leaf) { IsInMemory = true };
    }
}
