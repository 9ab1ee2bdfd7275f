using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using static FracNative.Problems.Validation;

namespace FracNative.Discretisation;

/// <summary>The unknowns, and the sparsity pattern of their matrices if that is known.</summary>
internal sealed record Numbering(TrueDofs Dofs, SparsityPattern? Pattern);

/// <summary>A problem's coefficients and kinds of boundary condition in a function space. It takes any data.</summary>
internal sealed class MeshOperator
{
    private readonly FunctionSpace space;
    private readonly Workers workers;
    private readonly bool[] isFixed;
    private readonly List<(int Row, int Dof, double Value)>? fixedColumns;
    private readonly DiscreteSystem withoutData;

    /// <param name="given">One to take, if it has the same fixed dofs.</param>
    /// <param name="factors">Null where only M will be needed.</param>
    public MeshOperator(
        Problem problem, FunctionSpace space, Workers workers, FactorCache? factors, Numbering? given)
    {
        (this.space, this.workers) = (space, workers);
        Communicator ranks = space.Ranks;
        var regions = new Regions(space, problem.Regions);
        var boundary = new BoundaryParts(space.Mesh, problem.Boundaries, []);
        var extent = new MeshExtent(space.Mesh);
        isFixed = boundary.FixedDofs(space.Dofs);
        (TrueDofs unknowns, SparsityPattern? pattern) =
            given is not null && !ranks.Any(!Fits(given.Dofs)) ? given : new(Number(space, isFixed), null);
        List<CellData<Diffusion>> diffusion =
            regions.Split("operator.diffusion", problem.Diffusion, region => region.Diffusion);
        var capacity = new Capacity(problem, space, regions);
        OperatorAssembly Assemble(TrueDofs dofs, double[]? marks, out PlainMass? plain)
        {
            var assembly = new OperatorAssembly(space, dofs, workers, dofs == unknowns ? pattern : null)
            {
                Marks = marks,
                FixedColumns = IsLifted(problem) ? [] : null,
            };
            diffusion.ForEach(data => assembly.AddDiffusionAndMass(data, extent));
            regions.Split("operator.reaction", problem.Reaction, own => own.Reaction).ForEach(assembly.AddAbsorption);
            boundary.Natural("coefficient", condition => condition.Coefficient).ForEach(assembly.AddAbsorption);
            plain = capacity.IsUnit ? null : assembly.WeighMass(capacity);
            return assembly;
        }

        OperatorAssembly assembly = Assemble(unknowns, null, out PlainMass? plain);
        (fixedColumns, Numbering) = (assembly.FixedColumns, new(unknowns, assembly.Pattern));
        PencilOperator matrices = assembly.ToOperator();
        double[] massBounds = space.MassBounds();
        double distortion = ranks.Max(assembly.Distortion), massFloor = massBounds[0] / distortion;
        double massCondition = massBounds[1] * distortion / massFloor;
        bool enclosed = boundary.AllDirichlet && extent.IsDomain;
        (double largest, double mean) = matrices.GershgorinBound();
        Spectrum spectrum = BoundSpectrum(largest / massFloor, enclosed, extent, unknowns, assembly, plain);
        withoutData = new DiscreteSystem
        {
            Space = space,
            Operator = new SparseOperator(matrices, factors)
            {
                NullSpace = enclosed
                    ? new NullSpace(ranks, x => x, [], 0)
                    : NeumannComponents.Find(matrices, unknowns, space.Couplings, assembly.RowSums),
                Spectrum = spectrum with { Typical = 4 * mean },
                MassSolver = (load, tolerance) => MassIteration.Solve(matrices, load, tolerance, massCondition),
                SmoothLoad = assembly.BasisIntegrals,
            },
            Unknowns = unknowns,
            Capacity = capacity,
            PlainMass = plain,
            MassFloor = massFloor,
            BasisIntegrals = assembly.BasisIntegrals,
            FluxFunctionals = FluxFunctionals.GroupsOf(problem) is { Count: > 0 } groups
                ? new FluxFunctionals(
                    groups,
                    space,
                    boundary,
                    unknowns,
                    (all, marks) => Assemble(all, marks, out _),
                    new(space, diffusion, extent))
                : null,
        };
    }

    public Numbering Numbering { get; }

    private TrueDofs Unknowns => withoutData.Unknowns;

    /// <summary>Whether it has kept the columns of A that a problem's Dirichlet values need.</summary>
    public bool CanLift(Problem problem) => fixedColumns is not null || !IsLifted(problem);

    /// <summary>Adds the loads of a problem that has this operator.</summary>
    public DiscreteSystem WithData(Problem problem)
    {
        WarningList warnings = space is { Degree: 1, Mesh: { Curvature: null, Origin.LinearWarning: { } flat } }
            ? [new Warning("curves_ignored", flat)]
            : [];
        var regions = new Regions(space, problem.Regions);
        var boundary = new BoundaryParts(space.Mesh, problem.Boundaries, warnings);
        var functionals = (FluxFunctionals?)withoutData.FluxFunctionals;
        var loads = new LoadAssembly(space, Unknowns, workers, withoutData.BasisIntegrals);
        bool lifted = boundary.Parts.Exists(part => part.Value.IsDirichlet && part.Value.Value.Constant != 0);
        return withoutData with
        {
            Steady = problem.Steady,
            Outflows = FluxFunctionals.KindsOf(problem),
            Boundaries = problem.Boundaries,
            IsOnGivenMesh = space.Source == problem.Mesh,
            Warnings = warnings,
            InitialLoad = Initial(InitialData.Value(problem)),
            InitialRateLoad = InitialData.Rate(problem) is { } rate ? Initial(rate) : null,
            Sources = Pieces(regions.Split("source", problem.Source, region => region.Source)),
            Fluxes = Pieces(boundary.Natural("value", condition => condition.Value)),
            Dirichlet =
                lifted ? new DirichletData(space, boundary, isFixed, fixedColumns!, withoutData.Capacity!) : null,
        };

        List<DataPiece> Pieces(List<CellData<Field>> parts) => functionals?.Pieces(parts) ?? loads.Pieces(parts);

        double[] Initial(InitialData data)
        {
            double[] load = InitialLoad(
                data, problem.Mesh!, regions, functionals?.AllDofs ?? Unknowns, functionals?.Loads ?? loads);
            return functionals?.Tested(load) ?? load;
        }
    }

    private static bool IsLifted(Problem problem) =>
        problem.Boundaries.Values.Any(condition => condition.IsDirichlet && condition.Value.Constant != 0);

    private static TrueDofs Number(FunctionSpace space, bool[] isFixed)
    {
        int[] order = space.Sharing.Owned(dof => !isFixed[dof] && space.Dofs.Original(dof) == dof);
        space.Arrange(order);
        return new TrueDofs(space.Sharing, order, space.Couplings, space.Dofs.Originals);
    }

    private static Spectrum BoundSpectrum(
        double upper, bool enclosed, MeshExtent extent, TrueDofs unknowns, OperatorAssembly assembly, PlainMass? plain)
    {
        Require(
            unknowns.Layout.Total != 1 || upper != 0,
            "mesh",
            $"holds only a constant; use more cells or a higher degree");
        Require(
            unknowns.Layout.Total == 0 || upper is > 1e-100 and < 1e100,
            "operator",
            $"its eigenvalues reach {upper:G2}, too extreme for double precision; choose other units");
        Communicator ranks = unknowns.Layout.Communicator;
        double capacity = plain?.Greatest ?? 1, diffusion = -ranks.Max(-assembly.SmallestDiffusion) / capacity;
        if (enclosed)
        {
            return Spectrum.Proven(Math.Min(diffusion * extent.BoxEigenvalue, upper), upper);
        }

        // λ₁ is about 1/diameter², and only a bottleneck or a long winding path takes it far below.
        double typical = diffusion / (extent.Diameter * extent.Diameter);
        double lower = Math.Min(1e-4 * typical, upper), guess = Math.Min(10 * typical, upper);

        // A nearly insulated body has λ₁ near the Rayleigh quotient of a constant, however small that is.
        double quotient = ranks.Sum(assembly.RowSums.Sum()) / ranks.Sum(assembly.BasisIntegrals.Sum()) / capacity;
        return quotient > 0
            ? Spectrum.Estimated(Math.Min(lower, quotient / 100), Math.Min(guess, quotient), upper)
            : Spectrum.Estimated(lower, guess, upper);
    }

    private bool Fits(TrueDofs numbering) =>
        space.Sharing.Owned(dof => isFixed[dof] != (numbering.ColumnOfDof[dof] == TrueDofs.Fixed)).Length == 0;

    private double[] InitialLoad(InitialData data, Mesh mesh, Regions regions, TrueDofs unknowns, LoadAssembly loads)
    {
        Capacity capacity = withoutData.Capacity!;
        List<CellData<Field>> parts = regions.Split(data.Key, data.Field, data.InRegion);
        if (data.Values is not null || data.Field is RandomField)
        {
            Require(
                (data.Values is null || data.Field.Constant == 0) && parts.TrueForAll(part => part.Key == data.Key),
                data.Key,
                $"nodal values cover the whole mesh, so neither the problem nor a region can also give a formula");

            // The values are those of a linear function on the problem's own mesh, which the space may refine.
            FunctionSpace own = space.Source == mesh ? space : new FunctionSpace(mesh, 1);
            FiniteElementFunction given = data.Values is { } values
                ? NodalValues.Given(own, values, data.Key)
                : NodalValues.Drawn(own, (RandomField)data.Field);
            if (own == space)
            {
                return unknowns.Restrict(given.Load(capacity));
            }

            parts = [new CellData<Field>(data.Key, Field.Of(given.At), space.Cells)];
        }

        double[] load = new double[unknowns.Rows];
        foreach (CellData<Field> part in parts)
        {
            FieldChecks.RequireConstantInTime(part.Key, part.Value);
            loads.Add(part, 0, load, capacity);
        }

        return load;
    }
}
