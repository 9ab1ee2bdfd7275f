using System.Text.Json;
using FracNative.Formats;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Writes the fields, the probes and the report of a solution.</summary>
internal sealed class SolutionFiles
{
    private const string ProbeTable = "probes.csv";

    private readonly Solution solution;
    private readonly ResultFolder folder;
    private readonly FieldFormats formats;
    private readonly IReadOnlyDictionary<string, IReadOnlyList<double>> probes;
    private readonly List<double[][]> extremes = [];

    /// <summary>Collective: evaluates the extremes and the distance to the exact solution.</summary>
    public SolutionFiles(Solution solution, OutputOptions output, ResultFolder folder)
    {
        (this.solution, this.folder, formats) = (solution, folder, output.FormatsFor(solution.Mesh is not null));
        if (solution.Mesh is null && (formats & (FieldFormats.Vtu | FieldFormats.Pvtu)) != 0)
        {
            throw new InvalidInputException("output.formats", "VTU needs a mesh; use CSV for matrices");
        }

        bool areRecorded = output.Probes.Count == 0 || solution.Probes.Count > 0;
        probes = output.UsesProblemProbes && areRecorded ? solution.Probes : Record(output.Probes);
        Errors = output.Exact is { } exact ? MeasureErrors(exact) : null;
        foreach (Solution own in solution.IsComplex ? [] : solution.Unknowns)
        {
            (double[] least, double[] greatest) = own.Extremes();
            extremes.Add([least, greatest]);
        }
    }

    /// <summary>By snapshot; null without an exact solution.</summary>
    public (double L2, double H1Seminorm)[]? Errors { get; }

    /// <summary>The files that a solve will write, where so many ranks share the mesh.</summary>
    public static List<string> Names(ProblemFile file, int pieces)
    {
        (FieldFormats formats, int snapshots) = (file.Output.FormatsFor(file.HasMesh), Math.Max(1, file.Times.Count));
        List<string> names = file.Output.Probes.Count > 0 ? [ProbeTable] : [];
        names.AddRange(formats.HasFlag(FieldFormats.Vtu) ? VtuSeries.Names(snapshots) : []);
        names.AddRange(formats.HasFlag(FieldFormats.Pvtu) ? PvtuSeries.Names(snapshots, pieces) : []);
        names.AddRange(formats.HasFlag(FieldFormats.Csv) ? [CsvSeries.Name] : []);
        return names;
    }

    /// <summary>Collective: each rank writes its pieces of the fields, and the first rank all else.</summary>
    public void WriteFiles()
    {
        if (formats != FieldFormats.None)
        {
            WriteFields(folder.Files is null && solution.Mesh?.Part is null ? [] : Writers());
        }

        if (probes.Count > 0)
        {
            WriteProbes();
        }
    }

    public void WriteSection(Utf8JsonWriter json)
    {
        json.WriteIfAny("stopped_at", solution.StoppedAt);
        json.WriteTimes(solution, Errors, extremes);
    }

    private static double[] ValuesOf(Solution own, int snapshot) =>
        own.Mesh?.Part is null ? own.Values(snapshot) : own.Function(snapshot).AtEquispacedNodes();

    private OrderedDictionary<string, IReadOnlyList<double>> Record(IReadOnlyList<Probe> given)
    {
        Probe.Check(given, solution.Mesh);
        Probe[] columns = Probe.Columns(given, solution.Species.Keys);
        return new(columns.Zip(
            columns.Length > 0 ? solution.Record(columns) : [],
            (probe, values) => KeyValuePair.Create(probe.Name, (IReadOnlyList<double>)values)));
    }

    private List<IFieldWriter> Writers()
    {
        List<IFieldWriter> writers = [];
        FunctionSpace? space = solution.Space;
        FileLayout? layout = space is null || formats == FieldFormats.Pvtu ? null : new FileLayout(space);
        if (formats.HasFlag(FieldFormats.Vtu))
        {
            writers.Add(new VtuSeries(folder, space!, layout!));
        }

        if (formats.HasFlag(FieldFormats.Pvtu))
        {
            writers.Add(new PvtuSeries(folder, space!, listsTimes: !formats.HasFlag(FieldFormats.Vtu)));
        }

        if (formats.HasFlag(FieldFormats.Csv))
        {
            writers.Add(new CsvSeries(folder, layout?.Dofs, space?.EquispacedCoordinates ?? []));
        }

        return writers;
    }

    private void WriteFields(List<IFieldWriter> writers)
    {
        try
        {
            for (int i = 0; i < solution.Snapshots.Count; i++)
            {
                folder.Stage("Writing the fields", (double)i / solution.Snapshots.Count);
                (string?, double[])[] values = solution.Species.Count == 0
                    ? [(null, ValuesOf(solution, i))]
                    : [.. solution.Species.Select(each => (each.Key, ValuesOf(each.Value, i)))];
                double[]? imaginary = solution.IsComplex ? solution.ImaginaryValues(i) : null;
                writers.ForEach(writer => writer.Add(solution.Snapshots[i].Time, values, imaginary));
            }

            writers.ForEach(writer => writer.Finish());
        }
        finally
        {
            writers.ForEach(writer => writer.Dispose());
        }
    }

    private void WriteProbes()
    {
        using var csv = new CsvWriter(folder.Create(ProbeTable), ["t", .. probes.Keys]);
        for (int i = 0; i < solution.Snapshots.Count; i++)
        {
            csv.Cell(solution.Snapshots[i].Time);
            foreach (IReadOnlyList<double> values in probes.Values)
            {
                csv.Cell(values[i]);
            }

            csv.EndRow();
        }
    }

    private (double L2, double H1Seminorm)[] MeasureErrors(Field exact)
    {
        var errors = new (double L2, double H1Seminorm)[solution.Snapshots.Count];
        for (int i = 0; i < errors.Length; i++)
        {
            folder.Stage("Comparing with the exact solution", (double)i / errors.Length);
            errors[i] = solution.ErrorAgainst(exact, i);
        }

        return errors;
    }
}
