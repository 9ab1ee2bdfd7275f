using System.Numerics;
using System.Text;

namespace FracNative.Formats;

/// <summary>Reads one row or column of numbers from NumPy's format, in its versions 1 to 3.</summary>
internal static class NpyFile
{
    private const string Cure = "save one array of numbers with numpy.save";

    public static bool IsNamed(string path) => Path.GetExtension(path).ToLowerInvariant() is ".npy" or ".npz";

    public static Complex[] ReadVector(string path)
    {
        InvalidInputException Error(string reason) => new(null, $"{path} {reason}");
        ReadOnlySpan<byte> file = TextFile.ReadBytes(path, stream =>
        {
            var copy = new MemoryStream();
            stream.CopyTo(copy);
            return new ArraySegment<byte>(copy.GetBuffer(), 0, (int)copy.Length);
        });
        if (file.Length < 12 || file[0] != 0x93 || !file[1..].StartsWith("NUMPY"u8) || file[6] is < 1 or > 3)
        {
            throw Error($"is {(file.StartsWith("PK"u8) ? "an archive of arrays" : "not a NumPy array")}; {Cure}");
        }

        int start = file[6] == 1 ? 10 : 12;
        long end = start + file[8] + (file[9] << 8) + (start == 10 ? 0 : (file[10] + ((long)file[11] << 8)) << 16);
        string header = end <= file.Length && file[(int)end - 1] == '\n'
            ? Encoding.Latin1.GetString(file[start..(int)end])
            : "";
        string type = Entry(header, "descr", '\'', '\'') ?? "";
        long[] shape = Array.ConvertAll(
            Entry(header, "shape", '(', ')')?.Split(',', StringSplitOptions.RemoveEmptyEntries
                | StringSplitOptions.TrimEntries) ?? ["?"],
            text => long.TryParse(text.TrimEnd('L'), out long length) && length >= 0
                ? length
                : throw Error("is damaged; save or copy it again"));
        if (shape.Count(length => length != 1) > 1)
        {
            throw Error($"has the shape ({string.Join(", ", shape)}); save one row or one column");
        }

        if (type is not [var order, var kind, .. var digits] || digits is not ("1" or "2" or "4" or "8" or "16")
            || !(kind switch
            {
                'b' or 'i' or 'u' => digits != "16",
                'f' => digits is "4" or "8",
                _ => kind == 'c' && digits is ("8" or "16"),
            }))
        {
            throw Error($"holds {(type.Length == 0 ? "records" : $"the type {TextFile.Quote(type)}")}; {Cure}, "
                + "after astype(float)");
        }

        (int parts, long count) = (kind == 'c' ? 2 : 1, shape.Aggregate(1L, (a, b) => a * b));
        int size = int.Parse(digits, System.Globalization.CultureInfo.InvariantCulture);
        if (count > (file.Length - end) / size)
        {
            throw Error("is cut short; save or copy it again");
        }

        double[] numbers =
            new BinaryNumbers(kind switch { 'c' => 'f', 'b' => 'u', _ => kind }, size / parts, order == '>')
                .Decode(file.Slice((int)end, (int)count * size));
        var values = new Complex[count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = new(numbers[parts * i], parts == 2 ? numbers[2 * i + 1] : 0);
        }

        return values;
    }

    // The header is a Python dictionary, as in {'descr': '<f8', 'fortran_order': False, 'shape': (3,), }.
    private static string? Entry(string header, string name, char open, char close) =>
        header.Replace('"', '\'').Split($"'{name}':") is [_, var after] && after.TrimStart() is var value
        && value.StartsWith(open) && value.IndexOf(close, 1) is > 0 and int end
            ? value[1..end]
            : null;
}
