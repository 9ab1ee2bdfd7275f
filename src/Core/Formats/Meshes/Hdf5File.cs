using System.Text.RegularExpressions;
using PureHDF;
using static System.FormattableString;

namespace FracNative.Formats;

/// <summary>Reads an array of numbers from an HDF5 file.</summary>
internal static partial class Hdf5File
{
    private const int HighestDeflateRatio = 1032;
    private const string Repack =
        "Rewrite it with 'h5repack -l CONTI OLD.h5 NEW.h5', or save it again with the defaults.";

    /// <summary>The dataset, which must have <paramref name="count"/> numbers.</summary>
    public static double[] Read(string path, string name, double count)
    {
        string reason;
        try
        {
            long bytes = new FileInfo(path).Length;
            using var file = bytes > 0 ? H5File.OpenRead(path) : throw new EndOfStreamException("it is empty");
            IH5Dataset? dataset = file.LinkExists(name) ? file.Dataset(name) : null;
            if (dataset is not null && Fault(dataset, path, bytes, count) is null)
            {
                return Numbers(dataset);
            }

            reason = dataset is null
                ? "there is no such dataset. Keep each .xdmf file with the .h5 file that it was saved with."
                : Fault(dataset, path, bytes, count)!;
        }
        catch (Exception fault)
        {
            // The library throws all kinds of exception, for a damaged file and for what it lacks.
            reason = $"{fault.Message.Split(". ")[0].TrimEnd('.')}. " + (Unsupported().IsMatch(fault.Message)
                ? "Save it little-endian, with no compression but gzip and with HDF5's default file version."
                : "Copy both files again.");
        }

        throw new InvalidDataException($"{TextFile.Quote(name)} in {path} cannot be read: {reason}");
    }

    /// <summary>Why the dataset must not be read, which is found before any of it is allocated; else null.</summary>
    private static string? Fault(IH5Dataset dataset, string path, long bytes, double count)
    {
        static double Product(ulong[] lengths) => lengths.Aggregate(1.0, (product, length) => product * length);
        H5DataLayoutClass layout = dataset.Layout.Class;
        ulong[] chunk = layout == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : [];
        double stored = Product(dataset.Space.Dimensions), largest = Math.Max(stored, Product(chunk));
        double room = Math.Min(Array.MaxLength, (double)bytes * (chunk.Length > 0 ? HighestDeflateRatio : 1));
        return stored != count
            ? Invariant($"it has {stored} numbers, but {count} are announced. Keep the two files as they were saved.")
            : layout == H5DataLayoutClass.VirtualStorage ? $"it is a virtual dataset. {Repack}"
            : largest * dataset.Type.Size > room
            ? Invariant($"{largest} numbers do not fit in a file of {bytes} bytes, or pass 2 GB. Check both files.")
            : IsMisindexed(dataset.Space, chunk, path) ? $"its maximum shape is wider than its rows. {Repack}"
            : null;
    }

    /// <summary>
    /// The chunk indices of HDF5 1.10 count through the maximum shape, unless that has two unlimited axes, and PureHDF
    /// counts through the present one. It does not tell the index, but the newer ones come with OHDR object headers.
    /// </summary>
    private static bool IsMisindexed(IH5Dataspace space, ulong[] chunk, string path)
    {
        bool IsWider(int axis) =>
            Math.Ceiling((double)space.MaxDimensions[axis] / chunk[axis])
            > Math.Ceiling((double)space.Dimensions[axis] / chunk[axis]);
        if (!Enumerable.Range(0, chunk.Length).Skip(1).Any(IsWider) || space.MaxDimensions.Count(ulong.MaxValue) > 1)
        {
            return false;
        }

        using FileStream file = File.OpenRead(path);
        return FileFormats.Seek(file, "OHDR", new byte[1 << 16]);
    }

    [GeneratedRegex("support|filter")]
    private static partial Regex Unsupported();

    private static double[] Numbers(IH5Dataset dataset)
    {
        IH5DataType type = dataset.Type;
        bool isSigned = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
        return (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => dataset.Read<double[]>(),
            (H5DataTypeClass.FloatingPoint, 4) => As<float>(dataset),
            (H5DataTypeClass.FixedPoint, 8) => isSigned ? As<long>(dataset) : As<ulong>(dataset),
            (H5DataTypeClass.FixedPoint, 4) => isSigned ? As<int>(dataset) : As<uint>(dataset),
            (H5DataTypeClass.FixedPoint, 2) => isSigned ? As<short>(dataset) : As<ushort>(dataset),
            (H5DataTypeClass.FixedPoint, 1) => isSigned ? As<sbyte>(dataset) : As<byte>(dataset),
            _ => throw new InvalidDataException("its type of number is not supported"),
        };
    }

    private static double[] As<T>(IH5Dataset dataset)
        where T : unmanaged, System.Numerics.INumberBase<T> =>
        Array.ConvertAll(dataset.Read<T[]>(), double.CreateTruncating);
}
