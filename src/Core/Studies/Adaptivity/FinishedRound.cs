using System.Runtime.InteropServices;

namespace FracNative.Studies;

/// <summary>
/// All that a round of an accuracy has told its <see cref="ISpaceSequence"/>. The same calls lead to the same next
/// spaces on any number of ranks, without the solves.
/// </summary>
/// <param name="Traced">The comparison's <see cref="ISpaceComparison.Traced"/>, before it was used.</param>
/// <param name="Share">What was passed to <see cref="ISpaceSequence.Advance"/>; NaN if the spaces stayed.</param>
/// <param name="Gained">The last round that lowered the error much, and to what.</param>
/// <param name="Solves">How many solves the run had made, which number their checkpoints.</param>
/// <param name="Goal">The <see cref="ProbeGoal"/> after it.</param>
internal sealed record FinishedRound(
    int Number,
    double Delay,
    double[][] Traced,
    double Distance,
    double Share,
    (int Round, double Error) Gained,
    int Solves,
    byte[] Goal)
{
    public static FinishedRound Read(BinaryReader file) => new(
        file.ReadInt32(),
        file.ReadDouble(),
        [.. new int[file.ReadInt32()].Select(_ => ReadArray(file))],
        file.ReadDouble(),
        file.ReadDouble(),
        (file.ReadInt32(), file.ReadDouble()),
        file.ReadInt32(),
        file.ReadBytes(file.ReadInt32()));

    public static double[] ReadArray(BinaryReader file) =>
        MemoryMarshal.Cast<byte, double>(file.ReadBytes(sizeof(double) * file.ReadInt32())).ToArray();

    public static void WriteArray(BinaryWriter file, double[] values)
    {
        file.Write(values.Length);
        file.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public void Write(BinaryWriter file)
    {
        file.Write(Number);
        file.Write(Delay);
        file.Write(Traced.Length);
        Array.ForEach(Traced, values => WriteArray(file, values));
        file.Write(Distance);
        file.Write(Share);
        file.Write(Gained.Round);
        file.Write(Gained.Error);
        file.Write(Solves);
        file.Write(Goal.Length);
        file.Write(Goal);
    }

    /// <summary>Collective: takes the spaces through this round. False if they are not those that it had.</summary>
    public bool Replay(ISpaceSequence spaces, ProbeGoal probes)
    {
        double[][] traced = spaces.Next(RoundCost.Replayed).Comparison.Traced;
        if (!traced.Select(each => each.Length).SequenceEqual(Traced.Select(each => each.Length)))
        {
            return false;
        }

        Array.ForEach([.. Traced.Zip(traced)], pair => pair.First.CopyTo(pair.Second, 0));
        spaces.Trace(Distance);
        probes.State = Goal;
        return double.IsNaN(Share) || spaces.Advance(Distance, Share, probes.Points) is null;
    }
}
