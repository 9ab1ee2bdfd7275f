using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>The settings of a problem file after its overrides, and where each of them came from.</summary>
internal sealed class SettingsFile
{
    private readonly List<string> inputs;
    private readonly string overridesOrigin;

    /// <param name="path">Null where a program gives all keys.</param>
    public SettingsFile(string? path, IEnumerable<string> overrides, string overridesOrigin, Warn warn)
    {
        this.overridesOrigin = overridesOrigin;
        Path = path ?? "";
        inputs = path is null ? [] : [path];
        Root = new Setting("", 0, new OrderedDictionary<string, Setting>()) { IsInMemory = path is null };
        if (path is not null)
        {
            string text = TextFile.ReadAll(path, warn);
            Root = Locate(() => TomlSettings.Parse(text, path));
        }

        foreach (string assignment in overrides)
        {
            TomlSettings.Override(Root, assignment);
        }
    }

    private SettingsFile(SettingsFile other) => (overridesOrigin, inputs, Path, Root, Cache, KeepsDomain) =
        (other.overridesOrigin, [.. other.inputs], other.Path, other.Root.Copy(), other.Cache, other.KeepsDomain);

    public string Path { get; }

    /// <summary>What has been loaded. Copies share it.</summary>
    public LoadCache Cache { get; } = new();

    /// <summary>Whether the mesh or the matrices stay in the <see cref="Cache"/>.</summary>
    public bool KeepsDomain { get; init; }

    public Setting Root { get; }

    /// <summary>The problem file and the files that it names.</summary>
    public IReadOnlyList<string> Inputs => inputs;

    public SettingsFile Copy() => new(this);

    public void AddInput(string path) => inputs.AddRange(inputs.Contains(path) ? [] : [path]);

    /// <summary>The file that a setting names, relative to the problem file if written there. It must exist.</summary>
    public string PathOf(Setting setting)
    {
        string name = setting.Text();
        string folder = setting.IsInMemory ? "" : System.IO.Path.GetDirectoryName(Path) ?? "";
        string path = System.IO.Path.Combine(folder, name);
        string fromWindows = System.IO.Path.Combine(folder, name.Replace('\\', '/'));
        if (!File.Exists(path) && File.Exists(fromWindows))
        {
            path = fromWindows;
        }

        AddInput(path);
        return File.Exists(path) ? path : throw setting.Error(name.Any(char.IsControl)
            ? $"there is no file {TextFile.Quote(name)}; write paths with / or between 'single quotes'"
            : $"there is no file '{path}' (paths are relative to the "
                + $"{(setting.IsInMemory ? "working folder" : "problem file")})");
    }

    /// <summary>Runs a step, and puts the file and line in front of bad input that names a key.</summary>
    public T Locate<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException failure) when (failure is { Key: not null, IsLocated: false })
        {
            Setting nearest = Nearest(Root, failure.Key);
            if (nearest.IsInMemory)
            {
                throw;
            }

            string place = nearest.Line switch
            {
                Setting.Override => overridesOrigin,
                0 => Path,
                int line => $"{Path}:{line}",
            };
            throw new InvalidInputException(place, failure);
        }
    }

    /// <summary>The setting with that key, or else the innermost table that would hold it.</summary>
    private static Setting Nearest(Setting table, string key) => !table.IsTable ? table : table.Entries.Values
        .Where(entry => $"{key}.".StartsWith($"{entry.Key}.", StringComparison.Ordinal))
        .Select(entry => Nearest(entry, key))
        .MaxBy(entry => entry.Key.Length) ?? table;
}
