using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// Finds what the sources do between the stages of a step, such as a narrow window in u or a gated pulse, which no
/// estimate from the stages can see. Interval arithmetic says where to look, and samples measure the effect.
/// </summary>
internal sealed class WindowSearch
{
    // The points that one step examines at most: so many, or this share of all.
    private const int FewPoints = 256, OneIn = 128;

    // The enclosures that one point may take, and the most halvings of a gap between stages.
    private const int MostEnclosures = 300, MostDepth = 40;

    // A window that slows the solution holds it for longer than the step's polynomial did, by at most this factor.
    private const double MostDelay = 1e4;

    // A quotient that stays below this multiple of its values at the stages has a removable singularity.
    private const double PoleHeight = 1e6;

    // The square of an error so large that the step is rejected, whatever the other points show.
    private const double Enough = 1e4;

    private readonly FractionalOperators[] species;
    private readonly RadauRule rule;
    private readonly (ReactionGroup Group, ReactionPart Part, SourceEnclosure Source)[] parts;
    private readonly ReactionAssembly.Scratch[] samples;
    private readonly double volume;

    public WindowSearch(FractionalOperators[] species, RadauRule rule)
    {
        (this.species, this.rule) = (species, rule);
        ReactionAssembly reactions = species[0].Equation.Reactions;
        parts =
        [
            .. from own in reactions.Groups
               from part in own.Parts
               let source = part.Source is ReactionField { Root: { } root } ? SourceEnclosure.Of(root) : null
               where source is not null
               select (own, part, source),
        ];
        samples = [.. Enumerable.Range(0, parts.Length > 0 ? rule.Stages + 1 : 0).Select(_ => reactions.NewScratch())];
        volume = species[0].Equation.Space.Communicator.Sum(species[0].Equation.MassRoots.Sum(root => root * root));
    }

    /// <summary>The effect of what the stages have missed, over the error allowed.</summary>
    /// <param name="turn">Varies the points that are examined, where there are too many.</param>
    public double Error(Trajectory path, StageSolver solver, double start, double end, double[] allowed, int turn)
    {
        if (parts.Length == 0)
        {
            return 0;
        }

        double[] times = [TimePoints.Inside(start, start, end), .. solver.Residual.Times];
        Block[] first = [.. species.Select((each, a) => each.Equation.Whole(path.Values[a], times[0]))];
        Block[][] values = [first, .. solver.Residual.Values(path)];
        double[] squares = new double[species.Length];
        foreach ((ReactionGroup group, ReactionPart part, SourceEnclosure source) in parts)
        {
            ReactionGroup own = group with { Inputs = Array.ConvertAll(part.Slots, slot => group.Inputs[slot]) };
            QuadratureBatch[] all = [.. group.Batches.SelectMany(range => range)];
            (QuadratureBatch Batch, bool HasPole)[] steep =
            [
                .. from batch in all
                   where IsSteep(own, batch, source, values, times)
                   select (batch, source.MayHavePole),
            ];
            int budget = Math.Max(FewPoints, all.Sum(batch => batch.PointCount / OneIn));
            int stride = (int)(steep.Sum(each => (long)each.Batch.PointCount) / budget) | 1;
            double response = species[part.Species].Equation.Orders.Kernel.ResponseScale(end - start);
            var line = new Line(rule, source, Array.IndexOf(own.Inputs, (part.Species, 0)) + 1, response)
            {
                Negligible = 0.02 * allowed[part.Species] / Math.Sqrt(volume),
                Noise = [0, .. own.Inputs.Select(input => solver.Noise[input.Species] / Math.Sqrt(volume))],
            };
            foreach ((QuadratureBatch batch, bool hasPole) in steep)
            {
                // A single point that crosses a pole leaves the solution's branch for good.
                Sample(own, batch, values);
                (int offset, int gap) = (turn++ % stride, hasPole ? 1 : stride);
                for (int next = offset % gap; next < batch.PointCount && squares[part.Species] < Enough; next += gap)
                {
                    bool isDrawn = next % stride == offset;
                    if (!isDrawn && !MayCrossPole(source, batch, next, times, own.Inputs.Length))
                    {
                        continue;
                    }

                    double capacity = batch.Capacities.Length > next ? batch.Capacities[next] : 1;
                    double missed = batch.Weight(next) == 0 ? 0 : line.Missed(
                        samples[0].PointsOf(batch)[next], States(times, next, own.Inputs.Length), capacity);
                    double share = missed / allowed[part.Species];
                    squares[part.Species] += (isDrawn ? stride : 1) * batch.Weight(next) * capacity * share * share;
                }
            }
        }

        species[0].Equation.Space.Communicator.Sum(squares);
        return Math.Sqrt(Math.Min(Vectors.MaxAbsOrInfinity(squares), 1e60));
    }

    private bool MayCrossPole(SourceEnclosure source, QuadratureBatch batch, int point, double[] times, int inputs)
    {
        Span<double> low = stackalloc double[1 + inputs], high = stackalloc double[1 + inputs];
        (low[0], high[0]) = (times[0], times[^1]);
        for (int input = 1; input <= inputs; input++)
        {
            (low[input], high[input]) = (double.MaxValue, double.MinValue);
            foreach (ReactionAssembly.Scratch sample in samples)
            {
                double value = sample.Inputs[input - 1][point];
                (low[input], high[input]) = (Math.Min(low[input], value), Math.Max(high[input], value));
            }
        }

        Point at = samples[0].PointsOf(batch)[point];
        return source.IsSteep(at, at, low, high) && source.MayHavePole;
    }

    private double[][] States(double[] times, int point, int inputs) =>
        [.. times.Select((time, k) => (double[])[time, .. samples[k].Inputs.Take(inputs).Select(own => own[point])])];

    private void Sample(ReactionGroup group, QuadratureBatch batch, Block[][] values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            samples[k].Interpolate(group, batch, values[k]);
        }
    }

    private bool IsSteep(
        ReactionGroup group, QuadratureBatch batch, SourceEnclosure source, Block[][] values, double[] times)
    {
        Sample(group, batch, values);
        double[] low = new double[1 + group.Inputs.Length], high = new double[low.Length];
        (low[0], high[0]) = (times[0], times[^1]);
        for (int input = 0; input < group.Inputs.Length; input++)
        {
            (double least, double greatest) = (double.MaxValue, double.MinValue);
            foreach (ReactionAssembly.Scratch sample in samples)
            {
                foreach (double value in sample.Inputs[input].AsSpan(0, batch.PointCount))
                {
                    (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
                }
            }

            (low[1 + input], high[1 + input]) = (least, greatest);
        }

        return source.IsSteep(batch.Bounds.Low, batch.Bounds.High, low, high);
    }

    // The path of t and of the inputs at one point, through the step.
    private sealed class Line(RadauRule rule, SourceEnclosure source, int ownSlot, double response)
    {
        private Point point;
        private double[][] states = [];
        private double[] rates = [];
        private double factor;
        private int enclosures;

        /// <summary>An effect on the value at a point that does not matter.</summary>
        public required double Negligible { get; init; }

        /// <summary>The changes of t and of the inputs that are only errors of the iteration.</summary>
        public required double[] Noise { get; init; }

        /// <summary>The effect on the species' value of the source's distance from its values at the stages.</summary>
        /// <param name="given">t and the inputs, at the start and at each stage.</param>
        public double Missed(Point at, double[][] given, double capacity)
        {
            (point, states, factor, enclosures, rates) = (at, given, response / capacity, 0, []);
            double[] low = [.. given[0]], high = [.. given[0]];
            bool moves = source.DependsOnTime;
            for (int i = 0; i < low.Length; i++)
            {
                foreach (double[] state in given)
                {
                    (low[i], high[i]) = (Math.Min(low[i], state[i]), Math.Max(high[i], state[i]));
                }

                moves |= i > 0 && high[i] - low[i] > Noise[i];
            }

            if (!moves || !source.IsSteep(point, point, low, high))
            {
                return 0;
            }

            double missed = 0;
            for (int k = 0; k < rule.Stages; k++)
            {
                if (source.IsSteep(point, point, given[k], given[k + 1])
                    && Braking(k) is var braking && (braking > 0 || !source.EndsShowAll()))
                {
                    missed += braking > 0 ? braking * Noise[ownSlot] : 0;
                    rates = rates.Length > 0 ? rates : Array.ConvertAll(given[1..], state => source.At(point, state));
                    missed += Integral(k == 0 ? 0 : rule.Nodes[k - 1], rule.Nodes[k], given[k], given[k + 1], 0);
                }
            }

            return missed;
        }

        // The factor by which a source that drives the solution changes in a gap, if it is large, and else 0. An error
        // there becomes a delay that is longer by as much.
        private double Braking(int k)
        {
            (double before, double after) = (source.At(point, states[k]), source.At(point, states[k + 1]));
            (double fast, double slow) = (Math.MaxMagnitude(before, after), Math.MinMagnitude(before, after));
            bool drives =
                ownSlot > 0 && Math.Abs(states[^1][ownSlot] - states[0][ownSlot]) < 2 * Math.Abs(factor * fast);
            return drives && slow / fast is > 0 and < 0.25 ? Math.Min(fast / slow, MostDelay) : 0;
        }

        private double Integral(double from, double to, double[] first, double[] last, int depth)
        {
            double middle = (from + to) / 2, speed = ownSlot > 0 ? (last[ownSlot] - first[ownSlot]) / (to - from) : 0;
            double[] weights = rule.WeightsAt(middle), state = [.. states[0]];
            double assumed = 0;
            for (int k = 0; k < weights.Length; k++)
            {
                // Without the node at 0, these are the weights of the polynomial through the stages alone.
                assumed += weights[k] * rule.Nodes[k] / middle * rates[k];
                for (int i = 0; i < state.Length; i++)
                {
                    state[i] += weights[k] * (states[k + 1][i] - states[0][i]);
                }
            }

            // Only where the source drives the solution can a gap in it hold the solution back.
            bool drives = speed != 0 && factor * assumed / speed is > 0.5 and < 2;
            if (depth < MostDepth && ++enclosures < MostEnclosures && source.IsSteep(point, point, first, last))
            {
                double delay = drives && !(source.Range.Width < Math.Abs(assumed) / 2) ? MostDelay : 1;
                if (!(delay * factor * source.Range.Width * (to - from) < Negligible))
                {
                    return Integral(from, middle, first, state, depth + 1)
                        + Integral(middle, to, state, last, depth + 1);
                }
            }

            double actual = source.At(point, state), effect = factor * Math.Abs(actual - assumed) * (to - from);
            bool isPole = source.MayHavePole && Math.Abs(actual) > PoleHeight * Vectors.MaxAbs(rates);
            return !double.IsFinite(effect) ? 0
                : isPole ? PoleHeight * Negligible + effect
                : drives ? effect / Math.Clamp(actual / assumed, 1 / MostDelay, 1)
                : effect;
        }
    }
}
