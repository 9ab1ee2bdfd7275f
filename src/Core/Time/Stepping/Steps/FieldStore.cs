using System.Collections;
using System.Runtime.InteropServices;

namespace FracNative.Time;

/// <summary>Each species' vector at each output time, in a file, so that they do not fill the memory.</summary>
/// <param name="rows">The length of each species' vectors.</param>
internal sealed class FieldStore(Stream stream, int[] rows)
{
    private const long LargestInMemory = 1 << 22;

    public FieldStore(string path, int[] rows)
        : this(Open(path), rows)
    {
    }

    /// <summary>A store in memory if it is small, and otherwise in an unlinked temporary file.</summary>
    public static FieldStore Temporary(int[] rows, int outputs)
    {
        if (sizeof(double) * (long)outputs * rows.Sum() <= LargestInMemory)
        {
            return new FieldStore(new MemoryStream(), rows);
        }

        string path = Path.Combine(Path.GetTempPath(), $"fracnative-{Guid.NewGuid():N}.fields");
        var store = new FieldStore(Open(path), rows);
        File.Delete(path);
        return store;
    }

    public static FileStream Open(string path) =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>Whether the file is long enough for so many output times.</summary>
    public bool Holds(int outputs) => stream.Length >= Offset(0, outputs);

    public void Write(int species, int output, double[] values)
    {
        stream.Position = Offset(species, output);
        stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public void Close() => stream.Dispose();

    public void Flush() => (stream as FileStream)?.Flush(flushToDisk: true);

    /// <summary>A species' vectors at some output times, each read on demand.</summary>
    public IReadOnlyList<double[]> Of(int species, int count, int first = 0) =>
        new StoredVectors(this, species, first, count);

    private long Offset(int species, int output) =>
        sizeof(double) * ((long)output * rows.Sum() + rows.Take(species).Sum());

    private double[] Read(int species, int output)
    {
        double[] values = new double[rows[species]];
        lock (stream)
        {
            stream.Position = Offset(species, output);
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return values;
    }

    private sealed class StoredVectors(FieldStore store, int species, int first, int count) : IReadOnlyList<double[]>
    {
        public int Count => count;

        public double[] this[int index] => store.Read(species, first + index);

        public IEnumerator<double[]> GetEnumerator() =>
            Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
