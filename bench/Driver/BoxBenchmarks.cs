using FracNative.Tests.Accuracy;
using FracNative.Tests.Diagonal;

namespace FracNative.Bench;

/// <summary>The standard job on the square and the cube, in the operator's diagonal form.</summary>
internal static class BoxBenchmarks
{
    // Below the lowest eigenvalue of both.
    private const double Lowest = 19.7;

    public static void AgainstPoisson(Bench bench)
    {
        Measurement baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true);
        foreach ((int dimension, double accuracy, double target) in
            ((int, double, double)[])[(2, 1e-8, 0.3), (3, 1e-5, 1), (3, 1e-6, 4)])
        {
            (string name, Measurement job) = Run(bench, dimension, accuracy);
            bench.AtMost($"{name} over one Poisson solve, time", job.Seconds, baseline.Seconds, "s", target);
            bench.AtMost($"{name}, memory", job.Megabytes, 4000, "MB", 1);
        }
    }

    /// <summary>The script gets the fewest modes that reach the accuracy, and no time to find out how many.</summary>
    public static void AgainstSineTransforms(Bench bench)
    {
        foreach ((int dimension, double accuracy) in ((int, double)[])[(2, 1e-3), (2, 1e-4), (3, 1e-3), (3, 1e-4)])
        {
            (string name, Measurement job) = Run(bench, dimension, accuracy);
            int most = dimension == 2 ? 4096 : 384;
            if (ModesFor(dimension, accuracy, most) is not { } modes)
            {
                Bench.Note($"{name} takes {job.Seconds:G3} s; {most} sines an axis do not reach it");
                continue;
            }

            Measurement script = bench.Python("sine_transform.py", dimension, modes);
            bench.AtMost($"{name} over {modes} sines an axis in SciPy, time", job.Seconds, script.Seconds, "s", 1);
        }
    }

    private static (string Name, Measurement Job) Run(Bench bench, int dimension, double accuracy)
    {
        string shape = dimension == 2 ? "square" : "cube", name = $"{shape} at {accuracy:0e0}";
        string[] settings = [$"mesh={{ shape = '{shape}' }}", $"solver={{ accuracy = {accuracy} }}"];
        Measurement job = bench.Tool(["solve", bench.StandardJob, .. Bench.Set(settings)]);
        Solution solution = ProblemFile.Read(bench.StandardJob, settings).Solve();
        double[] times = HeatKernel.Times(Lowest);
        double error = BoxErrors.Of(solution, 1, (Space.TensorRule rule, int k) => BoxErrors.Mixture(
            rule,
            new HeatKernel(lambda => Relaxation(lambda, solution.Snapshots[k].Time!.Value), Lowest).Weights,
            x => Array.ConvertAll(times, time => HeatKernel.Rod(x, time)))).Max();
        bench.AtMost($"{name}, true error over the accuracy", error, accuracy, "", 1);
        Bench.Note($"degree {job["degree"]}, {job["unknowns"]} unknowns");
        return (name, job);
    }

    private static double Relaxation(double lambda, double time) =>
        MittagLeffler.Evaluate(0.5, 1, -Math.Sqrt(lambda * time));

    // By Parseval's identity at the first time, which is the worst. Transforms are fastest at 2^a·3^b points.
    private static int? ModesFor(int dimension, double accuracy, int most)
    {
        var square = new HeatKernel(lambda => Math.Pow(Relaxation(lambda, 1e-3), 2), Lowest);
        double Rod(double s, int modes) => Enumerable.Range(0, (modes + 1) / 2)
            .Select(i => Math.Pow((2 * i + 1) * Math.PI, 2)).Sum(lambda => 8 / lambda * Math.Exp(-s * lambda));
        double Whole(double s) => s < 1e-3 ? 1 - 4 * Math.Sqrt(s / Math.PI) : Rod(s, 100);
        double norm = square.Apply(s => Math.Pow(Whole(s), dimension));
        double Missed(int modes) =>
            square.Apply(s => Math.Pow(Whole(s), dimension) - Math.Pow(Rod(s, modes), dimension));
        return Enumerable.Range(1, 9).SelectMany(a => new int?[] { (8 << a) - 1, (9 << a) - 1, (12 << a) - 1 })
            .FirstOrDefault(modes => modes < most && Missed(modes.Value) <= accuracy * accuracy * norm);
    }
}
