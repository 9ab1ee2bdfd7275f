using System.Text.Json;

namespace FracNative.Bench;

/// <summary>What <c>compare</c> adds to its runs, and how well <c>plan</c> foretells one.</summary>
internal static class StudyBenchmarks
{
    public static void Compare(Bench bench)
    {
        string corner = bench.Source("../examples/lshape.toml");
        Overhead(bench, "L-shape at 1e-6", [corner, .. Bench.Set("solver.accuracy=1e-6")]);
        Overhead(bench, "square of 700 cells", [bench.StandardJob, .. Bench.Set("mesh.cells=700")]);
        Overhead(
            bench, "cubes of 32 and 48 cells", [bench.StandardJob, "--set=mesh.shape=cube", "--vary=mesh.cells=32,48"]);
    }

    public static void Plan(Bench bench)
    {
        (string Name, string[] Settings)[] jobs =
        [
            ("square of 600 cells", ["mesh.cells=600"]),
            ("cube of 46 cells", ["mesh={ shape = 'cube', cells = 46 }"]),
            ("disk at degree 4", ["mesh={ shape = 'disk', size = 0.025, degree = 4 }"]),
            ("ball at degree 2, with a source", ["mesh={ shape = 'ball', size = 0.1, degree = 2 }", "source=x*cos(t)"]),
            ("sinc on a square of 160 cells", ["mesh.cells=160", "solver={ method = 'sinc', tolerance = 1e-2 }"]),
        ];
        foreach ((string name, string[] settings) in jobs)
        {
            Foretell(bench, $"{name} on suitesparse", [.. settings, "solver.backend=suitesparse"], 1);
            Foretell(bench, $"{name} on petsc", [.. settings, "solver.backend=petsc"], 1);
        }

        Foretell(
            bench, "cube of 72 cells on 2 ranks", ["mesh={ shape = 'cube', cells = 72 }", "solver.backend=petsc"], 2);
    }

    private static void Overhead(Bench bench, string name, string[] arguments)
    {
        Measurement whole = bench.Tool(["compare", .. arguments, "--method=krylov", "--patience=600"]);
        double runs = whole.Report.GetProperty("runs").EnumerateArray()
            .Sum(run => run.GetProperty("seconds").GetDouble());
        bench.AtMost($"compare, {name}, over the sum of its runs", whole.Seconds, runs, "s", 1.3);
    }

    private static void Foretell(Bench bench, string name, string[] settings, int ranks)
    {
        string[] job = [bench.StandardJob, .. Bench.Set(settings)];
        JsonElement plan = bench.Tool(["plan", .. job, $"--ranks={ranks}"]).Report.GetProperty("runs")[0];
        Measurement real = bench.Tool(["solve", .. job], ranks);
        double megabytes = plan.GetProperty("peak_memory_bytes").GetDouble() / 1e6;
        double seconds = plan.GetProperty("seconds").GetDouble();
        bench.AtMost($"plan, {name}, error in memory", Math.Abs(megabytes - real.Megabytes), real.Megabytes, "MB", 0.3);
        (double longer, double shorter) = (Math.Max(seconds, real.Seconds), Math.Min(seconds, real.Seconds));
        bench.AtMost($"plan, {name}, longer time over shorter", longer, shorter, "s", 3);
        Bench.Note($"planned {megabytes:F0} MB, {seconds:G2} s; took {real.Megabytes:F0} MB, {real.Seconds:G2} s");
    }
}
