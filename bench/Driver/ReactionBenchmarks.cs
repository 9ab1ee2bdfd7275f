namespace FracNative.Bench;

/// <summary>Allen–Cahn against one Poisson solve, and against a script that uses cosine transforms.</summary>
internal static class ReactionBenchmarks
{
    private const string Script = "allen_cahn.py";
    private const int Grid = 64;

    public static void AgainstPoisson(Bench bench)
    {
        double baseline = bench.Baseline("poisson_cholmod", [2, 256], anyThreads: true).Seconds;
        foreach ((double gamma, double target) in new[] { (1.0, 30.0), (0.7, 60) })
        {
            Measurement job = Solve(bench, $"gamma={gamma}");
            bench.AtMost($"Allen–Cahn at γ = {gamma} over one Poisson solve", job.Seconds, baseline, "s", target);
            Bench.Note($"{job["steps"]} steps, {job["factorizations"]} factorisations, {job["solves"]} solves");
        }

        bench.AtMost(
            "Allen–Cahn at γ = 0.7, memory to t = 30 over to t = 3",
            Solve(bench, "gamma=0.7", "times=[30]").Megabytes,
            Solve(bench, "gamma=0.7", "times=[3]").Megabytes,
            "MB",
            1.25);
    }

    /// <summary>Hard kinds, an accuracy, and the examples.</summary>
    public static void Kinds(Bench bench)
    {
        double baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true).Seconds;
        void Row(string what, double target, params string[] arguments)
        {
            Measurement job = bench.Tool(["solve", .. arguments]);
            bench.AtMost($"{what} over a Poisson solve at 1024 cells", job.Seconds, baseline, "s", target);
            Bench.Note($"{job["steps"]} steps, {job["solves"]} solves, {job.Megabytes:F0} MB");
        }

        foreach (string path in Directory.GetFiles(bench.Source("reactions"), "*.toml").Order())
        {
            Row(Path.GetFileNameWithoutExtension(path), 2, path);
        }

        string[] disk = Bench.Set("mesh={ shape = 'disk' }", "solver={ accuracy = 1e-2 }").ToArray();
        Row("Allen–Cahn on the disk at an accuracy of 1e-2", 6, [bench.Source("allen-cahn.toml"), .. disk]);

        // A fifth of what version 0.1.0 took.
        foreach ((string name, double target) in new[] { ("allen-cahn", 0.85), ("fitzhugh-nagumo", 1.8),
            ("gray-scott", 3.2) })
        {
            Row($"the example {name}", target, bench.Source($"../examples/{name}.toml"));
        }
    }

    public static void ManySpecies(Bench bench)
    {
        double Ring(int count) => bench.Tool(["solve", bench.Write($"ring-{count}.toml", RingOf(count))]).Seconds;
        bench.AtMost("thirty species over three", Ring(30), Ring(3), "s", 12);
    }

    /// <summary>On its box at an accuracy of 1e-4. The errors are against the script at a far finer setting.</summary>
    public static void AgainstSciPy(Bench bench)
    {
        double baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true).Seconds;
        foreach ((int percent, int steps, int finest) in new[] { (100, 20, 160), (70, 36, 400) })
        {
            double[] truth = Values(bench.Python(Script, 256, percent, finest));
            double Error(IEnumerable<double> values) =>
                Math.Sqrt(values.Zip(truth, (a, b) => (a - b) * (a - b)).Sum() / truth.Sum(value => value * value));
            Measurement theirs = bench.Python(Script, 96, percent, steps);
            Bench.Note($"γ = {percent / 100.0}, SciPy: error {Error(Values(theirs)):0.0e0}, {theirs.Seconds:G3} s");
            string[] settings = [$"gamma={percent / 100.0}", "mesh.cells=1", "solver={ accuracy = 1e-4 }"];
            Solution solution = ProblemFile.Read(bench.Source("allen-cahn.toml"), settings).Solve();
            double error = Error(Enumerable.Range(0, Grid * Grid)
                .Select(i => solution.Probe(new Point((i % Grid + 0.5) / Grid, (i / Grid + 0.5) / Grid))[0]));
            (string name, double seconds) = ($"γ = {percent / 100.0} at 1e-4", Solve(bench, settings).Seconds);
            bench.AtMost($"{name}, true error over the accuracy", error, 1e-4, "", 1);
            bench.AtMost($"{name} over a Poisson solve at 1024 cells", seconds, baseline, "s", 0.4);
        }
    }

    // Each species grows by itself, and is held back by the next.
    private static string RingOf(int count) => """
        gamma = 1
        beta = 0.8
        scale = 0.01
        times = [5]
        mesh = { shape = "square", cells = 64 }
        boundary.default = { type = "neumann" }
        solver.tolerance = 1e-4
        output.formats = []

        """ + string.Concat(Enumerable.Range(0, count).Select(k =>
            $"species.s{k} = {{ initial = '0.5 + 0.3*cos({2 + k % 3}*x + y)', "
            + $"source = 's{k}*(1 - s{k} - 0.5*s{(k + 1) % count})' }}\n"));

    private static double[] Values(Measurement run) =>
        [.. run.Report.GetProperty("values").EnumerateArray().Select(value => value.GetDouble())];

    private static Measurement Solve(Bench bench, params string[] settings) =>
        bench.Tool(["solve", bench.Source("allen-cahn.toml"), .. Bench.Set(settings)]);
}
