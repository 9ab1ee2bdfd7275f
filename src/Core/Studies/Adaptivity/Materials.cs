using FracNative.Discretisation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>The operator's coefficients in each cell of a mesh, and which region's formulas apply there.</summary>
internal sealed class Materials
{
    private readonly Mesh mesh;
    private readonly object[] diffusion;
    private readonly object[] reaction;
    private readonly object[] capacity;

    // By species, then by cell.
    private readonly object[][] initial, initialRate, source;

    public Materials(Problem problem, FunctionSpace linear)
    {
        mesh = linear.Mesh;
        var regions = new Regions(linear, problem.Regions);
        var extent = new MeshExtent(mesh);
        List<CellData<Diffusion>> diffusions =
            regions.Split("operator.diffusion", problem.Diffusion, region => region.Diffusion);
        List<CellData<Field>> reactions =
            regions.Split("operator.reaction", problem.Reaction, region => region.Reaction);
        diffusion = ByCell(diffusions, Identity);
        reaction = ByCell(reactions, Identity);
        object[][] Data(string key, Func<Problem, Field> own, Func<Region, Field?> select) => Array.ConvertAll(
            problem.Unknowns,
            each => ByCell(new Regions(linear, each.Regions).Split(key, own(each), select), Identity));
        initial = Data("initial", each => each.Initial, region => region.Initial);
        initialRate = Data("initial_rate", each => each.InitialRate, region => region.InitialRate);
        source = Data("source", each => each.Source, region => region.Source);
        var capacities = new Capacity(problem, linear, regions);
        capacity = ByCell(capacities.Parts, Identity);
        if (!capacities.IsUnit)
        {
            List<double> values = [];
            CellBatch.SweepAll(linear, batch => values.AddRange(capacities.Sample(batch)));
            (SmallestCapacity, LargestCapacity) = (values.Min(), values.Max());
        }

        Tensors = new SymmetricTensor[mesh.CellCount];
        foreach (CellData<Diffusion> data in diffusions)
        {
            var sampler = new DiffusionSampler(data.Key, data.Value, extent);
            CellBatch.SweepAll(linear, batch => Sample(batch, sampler), data.Cells);
        }

        foreach (CellData<Field> data in reactions)
        {
            CellBatch.SweepAll(
                linear,
                batch => LargestReaction = Math.Max(LargestReaction, batch.Sample(data.Key, data.Value, 0).Max()),
                data.Cells);
        }
    }

    /// <summary>The diffusion at a point inside each cell.</summary>
    public SymmetricTensor[] Tensors { get; }

    /// <summary>Whether some data is given by cells, and so may jump at any facet.</summary>
    public bool HasCellValues { get; private set; }

    public double SmallestDiffusion { get; private set; } = double.PositiveInfinity;

    public double SmallestCapacity { get; } = 1;

    public double LargestCapacity { get; } = 1;

    /// <summary>About the largest diffusivity, diffusion over capacity, over the smallest.</summary>
    public double Contrast => Tensors.Max(each => Math.Max(each.XX, Math.Max(each.YY, each.ZZ))) / SmallestDiffusion
        * LargestCapacity / SmallestCapacity;

    public double LargestReaction { get; private set; }

    /// <summary>The initial values and rates of all species, each by cell.</summary>
    public IEnumerable<Func<int, Field>> Starts => initial.Concat(initialRate).Select(AsFields);

    /// <summary>Their sources, with constants in place of the solution.</summary>
    public IEnumerable<Func<int, Field>> Sources => source.Select(AsFields);

    public bool HaveSameCapacity(int a, int b) => capacity[a].Equals(capacity[b]);

    /// <summary>The singularity, if any, that a change of region causes between two neighbouring cells.</summary>
    public SingularityKind? SingularityBetween(int a, int b) =>
        Differ(initial, a, b) || Differ(initialRate, a, b) || Differ(source, a, b) ? SingularityKind.Jump
        : !capacity[a].Equals(capacity[b])
            ? Array.TrueForAll(source, own => own[a] is 0.0) ? SingularityKind.Kink : SingularityKind.Jump
        : !diffusion[a].Equals(diffusion[b]) || !reaction[a].Equals(reaction[b]) ? SingularityKind.Kink
        : null;

    private static bool Differ(object[][] data, int a, int b) => Array.Exists(data, own => !own[a].Equals(own[b]));

    private static Func<int, Field> AsFields(object[] byCell) =>
        cell => byCell[cell] is Field field ? Reactions.Frozen(field) : (double)byCell[cell];

    // What tells a cell's data from its neighbour's. Cell values count as a region for each value.
    private Func<int, object> Identity(Field field)
    {
        object own = field.Constant is { } value ? value : field;
        if (field is not MeshField { Data.OnCells: true } data)
        {
            return _ => own;
        }

        HasCellValues = true;
        double[] corners = new double[mesh.Dimension + 1];
        return cell => data.Holder(mesh.Corners(mesh.Cell(cell)), cell, corners) >= 0 ? corners[0] : own;
    }

    private Func<int, object> Identity(Diffusion value)
    {
        if (!value.IsTensor)
        {
            return Identity(value.Rows[0][0]);
        }

        Func<int, object>[] entries = [.. value.Rows.SelectMany(row => row).OfType<MeshField>().Select(Identity)];
        return cell => entries.Aggregate((object)value, (all, entry) => (all, entry(cell)));
    }

    private object[] ByCell<T>(List<CellData<T>> parts, Func<T, Func<int, object>> identity)
    {
        object[] values = new object[mesh.CellCount];
        foreach (CellData<T> data in parts)
        {
            Func<int, object> value = identity(data.Value);
            for (int i = 0; i < data.Cells.Count; i++)
            {
                values[data.Cells.CellOf(i)] = value(data.Cells.CellOf(i));
            }
        }

        return values;
    }

    private void Sample(CellBatch batch, DiffusionSampler sampler)
    {
        var tensors = new SymmetricTensor[batch.Count * batch.Rule.Count];
        SmallestDiffusion = Math.Min(SmallestDiffusion, sampler.Sample(batch, tensors));
        for (int i = 0; i < batch.Count; i++)
        {
            Tensors[batch.Cell(i)] = tensors[i * batch.Rule.Count];
        }
    }
}
