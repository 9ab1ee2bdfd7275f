using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace FracNative.CApi;

/// <summary>What a job gives back: a JSON object, and the arrays that it refers to.</summary>
internal sealed class Answer : IDisposable
{
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly List<CArray> arrays = [];
    private nint copy;

    public Answer()
    {
        Json = new Utf8JsonWriter(text);
        Json.WriteStartObject();
    }

    public Utf8JsonWriter Json { get; }

    public IReadOnlyList<CArray> Arrays => arrays;

    /// <summary>Closes the object, and gives it as a C string that lasts until the disposal.</summary>
    public unsafe nint Text()
    {
        if (copy == 0)
        {
            Json.WriteEndObject();
            Json.Flush();
            copy = (nint)NativeMemory.AllocZeroed((nuint)text.WrittenCount + 1);
            text.WrittenSpan.CopyTo(new Span<byte>((void*)copy, text.WrittenCount));
        }

        return copy;
    }

    /// <summary>A new array, for the caller to fill.</summary>
    public CArray AddArray(string name, long rows, int columns = 0, ElementType type = ElementType.Double)
    {
        arrays.Add(CArray.Allocate(rows, columns, type));
        Json.WriteStartObject(name);
        Json.WriteNumber("$array", arrays.Count - 1);
        Json.WriteEndObject();
        return arrays[^1];
    }

    public void Add(string name, ReadOnlySpan<double> values) =>
        values.CopyTo(AddArray(name, values.Length).All<double>());

    public void Add(string name, ReadOnlySpan<int> values, int columns = 0) =>
        values.CopyTo(AddArray(name, values.Length / Math.Max(1, columns), columns, ElementType.Int32).All<int>());

    /// <summary>A row for each point, with the coordinates of the space that they lie in.</summary>
    public void Add(string name, IReadOnlyList<Point> points, int columns)
    {
        CArray array = AddArray(name, points.Count, columns);
        for (int i = 0; i < points.Count; i++)
        {
            Point point = points[i];
            ReadOnlySpan<double> coordinates = [point.X, point.Y, point.Z];
            coordinates[..columns].CopyTo(array.Row<double>(i));
        }
    }

    /// <summary>Numbers within the JSON. It has no NaN, and infinity only as a number that overflows.</summary>
    public void AddList(string name, IEnumerable<double> values)
    {
        Json.WriteStartArray(name);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                Json.WriteNumberValue(value);
            }
            else
            {
                Json.WriteRawValue(double.IsNaN(value) ? "null" : value > 0 ? "1e999" : "-1e999");
            }
        }

        Json.WriteEndArray();
    }

    public void AddLists(string name, IReadOnlyDictionary<string, IReadOnlyList<double>> lists)
    {
        Json.WriteStartObject(name);
        foreach ((string own, IReadOnlyList<double> values) in lists)
        {
            AddList(own, values);
        }

        Json.WriteEndObject();
    }

    public void AddTexts(string name, IEnumerable<string> texts)
    {
        Json.WriteStartArray(name);
        foreach (string each in texts)
        {
            Json.WriteStringValue(each);
        }

        Json.WriteEndArray();
    }

    /// <summary>As in the report.</summary>
    public void AddWarnings(IEnumerable<Warning> warnings)
    {
        Warning[] all = [.. warnings.DistinctBy(warning => warning.Text)];
        AddTexts("warnings", all.Select(warning => warning.Text));
        AddTexts("warning_codes", all.Select(warning => warning.Code));
    }

    public unsafe void Dispose()
    {
        NativeMemory.Free((void*)copy);
        arrays.ForEach(array => array.Free());
        arrays.Clear();
        Json.Dispose();
    }
}
