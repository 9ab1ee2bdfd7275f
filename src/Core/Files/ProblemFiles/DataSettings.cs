using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Reads what may stand in place of a formula: values for the nodes or the cells, or white noise.</summary>
internal sealed class DataSettings(SettingsFile settings, Warn warn)
{
    public static readonly string[] Keys = ["file", "field", "nodes", "cells", "noise", "seed"];

    private readonly List<(MeshField Field, Func<Problem, MeshValues> Load)> pending = [];

    /// <summary>Whether a setting gives values that belong to a mesh.</summary>
    public static bool HoldsValues(Setting setting) => setting.IsTable
        ? (setting["random"] ?? setting["noise"]) is null
        : setting.Value is NumberArray or System.Numerics.Complex[]
            || (setting is { IsInMemory: true, Value: List<Setting> items }
                && items.TrueForAll(i => i.Value is double));

    /// <summary>Whether any key that was read so far has values that belong to the mesh.</summary>
    public bool AreAny { get; private set; }

    /// <summary>The field, which has its values after <see cref="Load"/>.</summary>
    public Field Read(Setting setting)
    {
        if (setting.IsTable && setting["noise"] is { } noise)
        {
            RefuseOthers(setting, "noise", "seed");
            return setting.Key is "source" || setting.Key.Split('.') is ["region", .., "source"]
                ? noise.WithKey(() => Field.WhiteNoise(noise.Number(), setting["seed"]?.Whole(0) ?? 0))
                : throw noise.Error("white noise can only be the source of a steady problem without species");
        }

        pending.Add((new MeshField(), Loader(setting, species: null)));
        return pending[^1].Field;
    }

    /// <summary>Collective: gives the fields their values.</summary>
    public void Load(Problem domain)
    {
        foreach ((MeshField field, Func<Problem, MeshValues> load) in pending)
        {
            field.Data = OnAllRanks(domain, load(domain));
        }
    }

    /// <summary>Checks a setting, and returns the collective step that gives its values to the first rank.</summary>
    /// <param name="species">Whose initial values they are, which is the field's name unless one is given.</param>
    public Func<Problem, MeshValues> Loader(Setting setting, string? species)
    {
        AreAny = true;
        Setting source = SourceOf(setting);
        string? path = PathOf(setting), name = path is null ? null : setting["field"]?.Text();
        bool? onCells = source == setting ? null : setting["cells"] is not null;
        MeshValues Make(Mesh mesh, Warn own) => source.WithKey(() => path is not null
            ? DataFile.Read(path, name, mesh, own, species)
            : MeshValues.Fitting(mesh, source.Reals(), onCells, "", "write { nodes = ... } or { cells = ... }"));
        return domain =>
        {
            Mesh mesh = domain.Mesh ?? throw setting.Error("values for nodes or cells need a mesh, not [matrices]");
            MeshValues values = MeshValues.Elsewhere;
            domain.Readers.OnFirstRank(() => values = path is null ? Make(mesh, warn) : settings.Cache.Get(
                $"{setting.Key} {species}", [mesh, LoadCache.Stamp(path), name], own => Make(mesh, own), warn));
            return values;
        };
    }

    /// <summary>The file that a setting names, if it does.</summary>
    public string? PathOf(Setting setting) =>
        setting.IsTable && setting["file"] is { } file ? settings.PathOf(file) : null;

    /// <summary>The setting that holds the array or names the file.</summary>
    public static Setting SourceOf(Setting setting)
    {
        if (!setting.IsTable)
        {
            return setting;
        }

        string kind = Array.Find(["nodes", "cells"], name => setting[name] is not null) ?? "file";
        RefuseOthers(setting, kind, kind == "file" ? "field" : kind);
        return setting.Require(kind, "\"start.vtu\"");
    }

    /// <summary>Collective. Any point may be asked of any rank, so each gets all cells and values.</summary>
    public static MeshValues OnAllRanks(Problem domain, MeshValues first)
    {
        Communicator ranks = domain.Readers;
        if (ranks.Size == 1)
        {
            return first;
        }

        T[] Shared<T>(Func<T[]> own)
            where T : unmanaged
        {
            byte[]? bytes = ranks.Rank == 0 ? MemoryMarshal.AsBytes(own().AsSpan()).ToArray() : null;
            return MemoryMarshal.Cast<byte, T>(ranks.Scatter(_ => bytes!)).ToArray();
        }

        double[] coordinates = Shared(() => first.Mesh.Coordinates);
        var cells = new Mesh(domain.Mesh!.Dimension, coordinates, Shared(() => first.Mesh.CellNodes), [], [], []);
        return new(cells, Shared(() => first.Values), ranks.Any(first.OnCells));
    }

    private static void RefuseOthers(Setting table, string kind, string companion)
    {
        foreach ((string name, Setting entry) in table.Entries)
        {
            if (name != kind && name != companion)
            {
                throw entry.Error(!Keys.Contains(name)
                    ? "unknown key; " + (Spelling.Nearest(name, Keys) is { } nearest
                        ? $"did you mean '{nearest}'?"
                        : $"the keys here are {string.Join(", ", Keys)}")
                    : name == "seed" ? "goes with noise, as in { noise = 1.0, seed = 1 }"
                    : $"does not go with {kind}; remove one");
            }
        }
    }
}
