using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>The last thing that was loaded for each key: a mesh, a matrix or data, with its warnings.</summary>
internal sealed class LoadCache
{
    private readonly Dictionary<string, (object?[] Inputs, object Value, WarningList Warnings)> entries = [];

    /// <summary>What tells that a file has been written again.</summary>
    public static object Stamp(string path) =>
        new FileInfo(path) is { Exists: true } file ? (file.FullName, file.LastWriteTimeUtc, file.Length) : path;

    /// <param name="inputs">All that the value depends on, compared by <see cref="object.Equals(object)"/>.</param>
    public T Get<T>(string key, object?[] inputs, Func<Warn, T> load, Warn warn)
        where T : class
    {
        lock (entries)
        {
            if (!entries.TryGetValue(key, out (object?[] Inputs, object Value, WarningList Warnings) entry)
                || !entry.Inputs.SequenceEqual(inputs))
            {
                entries.Remove(key);
                var warnings = new WarningList(warning => warn(warning.Code, warning.Text));
                entries[key] = entry = (inputs, load(warnings.Add), warnings);
                return (T)entry.Value;
            }

            foreach (Warning warning in entry.Warnings)
            {
                warn(warning.Code, warning.Text);
            }

            return (T)entry.Value;
        }
    }
}
