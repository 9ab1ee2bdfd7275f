using System.Text.Json;
using FracNative.Cli.Plots;

namespace FracNative.Bench;

/// <summary>The time that a job takes to a true error, in the sparse form on spaces of its own choice.</summary>
internal static class AccuracyBenchmarks
{
    private const string TrueL2 = "true error", Sparse = "solver.diagonalize=false";

    public static void AgainstPoisson(Bench bench)
    {
        Measurement baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true);
        Measurement rough = bench.Tool(OnShape(bench, "square", 1e-4));
        Measurement fine = bench.Tool(OnShape(bench, "square", 1e-6));
        bench.AtMost("accuracy 1e-4 over one Poisson solve, time", rough.Seconds, baseline.Seconds, "s", 0.5);
        bench.AtMost("accuracy 1e-6 over one Poisson solve, time", fine.Seconds, baseline.Seconds, "s", 2.5);
        bench.AtMost("accuracy 1e-6 over one Poisson solve, memory", fine.Megabytes, baseline.Megabytes, "MB", 2);
    }

    public static void PlaneBodies(Bench bench)
    {
        // One time more than the standard job has makes 0.1 one of them. The integrals there and at the ends come from
        // another code, on graded rectangles.
        foreach ((double accuracy, double target) in ((double, double)[])[(1e-6, 1), (1e-8, 5)])
        {
            string[] arguments = OnShape(bench, "lshape", accuracy, "times.count=21");
            Row(bench, $"L-shape at {accuracy:0e0}", target, arguments, job =>
                IntegralError(job, 3, (0, 2.43319022), (10, 1.01797321), (20, 0.129984269)));
        }

        Row(bench, "narrow gap", 2, Job(bench, "gap"));
        double area = Math.Tau * (1 + 1.8 * 1.8 * Math.Acos(1 / 1.8) / Math.Sqrt(1.8 * 1.8 - 1));
        Row(bench, "ellipsoid", 2, Job(bench, "ellipsoid"), job => IntegralError(job, area, (0, 2 * area)));
    }

    public static void SolidBodies(Bench bench)
    {
        string[] ball = OnShape(bench, "ball", 1e-5), coated = Job(bench, "coated-sphere");
        Row(bench, "ball at 1e-5", 5, ball, _ => (TrueL2, RelaxingBodies.Ball(ball)));
        Row(bench, "pellet at 1e-2", 1.5, Job(bench, "pellet"));
        Row(bench, "pellet at 1e-3", 6, Job(bench, "pellet", "solver.accuracy=1e-3"));
        Row(bench, "pellet at 1e-3 with a size", 6, Job(bench, "pellet", "solver.accuracy=1e-3", "mesh.size=1.2"));
        Row(bench, "coated sphere at 1e-4", 6, coated, _ => (TrueL2, RelaxingBodies.CoatedSphere(coated)));
        Row(bench, "cone at 3e-3", 6, Job(bench, "cone"));
        string flange = bench.Source("../examples/flange.toml");
        Row(bench, "flange at 1e-3", 3, ["solve", flange, .. Bench.Set("solver.accuracy=1e-3", "output.formats=[]")]);
    }

    /// <summary>Problems on which two spaces easily agree before either is right, or refinement stalls.</summary>
    public static void Estimates(Bench bench)
    {
        string Last() => bench.Result("probes.csv").Split(',')[^1];
        (string, double) ProbeError(double exact) =>
            ("error of the probe", Math.Abs(JsonElement.Parse(Last()).GetDouble() / exact - 1));
        foreach (string name in (string[])
            ["mode", "contact", "well", "anisotropy", "balanced-disk", "balanced-sphere", "inclusion"])
        {
            Row(bench, name, 2, Job(bench, name));
        }

        Row(bench, "window", 2, Job(bench, "window"), _ => ProbeError(0.25 - Math.Log(Math.Sin(0.02))));
        Row(bench, "checkerboard", 2, Job(bench, "checkerboard"), _ => ProbeError(60));
    }

    public static void TimeToTrueError(Bench bench)
    {
        var plot = new LinePlot("The standard job: time to a true error", "largest relative L2 error", "seconds")
        {
            LogX = true,
            LogY = true,
        };
        int[] meshes = [32, 64, 128, 256, 512, 1024];
        Add("linear elements", meshes.Select(cells => (
            $"{cells} cells", (string[])["solve", bench.StandardJob, .. Bench.Set($"mesh.cells={cells}")])));
        double[] accuracies = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
        Add("solver.accuracy", accuracies.Select(each => ($"accuracy {each:0e0}", OnShape(bench, "square", each))));
        File.WriteAllBytes(Path.Combine(bench.Folder, "true-error.png"), plot.ToPng());

        void Add(string name, IEnumerable<(string Label, string[] Arguments)> jobs)
        {
            List<double> errors = [], seconds = [];
            foreach ((string label, string[] arguments) in jobs)
            {
                Measurement job = bench.Tool(arguments);
                seconds.Add(job.Seconds);
                errors.Add(RelaxingBodies.Square(arguments));
                Bench.Note(
                    $"{label}: true error {errors[^1]:0.0e0}, degree {job["degree"]}, {job["unknowns"]} unknowns, "
                    + $"{job["solves"]} solves, {job.Seconds:G3} s, {job.Megabytes:F0} MB");
            }

            plot.Curves.Add(new Curve(name, errors, seconds));
        }
    }

    private static string[] Job(Bench bench, string name, params string[] settings) =>
        ["solve", bench.Source($"accuracy/{name}.toml"), .. Bench.Set(["output.formats=[]", Sparse, .. settings])];

    private static string[] OnShape(Bench bench, string shape, double accuracy, params string[] settings) =>
    [
        "solve",
        bench.StandardJob,
        .. Bench.Set([$"mesh={{ shape = '{shape}' }}", $"solver={{ accuracy = {accuracy} }}", Sparse, .. settings]),
    ];

    /// <param name="target">For the time over the baseline's.</param>
    /// <param name="truth">Names and gives the true error; by default that against the file's <c>exact</c>.</param>
    private static void Row(
        Bench bench, string name, double target, string[] arguments, Func<Measurement, (string, double)>? truth = null)
    {
        const double MostMegabytes = 4000;
        Measurement baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true);
        if (bench.Attempt(name, arguments) is not { } job)
        {
            return;
        }

        bench.AtMost($"{name} over one Poisson solve, time", job.Seconds, baseline.Seconds, "s", target);
        bench.AtMost($"{name}, memory", job.Megabytes, MostMegabytes, "MB", 1);
        Bench.Note($"degree {job["degree"]}, {job["unknowns"]} unknowns, {job["solves"]} solves");
        (string what, double error) = truth?.Invoke(job) ?? (TrueL2, AgainstExact(job));
        if (job.Report.TryGetProperty("accuracy", out JsonElement accuracy) && (truth is not null || error >= 0))
        {
            bench.AtMost($"{name}, {what} over the accuracy", error, accuracy.GetDouble(), "", 1);
        }
        else if (error >= 0)
        {
            Bench.Note($"{what} {error:0.0e0}");
        }
    }

    // NaN without an exact solution.
    private static double AgainstExact(Measurement job) => job.Times("l2_error") is [_, ..] errors
        ? errors.Zip(job.Norms, (error, norm) => error / norm).Max()
        : double.NaN;

    // |∫e| ≤ √measure·‖e‖, so this is at most the relative L2 error.
    private static (string, double) IntegralError(
        Measurement job, double measure, params (int Time, double Integral)[] known) => (
        "error of the integrals",
        known.Max(each => Math.Abs(job.Times("integral")[each.Time] - each.Integral) / job.Norms[each.Time])
            / Math.Sqrt(measure));
}
