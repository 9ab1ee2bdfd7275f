using System.Numerics;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.CApi;

/// <summary>The operations of target 0.</summary>
internal sealed unsafe partial class LibraryTarget : ITarget
{
    private LibraryTarget() => ShimLoader.Home = OwnFolder() ?? ShimLoader.Home;

    public static LibraryTarget Instance { get; } = new();

    public ITarget? Run(string operation, Arguments arguments, Job job)
    {
        switch (operation)
        {
            case "model":
                return new ModelTarget(arguments);
            case "mittag_leffler":
                EvaluateMittagLeffler(arguments, job);
                return null;
            case "shims":
                arguments.Allow("home", "preferred");
                ShimLoader.Home = arguments.Text("home") ?? ShimLoader.Home;
                ShimLoader.Preferred = arguments.Text("preferred");
                return null;
            case "libraries":
                Survey(job.Answer);
                return null;
            default:
                throw Job.Unknown(operation, "model, mittag_leffler, shims and libraries");
        }
    }

    private static void EvaluateMittagLeffler(Arguments arguments, Job job)
    {
        arguments.Allow("z", "alpha", "mu");
        Complex[] z = arguments.ComplexNumbers("z");
        double[] Parameter(string name, double most, string range) =>
            arguments.Numbers(name) is var values && values.Length != 1 && values.Length != z.Length
                ? throw arguments.Error(name, "must be one number, or one for each z")
                : Array.FindIndex(values, value => !(value > 0 && value <= most)) is >= 0 and int wrong
                ? throw arguments.Error(name, $"must {range}, not {values[wrong]}")
                : values;
        double[] alpha = Parameter("alpha", 2, "lie in (0, 2]");
        double[] mu = arguments.Value("mu") is null ? [1] : Parameter("mu", double.MaxValue, "be positive and finite");
        Span<Complex> values = job.Answer.AddArray("values", z.Length, 0, ElementType.Complex).All<Complex>();
        for (int i = 0; i < z.Length; i++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            values[i] = MittagLeffler.Evaluate(alpha[i % alpha.Length], mu[i % mu.Length], z[i]);
        }
    }

    private static void Survey(Answer answer)
    {
        foreach (LibraryStatus library in NativeLibraries.Survey())
        {
            answer.Json.WriteStartObject(library.Name);
            answer.Json.WriteBoolean("found", library.Found);
            answer.Json.WriteString("path", library.Path);
            answer.Json.WriteString("version", library.Version);
            answer.Json.WriteString("variant", library.Variant);
            answer.AddTexts("tried", library.Searched);
            answer.Json.WriteEndObject();
        }
    }

    // Code that is compiled ahead of time has no assembly file, and its base directory is the host's.
    private static string? OwnFolder()
    {
        nint* found = stackalloc nint[4];
        delegate* unmanaged<void> own = &Landmark;
        return OperatingSystem.IsLinux() && FindAddress(own, found) != 0
            ? Path.GetDirectoryName(Path.GetFullPath(Marshal.PtrToStringUTF8(found[0])!))
            : null;
    }

    [UnmanagedCallersOnly]
    private static void Landmark()
    {
    }

    [LibraryImport("libdl.so.2", EntryPoint = "dladdr")]
    private static partial int FindAddress(void* address, nint* found);
}
