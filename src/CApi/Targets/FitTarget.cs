using FracNative.Files;

namespace FracNative.CApi;

/// <summary>The operations of a fit. Its estimates are in its report.</summary>
internal sealed class FitTarget : ResultTarget
{
    private readonly FitResult fit;

    /// <summary>Answers with the columns of fit.csv.</summary>
    public FitTarget(ProblemFile file, FitResult fit, MeasurementTable data, Answer answer)
        : base(file, "fit")
    {
        this.fit = fit;
        List<Reading> readings = FitFiles.Readings(fit);
        answer.Json.WriteBoolean("converged", fit.Converged);
        answer.AddList("t", readings.Select(reading => reading.Time));
        answer.AddTexts("probe", readings.Select(reading => reading.Probe.Name));
        answer.AddList("measured", readings.Select(reading => reading.Value));
        answer.AddList("residual", fit.Residuals);
        answer.AddWarnings([.. file.CodedWarnings, .. data.CodedWarnings, .. fit.CodedWarnings]);
    }

    protected override string Operations => "solution";

    public override ITarget? Run(string operation, Arguments arguments, Job job) => operation == "solution"
        ? new SolutionTarget(File, fit.Solution, job.Answer)
        : base.Run(operation, arguments, job);

    protected override void AddTo(ResultFolder folder, OutputOptions output) => folder.Add(fit);
}
