namespace FracNative.Cli.Display;

/// <summary>Shows progress on standard error. It may be told of steps from several threads.</summary>
internal interface IProgressDisplay : IProgress<SolverProgress>
{
    /// <summary>Makes room for other text. The display returns with the next step.</summary>
    void Clear();
}
