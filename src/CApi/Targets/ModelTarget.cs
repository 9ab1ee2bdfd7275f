using System.Numerics;
using System.Runtime.InteropServices;
using FracNative.Files;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.CApi;

/// <summary>The operations of a model.</summary>
internal sealed class ModelTarget : ITarget, IDisposable
{
    private const int MostThreads = 4096;

    // A host that was started as an MPI rank has only its share of the cores.
    private static readonly int DefaultThreads =
        MpiLauncher.Threads(Environment.GetEnvironmentVariable, Environment.ProcessorCount);

    private readonly KeyedModel model;
    private readonly int threads;
    private readonly bool keeps;

    public ModelTarget(Arguments arguments)
    {
        arguments.Allow("keys", "file", "threads", "keep");
        threads = arguments.Whole("threads", 1, MostThreads) ?? DefaultThreads;
        keeps = arguments.Value("keep") is not false;
        model = new KeyedModel(arguments.Table("keys").Entries, arguments.Text("file"));
    }

    public ITarget? Run(string operation, Arguments arguments, Job job) => operation switch
    {
        "solve" => Solve(arguments, job),
        "sweep" => Sweep(arguments, job),
        "fit" => Fit(arguments, job),
        "mesh" => DescribeMesh(job),
        "operator" => DescribeOperator(job),
        "apply" => Apply(arguments, job),
        _ => throw Job.Unknown(operation, "solve, sweep, fit, mesh, operator and apply"),
    };

    public void Dispose() => model.Dispose();

    /// <summary>How many coordinates points need: a surface has three, and a plane body two.</summary>
    public static int Axes(IReadOnlyList<Point> points, int dimension) =>
        Math.Max(dimension, points.Any(point => point.Z != 0) ? 3 : points.Any(point => point.Y != 0) ? 2 : 1);

    private static Point[] NodesOf(Mesh mesh) => [.. Enumerable.Range(0, mesh.NodeCount).Select(mesh.Node)];

    private SolverOptions OptionsFor(ProblemFile file, Job job) =>
        file.Options with { Threads = threads, Progress = job };

    private SolutionTarget Solve(Arguments arguments, Job job)
    {
        arguments.Allow("keys");
        ProblemFile file = model.With(arguments.Table("keys").Entries);
        SolverOptions options = OptionsFor(file, job);
        CancellationToken cancellation = job.Cancellation;
        Solution solution = keeps ? model.Solve(file, options, cancellation) : file.Solve(options, cancellation);
        job.Missed = !solution.Converged && !options.FixesQuadrature;
        return new SolutionTarget(file, solution, job.Answer);
    }

    private SweepTarget Sweep(Arguments arguments, Job job)
    {
        arguments.Allow("keys", "values");
        Arguments given = arguments.Table("values");
        OrderedDictionary<string, IReadOnlyList<double>> values = [];
        OrderedDictionary<string, object?> keys = arguments.Table("keys").Entries;
        foreach (string name in given.Entries.Keys)
        {
            values[name] = given.Numbers(name) is [_, ..] list ? list : throw given.Error(name, "has no values");
        }

        ProblemFile file = WithDefaults(keys, name => values.GetValueOrDefault(name)?[0]);
        Sweep sweep = file.Sweep(values, OptionsFor(file, job), job.Cancellation);
        job.Missed = !sweep.Converged;
        return new SweepTarget(file, sweep, job.Answer);
    }

    private FitTarget Fit(Arguments arguments, Job job)
    {
        arguments.Allow("keys", "data", "fit", "bounds", "start");
        string? path = arguments.Value("data") as string;
        Arguments? columns = path is null ? arguments.Table("data") : null;
        ProblemFile file = WithDefaults(
            arguments.Table("keys").Entries,
            name => name == "times" && columns?.Value("t") is not null
                ? columns.Numbers("t").Where(double.IsFinite).Distinct().ToArray()
                : null);
        MeasurementTable measurements = columns is null
            ? file.ReadMeasurements(path!, arguments.Text("start"))
            : MeasuredColumns.Read(columns, file);
        IEnumerable<string> names = arguments.Value("fit") is null ? file.OrderNames : arguments.Texts("fit");
        OrderedDictionary<string, (double, double)?> parameters =
            new(names.Distinct().Select(name => KeyValuePair.Create(name, ((double, double)?)null)));
        Arguments bounds = arguments.Table("bounds");
        foreach (string name in bounds.Entries.Keys)
        {
            parameters[name] = !parameters.ContainsKey(name) ? throw bounds.Error(name, "is not fitted; add it to fit")
                : bounds.Numbers(name) is [var low, var high] ? (low, high)
                : throw bounds.Error(name, "must be two numbers, such as (0.1, 1)");
        }

        FitResult fit = file.FitParameters(measurements, parameters, OptionsFor(file, job), job.Cancellation);
        job.Missed = !fit.Converged;
        return new FitTarget(file, fit, measurements, job.Answer);
    }

    // A model need not have the keys that a sweep or the data of a fit replace anyway.
    private ProblemFile WithDefaults(OrderedDictionary<string, object?> keys, Func<string, object?> fallback)
    {
        while (true)
        {
            try
            {
                return model.With(keys);
            }
            catch (InvalidInputException failure) when (failure.Key is { } key && !keys.ContainsKey(key)
                && failure.Reason.StartsWith("is missing", StringComparison.Ordinal) && fallback(key) is { } value)
            {
                keys[key] = value;
            }
        }
    }

    private ITarget? DescribeMesh(Job job)
    {
        if (model.GetMesh(job.Cancellation) is { } mesh)
        {
            Point[] nodes = NodesOf(mesh);
            job.Answer.Add("points", nodes, Axes(nodes, mesh.Dimension));
            job.Answer.Add("cells", mesh.CellNodes, mesh.Dimension + 1);
        }

        return null;
    }

    private ITarget? DescribeOperator(Job job)
    {
        (DiscreteOperator own, Answer answer) = (model.GetOperator(job.Cancellation), job.Answer);
        answer.Json.WriteBoolean("complex", own.IsComplex);
        answer.Add("row_starts", own.Matrices.RowStarts.Span);
        answer.Add("columns", own.Matrices.Columns.Span);
        answer.Add("stiffness", own.Matrices.Stiffness.Span);
        answer.Add("mass", own.Matrices.Mass.Span);
        answer.Add("nodes", own.Nodes.ToArray());
        if (model.GetMesh(job.Cancellation) is { } mesh)
        {
            answer.Add("points", own.Points, Axes(NodesOf(mesh), mesh.Dimension));
        }

        return null;
    }

    private ITarget? Apply(Arguments arguments, Job job)
    {
        arguments.Allow("function", "v");
        int function = arguments.Whole("function", 0, int.MaxValue) ?? 0;
        DiscreteOperator own = model.GetOperator(job.Cancellation);
        OperatorResult result = own.Apply(
            (eigenvalues, values) => Job.Current.Call(
                function, values.Length, eigenvalues, 0, MemoryMarshal.Cast<Complex, double>(values)),
            arguments.ComplexNumbers("v"),
            job.Cancellation);
        CArray all = job.Answer.AddArray("values", result.Values.Length, 0, ElementType.Complex);
        result.Values.CopyTo(all.All<Complex>());
        job.Answer.Json.WriteFinite("error_estimate", result.ErrorEstimate);
        job.Answer.Json.WriteNumber("tolerance", own.Tolerance);
        job.Missed = !result.Converged;
        return null;
    }
}
