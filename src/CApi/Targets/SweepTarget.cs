namespace FracNative.CApi;

/// <summary>The operations of a sweep.</summary>
internal sealed class SweepTarget : ResultTarget
{
    private readonly Sweep sweep;

    public SweepTarget(ProblemFile file, Sweep sweep, Answer answer)
        : base(file, "sweep")
    {
        this.sweep = sweep;
        answer.Json.WriteBoolean("converged", sweep.Converged);
        answer.AddList("t", sweep.Times);
        answer.AddLists("axes", sweep.Axes.ToDictionary(axis => axis.Name, axis => (IReadOnlyList<double>)axis.Values));
        answer.AddWarnings([.. file.CodedWarnings, .. sweep.CodedWarnings]);
    }

    protected override string Operations => "probes";

    public override ITarget? Run(string operation, Arguments arguments, Job job)
    {
        if (operation != "probes")
        {
            return base.Run(operation, arguments, job);
        }

        foreach ((int probe, string name) in sweep.Probes.Select(each => each.Name).Index())
        {
            CArray values = job.Answer.AddArray(name, sweep.Points.Count, sweep.Times.Count);
            foreach ((int row, SweepPoint point) in sweep.Points.Index())
            {
                point.Values(probe).ToArray().CopyTo(values.Row<double>(row));
            }
        }

        return null;
    }

    protected override void AddTo(ResultFolder folder, OutputOptions output) => folder.Add(sweep);
}
