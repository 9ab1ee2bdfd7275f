using System.Globalization;

namespace FracNative.Studies;

/// <summary>One run that a comparison asks for. It travels as text, so that another process can make the run.</summary>
/// <param name="Index">The run's place in the list of cases.</param>
/// <param name="Patience">The seconds that it may take.</param>
/// <param name="IsFirst">Whether no run on its problem has finished, so that it would be the reference.</param>
/// <param name="Folder">Where the runs save their outcomes and fields.</param>
internal sealed record RunRequest(int Index, double Patience, bool IsFirst, string Folder)
{
    public string OutcomePath => Path.Combine(Folder, ".outcome");

    public string Text => FormattableString.Invariant($"{Index}|{Patience:R}|{IsFirst}|{Folder}");

    /// <summary>Where a rank of the reference run keeps its fields.</summary>
    public string ReferencePath(int rank) => Path.Combine(Folder, $".first{rank}");

    public static RunRequest Parse(string text) => text.Split('|', 4) is [var index, var seconds, var first, var folder]
        && int.TryParse(index, out int run)
        && double.TryParse(seconds, CultureInfo.InvariantCulture, out double patience)
        && bool.TryParse(first, out bool isFirst)
            ? new RunRequest(run, patience, isFirst, folder)
            : throw new InvalidInputException(null, $"'{text}' is not a request from a comparison");
}
