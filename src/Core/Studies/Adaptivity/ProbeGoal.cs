namespace FracNative.Studies;

/// <summary>
/// What the probes ask of the next round. Each asks for as much as its error exceeds the accuracy, until it turns out
/// not to converge, or the spaces have grown too large for the probes' sake.
/// </summary>
/// <param name="allowed">The relative error at which a probe is done.</param>
internal sealed class ProbeGoal(double allowed, bool isSolid)
{
    // The most that probes ask of the whole field in one round, beyond what the field itself needs.
    private const double LargestStep = 30, LargestStepInSolids = 5;

    // A round that leaves more of a probe's error has gained nothing.
    private const double LeastGain = 0.7;

    private const int RoundsWithoutGain = 3;

    // Once the field is accurate, the unknowns may grow by this factor, or up to so many.
    private const double LargestGrowth = 4, FreeUnknowns = 40_000;

    // The share of the accuracy that the method's error may have in a probe.
    private const double AlgebraicShare = 0.3;

    // The estimate of the steps' error is that of a lower order, and so has this much to spare.
    private const double SpareOfSteps = 5, LargestGainOfSteps = 300;

    private readonly Dictionary<string, (double Excess, int Strikes)> history = [];
    private double? mostUnknowns;
    private double lastDistance = double.PositiveInfinity;

    /// <summary>By what factor the tolerance is to be tighter than the field needs.</summary>
    public double Tightening { get; private set; } = 1;

    /// <summary>Whether the last round's tolerance was too loose to trust its probes.</summary>
    public bool NeedsTolerance { get; private set; }

    /// <summary>Whether some probe asks for a better space.</summary>
    public bool NeedsSpace { get; private set; }

    /// <summary>The fraction of the whole field's error that may stay.</summary>
    public double Share { get; private set; }

    /// <summary>For each watched point, its error over what is allowed; 0 for one that was given up.</summary>
    public double[] Points { get; private set; } = [];

    /// <summary>Why probes that still miss get no better space.</summary>
    public string Limit { get; private set; } = "Refinement stopped gaining for it.";

    /// <summary>What later rounds depend on, for a run that resumes.</summary>
    public byte[] State
    {
        get
        {
            using var bytes = new MemoryStream();
            using var file = new BinaryWriter(bytes);
            FinishedRound.WriteArray(file, [Tightening, lastDistance, mostUnknowns ?? -1, history.Count, .. Points]);
            foreach ((string name, (double excess, int strikes)) in history)
            {
                file.Write(name);
                file.Write(excess);
                file.Write(strikes);
            }

            return bytes.ToArray();
        }

        set
        {
            using var file = new BinaryReader(new MemoryStream(value));
            double[] own = FinishedRound.ReadArray(file);
            (Tightening, lastDistance, mostUnknowns, Points) = (own[0], own[1], own[2] < 0 ? null : own[2], own[4..]);
            for (int i = 0; i < own[3]; i++)
            {
                history[file.ReadString()] = (file.ReadDouble(), file.ReadInt32());
            }
        }
    }

    /// <summary>Collective: takes note of a round.</summary>
    /// <param name="fieldShare">The fraction of its error that the field itself may keep.</param>
    /// <param name="canTighten">Whether a tighter tolerance is possible.</param>
    public void Review(EstimatedModel found, double fieldShare, bool canTighten)
    {
        (List<double> points, double distance, double global, double gain) = ([], found.WorstSeen, 0, 1);
        mostUnknowns ??= fieldShare < 1 ? null : Math.Max(LargestGrowth * found.Statistics.Unknowns, FreeUnknowns);
        bool isTooLarge = found.Statistics.Unknowns > mostUnknowns, hasFallen = distance < 0.3 * lastDistance;
        NeedsSpace = false;
        foreach (IGrouping<string, ProbeError> cases in found.ProbeErrors(allowed).GroupBy(each => each.Probe.Name))
        {
            (double last, int strikes) = history.GetValueOrDefault(cases.Key, (double.PositiveInfinity, 0));
            (double excess, Measure? measure) = (cases.Max(Excess), cases.First().Probe.Measure);
            bool isNil = measure is not null && fieldShare >= 1 && cases.All(each => each.IsNil);
            bool stalls = excess > 1 && (fieldShare >= 1 || hasFallen) && (excess > LeastGain * last || isNil);

            // An infinite flux is the usual cause, and each round for its sake would be far dearer than the last.
            strikes = strikes >= RoundsWithoutGain ? strikes
                : !stalls ? excess < last / 3 ? 0 : strikes
                : strikes + (measure is { IsOutflow: true } && excess > 3 && hasFallen ? 2 : 1);
            history[cases.Key] = (excess, strikes);
            excess = strikes >= RoundsWithoutGain || isTooLarge ? 0 : excess;
            NeedsSpace |= excess > 1;
            gain = excess > 0 ? Math.Max(gain, cases.Max(each => double.MaxNumber(each.Gain(), 1))) : gain;

            // If the cells round a point have not cured it, its error comes from afar.
            global = Math.Max(global, measure is not null || strikes > 0 ? excess : 0);
            points.AddRange(measure is null ? [excess] : []);
        }

        gain = found.Statistics.IsStepped ? Math.Clamp(gain / SpareOfSteps, 1, LargestGainOfSteps) : gain;
        NeedsTolerance =
            canTighten && gain > 2 * Tightening && found.WorstMethodError * gain > AlgebraicShare * allowed;
        Share = Math.Max(1 / global, Math.Min(fieldShare, 1) / (isSolid ? LargestStepInSolids : LargestStep));
        (Points, lastDistance, Tightening) = ([.. points], distance, Math.Max(gain, NeedsSpace ? Tightening : 1));
        Limit = isTooLarge ? "A space for it would be far larger than the field needs." : Limit;
    }

    // What all spaces share is beyond their reach.
    private double Excess(ProbeError error) => error.Worst == 0 ? 0
        : (error.Worst - error.Shared) / Math.Max(allowed * error.Size - error.Shared, 0.5 * error.Shared);
}
