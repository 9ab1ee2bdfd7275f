using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>Turns problems into discrete systems in one function space, and assembles only what has changed.</summary>
/// <param name="space">Null for a user's matrices.</param>
/// <param name="ranks">Those that share the rows.</param>
internal sealed class Discretiser(IDiscreteSpace? space, Communicator ranks, FactorCache factors, Workers workers)
    : IDisposable
{
    private (ProblemKey Key, MeshOperator Value)? lastOperator;
    private (ProblemKey Key, BoxOperator Value)? lastBox;
    private (ProblemKey Key, DiscreteSystem Value)? lastSystem;
    private (MatrixPencil Pencil, IOperator? Dense)? lastDense;

    public IDiscreteSpace? Space => space;

    public FactorCache Factors => factors;

    public Workers Workers => workers;

    /// <summary>Up to how many unknowns a sparse operator is diagonalised, and for what tolerance.</summary>
    public (int Unknowns, double Tolerance) Dense { get; set; }

    /// <summary>Collective. An unchanged problem gives the very same system.</summary>
    /// <param name="trustsCode">See <see cref="ProblemKey.Matches"/>.</param>
    public DiscreteSystem Assemble(Problem problem, bool trustsCode)
    {
        var key = ProblemKey.OfSystem(problem);
        if (lastSystem is var (known, system) && !ranks.Any(!key.Matches(known, trustsCode)))
        {
            return system;
        }

        lastSystem = null;
        system = space switch
        {
            null => Diagonalised(MatrixSystem.Assemble(problem, ranks, workers, factors)),
            TensorSpace box => OperatorFor(problem, box, trustsCode).WithData(problem),
            _ => Diagonalised(OperatorFor(problem, (FunctionSpace)space, trustsCode).WithData(problem)),
        };
        lastSystem = (key, system);
        return system;
    }

    public void Dispose() => factors.Dispose();

    private DiscreteSystem Diagonalised(DiscreteSystem system)
    {
        if (system.Operator is not SparseOperator sparse || sparse.Dimension > Dense.Unknowns || sparse.Dimension == 0)
        {
            return system;
        }

        MatrixPencil pencil = sparse.Matrices.Pencil;
        if (lastDense is not var (known, _) || !pencil.HasPatternOf(known) || !pencil.HasEntriesOf(known))
        {
            double tolerance = Dense.Tolerance / (system.PlainMass?.ErrorGain ?? 1);
            lastDense = (pencil, DenseForm.Of(sparse, tolerance, factors.Counts));
        }

        return lastDense?.Dense is { } dense ? system with { Operator = dense } : system;
    }

    private BoxOperator OperatorFor(Problem problem, TensorSpace box, bool trustsCode)
    {
        var key = ProblemKey.OfOperator(problem);
        if (lastBox is not var (known, _) || !key.Matches(known, trustsCode))
        {
            lastBox = null;
            lastBox = (key, new BoxOperator(problem, box, workers, factors.Counts));
        }

        return lastBox.Value.Value;
    }

    private MeshOperator OperatorFor(Problem problem, FunctionSpace functions, bool trustsCode)
    {
        const int LargePart = 100_000, LargeGradedMatrix = 1_500_000;
        var key = ProblemKey.OfOperator(problem);
        if (lastOperator is var (known, kept) && key.Matches(known, trustsCode) && kept.CanLift(problem))
        {
            return kept;
        }

        Numbering? numbering = lastOperator?.Value.Numbering;
        lastOperator = null;
        lastOperator = (key, new MeshOperator(problem, functions, workers, factors, numbering));
        if (functions.Mesh is { Part: not null, CellCount: > LargePart }
            || (functions.Degrees is not null && SpaceSize.Of(functions).Entries > LargeGradedMatrix))
        {
            // Making a part or a graded space leaves as much garbage as the matrices take, which no back end can reuse.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return lastOperator.Value.Value;
    }
}
