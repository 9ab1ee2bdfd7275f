using System.Text;

namespace FracNative.Interop;

/// <summary>Makes what was written survive a crash of the machine.</summary>
internal static unsafe class Disk
{
    public static void FlushFile(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        file.Flush(flushToDisk: true);
    }

    /// <summary>Flushes the names in a folder, where the system can. .NET does not open folders.</summary>
    public static void FlushFolder(string path)
    {
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        {
            if (!OperatingSystem.IsWindows() && Libc.open(name, 0) is >= 0 and int descriptor)
            {
                _ = Libc.fsync(descriptor);
                _ = Libc.close(descriptor);
            }
        }
    }
}
