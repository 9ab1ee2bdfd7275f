using static System.FormattableString;

namespace FracNative.Formats;

/// <summary>
/// The account of a mesh file. A reader either understands a record, knows that it has no bearing on the mesh, or
/// enters it here, so that a warning or a refusal names it.
/// </summary>
internal sealed class Omissions
{
    private const int MostNamed = 12;

    private readonly OrderedDictionary<string, int> counts = [];

    /// <summary>A sentence that names all that was not read; null if there is nothing.</summary>
    public string? Text => counts.Count == 0 ? null : "These parts of the file are not read: "
        + string.Join("; ", counts.Take(MostNamed).Select(each => each.Value > 1
            ? Invariant($"{each.Key} ({each.Value} times)")
            : each.Key))
        + (counts.Count > MostNamed ? Invariant($"; and {counts.Count - MostNamed} more kinds.") : ".");

    /// <summary>Refuses a file that states one count and holds another.</summary>
    public static void RequireCount(string what, double stated, double found)
    {
        if (stated != found)
        {
            throw new InvalidDataException(Invariant($"it announces {stated} {what}, but holds {found}. ")
                + "Correct the count or, if the file is cut short, copy it again.");
        }
    }

    public void Add(FormattableString what) => counts[Invariant(what)] = counts.GetValueOrDefault(Invariant(what)) + 1;

    public void Clear() => counts.Clear();
}
