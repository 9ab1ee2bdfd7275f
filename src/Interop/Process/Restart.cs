namespace FracNative.Interop;

/// <summary>Some settings are read only as a process starts, so the program starts itself again with them.</summary>
internal static unsafe class Restart
{
    /// <summary>
    /// Replaces this process by the same command, unless its environment has the settings; so there is no second
    /// restart. Call it before doing anything else. If it fails, the process goes on as it is.
    /// </summary>
    public static void IfNeeded()
    {
        if (AddressSpace.Limit is not null || Preload.MissingSetting() is not null)
        {
            With([.. AddressSpace.FrugalSettings().Where(each => Environment.GetEnvironmentVariable(each.Name) is null)]);
        }
    }

    private static void With(List<(string Name, string Value)> settings)
    {
        if (Preload.MissingSetting() is { } preload)
        {
            settings.Add((Preload.Variable, preload));
        }

        if (settings.Count == 0 || Environment.ProcessPath is not { } host || !File.Exists("/proc/self/cmdline"))
        {
            return;
        }

        var before = settings.ConvertAll(each => (each.Name, Value: Environment.GetEnvironmentVariable(each.Name)));
        settings.ForEach(each => NativeEnvironment.Set(each.Name, each.Value));
        byte[] words = File.ReadAllBytes("/proc/self/cmdline");
        fixed (byte* path = Shim.Utf8(host), text = words)
        fixed (byte** arguments = new byte*[words.Length + 1])
        {
            for (int start = 0, count = 0; start < words.Length; start = Array.IndexOf(words, (byte)0, start) + 1)
            {
                arguments[count++] = text + start;
            }

            _ = Libc.execv(path, arguments);
        }

        before.ForEach(each => NativeEnvironment.Set(each.Name, each.Value));
    }
}
