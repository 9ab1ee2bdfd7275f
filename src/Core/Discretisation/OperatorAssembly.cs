using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Discretisation;

/// <summary>
/// Aᵢⱼ = ∫ D∇φⱼ·∇φᵢ + ∫ r φⱼφᵢ + ∮ α φⱼφᵢ and Mᵢⱼ = ∫ c φⱼφᵢ over the unknowns, for the rows of this rank.
/// </summary>
internal sealed class OperatorAssembly
{
    private readonly FunctionSpace space;
    private readonly TrueDofs unknowns;
    private readonly Workers workers;
    private readonly Assembler assembler;
    private readonly double[] stiffness;
    private readonly Lock gate = new();
    private double[] mass;

    public OperatorAssembly(FunctionSpace space, TrueDofs unknowns, Workers workers, SparsityPattern? pattern)
    {
        (this.space, this.unknowns, this.workers) = (space, unknowns, workers);
        assembler = new Assembler(space, unknowns, workers) { Pattern = pattern };
        (stiffness, mass) = (assembler.NewMatrix(), assembler.NewMatrix());
        (RowSums, BasisIntegrals) = (assembler.NewVector(), assembler.NewVector());
    }

    /// <summary>The row sums of A, free of cancellation and so exactly zero on a pure Neumann component.</summary>
    public double[] RowSums { get; }

    /// <summary>∫ φᵢ.</summary>
    public double[] BasisIntegrals { get; }

    /// <summary>The entries of A in the columns of fixed dofs, if wanted.</summary>
    public List<(int Row, int Dof, double Value)>? FixedColumns { get; init; }

    /// <summary>If given, by dof: only the columns where it is not 0 need be right.</summary>
    public double[]? Marks { get; init; }

    /// <summary>A lower bound of the diffusion on this rank's cells.</summary>
    public double SmallestDiffusion { get; private set; } = double.PositiveInfinity;

    /// <summary>The largest ratio of the density in M at two points of one of this rank's cells.</summary>
    public double Distortion { get; private set; } = 1;

    public SparsityPattern Pattern => assembler.Pattern;

    public PencilOperator ToOperator() => new(
        new MatrixPencil(Pattern.RowStarts, Pattern.Columns, stiffness, mass, unknowns.Layout, space.Mesh.Dimension)
        {
            Degree = space.Degree,
            Stars = space.Degrees is null ? null : () => MacroHats.Stars(space, unknowns),
            Points = () => space.ScaledPoints(unknowns.DofOfRow),
        },
        RowSums,
        workers);

    public void AddDiffusionAndMass(CellData<Diffusion> data, MeshExtent extent)
    {
        var sampler = new DiffusionSampler(data.Key, data.Value, extent);
        assembler.Sweep(data.Cells, batch =>
        {
            Span<SymmetricTensor> tensors = stackalloc SymmetricTensor[sampler.Constant is null ? batch.PointCount : 1];
            (tensors[0], double smallest) = sampler.Constant.GetValueOrDefault();
            smallest = sampler.Constant is null ? sampler.Sample(batch, tensors) : smallest;

            // Each row of a diffusion term sums to zero.
            Span<double> sums = stackalloc double[batch.HasFixedDofs ? batch.Columns.Length : 0];
            for (int cell = 0; cell < batch.Count; cell++)
            {
                if (!IsNeeded(batch.Dofs(cell)))
                {
                    continue;
                }

                LocalMatrix local = batch.Forms.Stiffness(cell, tensors);
                assembler.Add(batch, cell, stiffness, local, mass, batch.Forms.Mass(cell, []));
                EliminateFixedColumns(batch, cell, local, sums);
            }

            Assembler.Add(batch, sums, RowSums);
            Assembler.Add(batch, batch.Forms.Loads([]), BasisIntegrals);
            double distortion = batch.Forms.Distortion([]);
            lock (gate)
            {
                SmallestDiffusion = Math.Min(SmallestDiffusion, smallest);
                Distortion = Math.Max(Distortion, distortion);
            }
        });
    }

    /// <summary>Replaces the mass matrix, once that is complete, by the one that a capacity weighs.</summary>
    public PlainMass WeighMass(Capacity capacity)
    {
        PencilOperator plain = ToOperator();
        mass = assembler.NewMatrix();
        double least = double.PositiveInfinity, greatest = 0;
        assembler.Sweep(space.Cells, batch =>
        {
            double[] values = capacity.Sample(batch);
            for (int cell = 0; cell < batch.Count; cell++)
            {
                assembler.Add(batch, cell, mass, batch.Forms.Mass(cell, values));
            }

            double distortion = batch.Forms.Distortion(values), low = values.Min(), high = values.Max();
            lock (gate)
            {
                (least, greatest) = (Math.Min(least, low), Math.Max(greatest, high));
                Distortion = Math.Max(Distortion, distortion);
            }
        });
        Communicator ranks = unknowns.Layout.Communicator;
        (least, greatest) = (-ranks.Max(-least), ranks.Max(greatest));
        return least < greatest ? new(least, greatest, plain) : new(greatest, greatest, null);
    }

    /// <summary>Adds ∫ r φⱼφᵢ: a reaction on cells, or a Robin coefficient on facets.</summary>
    public void AddAbsorption(CellData<Field> data)
    {
        FieldChecks.RequireConstantInTime(data.Key, data.Value);
        if (data.Value.Constant == 0)
        {
            return;
        }

        assembler.Sweep(data.Cells, batch =>
        {
            double[] values = batch.Sample(data.Key, data.Value, 0);
            if (Array.FindIndex(values, 0, batch.PointCount, value => value < 0) is >= 0 and int i)
            {
                throw new InvalidInputException(
                    data.Key, Invariant($"must not be negative, but is {values[i]:G6} at {batch.Points()[i]}"));
            }

            Span<double> sums = batch.Forms.Loads(values);
            for (int cell = 0; cell < batch.Count; cell++)
            {
                LocalMatrix local = batch.Forms.Mass(cell, values);
                assembler.Add(batch, cell, stiffness, local);
                EliminateFixedColumns(batch, cell, local, sums);
            }

            Assembler.Add(batch, sums, RowSums);
        });
    }

    private bool IsNeeded(ReadOnlySpan<int> dofs)
    {
        bool marked = Marks is null;
        for (int i = 0; !marked && i < dofs.Length; i++)
        {
            marked = Marks![dofs[i]] != 0;
        }

        return marked;
    }

    // Takes the entries in the columns of fixed dofs off the cell's row sums.
    private void EliminateFixedColumns(CellBatch batch, int cell, LocalMatrix local, Span<double> rowSums)
    {
        ReadOnlySpan<int> columns =
            batch.HasFixedDofs ? batch.Columns.Slice(cell * batch.Stride, batch.Dofs(cell).Length) : [];
        for (int j = 0; j < columns.Length; j++)
        {
            for (int i = 0; columns[j] == TrueDofs.Fixed && i < columns.Length; i++)
            {
                double value = local.Factor * local.Entries[i * columns.Length + j];
                rowSums[cell * batch.Stride + i] -= value;
                if (FixedColumns is not null && batch.Writes(columns[i]))
                {
                    lock (gate)
                    {
                        FixedColumns.Add((columns[i], batch.Dofs(cell)[j], value));
                    }
                }
            }
        }
    }
}
