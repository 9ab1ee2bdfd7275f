namespace FracNative.CApi;

/// <summary>The operations that every result has.</summary>
/// <param name="command">The command whose folder and report it has.</param>
internal abstract class ResultTarget(ProblemFile file, string command) : ITarget
{
    protected ProblemFile File => file;

    /// <summary>The names of the operations of this kind of result alone.</summary>
    protected abstract string Operations { get; }

    public virtual ITarget? Run(string operation, Arguments arguments, Job job)
    {
        if (operation == "report")
        {
            job.Answer.Json.WritePropertyName("report");
            job.Answer.Json.WriteRawValue(ResultFolder.ReportOf(
                file, folder => AddTo(folder, file.Output with { Formats = FieldFormats.None }), job.Cancellation));
            return null;
        }

        if (operation != "write")
        {
            throw Job.Unknown(operation, $"{Operations}, report and write");
        }

        arguments.Allow("folder");
        string path = arguments.Text("folder") ?? throw arguments.Error("folder", "is missing");
        using var folder = ResultFolder.Open(
            path, command, file, new SolverOptions { Progress = job }, cancellation: job.Cancellation);
        AddTo(folder, file.Output);
        folder.Commit();
        return null;
    }

    protected abstract void AddTo(ResultFolder folder, OutputOptions output);
}
