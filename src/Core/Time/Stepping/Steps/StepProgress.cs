namespace FracNative.Time;

/// <summary>Notices steps that succeed but get nowhere, so that a run ends with a reason instead of never.</summary>
internal sealed class StepProgress
{
    // So many of the shortest steps in a row are a collapse.
    private const int MostShortest = 30;

    // Among so many steps, this share had to be cut for their iteration, and at that pace the run needs so many more.
    private const int Window = 2000;
    private const double Troubled = 0.1, Hopeless = 1e6;

    /// <summary>All that later judgements depend on.</summary>
    public double[] State { get; } = new double[5];

    public bool HasStalled { get => State[0] > 0; set => State[0] = value ? 1 : 0; }

    private ref double Shortest => ref State[1];

    private ref double Since => ref State[2];

    private ref double Steps => ref State[3];

    private ref double Divergences => ref State[4];

    /// <summary>Counts a step that has reached a time. True if the pass has to end.</summary>
    public bool Count(double time, bool isShortest, bool hasDiverged, double end)
    {
        Shortest = isShortest ? Shortest + 1 : 0;
        Divergences += hasDiverged ? 1 : 0;
        if (++Steps == Window)
        {
            HasStalled |= Divergences > Troubled * Window && (time - Since) * Hopeless < Window * (end - time);
            (Since, Steps, Divergences) = (time, 0, 0);
        }

        return time < end && (HasStalled || Shortest > MostShortest);
    }
}
