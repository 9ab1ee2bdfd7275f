using System.Diagnostics;
using System.Text.RegularExpressions;
using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// Saves the state of one solve. Each rank writes its part to two slots in turn, so that one slot is whole whenever
/// they are killed, and the other stands in if one is damaged. Any number of ranks can read the parts.
/// </summary>
internal sealed class Checkpoint
{
    /// <summary>The key that errors about a checkpoint name.</summary>
    public const string Key = "--resume";

    /// <summary>The code of the warning that a solve could not use its state.</summary>
    public const string Restarted = "round_restarted";

    // Saving takes at most this share of the time.
    private const double TimeShare = 0.02;

    // On other ranks, iterative solves change the data by less than this share of the tolerance.
    private const double DataShare = 0.01;

    private const double SecondsToEndAStep = 10;

    private readonly SolverOptions options;
    private readonly SpeciesEquation[] equations;
    private readonly Communicator ranks;
    private readonly string folder, prefix;
    private readonly int solve;
    private readonly double tolerance;
    private readonly Fingerprint fingerprint;
    private readonly Stopwatch sinceSave = Stopwatch.StartNew();

    // The number in the whole mesh of each of this rank's rows, and how many of them each species has.
    private readonly long[] rows;
    private readonly int[] counts;
    private double saveSeconds;
    private long generation;

    // The pass and the number of its changes that the newest file holds.
    private (Pass Pass, int Changes)? saved;

    /// <param name="options">The options, with a folder.</param>
    /// <param name="solve">Which solve of the run this is, from 0: an accuracy takes several.</param>
    /// <param name="tolerance">The global tolerance; negative for a steady state, to tell the two apart.</param>
    public Checkpoint(SolverOptions options, int solve, SpeciesEquation[] equations, double tolerance)
    {
        (this.options, this.solve, this.equations, this.tolerance) = (options, solve, equations, tolerance);
        (folder, ranks) = (options.CheckpointFolder!, options.World);
        long[]? numbers = equations[0].System.Space is { Mesh.Part: not null } space ? GlobalDofs.Of(space) : null;
        rows = Array.ConvertAll(equations[0].AllDofs.DofOfRow, dof => numbers?[dof] ?? dof);
        counts = Array.ConvertAll(equations, each => each.Rows);
        fingerprint = new Fingerprint(equations, tolerance, rows, ranks.Size);
        prefix = Prefix(ranks.Rank, ranks.Size > 1 ? $"of{ranks.Size}" : "");
        Directory.CreateDirectory(folder);
        if (!options.Resume && solve == 0)
        {
            CheckpointFiles.Clear(folder, ranks);
        }

        Fields = new FieldStore(prefix + ".fields", counts);
    }

    public FieldStore Fields { get; }

    /// <summary>Whether <see cref="Load"/> has discarded a state of the same problem in another space.</summary>
    public bool WasInOtherSpace { get; private set; }

    /// <summary>Whether it is time to save. All ranks must ask.</summary>
    public bool IsDue =>
        ranks.Max(sinceSave.Elapsed.TotalSeconds - Math.Max(options.CheckpointSeconds, saveSeconds / TimeShare)) >= 0;

    /// <summary>Collective: a regular save, between two steps.</summary>
    public void Save(Integrator run)
    {
        sinceSave.Restart();
        lock (run.Gate)
        {
            Write(run, ++generation, isUrgent: false);
        }

        // This also keeps any rank from getting two saves ahead of another.
        saveSeconds = ranks.Max(sinceSave.Elapsed.TotalSeconds);
        sinceSave.Restart();
    }

    /// <summary>
    /// Saves the last finished step of a run that is cancelled, from any thread and at any point of the next step. It
    /// needs no other rank, and all come to the same step, since they agree before each takes one.
    /// </summary>
    public void SaveLastStep(Integrator run)
    {
        // A step that is being taken waits for ever if another rank has died.
        if (!run.Gate.TryEnter(TimeSpan.FromSeconds(SecondsToEndAStep)))
        {
            return;
        }

        try
        {
            if (saved != (run.Pass, run.Changes))
            {
                Write(run, generation + 1, isUrgent: true);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The last regular save stands.
        }
        finally
        {
            run.Gate.Exit();
        }
    }

    /// <summary>The newest state that is whole, or null if there is none.</summary>
    /// <exception cref="InvalidInputException">All are damaged, or one belongs to another problem.</exception>
    public Integrator? Load(Func<Pass, Integrator> start)
    {
        CheckpointFault worst = CheckpointFault.None;
        List<(Match Name, StateFile First)> slots = [];
        foreach (Match name in OwnFiles().Where(CheckpointFiles.IsFirstPart))
        {
            StateFile? first = null;
            CheckpointFault fault = Agreed(() => (first = new StateFile(Path.Combine(folder, name.Value))).Dispose());
            slots.AddRange(fault == CheckpointFault.None ? [(name, first!)] : []);
            worst = fault > worst ? fault : worst;
        }

        foreach ((Match name, StateFile first) in slots.OrderByDescending(slot => slot.First.Generation))
        {
            Integrator? run = null;
            CheckpointFault fault = TryLoad(name, first, start, ref run);
            if (fault == CheckpointFault.None)
            {
                return run;
            }

            run?.Dispose();
            Refuse(fault == CheckpointFault.OtherProblem ? fault : CheckpointFault.None, first);
            WasInOtherSpace |= fault == CheckpointFault.OtherSpace;

            // Only a kill during the first save leaves no whole state.
            fault = fault == CheckpointFault.Incomplete && first.Generation > 1 ? CheckpointFault.Damaged : fault;
            worst = fault > worst ? fault : worst;
        }

        Refuse(WasInOtherSpace || worst == CheckpointFault.Incomplete ? CheckpointFault.None : worst, null);

        // What is there would outrank the first new states.
        RemoveFiles(name => name.Groups["slot"].Success);
        return null;
    }

    // An urgent state goes into its slot before it is on the disk: a kill may come first, and spares the page cache.
    private void Write(Integrator run, long number, bool isUrgent)
    {
        void Flush(string path)
        {
            Fields.Flush();
            Disk.FlushFile(path);
        }

        StateFile.Write(prefix + ".part", number, fingerprint.Numbers, run, ranks.Size, rows, counts);
        if (!isUrgent)
        {
            Flush(prefix + ".part");
        }

        File.Move(prefix + ".part", SlotOf(number), overwrite: true);
        saved = (run.Pass, run.Changes);
        if (isUrgent)
        {
            Flush(SlotOf(number));
        }

        Disk.FlushFolder(folder);
    }

    private string SlotOf(long number) => $"{prefix}.state{number % 2}";

    private string Prefix(int rank, string of) => Path.Combine(folder, $"solve{solve}-rank{rank}{of}");

    private IEnumerable<Match> OwnFiles() =>
        CheckpointFiles.Names(folder).Where(name => name.Groups["solve"].Value == $"{solve}");

    private void RemoveFiles(Func<Match, bool> which)
    {
        ranks.Sum(0);
        ranks.OnFirstRank(() => Array.ForEach(
            [.. OwnFiles().Where(which)], name => File.Delete(Path.Combine(folder, name.Value))));
    }

    private CheckpointFault TryLoad(Match name, StateFile first, Func<Pass, Integrator> start, ref Integrator? loaded)
    {
        (string of, bool isSplitAlike) = (name.Groups["of"].Value, first.Parts == ranks.Size);
        StateFile Open(int part)
        {
            var file = new StateFile($"{Prefix(part, of)}.{name.Groups["slot"].Value}");
            using StateFile? stale = file.Generation == first.Generation ? null : file;
            StateFile.Require(stale is null, CheckpointFault.Incomplete);
            return file;
        }

        // Format 1 has a fingerprint for each rank, and is only for the ranks that saved it.
        Fingerprint expected = first.Format == 1 ? new(equations, tolerance, null, ranks.Size) : fingerprint;
        double rounding = Math.Max(Fingerprint.Rounding, isSplitAlike ? 0 : DataShare * Math.Abs(tolerance));
        CheckpointFault fault = Agreed(() =>
        {
            using StateFile own = Open(isSplitAlike ? ranks.Rank : 0);
            bool mayDiffer = options.MeasuresTotalError && (first.Format == 1 || !isSplitAlike || solve > 0);

            // A later solve's problem has been checked by the first.
            StateFile.Require(
                expected.Matches(own.Fingerprint, rounding),
                mayDiffer && (solve > 0 || (options.Accuracy is not null && expected.DiffersInSpace(own.Fingerprint)))
                    ? CheckpointFault.OtherSpace
                    : CheckpointFault.OtherProblem);
        });
        if (fault != CheckpointFault.None)
        {
            return fault;
        }

        Integrator run = loaded = start(first.Pass);
        var reader = new PartReader(run, rows, counts);
        fault = Agreed(() =>
            reader.Read(Open, part => Prefix(part, of) + ".fields", first.Parts, isSplitAlike ? ranks.Rank : 0));

        // Ranks that were stopped apart from each other may have saved different steps.
        if (ranks.Any(ranks.Max(run.Steps + run.Outputs.Done) != run.Steps + run.Outputs.Done)
            && fault == CheckpointFault.None)
        {
            fault = CheckpointFault.Incomplete;
        }

        bool moves = Prefix(ranks.Rank, of) != prefix | ranks.Any(!reader.IsInPlace);
        foreach (int output in run.Places.TakeWhile(_ => fault == CheckpointFault.None && moves))
        {
            double[][] values = [];
            fault = Agreed(() => values = reader.Fields(output));
            for (int a = 0; a < values.Length; a++)
            {
                Fields.Write(a, output, values[a]);
            }
        }

        reader.Dispose();
        if (fault != CheckpointFault.None
            || ranks.Any(!run.Outputs.MatchesFields(rounding)) || ranks.Any(!run.Record.MatchesFields(rounding)))
        {
            return fault == CheckpointFault.None ? CheckpointFault.Damaged : fault;
        }

        // The parts of a later state that was never whole must not be taken for those of the next.
        generation = first.Generation;
        if (CheckpointFiles.HeaderOf(SlotOf(generation + 1))?.Generation > generation)
        {
            File.Delete(SlotOf(generation + 1));
        }

        if (moves)
        {
            Save(run);
            string own = ranks.Size > 1 ? $"of{ranks.Size}" : "";
            RemoveFiles(file => file.Groups["of"].Value != own);
        }

        return CheckpointFault.None;
    }

    // Each rank reads for itself, and all take the worst fault that one finds.
    private CheckpointFault Agreed(Action read)
    {
        CheckpointFault own = CheckpointFault.None;
        try
        {
            read();
        }
        catch (Exception failure) when (StateFile.FaultOf(failure) is { } found)
        {
            own = found;
        }

        return (CheckpointFault)(int)ranks.Max((int)own);
    }

    private void Refuse(CheckpointFault fault, StateFile? first) => CheckpointFiles.Refuse(
        folder,
        fault,
        fault == CheckpointFault.OtherProblem && first is { Format: 1 } && first.Parts != ranks.Size
            ? $"was saved by an earlier version, and needs its number of ranks, {first.Parts}. Or leave out --resume"
            : null);
}
