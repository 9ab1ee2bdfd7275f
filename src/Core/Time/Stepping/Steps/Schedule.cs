using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>The times that no step may pass over: where data switches, and the ends of its smooth stretches.</summary>
internal sealed class Schedule
{
    /// <summary>A step is stretched or cut by a factor within these bounds to end at an output.</summary>
    public const double LeastStretch = 0.6, MostStretch = 1.1;

    // Enough to find where a source changes quickly; the steps resolve it themselves.
    private const double PulseAccuracy = 1e-3;

    // A break is left out if it is this near to a switch, over its time, or to 0, over the first output time.
    private const double NearSwitch = 1e-9, NearZero = 1e-6;

    // A search for a steady state ends after so many of its time scales.
    private const double Endless = 1e40;

    private const int InstantsOfStep = 4;

    private readonly double[] stops;

    /// <summary>For a steady state, whose one output time is set once the solution has settled.</summary>
    /// <param name="timeScale">A guess of how long that takes.</param>
    public Schedule(double timeScale) =>
        (TimeScale, Switches, Outputs) = (timeScale, [], stops = [Endless * timeScale]);

    public Schedule(SpeciesEquation[] equations)
    {
        Outputs = equations[0].Data.Times;
        List<double> switches = [.. equations.SelectMany(each => each.Data.Switches)];
        List<double> breaks =
        [
            .. equations.SelectMany(each => each.Data.Terms)
                .Where(term => !term.Profile.IsConstant)
                .SelectMany(term => term.Profile.Breaks),
        ];
        (Point low, Point high) = equations[0].System.Functions!.Mesh.Bounds;
        foreach ((string key, Field field, Point[] samples) in equations[0].Reactions.Parts
            .Where(part => End > 0 && part.Data.Value.DependsOnTime)
            .Select(part => (part.Data.Key, Reactions.Frozen(part.Data.Value), part.Data.Cells.Samples()))
            .Concat(
                equations.SelectMany(each => each.Data.MovingInflow).Select(own => (own.Key, own.Field, own.Samples))))
        {
            SeparatedData data = AtSamples(key, field, samples, equations[0].Space.Workers.Cancellation);
            switches.AddRange(data.Switches);
            breaks.AddRange(data.Terms.SelectMany(term => term.Profile.Breaks));

            // A spot may come and go without meeting a sample. A step has a stage for each of these instants.
            double[] instants = field is FormulaField { Root: var root }
                ? MovingFeatures.Instants(root, low, high, End)
                : [];
            breaks.AddRange(instants.Where((_, k) => k % InstantsOfStep == 0));
        }

        Switches = TimePoints.Distinct(switches, Outputs);
        breaks.RemoveAll(time => Array.Exists(Switches, each => Math.Abs(each - time) < NearSwitch * time));
        breaks.RemoveAll(time => time <= NearZero * Delay(0) || time >= End);
        stops = [.. TimePoints.Distinct([.. Switches, .. breaks], Outputs), End];
    }

    /// <summary>The output times, rising.</summary>
    public double[] Outputs { get; }

    /// <summary>The times at which some data jumps or has a kink.</summary>
    public double[] Switches { get; }

    /// <summary>Null unless a steady state is sought.</summary>
    public double? TimeScale { get; }

    public double End => Outputs[^1];

    /// <summary>The shortest time from the start, or from a switch, to an output.</summary>
    public double ShortestDelay => Switches.Prepend(0).Min(Delay);

    /// <summary>The first output after a time.</summary>
    public double NextOutput(double time) => Outputs[TimePoints.Next(Outputs, time)];

    /// <summary>From a time to the next output after it.</summary>
    public double Delay(double time) => Math.Min(NextOutput(time) - time, TimeScale + 100 * time ?? double.MaxValue);

    /// <summary>The furthest time that one step from a time could reach, without passing an output.</summary>
    public double Reach(double time) => Math.Min(
        stops[TimePoints.Next(stops, time)], TimeScale is null ? NextOutput(time) : time + Delay(time));

    /// <summary>Whether the solution may be singular like t^γ just after a time: 0 or a switch.</summary>
    public bool IsStart(double time) => time == 0 || Array.BinarySearch(Switches, time) >= 0;

    /// <summary>The latest switch up to a time, or else 0.</summary>
    public double LastStart(double time) => Array.FindLast(Switches, each => each <= time);

    /// <summary>The end of a step of about this size: at a stop or at an output, where one is near.</summary>
    public double EndOfStep(double time, double step)
    {
        double reach = MostStretch * step, stop = stops[TimePoints.Next(stops, time)];
        if (stop - time <= reach)
        {
            return stop;
        }

        double lastInReach = Outputs[Math.Max(0, TimePoints.Next(Outputs, time + reach) - 1)];
        bool landsOnOutput = lastInReach - time > LeastStretch * step && lastInReach - time <= reach;

        // Two equal steps to a stop are better than a long one and a sliver.
        return landsOnOutput ? lastInReach : time + Math.Min(step, (stop - time) / 2);
    }

    // The source at a few points, for some fixed solution.
    private SeparatedData AtSamples(string key, Field source, Point[] samples, CancellationToken cancellation)
    {
        void Add(Field field, double time, double[] vector)
        {
            double[] values = new double[samples.Length];
            field.Evaluate(samples, time, values);
            for (int i = 0; i < values.Length; i++)
            {
                // A factor in space that no sample meets must not hide its factor in time.
                vector[i] += (double.IsFinite(values[i]) ? values[i] : 0) + (field.DependsOnTime ? 0 : 1e-3);
            }
        }

        return SourceSeparation.Separate(
            [new DataPiece(key, source, Add, samples)],
            Array.ConvertAll(samples, _ => 1.0),
            Outputs,
            PulseAccuracy,
            Communicator.Single,
            cancellation);
    }
}
