using System.Runtime.InteropServices;

namespace FracNative.Time;

/// <summary>Why a saved state cannot be used. If ranks find different faults, the highest value is reported.</summary>
internal enum CheckpointFault
{
    None,

    /// <summary>Some rank was killed before it had saved its part.</summary>
    Incomplete,
    Damaged,

    /// <summary>The accuracy loop chose another space when it was saved.</summary>
    OtherSpace,
    NewerFormat,
    OtherProblem,
}

/// <summary>
/// One rank's part of the state after one step: a header, and then arrays, each followed by the checksum of all so far.
/// Both formats have the fingerprint, the pass and the integrator's numbers. Format 2 then has its hints and its path,
/// and says which rows of the whole mesh the part holds, so that any ranks can read it. The vectors come last.
/// </summary>
internal sealed class StateFile : IDisposable
{
    private const string Signature = "FracNative checkpoint";
    private const int NewestFormat = 2;

    private readonly BinaryReader reader;
    private ulong checksum;

    /// <summary>Reads the header, the fingerprint and the pass.</summary>
    public StateFile(string path)
    {
        Require(File.Exists(path), CheckpointFault.Incomplete);
        reader = new(File.OpenRead(path));
        try
        {
            Require(reader.ReadString() == Signature, CheckpointFault.Damaged);
            Require((Format = reader.ReadInt32()) <= NewestFormat, CheckpointFault.NewerFormat);
            checksum = (ulong)(Generation = reader.ReadInt64());
            (int length, string failure) = (reader.ReadInt32(), reader.ReadString());
            (Fingerprint, Failure) = (Read(length), failure.Length > 0 ? failure : null);
            double[] numbers = [.. Read(Format == 1 ? 4 : 7), 0, 0, Fingerprint.ElementAtOrDefault(1)];
            Pass = new Pass((int)numbers[0], numbers[1], numbers[2], (int)numbers[3], numbers[4], numbers[5]);
            Parts = (int)numbers[6];
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public int Format { get; }

    /// <summary>How many states the solve had saved, with this one.</summary>
    public long Generation { get; }

    /// <summary>The number of ranks that saved it.</summary>
    public int Parts { get; }

    public double[] Fingerprint { get; }

    public Pass Pass { get; }

    /// <summary>Why the pass ended early, if it did.</summary>
    public string? Failure { get; }

    /// <summary>Writes a part. A finished pass needs no vectors.</summary>
    /// <param name="rows">The number in the whole mesh of each row.</param>
    /// <param name="counts">How many of those each species has.</param>
    public static void Write(
        string path, long generation, double[] fingerprint, Integrator run, int parts, long[] rows, int[] counts)
    {
        using FileStream stream = File.Create(path);
        using var writer = new BinaryWriter(stream);
        writer.Write(Signature);
        writer.Write(NewestFormat);
        writer.Write(generation);
        writer.Write(fingerprint.Length);
        writer.Write(run.Failure ?? "");
        (Pass pass, double[] samples) = (run.Pass, run.Record.Numbers);
        double[][] arrays =
        [
            fingerprint,
            [
                pass.Number, pass.Tolerance, pass.EarlierError, pass.EarlierSteps, pass.EarlierFailure,
                pass.EarlierLoss, parts,
            ],
            .. run.Numbers,
            .. run.HintsOfLastStep,
            [samples.Length],
            samples,
            [rows.Length, .. counts],
            [.. rows],
            .. run.IsFinished ? [] : run.Vectors.Select(each => each.Vector),
        ];
        ulong sum = (ulong)generation;
        foreach (double[] array in arrays)
        {
            sum = Checksum(sum, array);
            writer.Write(MemoryMarshal.AsBytes(array.AsSpan()));
            writer.Write(sum);
        }
    }

    public static void Require(bool condition, CheckpointFault fault)
    {
        if (!condition)
        {
            throw new InvalidDataException { Data = { [typeof(CheckpointFault)] = fault } };
        }
    }

    /// <summary>The fault that an exception from reading stands for, or null if it stands for none.</summary>
    public static CheckpointFault? FaultOf(Exception failure) =>
        failure.Data[typeof(CheckpointFault)] as CheckpointFault?
        ?? (failure is IOException or FormatException ? CheckpointFault.Damaged : null);

    /// <summary>
    /// Reads the numbers into an integrator that was made for the pass. Returns the rows that the part holds and their
    /// count for each species; in format 1 those are the reader's own, which are given.
    /// </summary>
    public (long[] Rows, int[] Counts) ReadNumbers(Integrator run, long[] rows, int[] counts)
    {
        run.Failure = Failure;
        foreach (double[] array in run.Numbers.Concat(Format == 1 ? [] : run.Hints))
        {
            Read(array.Length).CopyTo(array, 0);
        }

        if (Format == 1)
        {
            return (rows, counts);
        }

        run.Record.Numbers = Read((int)Read(1)[0]);
        int[] lengths = Array.ConvertAll(Read(1 + counts.Length), length => (int)length);
        return (Array.ConvertAll(Read(lengths[0]), row => (long)row), lengths[1..]);
    }

    /// <summary>Reads the next array.</summary>
    public double[] Read(int length)
    {
        Require(length >= 0 && sizeof(double) * (long)length < reader.BaseStream.Length, CheckpointFault.Damaged);
        double[] array = new double[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(array.AsSpan()));
        checksum = Checksum(checksum, array);
        Require(reader.ReadUInt64() == checksum, CheckpointFault.Damaged);
        return array;
    }

    public void Dispose() => reader.Dispose();

    private static ulong Checksum(ulong sum, double[] array)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(array))
        {
            sum = ulong.RotateLeft(sum ^ bits, 29) * GoldenRatio;
        }

        return sum + 1;
    }
}
