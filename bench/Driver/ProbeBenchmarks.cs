using static System.FormattableString;

namespace FracNative.Bench;

/// <summary>What an accuracy at probes costs, and a source that moves far.</summary>
internal static class ProbeBenchmarks
{
    public static void OnLShape(Bench bench)
    {
        // A spiral of points through the three quadrants of the body, from near the corner to near the walls.
        string Points(int count) => string.Concat(Enumerable.Range(0, count).Select(i =>
        {
            (double radius, double turn) = (0.95 * (i + 1) / count, 0.02 + 1.46 * ((i + 1) * 0.618034 % 1));
            return Invariant($"p{i} = [{radius * double.CosPi(turn)}, {radius * double.SinPi(turn)}], ");
        }));
        double Seconds(string probes) =>
            bench.Solve("mesh={ shape = 'lshape' }", "solver={ accuracy = 1e-5 }", $"probes={{ {probes} }}").Seconds;
        const string Measures = "mean = { mean = 'u' }, out = { flux = 'default' }";
        double plain = Seconds("");
        bench.AtMost("the L-shape with ten points, a mean and a flux", Seconds(Points(10) + Measures), plain, "s", 2);
        Bench.Note($"with 2000 points: {Seconds(Points(2000) + Measures) / plain:F2}");
    }

    public static void MovingSpot(Bench bench)
    {
        double baseline = bench.Baseline("poisson_cholmod", [2, 1024], anyThreads: true).Seconds;
        Measurement job = bench.Tool(["solve", bench.Source("weld.toml")]);
        bench.AtMost("a spot that travels 80 radii, over a Poisson solve", job.Seconds, baseline, "s", 10);
        Bench.Note($"{job["unknowns"]} unknowns, {job["steps"]} steps");
    }
}
