using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>The solution at one time, and what is to be assembled from it.</summary>
/// <param name="Values">Each species at this rank's columns.</param>
/// <param name="Loads">For each species, receives ∫ f φᵢ in as many rows as it has.</param>
/// <param name="Derivatives">If not null, receives at [a][b] the mean of ∂fₐ/∂u_b ÷ c with the weight φᵢ².</param>
internal sealed record ReactionSample(double Time, Block[] Values, Block[] Loads, double[]?[][]? Derivatives = null);

/// <summary>The source of a species on some cells.</summary>
/// <param name="Slots">The place of each of its inputs among those of its group.</param>
internal sealed record ReactionPart(int Species, CellData<Field> Data, int[] Slots)
{
    public Field Source { get; } = (Data.Value as ReactionField)?.WithoutCancellation() ?? Data.Value;
}

/// <summary>The sources that share their cells, with all their inputs, and the batches of each range of rows.</summary>
internal sealed record ReactionGroup(
    ReactionPart[] Parts, (int Species, int Derivative)[] Inputs, List<QuadratureBatch>[] Batches);

/// <summary>Assembles the sources of all species, which may depend on all species and their gradients.</summary>
internal sealed class ReactionAssembly
{
    private const int PointsWorthAThread = 8192;

    // The difference quotient of a linear source is exact with a step that swamps its other terms.
    private const double SwampingSize = 1e60;

    private readonly Workers workers;
    private readonly int[] starts;
    private readonly double[] inverseMass;
    private readonly bool[,] uses;
    private readonly bool isSmall;
    private readonly List<CellData<Field>>[] sources;
    private readonly ThreadLocal<Scratch> scratch;

    /// <param name="sources">For each species, its source in each part of the mesh.</param>
    /// <param name="species">The names of all species.</param>
    public ReactionAssembly(
        IReactionQuadrature quadrature, Workers workers, List<CellData<Field>>[] sources, IReadOnlyList<string> species)
    {
        (this.workers, uses, starts) = (workers, new bool[species.Count, species.Count], quadrature.Starts);
        (int Species, int Derivative)[] Needs(Field source) => Array.ConvertAll(
            (source as ReactionField)?.Inputs ?? [], input => Reactions.Resolve(input, species)!.Value);
        Groups =
        [
            .. from own in sources.Index()
               from data in own.Item
               where data.Value.Constant != 0
               group (Species: own.Index, Data: data) by data.Cells into parts
               let inputs = parts.SelectMany(part => Needs(part.Data.Value)).Distinct().Order().ToArray()
               select new ReactionGroup(
                   [
                       .. parts.Select(part => new ReactionPart(part.Species, part.Data, Array.ConvertAll(
                           Needs(part.Data.Value), need => Array.IndexOf(inputs, need)))),
                   ],
                   inputs,
                   quadrature.Batches(
                       parts.Key,
                       parts.Any(part => UsesPosition(part.Data.Value)),
                       Array.Exists(inputs, input => input.Derivative > 0),
                       parts.Any(part => part.Data.Value is ReactionField { WantsLargeBatches: true }))),
        ];
        Parts = [.. Groups.SelectMany(group => group.Parts)];
        foreach (ReactionPart part in Parts)
        {
            foreach ((int other, int derivative) in Needs(part.Source))
            {
                uses[part.Species, other] |= derivative == 0;
                UsesGradients |= derivative > 0;
            }
        }

        IsLinear = Array.TrueForAll(Parts, part => part.Source is not ReactionField reaction
            || (reaction.AsAffine() is var (_, factors) && !Array.Exists(factors, factor => factor.DependsOnTime)));
        HasWindows = Array.Exists(Parts, part =>
            part.Source is ReactionField { Root: { } root } && SourceEnclosure.Of(root) is not null);
        IsSharp = HasWindows || Array.Exists(Parts, part => part.Source is ReactionField { MayJump: true });
        QuadratureBatch[] all = [.. Groups.SelectMany(group => group.Batches).SelectMany(range => range)];
        (int room, int most) = (all.Max(batch => (int?)batch.Room) ?? 0, Groups.Max(g => (int?)g.Inputs.Length) ?? 0);
        isSmall = all.Sum(batch => (long)batch.PointCount) * species.Count < PointsWorthAThread;
        NewScratch = () => new Scratch(room, most);
        (scratch, this.sources) = (new(NewScratch), sources);
        inverseMass = Array.ConvertAll(quadrature.MassDiagonal(), mass => 1 / mass);
    }

    /// <summary>Takes ∫ (∂fₐ/∂u_b·φⱼ + ∂fₐ/∂∇u_b·∇φⱼ)·φᵢ over one cell.</summary>
    public delegate void EntrySink(int a, int row, int b, int column, double value);

    public ReactionGroup[] Groups { get; }

    public ReactionPart[] Parts { get; }

    public bool UsesGradients { get; }

    /// <summary>Whether any source depends on the solution at all.</summary>
    public bool UsesSolution => Array.Exists(Groups, group => group.Inputs.Length > 0);

    /// <summary>Whether a formula may have a narrow window in the solution or in time.</summary>
    public bool HasWindows { get; }

    /// <summary>Whether a source may jump, or all but jump, as the solution changes.</summary>
    public bool IsSharp { get; }

    /// <summary>Whether all sources are affine in the species, with factors that are constant in time.</summary>
    public bool IsLinear { get; }

    /// <summary>The part and the point at which this rank's last assembly met a value that is not finite.</summary>
    public (int Part, Point Place)? Fault { get; private set; }

    public Func<Scratch> NewScratch { get; }

    /// <summary>A species' sources as they were given, but for those that are zero.</summary>
    public IEnumerable<Field> SourcesOf(int a) => sources[a].Select(data => data.Value).Where(own => own.Constant != 0);

    /// <summary>Whether the source of a species depends on the value of another.</summary>
    public bool Uses(int a, int b) => uses[a, b];

    /// <summary>Assembles at several times.</summary>
    /// <param name="sizes">A typical size of each species, for difference quotients.</param>
    /// <param name="node">The position of a row's node, to name a fault.</param>
    public void Assemble(ReactionSample[] samples, double[] sizes, Func<int, Point> node)
    {
        var faults = new (int Part, Point Place)?[(starts.Length - 1) * samples.Length];
        (isSmall ? new Workers(1, workers.Cancellation) : workers).For(faults.Length, job =>
            faults[job] = Assemble(samples[job % samples.Length], job / samples.Length, sizes, node));
        Fault = Array.Find(faults, fault => fault is not null);
    }

    /// <summary>
    /// Gives the entries of the Jacobian, always in the same order. Returns the largest factor of a gradient, over c.
    /// </summary>
    public double Linearise(double time, Block[] values, double[] sizes, EntrySink sink)
    {
        (Scratch work, double speed) = (scratch.Value!, 0);
        double[][] slopes = Array.ConvertAll(work.Inputs, input => new double[input.Length]);
        foreach (ReactionGroup group in Groups)
        {
            foreach ((int range, List<QuadratureBatch> batches) in group.Batches.Index())
            {
                foreach (QuadratureBatch batch in batches)
                {
                    work.Interpolate(group, batch, values);
                    foreach (ReactionPart part in group.Parts)
                    {
                        double[][] inputs = work.Evaluate(part, batch, time);
                        foreach ((int input, int slot) in part.Slots.Index())
                        {
                            Differentiate(part, batch, time, inputs, input, sizes[group.Inputs[slot].Species], work);
                            work.Slopes.CopyTo(slopes[slot], 0);
                            double largest = Vectors.MaxAbs(work.Slopes.AsSpan(0, batch.PointCount))
                                / (batch.Capacities is [var capacity, ..] ? capacity : 1);
                            speed = Math.Max(speed, group.Inputs[slot].Derivative > 0 ? largest : 0);
                        }

                        AddEntries(group, part, batch, range, slopes, sink);
                    }
                }
            }
        }

        return speed;
    }

    private static bool UsesPosition(Field source) => (source as ReactionField)?.UsesPosition ?? source.DependsOnSpace;

    private void AddEntries(
        ReactionGroup group, ReactionPart part, QuadratureBatch batch, int range, double[][] slopes, EntrySink sink)
    {
        Scratch work = scratch.Value!;
        foreach (IGrouping<int, int> slots in part.Slots.GroupBy(slot => group.Inputs[slot].Species))
        {
            for (int j = 0; j < batch.Dofs; j++)
            {
                batch.Unit(j, work.Local);
                Array.Clear(work.Values);
                foreach (int slot in slots)
                {
                    batch.Interpolate(work.Local, group.Inputs[slot].Derivative, work.Slopes, work.Spare);
                    for (int q = 0; q < batch.PointCount; q++)
                    {
                        work.Values[q] += slopes[slot][q] * work.Slopes[q];
                    }
                }

                batch.Integrate(work.Values, squares: false, work.Local, work.Spare);
                for (int start = 0; start < batch.Columns.Length; start += batch.Width)
                {
                    for (int cell = 0; cell < batch.Count; cell++)
                    {
                        (int row, int column) = (batch.Columns[start + cell], batch.Columns[j * batch.Width + cell]);
                        if (row >= starts[range] && row < starts[range + 1])
                        {
                            sink(part.Species, row, slots.Key, column, work.Local[start + cell]);
                        }
                    }
                }
            }
        }
    }

    private (int Part, Point Place)? Assemble(ReactionSample sample, int range, double[] sizes, Func<int, Point> node)
    {
        (Scratch work, int from, int to) = (scratch.Value!, starts[range], starts[range + 1]);
        Span<double> Own(Block vector) => vector.Span[Math.Min(from, vector.Rows)..Math.Min(to, vector.Rows)];
        double[][] derivatives = [.. sample.Derivatives?.SelectMany(row => row).OfType<double[]>() ?? []];
        Array.ForEach(sample.Loads, load => Own(load).Clear());
        Array.ForEach(derivatives, derivative => Own(derivative).Clear());
        (int, Point)? fault = null;
        foreach (ReactionGroup group in Groups)
        {
            foreach (QuadratureBatch batch in group.Batches[range])
            {
                work.Interpolate(group, batch, sample.Values);
                foreach (ReactionPart part in group.Parts)
                {
                    double[][] inputs = work.Evaluate(part, batch, sample.Time);
                    batch.Integrate(work.Values, squares: false, work.Local, work.Spare);

                    // Any value that is not finite spoils the integral of a cell's first shape function.
                    if (fault is null && !double.IsFinite(Vectors.MaxAbs(work.Local.AsSpan(0, batch.Count))))
                    {
                        fault = (Array.IndexOf(Parts, part), PlaceOfFault(batch, work.Values, range, node));
                    }

                    batch.Scatter(work.Local, sample.Loads[part.Species].Span, from, to);
                    for (int input = 0; sample.Derivatives is not null && input < inputs.Length; input++)
                    {
                        if (group.Inputs[part.Slots[input]] is (int other, 0))
                        {
                            Differentiate(part, batch, sample.Time, inputs, input, sizes[other], work);
                            batch.Integrate(work.Slopes, squares: true, work.Local, work.Spare);
                            batch.Scatter(work.Local, sample.Derivatives[part.Species][other], from, to);
                        }
                    }
                }
            }
        }

        foreach (double[] derivative in derivatives)
        {
            for (int row = from; row < Math.Min(to, derivative.Length); row++)
            {
                derivative[row] *= inverseMass[row];
            }
        }

        return fault;
    }

    // The first point whose value is not finite; where points are not kept, the middle of its cell's own nodes.
    private Point PlaceOfFault(QuadratureBatch batch, double[] values, int range, Func<int, Point> node)
    {
        int point = Math.Max(0, Array.FindIndex(values, 0, batch.PointCount, value => !double.IsFinite(value)));
        int[] rows = [.. batch.Columns.Where((row, k) =>
            k % batch.Width == point % batch.Width && row >= starts[range] && row < starts[range + 1])];
        return batch.Points.Length > 0
            ? batch.Points[point]
            : 1.0 / rows.Length * rows.Aggregate(default(Point), (sum, row) => sum + node(row));
    }

    private void Differentiate(
        ReactionPart part, QuadratureBatch batch, double time, double[][] inputs, int by, double size, Scratch work) =>
        ((ReactionField)part.Source).Differentiate(
            work.PointsOf(batch), time, inputs, by, IsLinear ? SwampingSize : size, work.Values, work.Slopes);

    /// <summary>One thread's values at the points or dofs of a batch.</summary>
    internal sealed class Scratch(int room, int inputs)
    {
        private readonly Point[] anywhere = new Point[room];

        public double[][] Inputs { get; } = [.. Enumerable.Range(0, inputs).Select(_ => new double[room])];

        public double[] Values { get; } = new double[room];

        public double[] Slopes { get; } = new double[room];

        public double[] Local { get; } = new double[room];

        public double[] Spare { get; } = new double[room];

        public ReadOnlySpan<Point> PointsOf(QuadratureBatch batch) =>
            batch.Points.Length > 0 ? batch.Points : anywhere.AsSpan(0, batch.PointCount);

        /// <summary>Fills the <see cref="Inputs"/> of a group.</summary>
        public void Interpolate(ReactionGroup group, QuadratureBatch batch, Block[] functions)
        {
            for (int slot = 0; slot < group.Inputs.Length; slot++)
            {
                (int species, int derivative) = group.Inputs[slot];
                if (slot == 0 || group.Inputs[slot - 1].Species != species)
                {
                    batch.Gather(functions[species].Span, Local);
                }

                batch.Interpolate(Local, derivative, Inputs[slot], Spare);
            }
        }

        /// <summary>Fills the <see cref="Values"/> with a part's source, and returns its inputs.</summary>
        public double[][] Evaluate(ReactionPart part, QuadratureBatch batch, double time)
        {
            double[][] own = new double[part.Slots.Length][];
            for (int input = 0; input < own.Length; input++)
            {
                own[input] = Inputs[part.Slots[input]];
            }

            part.Source.Evaluate(PointsOf(batch), time, own, Values.AsSpan(0, batch.PointCount));
            return own;
        }
    }
}
