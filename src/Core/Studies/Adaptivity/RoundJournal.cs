using System.Diagnostics;
using System.Numerics;
using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Problems;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Keeps the finished rounds of a linear problem's accuracy in the checkpoint folder. The first rank writes them alone,
/// so a cancellation can save them wherever the others are. They only choose spaces: no result is taken from them.
/// </summary>
internal sealed class RoundJournal : IDisposable
{
    private const string Signature = "FracNative rounds 1";

    // Rounds that are over sooner than this are written only if the run is cancelled.
    private const double SecondsWorthSaving = 1;

    private readonly RoundSolver solver;
    private readonly string path;
    private readonly List<FinishedRound> rounds = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly CancellationTokenRegistration onCancel;
    private bool isSaved = true;

    private RoundJournal(RoundSolver solver, string path)
    {
        (this.solver, this.path) = (solver, path);
        if (solver.Options.Resume)
        {
            Read();
        }

        onCancel = solver.Workers.Cancellation.Register(Save);
    }

    public IReadOnlyList<FinishedRound> Rounds => rounds;

    private Communicator Ranks => solver.Options.World;

    /// <summary>Collective. Null without a folder, and with reactions, whose solves each keep their state.</summary>
    /// <param name="form">That of the operator; a run may try both.</param>
    /// <exception cref="InvalidInputException">The rounds to resume are damaged, or of another problem.</exception>
    public static RoundJournal? Open(RoundSolver solver, string form) =>
        solver.Options.CheckpointFolder is { } folder && !solver.HasReactions
            ? new(solver, CheckpointFiles.RoundsPath(folder, form))
            : null;

    public void Add(FinishedRound round)
    {
        lock (rounds)
        {
            rounds.Add(round);
            isSaved = false;
        }

        if (clock.Elapsed.TotalSeconds > SecondsWorthSaving)
        {
            Save();
        }
    }

    /// <summary>Forgets all but the first rounds.</summary>
    public void Keep(int count)
    {
        lock (rounds)
        {
            rounds.RemoveRange(count, rounds.Count - count);
        }
    }

    public void Dispose()
    {
        onCancel.Dispose();
        if (solver.Workers.Cancellation.IsCancellationRequested)
        {
            Save();
        }
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = 1;
        foreach (byte next in bytes)
        {
            sum = BitOperations.Crc32C(sum, next);
        }

        return sum;
    }

    private double[] Identity()
    {
        (Problem problem, SolverOptions options) = (solver.Problem, solver.Options);
        return
        [
            options.Accuracy!.Value, options.GivenTolerance ?? 0, problem.Degree, problem.Watched.Length,
            problem.Mesh!.CellCount, problem.Mesh.Coordinates.Select((x, i) => Math.Abs(x) * (1 + i % 7)).Sum(),
            .. problem.Times,
            .. ProbeComparison.PointsOf(problem).SelectMany(point => new[] { point.X, point.Y, point.Z }),
            .. solver.Cases.SelectMany(orders => orders.Kernel.Terms
                .SelectMany(term => new[] { term.Gamma, term.Weight, term.Tempering })
                .Concat([orders.Beta, orders.Scale, orders.Decay])),
            .. ProblemKey.OfSystem(problem).Numbers,
        ];
    }

    private void Read()
    {
        byte[] saved = [];
        Ranks.OnFirstRank(() => saved = File.Exists(path) ? File.ReadAllBytes(path) : []);
        byte[] bytes = Ranks.Scatter(_ => saved);
        if (bytes.Length == 0)
        {
            return;
        }

        using var file = new BinaryReader(new MemoryStream(bytes));
        CheckpointFault fault =
            bytes.Length <= sizeof(uint) || file.ReadUInt32() != Checksum(bytes.AsSpan(sizeof(uint)))
                ? CheckpointFault.Damaged
            : file.ReadString() != Signature ? CheckpointFault.NewerFormat
            : !IsOurs(FinishedRound.ReadArray(file)) ? CheckpointFault.OtherProblem
            : CheckpointFault.None;
        CheckpointFiles.Refuse(solver.Options.CheckpointFolder!, fault);
        rounds.AddRange(new int[file.ReadInt32()].Select(_ => FinishedRound.Read(file)));
    }

    private bool IsOurs(double[] saved) => Identity() is var own && own.Length == saved.Length && own.Zip(saved).All(
        pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First / pair.Second - 1) <= Fingerprint.Rounding);

    private void Save()
    {
        lock (rounds)
        {
            if (isSaved || Ranks.Rank > 0)
            {
                return;
            }

            using var bytes = new MemoryStream();
            using var writer = new BinaryWriter(bytes);
            writer.Write(Signature);
            FinishedRound.WriteArray(writer, Identity());
            writer.Write(rounds.Count);
            rounds.ForEach(round => round.Write(writer));
            try
            {
                Directory.CreateDirectory(solver.Options.CheckpointFolder!);
                byte[] body = bytes.ToArray();
                File.WriteAllBytes(path + ".part", [.. BitConverter.GetBytes(Checksum(body)), .. body]);
                Disk.FlushFile(path + ".part");
                File.Move(path + ".part", path, overwrite: true);
                isSaved = true;
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The run can finish without them.
                solver.Remark($"The finished rounds cannot be kept: {failure.Message}");
            }
        }
    }
}
