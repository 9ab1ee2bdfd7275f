using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>A problem discretised in space, from a mesh or from a user's matrices.</summary>
internal sealed record DiscreteSystem
{
    /// <summary>Null for a user's matrices.</summary>
    public IDiscreteSpace? Functions { get => field ?? Space; init; }

    /// <summary>The <see cref="Functions"/>, if they are those of a mesh.</summary>
    public FunctionSpace? Space { get; init; }

    /// <summary>Whether the space has the cells of the problem's own mesh, which may know its true shape.</summary>
    public bool IsOnGivenMesh { get; init; }

    public required IOperator Operator { get; init; }

    public required TrueDofs Unknowns { get; init; }

    public bool Steady { get; init; }

    public WarningList Warnings { get; init; } = [];

    /// <summary>Null for a user's matrices.</summary>
    public Capacity? Capacity { get; init; }

    /// <summary>Null where M gives the plain L2 norm.</summary>
    public PlainMass? PlainMass { get; init; }

    /// <summary>The c in M ≥ c·diag(M).</summary>
    public double MassFloor { get; init; } = 0.5;

    /// <summary>The integral of a function is its product with these.</summary>
    public required double[] BasisIntegrals { get; init; }

    /// <summary>∫ c·v φᵢ for the initial data v and the capacity c.</summary>
    public double[] InitialLoad { get; init; } = [];

    /// <summary>Likewise for the initial rate; null where that is 0.</summary>
    public double[]? InitialRateLoad { get; init; }

    public IReadOnlyList<DataPiece> Sources { get; init; } = [];

    /// <summary>The values of Neumann and Robin conditions.</summary>
    public IReadOnlyList<DataPiece> Fluxes { get; init; } = [];

    /// <summary>Null unless fluxes are recorded. Each functional then appends an entry to each load.</summary>
    public IFluxFunctionals? FluxFunctionals { get; init; }

    /// <summary>The kinds of outflow that are listed.</summary>
    public MeasureKind[] Outflows { get; init; } = [];

    /// <summary>The problem's, which say what the group <c>default</c> is.</summary>
    public IReadOnlyDictionary<string, BoundaryCondition>? Boundaries { get; init; }

    /// <summary>Null where all Dirichlet values are zero.</summary>
    public IDirichletData? Dirichlet { get; init; }

    /// <summary>Whether nodes 2i and 2i + 1 are the real and imaginary parts of one complex unknown.</summary>
    public bool IsComplex { get; init; }

    /// <summary>Null unless a user's stiffness matrix looks rounded.</summary>
    public EntryRounding? EntryRounding { get; init; }
}
