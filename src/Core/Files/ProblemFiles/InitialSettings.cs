using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Reads a key <c>initial</c>: a formula, a random range, or values from a file or an array.</summary>
internal sealed class InitialSettings(FormulaSettings formulas, Warn warn)
{
    /// <summary>The field; null for values. Without a seed, each species has its own random values.</summary>
    public Field? ReadField(Setting? initial, int species = 0)
    {
        if (initial is not { IsTable: true })
        {
            return initial is not null && DataSettings.HoldsValues(initial) ? null : formulas.Read(initial);
        }

        if (initial["random"] is not { } range)
        {
            return initial["seed"] is { } seed ? throw seed.Error("goes with a range, such as random = [-1, 1]") : null;
        }

        if ((initial["file"] ?? initial["field"] ?? initial["nodes"] ?? initial["cells"]) is { } other)
        {
            throw other.Error("does not go with random; remove one");
        }

        Field field = range.Items() is [var from, var to]
            ? range.WithKey(() => Field.Random(from.Number(), to.Number(), initial["seed"]?.Whole(0) ?? 0))
            : throw range.Error("must be the least and the greatest value, such as [-0.05, 0.05]");
        return initial["seed"] is null ? ((RandomField)field).ForSpecies(species) : field;
    }

    /// <summary>
    /// What reads the values once the mesh or the matrices are there; null if there are none. Values for each node or
    /// row stay with the first rank, and others become a field.
    /// </summary>
    public Func<Problem, (Complex[]? Values, Field? Field)>? ReadValues(Setting? initial, string? species = null)
    {
        if (initial is null || !DataSettings.HoldsValues(initial))
        {
            return null;
        }

        Func<Problem, MeshValues> load = formulas.Data.Loader(initial, species);
        return domain =>
        {
            if (domain.Mesh is null)
            {
                return (ReadRows(initial, domain.Stiffness!.Size, species), null);
            }

            MeshValues own = load(domain);
            return domain.Readers.Any(own != MeshValues.Elsewhere && (own.OnCells || own.Mesh != domain.Mesh))
                ? (null, new MeshField { Data = DataSettings.OnAllRanks(domain, own) })
                : (Array.ConvertAll(own.Values, value => (Complex)value), null);
        };
    }

    private Complex[] ReadRows(Setting initial, int rows, string? species)
    {
        Setting source = DataSettings.SourceOf(initial);
        string? path = formulas.Data.PathOf(initial);
        Complex[] values = path is not null
            ? source.WithKey(() => InitialValuesFile.Read(path, initial["field"]?.Text(), null, warn, species))
            : source.Value as Complex[] ?? Array.ConvertAll(source.Reals(), value => (Complex)value);
        return values.Length == rows
            ? values
            : throw source.Error($"{path} has {values.Length} values, but the matrices have {rows} rows".TrimStart());
    }
}
