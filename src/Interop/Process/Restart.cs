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
        // There may be no room for another assembly, so this comes first, and keeps to arrays.
        if (AddressSpace.Limit is not null)
        {
            string[] settings = AddressSpace.FrugalSettings;
            string runtime = Path.GetDirectoryName(typeof(object).Assembly.Location) ?? "";
            bool changed = false;
            for (int i = File.Exists(Path.Join(runtime, settings[1])) ? 0 : 2; i < settings.Length; i += 2)
            {
                if (Environment.GetEnvironmentVariable(settings[i]) is null)
                {
                    NativeEnvironment.Set(settings[i], settings[i + 1]);
                    changed = true;
                }
            }

            if (changed)
            {
                Execute();
            }
        }

        if (Preload.MissingSetting() is { } preload)
        {
            string? before = Environment.GetEnvironmentVariable(Preload.Variable);
            NativeEnvironment.Set(Preload.Variable, preload);
            Execute();
            NativeEnvironment.Set(Preload.Variable, before);
        }
    }

    private static void Execute()
    {
        if (Environment.ProcessPath is not { } host || !File.Exists("/proc/self/cmdline"))
        {
            return;
        }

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
    }
}
