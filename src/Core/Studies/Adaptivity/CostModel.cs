using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The memory and the time of one solve on one rank. The constants are fitted to measured peaks and to the processor
/// times of one x86-64 core; <c>./build.sh bench plan</c> checks them.
/// </summary>
/// <param name="size">The rank's part of the space.</param>
/// <param name="whole">The whole space, whose spectrum sets the numbers of shifts and solves.</param>
internal sealed class CostModel(Problem problem, SolverOptions options, SpaceSize size, SpaceSize whole)
{
    // A, M and their pattern; the dofs' numbers, nodes and work vectors; a Krylov vector; the mesh.
    private const double BytesPerEntry = 28, BytesPerDof = 200, BytesPerValue = 10, BytesPerCell = 30;

    // The Krylov vectors of a graded space, and the least that each species keeps for its steps.
    private const double GradedVectors = 40, VectorsOfSteps = 100;

    // For each entry of a graded space: one shift's matrix and the factors of its patches; and what a set-up adds.
    private const double BytesOfPatches = 11, BytesOfSetup = 9;

    // A complex LU factorisation at its peak, in Cholesky factors; and GMRES's complex basis, in real vectors.
    private const double ComplexFactor = 6, VectorsOfGmres = 70;

    /// <summary>What the process holds before it solves: the runtime, and the back end's libraries.</summary>
    public double IdleBytes => IsDirect ? 54e6 : 87e6;

    /// <summary>The matrices and vectors, which are in the managed heap.</summary>
    public double ManagedBytes => BytesPerEntry * size.Entries + BytesPerCell * size.Mesh.Cells
        + (BytesPerDof + BytesPerValue * Vectors) * size.Dofs;

    private int Dimension => size.Mesh.Dimension;

    private bool IsDirect => options.Backend is null or SuiteSparseBackend;

    private bool IsSinc => options.Method == Method.Sinc;

    private double Digits => -Math.Log10(options.Tolerance);

    // Those of the spectrum, which reaches from the body's size down to the spacing of the nodes.
    private double Decades => Math.Log10(1.3 * size.Degree * Math.Pow(whole.Dofs, 2.0 / Dimension));

    // Layers widen the spectrum, which then needs more shifts. In other spaces this follows ShiftSet.
    private double Shifts => size.IsGraded
        ? problem is { Steady: true, Beta: 1, Decay: 0 } ? 1.3 : (Dimension == 3 ? 2.5 : 4) * (size.HasLayers ? 1.4 : 1)
        : size.Degree > 1 ? Math.Max(2, Math.Ceiling(Decades / (Dimension < 3 ? 2.4 : 3.5)))
        : Decades > 11 ? 4 : Decades > 7.5 ? 3 : 2;

    // Each datum has a Krylov space of its own, and one that changes in time has a few.
    private double Terms
    {
        get
        {
            static double Count(IEnumerable<Field?> parts) => parts.Select(part => part switch
            {
                null or { Constant: 0 } or ReactionField => 0,
                _ => part.DependsOnTime ? 2.5 : 1,
            }).DefaultIfEmpty().Max();
            IEnumerable<Region> regions = problem.Regions.Values;
            double initial = problem.Steady ? 0
                : problem.InitialValues is not null ? 1
                : Count([problem.Initial, .. regions.Select(own => own.Initial)]);
            return Math.Max(1, initial + Count([problem.Source, .. regions.Select(own => own.Source)])
                + Count(problem.Boundaries.Values.Select(own => own.Value)));
        }
    }

    // Over so many decades, rounding makes each solve need a second.
    private double Solves => Terms * (6 + 0.55 * Digits * Decades) * (Decades > 9 ? 2 : 1);

    private double Vectors => (size.IsGraded ? GradedVectors : IsSinc ? 10 + problem.Times.Count : Solves)
        + (size.IsGraded || !Reactions.ArePresent(problem) ? 0 : VectorsOfSteps * Math.Max(1, problem.Species.Count));

    private double ContourNodes => options.Sinc.N + 1 ?? 8 * Digits * Digits / double.MaxNumber(problem.Beta, 0.01);

    // A Cholesky factor has half the entries of the matrix, and fill that grows with the separators.
    private double FactorBytes
    {
        get
        {
            // The separators of a plate or a pipe are only as wide as it is thick.
            double thickness = 4.0 * size.Degree * size.Mesh.Cells / Math.Max(1, size.Mesh.BoundaryFacets);
            double fill = Dimension switch
            {
                1 => 0,
                2 => Math.Min(12 * Math.Cbrt(size.Mesh.Cells), 23 * Math.Log2(size.Dofs)),
                _ => 75 * Math.Min(Math.Cbrt(size.Dofs), thickness),
            };
            return 4.5 * size.Entries + fill * size.Dofs;
        }
    }

    // Multigrid coarsens faster in more dimensions.
    private double HierarchyBytes => (Dimension switch { 1 => 60, 2 => 36, _ => 17 }) * size.Entries;

    /// <summary>What the solve adds to the rank's memory.</summary>
    /// <param name="memory">Limits the factorisations that the sinc method runs at once.</param>
    public double Bytes(MemoryBudget memory) => ManagedBytes + (IsDirect
        ? IsSinc ? ComplexFactor * FactorBytes * AtOnce(memory) : Shifts * FactorBytes
        : size.IsGraded ? (Shifts * BytesOfPatches + BytesOfSetup) * size.Entries
        : IsSinc ? 2 * HierarchyBytes + BytesPerValue * VectorsOfGmres * size.Dofs
        : Shifts * HierarchyBytes);

    /// <param name="ranks">Those that share the contour's nodes, where each has the whole space.</param>
    public double Seconds(MemoryBudget memory, int ranks)
    {
        double assembly = 6e-8 * size.Entries + 2e-7 * size.Mesh.Cells;
        double cycle = 3.5e-9 * size.Entries + 3.5e-8 * size.Dofs;
        double iterations = (1 + 0.8 * Digits) * (0.85 + 0.15 * size.Degree);
        const double CyclesOfSetup = 10;

        // A factorisation moves its entries, and takes about the square of each column's length in operations.
        (double moving, double arithmetic) = (FactorBytes / 4e8, 7e-11 * Math.Pow(FactorBytes / 8, 2) / size.Dofs);
        if (IsSinc)
        {
            return assembly + (IsDirect
                ? Math.Ceiling(ContourNodes / ranks / AtOnce(memory)) * (2.2 * moving + 4 * arithmetic)
                : ContourNodes * 1.3 * (3 * Terms * iterations + CyclesOfSetup) * cycle);
        }

        double orthogonalising = 6e-10 * Solves * Solves / Terms * size.Dofs;
        return assembly + orthogonalising + (IsDirect
            ? (Shifts * (moving + arithmetic) + Solves * FactorBytes / 4e9)
                / Math.Pow(Math.Min(options.Threads, Shifts), 0.7)
            : (Solves * iterations + Shifts * CyclesOfSetup) * cycle);
    }

    private int AtOnce(MemoryBudget memory) => memory.HowManyFit(ComplexFactor * FactorBytes, options.Threads);
}
