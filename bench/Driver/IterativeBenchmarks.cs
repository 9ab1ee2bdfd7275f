namespace FracNative.Bench;

/// <summary>The PETSc back end: its scaling, and where it overtakes SuiteSparse.</summary>
internal static class IterativeBenchmarks
{
    public static void Million(Bench bench)
    {
        string[] job = ["solve", bench.StandardJob, .. Bench.Set(Settings("cube", 100, "petsc"))];
        Measurement baseline = bench.Baseline("poisson_petsc", [3, 100]), one = bench.Tool(job);
        Measurement two = bench.Tool(job, ranks: 2);
        bench.AtMost("cube of 100 cells over one multigrid Poisson solve", one.Seconds, baseline.Seconds, "s", 4);
        bench.AtMost("2 ranks over 1, time", two.Seconds, one.Seconds, "s", 0.65);
        double oneThread = bench.Tool([.. job, "--threads", "1"]).Seconds;
        Bench.Note($"over 1 rank with one thread, as each of the 2 has: {two.Seconds / oneThread:G3}");
        bench.AtMost("its memory over 4 GB", one.Megabytes, 4000, "MB", 1);
        bench.AtMost("the larger of 2 ranks over 1, memory", two.Megabytes, one.Megabytes, "MB", 0.7);
        Bench.Note(
            $"{one["solves"]} solves, {one["iterations"]} iterations ({two["iterations"]} on 2 ranks, "
            + $"{baseline["iterations"]} for Poisson)");
    }

    public static void Iterations(Bench bench)
    {
        static double PerSolve(Measurement job) => job["iterations"] / job["solves"];
        bench.AtMost(
            "cube of 64 cells over 16, iterations per solve",
            PerSolve(bench.Solve(Settings("cube", 64, "petsc"))),
            PerSolve(bench.Solve(Settings("cube", 16, "petsc"))),
            "iterations",
            1.5);
        foreach ((string shape, int cells) in ((string, int)[])[("square", 256), ("cube", 40)])
        {
            bench.AtMost(
                $"{shape}, degree 4 over degree 1 with as many unknowns, iterations per solve",
                PerSolve(bench.Solve([.. Settings(shape, cells / 4, "petsc"), "mesh.degree=4"])),
                PerSolve(bench.Solve(Settings(shape, cells, "petsc"))),
                "iterations",
                3);
        }
    }

    /// <summary>The Schwarz method under an accuracy.</summary>
    public static void GradedSpaces(Bench bench)
    {
        static double PerSolve(Measurement job) => job["iterations"] / job["solves"];
        string[] OnShape(string shape, double accuracy) =>
        [
            "solve",
            bench.StandardJob,
            .. Bench.Set($"mesh={{ shape = '{shape}' }}", $"solver={{ accuracy = {accuracy}, backend = 'petsc' }}"),
        ];
        string[] Coated(double accuracy, string backend) =>
        [
            "solve",
            bench.Source("accuracy/coated-sphere.toml"),
            .. Bench.Set($"solver.accuracy={accuracy}", $"solver.backend={backend}", "output.formats=[]"),
        ];

        (string, string[])[] jobs =
        [
            ("L-shape at 1e-5", OnShape("lshape", 1e-5)),
            ("ball at 1e-4", OnShape("ball", 1e-4)),
            ("coated sphere at 1e-3", Coated(1e-3, "petsc")),
        ];
        foreach ((string name, string[] job) in jobs)
        {
            Measurement one = bench.Tool(job);
            bench.AtMost($"{name}, iterations per solve", one["iterations"], one["solves"], "iterations", 40);
            foreach (int ranks in (int[])[2, 8])
            {
                bench.AtMost($"on {ranks} ranks over 1", PerSolve(bench.Tool(job, ranks)), PerSolve(one), "", 1.25);
            }
        }

        Measurement direct = bench.Tool(Coated(1e-3, "suitesparse")), iterative = bench.Tool(Coated(1e-3, "petsc"));
        bench.AtMost("coated sphere at 1e-3, iterative over direct", iterative.Seconds, direct.Seconds, "s", 2);
        bench.AtMost("its memory", iterative.Megabytes, direct.Megabytes, "MB", 0.6);
        double larger = bench.Tool(Coated(1e-5, "petsc")).Megabytes / bench.Tool(Coated(1e-5, "suitesparse")).Megabytes;
        bench.AtMost("that ratio at 1e-5 over 1e-3", larger, iterative.Megabytes / direct.Megabytes, "", 1);
    }

    public static void Crossover(Bench bench)
    {
        (string, int)[] meshes =
            [("square", 324), ("square", 1024), ("cube", 16), ("cube", 24), ("cube", 32), ("cube", 48), ("cube", 64)];
        foreach ((string shape, int cells) in meshes)
        {
            Measurement direct = bench.Solve(Settings(shape, cells, "suitesparse"));
            Measurement iterative = bench.Solve(Settings(shape, cells, "petsc"));
            Bench.Note(
                $"{shape} of {cells} cells, {direct["unknowns"]} unknowns: "
                + $"suitesparse {direct.Seconds:G3} s, {direct.Megabytes:F0} MB; "
                + $"petsc {iterative.Seconds:G3} s, {iterative.Megabytes:F0} MB");
        }
    }

    private static string[] Settings(string shape, int cells, string backend) =>
        [$"mesh.shape={shape}", $"mesh.cells={cells}", $"solver.backend={backend}"];
}
