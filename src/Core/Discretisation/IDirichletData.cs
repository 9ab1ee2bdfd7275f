namespace FracNative.Discretisation;

/// <summary>Boundary values as vectors over the fixed dofs that this rank owns.</summary>
internal interface IDirichletData
{
    /// <summary>This rank's own fixed dofs, rising.</summary>
    int[] Nodes { get; }

    List<DataPiece> Pieces { get; }

    /// <summary>Collective: −A d on the unknowns: the load that makes the lift of the values d.</summary>
    double[] LiftLoad(double[] values, int rows);

    /// <summary>Collective: ∫ d φᵢ at this rank's own dofs, or ∫ c·d φᵢ with the capacity.</summary>
    double[] MassTimes(double[] values, bool withCapacity);
}
