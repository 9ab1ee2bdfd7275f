using System.IO.Compression;

namespace FracNative.Bench;

/// <summary>The wheel of artifacts/packages against SciPy, the command line and formulas.</summary>
internal static class PythonBenchmarks
{
    public static void Package(Bench bench)
    {
        string package = Path.Combine(bench.Folder, "wheel");
        string wheel = Directory.GetFiles(Path.Combine(bench.Folder, "..", "packages"), "*.whl")
            .MaxBy(File.GetLastWriteTimeUtc) ?? throw new InvalidOperationException("run ./build.sh pack first");
        ZipFile.ExtractToDirectory(wheel, package, overwriteFiles: true);
        Measurement Run(string name, int number) =>
            bench.Python([bench.Source("python/ratios.py"), name, $"{number}"], [("PYTHONPATH", package)]);

        Measurement small = Run("small", 16);
        bench.AtMost("a new coefficient, over eigh", 1e3 * small["coefficient"], 1e3 * small["eigh"], "ms", 0.5);
        bench.AtMost("new orders, over that", 1e3 * small["orders"], 1e3 * small["coefficient"], "ms", 0.2);

        Measurement own = Run("standard", 1024), tool = bench.Solve("mesh.cells=1024");
        bench.AtMost("the standard job, over the command line", own.Seconds, tool.Seconds, "s", 1.1);
        bench.AtMost("its memory", own.Megabytes, tool.Megabytes, "MB", 1.1);

        Measurement reaction = Run("reaction", 100);
        bench.AtMost("a reaction as a function, over a formula", reaction["function"], reaction["formula"], "s", 2);

        Measurement imports = Run("imports", 5);
        bench.AtMost("the import, over scipy.sparse's", imports["fracnative"], imports["scipy"], "s", 1.5);
    }
}
