using System.Diagnostics;
using System.Numerics;

namespace FracNative.Bench;

/// <summary>The tool on SuiteSparse against bare library calls, and against itself.</summary>
internal static class DirectBenchmarks
{
    private static readonly string[] Probes = ["probes.a=[0.5,0.5]", "probes.b=[0.2,0.3]", "probes.c=[0.9,0.5]"];

    public static void Square(Bench bench)
    {
        Measurement baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true);
        Measurement job = bench.Solve("mesh.cells=1024");
        bench.AtMost("1024 cells over one Poisson solve, time", job.Seconds, baseline.Seconds, "s", 2.1);
        bench.AtMost("1024 cells over one Poisson solve, memory", job.Megabytes, baseline.Megabytes, "MB", 2.2);
        Bench.Note($"{job["factorizations"]} factorisations, {job["solves"]} solves");

        Measurement smallBaseline = bench.Baseline("poisson_cholmod", [2, 324], anyThreads: true);
        Measurement small = bench.Solve("mesh.cells=324");
        bench.AtMost(
            "324 → 1024 cells, growth of time",
            job.Seconds,
            small.Seconds,
            "s",
            baseline.Seconds / smallBaseline.Seconds);
        bench.AtMost(
            "324 → 1024 cells, growth of memory",
            job.Megabytes,
            small.Megabytes,
            "MB",
            baseline.Megabytes / smallBaseline.Megabytes);
    }

    public static void Paper(Bench bench)
    {
        double each = bench.Baseline("contour_umfpack", [2, 512, 400, 100])["seconds_per_factorization"];
        Measurement job = bench.Solve();
        bench.AtLeast("401 complex factorisations over the job at 512 cells", 401 * each, job.Seconds, "s", 250);
        Bench.Note($"{job["factorizations"]} factorisations, {job["solves"]} solves");
    }

    public static void Sinc(Bench bench) => bench.AtMost(
        "sinc over its bare UMFPACK calls, 256 cells, N = 100",
        bench.Solve("mesh.cells=256", "solver.method=sinc", "solver.sinc.n=100").Seconds,
        bench.Baseline("contour_umfpack", [2, 256, 100, 1]).Seconds,
        "s",
        0.65);

    public static void Cube(Bench bench) => bench.AtMost(
        "cube of 48 cells over one Poisson solve",
        bench.Solve("mesh.shape=cube", "mesh.cells=48").Seconds,
        bench.Baseline("poisson_cholmod", [3, 48], anyThreads: true).Seconds,
        "s",
        3);

    public static void Times(Bench bench) => bench.AtMost(
        "1,000 output times at probes over 1",
        bench.Solve([.. Probes, "times.count=1000"]).Seconds,
        bench.Solve([.. Probes, "times=[0.1]"]).Seconds,
        "s",
        1.3);

    public static void Measures(Bench bench)
    {
        string[] integrands = ["u", "x*u", "y*u", "x^2*u", "x*y*u", "1-u", "u*sin(pi*x)", "u*exp(-20*(x^2+y^2))"];
        string[] job =
        [
            "times.count=1000",
            .. integrands.Select((formula, i) => $"probes.m{i}={{ integral = '{formula}' }}"),
            "probes.spot={ mean = 'u*(x<0.5)' }",
            "probes.square={ mean = 'u^2' }",
        ];
        bench.AtMost(
            "ten measures at 1,000 times over the plain job",
            bench.Solve(job).Seconds,
            bench.Solve().Seconds,
            "s",
            1.3);
        const string Flux = "probes.out={ flux = 'xmin' }";
        (string Name, string[] Settings)[] jobs =
            [("the plain job", []), ("the ten measures", job), ("a cube", ["mesh.shape=cube", "mesh.cells=40"])];
        foreach ((string name, string[] own) in jobs)
        {
            double withFlux = bench.Solve([.. own, Flux]).Seconds;
            bench.AtMost($"{name} with a flux over without", withFlux, bench.Solve(own).Seconds, "s", 1.3);
        }
    }

    public static void SecondSolve(Bench bench)
    {
        var file = ProblemFile.Read(bench.StandardJob);
        Problem problem = file.Load();
        Solver.Solve(problem, file.Options);
        using var model = new Model(problem, file.Options);
        static double Seconds(SolverStatistics cost) => cost.AssembleSeconds + cost.SolveSeconds;
        SolverStatistics first = model.Solve().Statistics;
        SolverStatistics orders = model.Solve(problem with { Gamma = 0.7, Beta = 0.6 }).Statistics;
        SolverStatistics data = model.Solve(problem with { Initial = Field.Parse("x + y^2") }).Statistics;
        SolverStatistics coefficient = model.Solve(problem with { Diffusion = Field.Parse("1 + x*y") }).Statistics;
        bench.AtMost("new initial data, factorisations", data.Factorizations, first.Factorizations, "", 0);
        bench.AtMost("new coefficients, symbolic analyses", coefficient.Analyses, first.Analyses, "", 0);
        Bench.Note($"time over the first solve: new orders {Seconds(orders) / Seconds(first):G2}, "
            + $"data {Seconds(data) / Seconds(first):G2}, coefficients {Seconds(coefficient) / Seconds(first):G2}");
    }

    public static void Kernels(Bench bench)
    {
        // A file has either gamma or derivative.
        string job = bench.Write("kernel.toml", File.ReadAllText(bench.StandardJob).Replace("gamma = 0.5", ""));
        (string Name, string Setting, double Target)[] kernels =
        [
            ("two derivatives", "derivative=[{ gamma = 1 }, { gamma = 0.5, weight = 0.5 }]", 1.3),
            ("a tempered derivative", "derivative=[{ gamma = 0.5, tempering = 1 }]", 1.3),
            ("γ = 1.5", "gamma=1.5", 2),
        ];
        foreach ((string name, string setting, double target) in kernels)
        {
            Measurement wider = bench.Tool(["solve", job, .. Bench.Set(setting)]), plain = bench.Solve();
            bench.AtMost($"{name} over the plain job", wider.Seconds, plain.Seconds, "s", target);
            Bench.Note($"{wider["solves"]} solves against {plain["solves"]}");
        }
    }

    public static void Source(Bench bench) => bench.AtMost(
        "with a source over without",
        bench.Solve("source=sin(5*t)*exp(-20*((x-0.5)^2+(y-0.5)^2))").Seconds,
        bench.Solve().Seconds,
        "s",
        2);

    public static void Estimate(Bench bench) => bench.AtMost(
        "with an estimate over without",
        bench.Solve("mesh.cells=256", "solver.estimate=true").Seconds,
        bench.Solve("mesh.cells=256").Seconds,
        "s",
        2);

    public static void StartUp(Bench bench) =>
        bench.AtMost(
            "8 cells over a program that prints a line",
            bench.Solve("mesh.cells=8").Seconds,
            bench.Hello().Seconds,
            "s",
            5);

    public static void Unstructured(Bench bench)
    {
        static double Cost(Measurement job) =>
            1e6 * (job["seconds", "assemble"] + job["seconds", "solve"]) / job["unknowns"];
        Measurement gmsh = bench.Solve(GmshSquare(bench, "0.0021"));
        Bench.Note(
            $"a Gmsh mesh of {gmsh["unknowns"]} unknowns: {Cost(gmsh):G3} µs per unknown; "
                + $"built in: {Cost(bench.Solve()):G3}");
    }

    public static void Irregular(Bench bench)
    {
        Measurement job =
            bench.Solve(GmshSquare(bench, "0.00152"), "beta=0.3", "operator.diffusion=1+0.5*sin(6*x)*cos(5*y)");
        int cells = 1 + (int)Math.Round(Math.Sqrt(job["unknowns"]));
        bench.AtMost(
            "a Gmsh mesh with a variable coefficient, less the meshing, over one Poisson solve of its size",
            job.Seconds - job["seconds", "mesh"],
            bench.Baseline("poisson_cholmod", [2, cells], anyThreads: true).Seconds,
            "s",
            3);
        Bench.Note($"{job["unknowns"]} unknowns, {job["factorizations"]} factorisations, {job["solves"]} solves");
    }

    public static void Orders(Bench bench)
    {
        double solve = bench.Solve(Probes).Seconds;
        string[] job = [bench.StandardJob, .. Bench.Set(Probes)];
        bench.AtMost(
            "20 × 20 sweep over one solve",
            bench.Tool(["sweep", .. job, "--gamma", "0.05:1:20", "--beta", "0.05:1:20"]).Seconds,
            solve,
            "s",
            2);
        bench.Solve([.. Probes, "gamma=0.7", "beta=0.8"]);
        string data = bench.Write("measured.csv", bench.Result("probes.csv"));
        bench.AtMost("fit over one solve", bench.Tool(["fit", .. job, "--data", data]).Seconds, solve, "s", 3);
    }

    public static void SpecialFunction(Bench bench)
    {
        double[] arguments = [.. Enumerable.Range(0, 100_000).Select(i => -Math.Pow(10, -4 + 10e-5 * i))];
        double NanosecondsPerCall(Func<double, double> function) => Enumerable.Range(0, 30).Min(_ =>
        {
            var clock = Stopwatch.StartNew();
            return double.IsFinite(arguments.Sum(function))
                ? clock.Elapsed.TotalNanoseconds / arguments.Length
                : double.NaN;
        });

        double[] orders = [0.05, 0.3, 0.5, 0.7, 0.9, 0.99];
        bench.AtMost(
            "Mittag-Leffler on the negative axis, slowest order, over Complex.Exp",
            orders.Max(alpha => NanosecondsPerCall(x => MittagLeffler.Evaluate(alpha, 1, x))),
            NanosecondsPerCall(x => Complex.Exp(new Complex(1e-6 * x, 0.7)).Real),
            "ns",
            50);
    }

    private static string GmshSquare(Bench bench, string size)
    {
        string script = bench.Write("square.geo", "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 1, 1};\n");
        return $"mesh={{ file = '{script}', size = {size} }}";
    }
}
