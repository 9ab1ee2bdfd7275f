using System.Text.RegularExpressions;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>The files of a checkpoint folder: the parts of each solve's states, and an accuracy's rounds.</summary>
internal static partial class CheckpointFiles
{
    public static string RoundsPath(string folder, string form) => Path.Combine(folder, $"{form}.rounds");

    /// <summary>The names of the program's own files, parsed.</summary>
    public static Match[] Names(string folder) => !Directory.Exists(folder) ? [] :
    [
        .. Directory.GetFiles(folder).Order(StringComparer.Ordinal)
            .Select(path => OwnName().Match(Path.GetFileName(path))).Where(name => name.Success),
    ];

    public static string[] Paths(string folder) =>
        Array.ConvertAll(Names(folder), name => Path.Combine(folder, name.Value));

    public static bool IsFirstPart(Match name) => name.Groups["rank"].Value == "0" && name.Groups["slot"].Success;

    public static bool HasRounds(string folder) => Array.Exists(Names(folder), name => name.Groups["rounds"].Success);

    public static bool HasSteps(string folder) => Array.Exists(Names(folder), IsFirstPart);

    /// <summary>Whether a run could continue from the folder: it has rounds, or all the parts of some state.</summary>
    public static bool HasState(string folder) => HasRounds(folder) || Slots(folder).Contains(true);

    /// <summary>Whether no state that the first rank has saved still waits for the part of another.</summary>
    public static bool IsSettled(string folder) => !Slots(folder).Contains(false);

    /// <summary>Collective: removes what earlier runs have left.</summary>
    public static void Clear(string folder, Communicator ranks)
    {
        ranks.OnFirstRank(() => Array.ForEach(Paths(folder), File.Delete));

        // No rank may open its file before the old ones are gone.
        ranks.Sum(0);
    }

    /// <summary>Throws the error for a fault, if there is one.</summary>
    public static void Refuse(string folder, CheckpointFault fault, string? reason = null)
    {
        reason ??= fault switch
        {
            CheckpointFault.None => null,
            CheckpointFault.OtherProblem =>
                "is that of another problem or tolerance. Restore what changed, or leave out --resume",
            CheckpointFault.NewerFormat => "has a format that only a newer FracNative reads. Leave out --resume",
            _ => "is damaged. Leave out --resume",
        };
        if (reason is not null)
        {
            throw new InvalidInputException(Checkpoint.Key, $"the checkpoint in {folder} {reason} to start again");
        }
    }

    /// <summary>The generation of a part and the number of its fellows; null if it cannot be read.</summary>
    public static (long Generation, int Parts)? HeaderOf(string path)
    {
        try
        {
            using var file = new StateFile(path);
            return (file.Generation, file.Parts);
        }
        catch (Exception failure) when (StateFile.FaultOf(failure) is not null)
        {
            return null;
        }
    }

    // For each state of which the first rank has a part, whether all ranks have.
    private static IEnumerable<bool> Slots(string folder) =>
        from name in Names(folder)
        where IsFirstPart(name)
        let first = HeaderOf(Path.Combine(folder, name.Value))
        where first is not null
        select Enumerable.Range(1, Math.Max(first.Value.Parts - 1, 0)).All(rank => first == HeaderOf(Path.Combine(
            folder, $"solve{name.Groups["solve"]}-rank{rank}{name.Groups["of"]}.{name.Groups["slot"]}")));

    [GeneratedRegex(@"^(solve(?<solve>[0-9]+)-rank(?<rank>[0-9]+)(?<of>of[0-9]+)?\.(fields|(?<slot>state[01])|part)"
        + @"|(sparse|diagonal)\.((?<rounds>rounds)|rounds\.part))$")]
    private static partial Regex OwnName();
}
