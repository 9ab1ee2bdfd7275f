using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.CApi;

/// <summary>The operations of a solution. Fields are formed only when they are asked for.</summary>
internal sealed class SolutionTarget : ResultTarget
{
    private readonly Solution solution;

    /// <summary>Answers with what is small: the times, the probes and the warnings.</summary>
    public SolutionTarget(ProblemFile file, Solution solution, Answer answer)
        : base(file, "solve")
    {
        this.solution = solution;
        answer.Json.WriteBoolean("converged", solution.Converged);
        answer.AddList("t", solution.Snapshots.Select(snapshot => snapshot.Time ?? double.NaN));
        answer.AddTexts("fields", solution.Species.Keys.DefaultIfEmpty("u")!);
        answer.AddLists("probes", solution.Probes);
        answer.AddLists("probe_errors", solution.ProbeErrors);
        answer.AddWarnings([.. file.CodedWarnings, .. solution.CodedWarnings]);
    }

    protected override string Operations => "values, at, mesh";

    public override ITarget? Run(string operation, Arguments arguments, Job job) => operation switch
    {
        "values" => Values(arguments, job),
        "at" => At(arguments, job),
        "mesh" => DescribeMesh(arguments, job.Answer),
        _ => base.Run(operation, arguments, job),
    };

    protected override void AddTo(ResultFolder folder, OutputOptions output) => folder.Add(solution, output);

    private Solution FieldOf(Arguments arguments) => arguments.Text("field") is not { } name
        || (name == "u" && solution.Species.Count == 0) ? solution
        : solution.Species.GetValueOrDefault(name) ?? throw arguments.Error(
            "field", $"must be one of {string.Join(", ", solution.Species.Keys.DefaultIfEmpty("u"))}, not '{name}'");

    private ITarget? Values(Arguments arguments, Job job)
    {
        arguments.Allow("field", "snapshot");
        Solution own = FieldOf(arguments);
        int? only = arguments.Whole("snapshot", 0, own.Snapshots.Count - 1);
        int rows = only is null ? own.Snapshots.Count : 1;
        double[] values = rows > 0 ? own.Values(only ?? 0) : new double[Math.Max(1, own.Nodes.Count)];
        new MemoryBudget().Require(
            (own.IsComplex ? 16.0 : 8.0) * rows * values.Length, "The fields", "Ask for fewer times, or for probes.");
        CArray all = job.Answer.AddArray(
            "values", rows, values.Length, own.IsComplex ? ElementType.Complex : ElementType.Double);
        for (int row = 0; row < rows; row++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            job.Report(new SolverProgress("Forming the fields", (double)row / rows));
            values = row == 0 ? values : own.Values(row);
            if (own.IsComplex)
            {
                Complex[] both = [.. values.Zip(own.ImaginaryValues(only ?? row), (re, im) => new Complex(re, im))];
                both.CopyTo(all.Row<Complex>(row));
            }
            else
            {
                values.CopyTo(all.Row<double>(row));
            }
        }

        return null;
    }

    private ITarget? At(Arguments arguments, Job job)
    {
        arguments.Allow("field", "points");
        Solution own = FieldOf(arguments);
        int dimension = own.Mesh?.Dimension ?? throw arguments.Error("points", "need a mesh; matrices have none");
        if (arguments.Value("points") is not double[,] rows || rows.Length == 0
            || rows.GetLength(1) < dimension || rows.GetLength(1) > 3)
        {
            throw arguments.Error("points", $"must be an array with a row of {dimension} coordinates for each point");
        }

        double Coordinate(int row, int axis) => axis >= rows.GetLength(1) ? 0
            : double.IsFinite(rows[row, axis]) ? rows[row, axis]
            : throw arguments.Error("points", $"row {row} is not finite");
        Point[] points =
        [
            .. Enumerable.Range(0, rows.GetLength(0))
                .Select(row => new Point(Coordinate(row, 0), Coordinate(row, 1), Coordinate(row, 2))),
        ];
        new MemoryBudget().Require(8.0 * own.Snapshots.Count * points.Length, "The values", "Ask for fewer points.");
        CArray values = job.Answer.AddArray("values", own.Snapshots.Count, points.Length);
        PointValues.Fill(own, points, values, job.Cancellation);
        return null;
    }

    private ITarget? DescribeMesh(Arguments arguments, Answer answer)
    {
        arguments.Allow("cells");
        if (solution.Space is not { } space)
        {
            return null;
        }

        answer.Add("points", solution.Nodes, ModelTarget.Axes(solution.Nodes, space.Mesh.Dimension));
        if (arguments.Value("cells") is true)
        {
            answer.Add("cells", space.CellDofs, space.Element.Count);
            answer.Add("lattice", space.Element.Indices.SelectMany(index => index).ToArray(), space.Mesh.Dimension + 1);
        }

        return null;
    }
}
