using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>Turns initial data, sources and boundary data into the terms of <see cref="DuhamelTerms"/>.</summary>
internal sealed class DuhamelBuilder
{
    private const string NoLift =
        "Such data has no lift, so unless beta is 1 the equation has no meaning with it. Balance the flux, give part "
        + "of the boundary a dirichlet or robin condition, or give the inflow as a source next to the boundary.";

    private const string NoSteadyState =
        "It then has no steady state. Balance the data, give part of the boundary a dirichlet or robin "
        + "condition, add a reaction or a decay, or give times.";

    // In a large space, trying to separate costs as much as the steps. A spot with so many instants would not.
    private const int ManyUnknowns = 10_000, FarInstants = 30;

    private readonly DuhamelTerms duhamel;
    private readonly DiscreteSystem system;
    private readonly IOperator op;
    private readonly double[] times;
    private readonly Tolerances tolerances;
    private readonly Reporter reporter;
    private readonly bool toExpand;

    private DuhamelBuilder(DuhamelTerms duhamel, Tolerances tolerances, Reporter reporter, bool toExpand)
    {
        (this.duhamel, this.tolerances, this.reporter, this.toExpand) = (duhamel, tolerances, reporter, toExpand);
        (system, op, times) = (duhamel.System, duhamel.System.Operator, duhamel.Times);
    }

    /// <summary>The data as terms that are valid for all these orders.</summary>
    /// <param name="toExpand">Whether the operator will expand them next.</param>
    public static DuhamelTerms Build(
        DiscreteSystem system,
        double[] times,
        IReadOnlyList<Orders> cases,
        Tolerances tolerances,
        Reporter reporter,
        bool toExpand = false)
    {
        var duhamel = new DuhamelTerms(system, times, cases);
        new DuhamelBuilder(duhamel, tolerances, reporter, toExpand).Build();
        reporter.Warnings.AddRange(duhamel.Warnings);
        return duhamel;
    }

    private void Build()
    {
        // M ≥ c·diag(M) makes this norm of a load bound the L2 norm of its projection.
        double[] weights = op.InverseMassDiagonal;
        Communicator ranks = op.Space.Communicator;
        if (system.FluxFunctionals is { } functionals)
        {
            duhamel.Fluxes = new FluxTerms(system, tolerances.Projection, load => SolvePoisson(load).Solution);
            weights = [.. weights, .. functionals.All.Select(flux => flux.StripMass > 0 ? 1 / flux.StripMass : 1)];
        }

        SeparatedData source = Separate(system.Sources, weights, ranks, tolerances.MayStep), flux;
        try
        {
            // Only at β = 1 is a boundary flux a plain load, which needs no lift.
            flux = Separate(system.Fluxes, weights, ranks, tolerances.MayStep && duhamel.IsClassical);
        }
        catch (MovingDataException) when (!toExpand)
        {
            (duhamel.MovingInflow, flux) = (system.Fluxes, Separate([], weights, ranks));
        }

        source = duhamel.Fluxes?.Split(source, isSource: true) ?? source;
        flux = duhamel.Fluxes?.Split(flux, isSource: false) ?? flux;
        if (op.NullSpace.Dimension > 0)
        {
            CheckCompatibility(source, flux, duhamel.ClassicalScales);
        }

        if (!duhamel.Steady)
        {
            AddProjected(TermKind.Initial, PiecewisePolynomial.Constant(1, 1), system.InitialLoad);
        }

        if (duhamel.Oscillates && system.InitialRateLoad is { } rate)
        {
            AddProjected(TermKind.InitialRate, PiecewisePolynomial.Constant(1, 1), rate);
        }

        foreach (SeparatedTerm term in source.Terms)
        {
            AddProjected(TermKind.Source, term.Profile, term.Vector);
        }

        AddRemainder(TermKind.Source, source, Math.Sqrt(1 / system.MassFloor));
        AddFluxes(flux, keepInflow: duhamel.ClassicalScales.Length > 0);
        if (system.Dirichlet is { } dirichlet)
        {
            AddDirichlet(dirichlet);
        }

        if (duhamel.Fluxes is { } fluxes && times[0] == 0 && !duhamel.Steady
            && system.Outflows.Any(kind => kind != MeasureKind.Released))
        {
            CheckStart(fluxes);
        }
    }

    private void CheckStart(FluxTerms fluxes)
    {
        double size = duhamel.Terms.Where(term => term.Kind is TermKind.Initial or TermKind.Lift)
            .Sum(term => Math.Abs(term.Size * term.Profile.At(0)) * op.Space.MaxAbs(term.Vector));
        if (fluxes.JumpAtStart(size) is { } group)
        {
            duhamel.Warnings.Add(
                "flux_at_start",
                $"The initial data differs from the value on the boundary \"{group}\", so fluxes at t = 0 depend "
                + "on the mesh and have no meaning. Later ones are not affected.");
        }
    }

    private SeparatedData Separate(
        IReadOnlyList<DataPiece> pieces, double[] weights, Communicator ranks, bool mayGiveUp = false)
    {
        if (pieces.Count > 0 && times[^1] > 0)
        {
            if (mayGiveUp && op.Dimension > ManyUnknowns && pieces.Any(MovesFar))
            {
                throw new MovingDataException();
            }

            reporter.Stage("Sampling the data");
            SeparatedData data = SourceSeparation.Separate(
                pieces, weights, times, tolerances.Separation, ranks, op.Space.Workers.Cancellation, mayGiveUp);
            duhamel.Switches.AddRange(data.Switches);
            duhamel.LimitsHit.AddRange(data.Limit is null ? [] : [data.Limit]);
            return data;
        }

        List<SeparatedTerm> terms = pieces.Count == 0
            ? []
            : [new(PiecewisePolynomial.Constant(1, 1), new double[weights.Length])];
        foreach (DataPiece piece in pieces)
        {
            if (duhamel.Steady && piece.Field.DependsOnTime)
            {
                throw new InvalidInputException(piece.Key, "may not depend on t in a steady problem");
            }

            // With no time after 0, only Dirichlet values show in the fields.
            if (duhamel.Steady || system.FluxFunctionals is not null || pieces == system.Dirichlet?.Pieces)
            {
                piece.AddTo(piece.Field, 0, terms[0].Vector);
            }
        }

        return new SeparatedData(terms, PiecewisePolynomial.Constant(0, 1), [], null);
    }

    private bool MovesFar(DataPiece piece) => piece.Field is FormulaField { Root: var root }
        && !LevelSetSearch.HasMovingJump(root) && system.Functions!.Mesh.Bounds is var (low, high)
        && MovingFeatures.Instants(root, low, high, times[^1]).Length > FarInstants;

    private void CheckCompatibility(SeparatedData source, SeparatedData flux, double[] classicalScales)
    {
        string fluxKey = system.Fluxes.Count > 0 ? system.Fluxes[0].Key : "boundary";
        if (classicalScales.Length == 0)
        {
            CompatibilityCondition.Require(duhamel, [new(system.Fluxes, flux, 1)], fluxKey, NoLift);
        }

        if (duhamel.Steady && !duhamel.Decays)
        {
            string key = system.Sources.Count > 0 ? system.Sources[0].Key : fluxKey;
            foreach (double scale in classicalScales.DefaultIfEmpty(1))
            {
                CompatibilityCondition.Require(
                    duhamel, [new(system.Fluxes, flux, scale), new(system.Sources, source, 1)], key, NoSteadyState);
            }

            duhamel.Warnings.Add(
                "mean_fixed",
                "On an insulated body the steady solution is fixed only up to a constant; its mean is set to 0.");
        }
    }

    private void AddProjected(TermKind kind, PiecewisePolynomial profile, double[] load)
    {
        if (kind != TermKind.Source)
        {
            load = duhamel.Fluxes?.SplitInitial(kind, load) ?? load;
        }

        if (op.NullSpace.Dimension > 0)
        {
            load = [.. load];
            Add(new Term(kind, profile, op.NullSpace.SplitLoad(load), 1) { InNullSpace = true });
        }

        Add(new Term(kind, profile, op.SolveMass(load, tolerances.Projection), 1));
    }

    private void AddFluxes(SeparatedData flux, bool keepInflow)
    {
        var loads = new WeightedSpace(op.InverseMassDiagonal, op.Space.Communicator);
        double gain = 0;
        foreach (SeparatedTerm term in flux.Terms)
        {
            double[] load = [.. term.Vector], mean = op.NullSpace.SplitLoad(load);
            if (keepInflow)
            {
                Add(new Term(TermKind.Inflow, term.Profile, mean, 1) { InNullSpace = true });
            }

            duhamel.BoundaryLoads.AddRange(toExpand ? [] : [term]);
            double size = loads.Norm(term.Vector);
            gain = Math.Max(gain, size == 0 ? 0 : AddLift(term.Profile, load, null) / size);
        }

        AddRemainder(TermKind.Lift, flux, gain);
        AddBoundaryError(flux, op.InverseMassDiagonal, load => load);
    }

    private void AddDirichlet(IDirichletData dirichlet)
    {
        foreach (DataPiece piece in duhamel.Steady ? [] : dirichlet.Pieces)
        {
            FieldChecks.RequireBoundedAt(piece.Key, piece.Field, piece.Samples, times);
        }

        VectorSpace space = op.Space;
        double[] ones = [.. dirichlet.Nodes.Select(_ => 1.0)];
        var nodal = new WeightedSpace(ones, space.Communicator);
        SeparatedData values = Separate(dirichlet.Pieces, ones, space.Communicator);
        double[] start = new double[dirichlet.Nodes.Length];
        double gain = 0;
        foreach (SeparatedTerm term in values.Terms.Where(term => double.IsNormal(space.MaxAbs(term.Vector))))
        {
            Vectors.AddScaled(start, term.Profile.At(0), term.Vector);
            double[] remainder = duhamel.Lifting.Add(term, system, dirichlet, tolerances.Projection);
            double[] load = dirichlet.LiftLoad(term.Vector, op.Space.Rows);
            duhamel.Fluxes?.AddDirichlet(duhamel.Lifting.Parts[^1], duhamel.Lifting.FixedNodes, load);
            if (!toExpand)
            {
                double[] projected = [.. load.Zip(op.Stiffness(remainder), (whole, rest) => whole - rest)];
                duhamel.BoundaryLoads.Add(term with { Vector = projected });
            }

            gain = Math.Max(gain, AddLift(term.Profile, load, remainder) / nodal.Norm(term.Vector));
        }

        duhamel.Lifting.StartsAtZero = nodal.Norm(start) <= values.Error.At(0);
        AddRemainder(TermKind.Lift, values, gain);
        AddBoundaryError(values, ones, nodes => dirichlet.LiftLoad(nodes, op.Space.Rows));
    }

    // The error is spread evenly, but no entry is off by more than its own size.
    private void AddBoundaryError(SeparatedData data, double[] weights, Func<double[], double[]> toLoad)
    {
        static double Largest(PiecewisePolynomial profile) => profile.Coefficients.Max(series => series.Sum(Math.Abs));
        if (toExpand || duhamel.Steady || data.Terms.All(term => term.Profile.IsConstant) || Largest(data.Error) == 0)
        {
            return;
        }

        double[] sizes = new double[data.Terms[0].Vector.Length];
        foreach (SeparatedTerm term in data.Terms.Where(term => !term.Profile.IsConstant))
        {
            double share = Largest(term.Profile) / Largest(data.Error);
            Vectors.AddScaled(sizes, share, Array.ConvertAll(term.Vector, Math.Abs));
        }

        double count = op.Space.Communicator.Sum(sizes.Count(size => size > 0));
        double[] errors = [.. sizes.Zip(weights, (size, weight) => Math.Min(size, 1 / Math.Sqrt(count * weight)))];
        duhamel.BoundaryErrors.Add(new(data.Error, toLoad(errors)));
    }

    // Solves A x = load, and returns x with its relative error.
    private (double[] Solution, double Error) SolvePoisson(double[] load)
    {
        double[] lift = new double[load.Length];
        if (op.Space.MaxAbs(load) == 0)
        {
            return (lift, 0);
        }

        reporter.Stage("Lifting the boundary data");
        return (lift, op.SolveStiffness(load, lift, tolerances.Refinement, toExpand));
    }

    // Solves Aℓ = load, adds πℓ = ℓ − remainder as a term, and returns its norm.
    private double AddLift(PiecewisePolynomial profile, double[] load, double[]? remainder)
    {
        (double[] lift, double error) = SolvePoisson(load);
        if (remainder is not null)
        {
            Vectors.AddScaled(lift, -1, remainder);
        }

        return Add(new Term(TermKind.Lift, profile, lift, 1) { Inexactness = error });
    }

    private double Add(Term term)
    {
        if (!term.InNullSpace)
        {
            op.NullSpace.Remove(term.Vector);
        }

        double size = op.Norm(term.Vector);
        if (!double.IsFinite(size))
        {
            throw new SolverException("The data overflows double precision; choose other units.");
        }

        if (double.IsNormal(size))
        {
            Vectors.Scale(term.Vector, 1 / size);
            duhamel.Terms.Add(
                term with { Size = size, Inexactness = term.Inexactness + 2 * tolerances.Projection });
        }

        return size;
    }

    private void AddRemainder(TermKind kind, SeparatedData data, double size)
    {
        if (!duhamel.Steady && size > 0 && Array.Exists(data.Error.Coefficients, panel => panel[0] > 0))
        {
            duhamel.Remainders.Add(new Remainder(kind, data.Error, size));
        }
    }
}
