using System.ComponentModel;
using FracNative.Bench;

// Arguments: the checkout, then the names of the benchmarks to run, or none for all.
var benchmarks = new OrderedDictionary<string, Action<Bench>>
{
    ["accuracy"] = AccuracyBenchmarks.AgainstPoisson,
    ["plane-bodies"] = AccuracyBenchmarks.PlaneBodies,
    ["solid-bodies"] = AccuracyBenchmarks.SolidBodies,
    ["estimates"] = AccuracyBenchmarks.Estimates,
    ["probes"] = ProbeBenchmarks.OnLShape,
    ["moving-spot"] = ProbeBenchmarks.MovingSpot,
    ["true-error"] = AccuracyBenchmarks.TimeToTrueError,
    ["boxes"] = BoxBenchmarks.AgainstPoisson,
    ["scipy-boxes"] = BoxBenchmarks.AgainstSineTransforms,
    ["square"] = DirectBenchmarks.Square,
    ["paper"] = DirectBenchmarks.Paper,
    ["sinc"] = DirectBenchmarks.Sinc,
    ["cube"] = DirectBenchmarks.Cube,
    ["times"] = DirectBenchmarks.Times,
    ["measures"] = DirectBenchmarks.Measures,
    ["second-solve"] = DirectBenchmarks.SecondSolve,
    ["kernels"] = DirectBenchmarks.Kernels,
    ["source"] = DirectBenchmarks.Source,
    ["estimate"] = DirectBenchmarks.Estimate,
    ["start-up"] = DirectBenchmarks.StartUp,
    ["mittag-leffler"] = DirectBenchmarks.SpecialFunction,
    ["gmsh"] = DirectBenchmarks.Unstructured,
    ["irregular"] = DirectBenchmarks.Irregular,
    ["orders"] = DirectBenchmarks.Orders,
    ["reactions"] = ReactionBenchmarks.AgainstPoisson,
    ["reaction-kinds"] = ReactionBenchmarks.Kinds,
    ["species"] = ReactionBenchmarks.ManySpecies,
    ["scipy-reactions"] = ReactionBenchmarks.AgainstSciPy,
    ["million"] = IterativeBenchmarks.Million,
    ["ranks"] = ClusterBenchmarks.Memory,
    ["compare"] = StudyBenchmarks.Compare,
    ["plan"] = StudyBenchmarks.Plan,
    ["iterations"] = IterativeBenchmarks.Iterations,
    ["graded-spaces"] = IterativeBenchmarks.GradedSpaces,
    ["crossover"] = IterativeBenchmarks.Crossover,
    ["scipy"] = Alternatives.SciPy,
    ["python"] = PythonBenchmarks.Package,
    ["work-precision"] = Alternatives.WorkAndPrecision,
};
if (args.Length == 0 || !args[1..].All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"The benchmarks are: {string.Join(' ', benchmarks.Keys)}");
    return 2;
}

var bench = new Bench(args[0]);
bool failed = false;
foreach (string name in args.Length > 1 ? args[1..] : [.. benchmarks.Keys])
{
    Console.WriteLine($"== {name}");
    try
    {
        benchmarks[name](bench);
    }
    catch (Exception failure) when (failure is InvalidOperationException or Win32Exception)
    {
        Bench.Note($"could not run: {failure.Message}");
        failed = true;
    }
}

return failed ? 1 : bench.Missed ? 3 : 0;
