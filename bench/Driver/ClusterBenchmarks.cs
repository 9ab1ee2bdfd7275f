namespace FracNative.Bench;

/// <summary>How the memory of a run divides among MPI ranks.</summary>
internal static class ClusterBenchmarks
{
    private const int Ranks = 8;

    public static void Memory(Bench bench)
    {
        string script = bench.Write("box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\n");
        Compare(bench, "cube of 100 cells", "{ shape = 'cube', cells = 100 }");
        Compare(bench, "mesh file with refine = 3", $"{{ file = '{script}', size = 0.08, refine = 3 }}");
    }

    // An idle rank has loaded the same libraries, and solves on a mesh of next to no size.
    private static void Compare(Bench bench, string name, string mesh)
    {
        Measurement Solve(string table, int ranks) =>
            bench.Tool(["solve", bench.StandardJob, .. Bench.Set($"mesh={table}", "solver.backend=petsc")], ranks);
        const string Tiny = "{ shape = 'cube', cells = 4 }";
        (Measurement one, Measurement shared) = (Solve(mesh, 1), Solve(mesh, Ranks));
        (double idle, double idleRank) = (Solve(Tiny, 1).Megabytes, Solve(Tiny, Ranks).Megabytes);
        bench.AtMost(
            $"{name}, the largest of {Ranks} ranks over 1, memory above idle",
            shared.Megabytes - idleRank,
            one.Megabytes - idle,
            "MB",
            0.18);
        Bench.Note($"{one["unknowns"]} unknowns; idle: {idle:F0} MB alone, {idleRank:F0} MB as one of {Ranks}");
    }
}
