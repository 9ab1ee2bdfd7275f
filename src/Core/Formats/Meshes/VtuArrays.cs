using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using K4os.Compression.LZ4;
using SharpCompress.Compressors.Xz;

namespace FracNative.Formats;

/// <summary>Decodes the DataArray elements of a VTK XML file: text, base64 or appended, plain or compressed.</summary>
/// <param name="root">The VTKFile element.</param>
/// <param name="appended">What follows the underscore of its AppendedData.</param>
internal sealed class VtuArrays(XElement root, ReadOnlyMemory<byte> appended)
{
    private readonly BinaryNumbers header =
        new('u', root.Text("header_type") == "UInt64" ? 8 : 4, root.Text("byte_order") == "BigEndian");

    /// <summary>The numbers of an array, which must have <paramref name="count"/> of them.</summary>
    public double[] Read(XElement array, double count)
    {
        double[] values = array.Text("format") switch
        {
            "ascii" or null => array.Numbers(array.OwnText()),
            "binary" or "appended" => ReadBinary(array, count),
            var format => throw array.Error($"the format {TextFile.Quote(format)} is not known"),
        };
        return values.Length == count
            ? values
            : throw array.Error($"it has {values.Length} numbers where {count} are needed");
    }

    /// <summary>Writers encode the header and the data together or apart, so padding may occur in the middle.</summary>
    private static byte[] FromBase64(string text)
    {
        using var bytes = new MemoryStream();
        for (int start = 0, end; start < text.Length; start = end)
        {
            int padding = text.IndexOf('=', start);
            int rest = padding < 0 ? -1 : text.AsSpan(padding).IndexOfAnyExcept("= \t\r\n");
            end = rest < 0 ? text.Length : padding + rest;
            bytes.Write(Convert.FromBase64String(text[start..end]));
        }

        return bytes.ToArray();
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, double length)
    {
        ReadOnlySpan<byte> taken = length <= bytes.Length ? bytes[..(int)length] : throw new EndOfStreamException();
        bytes = bytes[taken.Length..];
        return taken;
    }

    private static MemoryStream Lz4(byte[] block, double size)
    {
        const int HighestRatio = 256;
        byte[] unpacked = new byte[(int)Math.Min(size, (double)HighestRatio * block.Length)];
        return new MemoryStream(unpacked, 0, LZ4Codec.Decode(block, unpacked));
    }

    private double[] ReadBinary(XElement array, double count)
    {
        BinaryNumbers numbers = BinaryNumbers.Named(array.Text("type") ?? "", header.BigEndian)
            ?? throw array.Error($"the type {TextFile.Quote(array.Text("type"))} is not read", "Save it as ASCII.");

        // Each library is named only inside a function of its own, so that it loads only for a file that needs it.
        Func<byte[], double, Stream>? open = root.Text("compressor") switch
        {
            null or "" => null,
            "vtkZLibDataCompressor" =>
                (block, _) => new ZLibStream(new MemoryStream(block), CompressionMode.Decompress),
            "vtkLZMADataCompressor" => (block, _) => new XZStream(new MemoryStream(block)),
            "vtkLZ4DataCompressor" => Lz4,
            var other => throw root.Error($"{TextFile.Quote(other)} is not read", "Save it with zlib."),
        };
        if (count * numbers.Size > Array.MaxLength)
        {
            throw array.Error($"{count} numbers pass the limit of 2 GB for an array");
        }

        try
        {
            ReadOnlySpan<byte> bytes = array.Text("format") == "binary"
                ? FromBase64(array.OwnText())
                : AppendedAt((long?)array.Attribute("offset") ?? -1);
            double first = header.Decode(Take(ref bytes, header.Size))[0];
            return numbers.Decode(open is null ? Take(ref bytes, first) : Unpack(bytes, first, open, count * 8));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The decompressors throw all kinds of exception.
            throw array.Error($"the data of {TextFile.Quote(array.Text("Name"))} is damaged or cut short");
        }
    }

    private ReadOnlySpan<byte> AppendedAt(long offset)
    {
        ReadOnlySpan<byte> rest = appended.Span[checked((int)offset)..];
        if (root.Element("AppendedData")?.Text("encoding") == "raw")
        {
            return rest;
        }

        int end = rest.IndexOf((byte)'<');
        return FromBase64(Encoding.ASCII.GetString(end < 0 ? rest : rest[..end]));
    }

    /// <summary>
    /// Compressed data follows the number of blocks, two unpacked sizes and each block's packed size.
    /// </summary>
    private byte[] Unpack(ReadOnlySpan<byte> bytes, double blocks, Func<byte[], double, Stream> open, double mostBytes)
    {
        using var unpacked = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        double[] sizes = header.Decode(Take(ref bytes, (blocks + 2) * header.Size));
        foreach (double size in sizes[2..])
        {
            using Stream block = open(Take(ref bytes, size).ToArray(), sizes[0]);
            for (int read; unpacked.Length <= mostBytes && (read = block.Read(buffer)) > 0;)
            {
                unpacked.Write(buffer, 0, read);
            }
        }

        return unpacked.ToArray();
    }
}
