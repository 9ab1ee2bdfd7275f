using FracNative.Cli.Plots;

namespace FracNative.Cli.Execution;

/// <summary>Adds pictures to a result folder.</summary>
internal static class PictureFiles
{
    private const string FieldName = "solution.png", ProbesName = "probes.png", MeshName = "mesh.png";

    /// <summary>The pictures that a solve of this problem draws.</summary>
    public static IEnumerable<string> Names(ProblemFile file) =>
        new[] { FieldName, DrawsProbes(file) ? ProbesName : null, DrawsMesh(file) ? MeshName : null }
            .OfType<string>().Where(_ => file.Formats.Contains("png"));

    /// <summary>Collective: each rank samples the fields on its part, and the first draws.</summary>
    public static void DrawSolution(ResultFolder folder, ProblemFile file, Solution solution, CommandContext context)
    {
        if (!file.Formats.Contains("png") || solution.Snapshots.Count == 0)
        {
            return;
        }

        // A failure to draw is only a warning, but not while other ranks wait.
        Func<byte[]> fields = solution.Mesh!.Part is null ? () => Fields(solution)() : Fields(solution);
        Draw(folder, FieldName, fields, context);
        if (DrawsMesh(file))
        {
            Draw(folder, MeshName, () => new MeshPicture(solution.Space!.Whole.Space).ToPng(), context);
        }

        if (DrawsProbes(file))
        {
            Draw(folder, ProbesName, () => Probes(solution, file.Output.Probes), context);
        }
    }

    /// <summary>Where no picture can be drawn, as on a node without fonts, it warns and the run goes on.</summary>
    public static void Draw(ResultFolder folder, string name, Func<byte[]> draw, CommandContext context)
    {
        if (!context.IsFirstRank)
        {
            return;
        }

        byte[] png;
        folder.Stage("Drawing");
        try
        {
            png = draw();
        }
        catch (Exception failure) when (failure is not (OutOfMemoryException or OperationCanceledException))
        {
            context.Warn("picture_not_drawn", $"{name} could not be drawn: {failure.GetBaseException().Message}");
            return;
        }

        folder.Add(name, png);
    }

    /// <summary>Collective: it forms the fields that the picture shows, and returns what draws it.</summary>
    private static Func<byte[]> Fields(Solution solution) =>
        solution is { Statistics.Steps: 0, Species.Count: 0 } ? new FieldPicture(solution).Sample()
        : View.IsStraightLine(solution.Mesh!) ? new SpaceTimePicture(Named(solution)).ToPng
        : new SnapshotStrip(Named(solution)).ToPng;

    /// <summary>Each species and each kind of measure has a panel, as their sizes may differ widely.</summary>
    private static byte[] Probes(Solution solution, IReadOnlyList<Probe> probes)
    {
        const int MostPanels = 32;
        double[] times = [.. solution.Snapshots.Select(snapshot => snapshot.Time ?? 0)];
        List<LinePlot> plots = [];
        foreach (IGrouping<string, Probe> alike in probes.GroupBy(Quantity.Of))
        {
            string title = plots.Count == 0 ? "Probes" : "";
            plots.Add(new LinePlot(title, "t", alike.Key) { LogX = LinePlot.SuitsLogAxis(times) });
            plots[^1].Curves.AddRange(alike.Select(probe => new Curve(probe.Name, times, solution.Probes[probe.Name])
            {
                Errors = solution.ProbeErrors.GetValueOrDefault(probe.Name),
            }));
        }

        return plots is [var only]
            ? only.ToPng()
            : PanelGrid.ToPng(
                [.. plots.Take(MostPanels).Select(plot => plot.ToPlot())], plots.Count > 3 ? 2 : 1, 1000, 380);
    }

    private static (string Name, Solution Solution)[] Named(Solution solution) =>
        solution.Species.Count == 0 ? [("u", solution)] : [.. solution.Species.Select(each => (each.Key, each.Value))];

    private static bool DrawsMesh(ProblemFile file) => file.Options.Accuracy is not null;

    private static bool DrawsProbes(ProblemFile file) => file.Probes.Count > 0 && file.Times.Count > 0;
}
