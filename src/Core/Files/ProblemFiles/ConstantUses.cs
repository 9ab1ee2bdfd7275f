using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>Finds where a problem file uses one of its constants.</summary>
internal static class ConstantUses
{
    /// <summary>The settings outside <c>constants</c> that name it, or name a constant that depends on it.</summary>
    public static List<Setting> Of(Setting root, string name)
    {
        HashSet<string> names = [name];
        foreach ((string other, Setting entry) in root["constants"]!.Entries)
        {
            if (Names(entry, names))
            {
                names.Add(other);
            }
        }

        return [.. root.Entries.Where(each => each.Key != "constants")
            .SelectMany(each => each.Value.Leaves()).Where(leaf => Names(leaf, names))];
    }

    /// <summary>Whether a setting's formula or function uses one of some names.</summary>
    public static bool Names(Setting setting, HashSet<string> names)
    {
        // These keys hold words and paths, which may happen to be the names of constants.
        string last = setting.Key[(setting.Key.LastIndexOf('.') + 1)..];
        bool isText = !setting.Key.StartsWith("constants.", StringComparison.Ordinal)
            && last is "file" or "field" or "shape" or "periodic" or "region" or "flux" or "type" or "petsc";
        return setting.Value is ArrayFunction function
            ? function.Parameters.Any(names.Contains)
            : !isText && setting.Value is string text && Words(text).Any(names.Contains);
    }

    // A word that starts with a digit is a number, such as 1e3.
    private static string[] Words(string text) =>
        string.Concat(text.Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : ' ')).Split(' ');
}
