using System.IO.Compression;
using System.Text;

namespace FracNative.Tests.Cli;

/// <summary>VTU files in the encodings of VTK's own writer, built without the product's code.</summary>
internal sealed record VtuSamples(string Layout, bool Compressed, bool SinglePrecision, bool BigEndian)
{
    public byte[] Build(IReadOnlyList<Point> points, double[] values)
    {
        var appended = new List<byte>();
        string Element(string attributes, double[] numbers)
        {
            string open = $"<DataArray type=\"Float{(SinglePrecision ? 32 : 64)}\" {attributes} format=";
            (byte[] header, byte[] data) = Pack(numbers);
            string base64 = Compressed
                ? Convert.ToBase64String(header) + Convert.ToBase64String(data)
                : Convert.ToBase64String([.. header, .. data]);
            int offset = appended.Count;
            appended.AddRange(Layout == "raw" ? [.. header, .. data] : Encoding.ASCII.GetBytes(base64));
            return open + Layout switch
            {
                "ascii" => $"\"ascii\">{string.Join(' ', numbers)}<InformationKey><Value>9</Value></InformationKey>",
                "binary" => $"\"binary\">\n  {base64}\n",
                _ => $"\"appended\" offset=\"{offset}\">",
            } + "</DataArray>";
        }

        string head = $"<VTKFile type=\"UnstructuredGrid\" byte_order=\"{(BigEndian ? "Big" : "Little")}Endian\""
            + $"{(Compressed ? " compressor=\"vtkZLibDataCompressor\"" : "")}><UnstructuredGrid>"
            + $"<Piece NumberOfPoints=\"{points.Count}\"><PointData>{Element("Name=\"heat\"", values)}</PointData>"
            + $"<Points>{Element("NumberOfComponents=\"3\"", [.. points.SelectMany(p => new[] { p.X, p.Y, p.Z })])}"
            + "</Points></Piece></UnstructuredGrid>";
        return Layout is "ascii" or "binary"
            ? Encoding.UTF8.GetBytes(head + "</VTKFile>")
            : [.. Encoding.UTF8.GetBytes($"{head}<AppendedData encoding=\"{Layout}\">\n _"), .. appended,
                .. "\n</AppendedData></VTKFile>"u8];
    }

    private static byte[] Deflate(byte[] block)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            zlib.Write(block);
        }

        return packed.ToArray();
    }

    private (byte[] Header, byte[] Data) Pack(double[] numbers)
    {
        const int BlockSize = 100;
        IEnumerable<byte> Ordered(byte[] bytes) => BigEndian ? Enumerable.Reverse(bytes) : bytes;

        byte[] data = [.. numbers.SelectMany(
            number => Ordered(SinglePrecision ? BitConverter.GetBytes((float)number) : BitConverter.GetBytes(number)))];
        byte[][] blocks = Compressed ? [.. data.Chunk(BlockSize).Select(Deflate)] : [data];
        int[] header = Compressed
            ? [blocks.Length, BlockSize, data.Length % BlockSize, .. blocks.Select(block => block.Length)]
            : [data.Length];
        return ([.. header.SelectMany(word => Ordered(BitConverter.GetBytes(word)))],
            [.. blocks.SelectMany(block => block)]);
    }
}
