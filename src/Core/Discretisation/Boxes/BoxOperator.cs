using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>A separable problem's operator on a box, in diagonal form. It takes any data.</summary>
internal sealed class BoxOperator
{
    // Along one axis, the c in M ≥ c·diag(M).
    private const double MassFloor = 0.25;

    private readonly TensorSpace space;
    private readonly Workers workers;
    private readonly SeparatedCoefficients coefficients;
    private readonly KroneckerPencil whole;
    private readonly BoxLoads loads;
    private readonly BoxFluxes? fluxes;
    private readonly DenseMatrix[] plainMasses;
    private readonly DiscreteSystem withoutData;

    /// <exception cref="NotSeparableException">The problem has no diagonal form.</exception>
    public BoxOperator(Problem problem, TensorSpace space, Workers workers, SolveCounts counts)
    {
        var parts = new BoxParts(problem, space.Box);
        (this.space, this.workers, loads) = (space, workers, new BoxLoads(space, workers));
        coefficients = new SeparatedCoefficients(parts, space, workers);
        AxisRule[] rules =
            Array.ConvertAll(space.Axes, axis => axis.Rule(axis.Cells[0].From, axis.Cells[^1].To, withEnds: true));
        AxisForm[] forms = Forms(rules);
        AxisRule main = rules[coefficients.Main];
        double[]? layers = coefficients.IsLayered ? main.Times(coefficients.LayerWeights(Inside(main))).Weights : null;
        whole = new KroneckerPencil(forms, coefficients.Main, layers, workers);

        var free = new Range[rules.Length];
        (plainMasses, var plainFree) = (new DenseMatrix[rules.Length], new DenseMatrix[rules.Length]);
        (double least, double greatest) = (1, 1);
        for (int a = 0; a < rules.Length; a++)
        {
            free[a] = (parts.IsHeld(2 * a) ? 1 : 0)..^(parts.IsHeld(2 * a + 1) ? 1 : 0);
            (plainMasses[a], plainFree[a]) =
                (forms[a].Gram(rules[a].Weights), forms[a].On(free[a]).Gram(rules[a].Weights));
            double[] capacity = coefficients.Mass(a, Inside(rules[a]));
            (least, greatest) = (least * capacity.Min(), greatest * capacity.Max());
        }

        TrueDofs unknowns = space.Numbering(space.Dofs(free));
        var detached = new Workers(workers.Count);
        if (FluxFunctionals.GroupsOf(problem) is { Count: > 0 } groups)
        {
            fluxes = new BoxFluxes(groups, space, parts, coefficients, whole, unknowns, loads);
        }

        withoutData = new DiscreteSystem
        {
            Functions = space,
            Operator = Diagonalised(whole.On(free), unknowns.Rows, counts),
            Unknowns = unknowns,
            PlainMass = least == 1 && greatest == 1 ? null : new PlainMass(least, greatest, null)
            {
                Product = least < greatest ? x => Kronecker.Apply(plainFree, x, detached) : null,
            },
            MassFloor = Math.Pow(MassFloor, rules.Length),
            BasisIntegrals = unknowns.Restrict(loads.Of(new("", 1, [space.Box.Bounds]), 0)),
            FluxFunctionals = fluxes,
        };
    }

    /// <summary>Adds the loads of a problem that has this operator.</summary>
    public DiscreteSystem WithData(Problem problem)
    {
        var parts = new BoxParts(problem, space.Box);
        bool lifted = parts.Values(held: true).Exists(data => data.Value.Constant != 0);
        return withoutData with
        {
            Steady = problem.Steady,
            Outflows = FluxFunctionals.KindsOf(problem),
            Boundaries = problem.Boundaries,
            Warnings = parts.Warnings,
            InitialLoad = Initial(parts, InitialData.Value(problem)),
            InitialRateLoad = InitialData.Rate(problem) is { } rate ? Initial(parts, rate) : null,
            Sources = Pieces(parts.Split("source", problem.Source, region => region.Source)),
            Fluxes = Pieces(parts.Values(held: false)),
            Dirichlet = lifted ? new BoxDirichletData(space, parts, withoutData.Unknowns, whole, PlainMass) : null,
        };
    }

    // The coefficients are not needed at the ends, where they may vanish.
    private static double[] Inside(AxisRule rule) => [.. rule.Points.AsSpan(..^2), rule.Points[0], rule.Points[^3]];

    private double[] PlainMass(double[] x) => Kronecker.Apply(plainMasses, x, workers);

    private AxisForm[] Forms(AxisRule[] rules)
    {
        double[][] points = Array.ConvertAll(rules, Inside), reactions = coefficients.Reactions(points);
        var forms = new AxisForm[rules.Length];
        for (int a = 0; a < forms.Length; a++)
        {
            AxisRule rule = rules[a];
            double[] reaction = rule.Times(reactions[a]).Weights;
            reaction[^2] = coefficients.Robin(2 * a) * space.Axes[a].WeightAt(rule.Points[^2]);
            reaction[^1] = coefficients.Robin(2 * a + 1) * space.Axes[a].WeightAt(rule.Points[^1]);
            forms[a] = new AxisForm(
                rule.Values,
                rule.Slopes,
                rule.Times(coefficients.Mass(a, points[a])).Weights,
                rule.Times(coefficients.Diffusion(a, points[a])).Weights,
                reaction);
        }

        return forms;
    }

    private DiagonalOperator Diagonalised(KroneckerPencil pencil, int rows, SolveCounts counts)
    {
        (Eigenbasis basis, DenseMatrix[] inverses) = pencil.Diagonalise();
        if (Vectors.MaxAbs(basis.Values) is not (> 1e-100 and < 1e100))
        {
            throw new NotSeparableException("the eigenvalues are too extreme for double precision");
        }

        int insulated = pencil.IsInsulated ? 1 : 0;
        return new DiagonalOperator(basis, workers, counts)
        {
            MassProducts = pencil.MultiplyMass,
            StiffnessProducts = pencil.MultiplyStiffness,
            MassSolver = (load, _) => Kronecker.Apply(inverses, load, workers),
            NullSpace = new NullSpace(Communicator.Single, pencil.Mass, new int[insulated * rows], insulated),
            InverseMassDiagonal = pencil.InverseMassDiagonal(),
            Entries = [basis.Values, pencil.Masses[0].Entries],
        };
    }

    private double[] Initial(BoxParts parts, InitialData data)
    {
        var weighted = new BoxLoads(space, workers, withoutData.PlainMass is null ? null : coefficients.Mass);
        double[]? sum = null;
        foreach (BoxData<Field> part in parts.Split(data.Key, data.Field, data.InRegion))
        {
            FieldChecks.RequireConstantInTime(part.Key, part.Value);
            double[] load = weighted.Of(part, 0);
            Vectors.AddScaled(sum, 1, load);
            sum ??= load;
        }

        return Rows(sum!, null, 0);
    }

    // A load on the unknowns, followed by its share of each flux.
    private double[] Rows(double[] load, BoxData<Field>? data, double time) => fluxes is null
        ? withoutData.Unknowns.Restrict(load)
        : [.. withoutData.Unknowns.Restrict(load), .. fluxes.Shares(load, data, time)];

    private List<DataPiece> Pieces(List<BoxData<Field>> parts) => parts
        .FindAll(data => data.Value.Constant != 0 && data.Bricks.Count > 0)
        .ConvertAll(data => new DataPiece(
            data.Key,
            data.Value,
            (field, time, vector) =>
            {
                BoxData<Field> own = data with { Value = field };
                Vectors.AddScaled(vector, 1, Rows(loads.Of(own, time), own, time));
            },
            BoxLoads.Samples(data.Bricks)));
}
