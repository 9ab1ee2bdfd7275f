using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A problem that needs steps in time: for several species, reactions, or data that moves far.</summary>
internal sealed class SpeciesSystem(Problem problem, SolverOptions options)
{
    // Where nothing diffuses, spaces are chosen as for diffusion so fast that it leaves no thin layer.
    private static readonly Orders WithoutLayers = new(1, 1, 1e30);

    private readonly OrderedDictionary<string, Problem> species = Reactions.Split(problem, options);

    /// <summary>After the steps, whether they had only an approximation of some boundary data.</summary>
    public bool ApproximatesData { get; private set; }

    /// <summary>The species whose operator the others share, and the orders for which spaces are chosen.</summary>
    public (Problem Main, Orders[] Cases) Main()
    {
        foreach ((string name, Problem own) in species)
        {
            Validation.CheckRandomData(own, options, Reactions.Key(problem, name, "initial"));
        }

        // Species that do not diffuse have no layers of their own.
        Orders[] cases = [.. species.Values.Where(each => each.Scale > 0).Select(Orders.Of).Distinct()];
        Problem main = species.Values.OrderBy(each => each.Scale == 0).First() with { Coupled = [.. species.Values] };
        return LinearDecay.Of(problem) is { } linear
            ? (linear, [Orders.Of(linear)])
            : (main, cases.Length > 0 ? cases : [WithoutLayers]);
    }

    /// <summary>Assembles the species and steps through time.</summary>
    public (Solution Solution, SolutionPath? Path) Step(DiscreteSolve solve)
    {
        // All species that diffuse share one operator, and those that do not share another.
        (string mainName, Problem main) = species.OrderBy(each => each.Value.Scale == 0).First();
        DiscreteSystem first = Named(mainName, () => solve.Assemble(WithoutSource(main)));
        var box = first.Functions as TensorSpace;
        FunctionSpace space = first.Space ?? new FunctionSpace(box!.Mesh, 1);
        TrueDofs allDofs = first.Functions!.WithFixed(first.Unknowns);
        var tolerances = Tolerances.For(first, options.Tolerance) with
        {
            DataGain = solve.Request.DataGain,
            MayStep = true,
        };
        List<CellData<Field>> Sources(string name, Problem own) => new Regions(space, own.Regions)
            .Split(Reactions.Key(problem, name, "source"), own.Source, region => region.Source);
        List<CellData<Field>>[] sources = [.. species.Select(each => Sources(each.Key, each.Value))];
        IReactionQuadrature quadrature = box is null
            ? new CellQuadrature(space, allDofs, solve.Workers, first.Capacity)
            : new BrickQuadrature(box, allDofs, main);
        var reactions = new ReactionAssembly(quadrature, solve.Workers, sources, species.Keys);
        WarnOfAdvection(sources, solve.Reporter.Warnings);
        MeshOperator? massOnly = null;
        SpeciesEquation Equation(string name, Problem own)
        {
            Problem linear = WithoutSource(own);
            DiscreteSystem system = name == mainName ? first
                : own.Scale > 0 || main.Scale == 0 || box is not null ? solve.AssembleAlike(linear)
                : (massOnly ??= new(linear, space, solve.Workers, solve.Factors.OfMass, new(allDofs, null)))
                    .WithData(linear);

            solve.CheckData(own);

            // A steady state is approached under ∂/∂t, with data that is the same at any time.
            Orders orders = problem.Steady ? Orders.Of(own) with { Gamma = 1, Sum = null } : Orders.Of(own);
            DuhamelTerms data =
                DuhamelBuilder.Build(system, problem.Steady ? [1] : solve.Times, [orders], tolerances, solve.Reporter);
            return new SpeciesEquation(name, orders, data, reactions, allDofs);
        }

        SpeciesEquation[] equations =
            [.. species.Select(each => Named(each.Key, () => Equation(each.Key, each.Value)))];
        ApproximatesData = Array.Exists(equations, each => each.Data is { BoundaryErrors: [_, ..], LimitsHit: [] });
        var method = new SteppingMethod(equations, tolerances, options, solve.Reporter)
        {
            IsSteady = problem.Steady,
            PathWanted = solve.Request.Path,
        };
        SteppingResult found = method.Solve(solve.Request.Index);
        if (box is not null && found.StoppedAt is not null && !solve.Request.KeepsSpace)
        {
            throw new NotSeparableException("the steps stop, and only the sparse form can tell why");
        }

        SolverStatistics cost = solve.Statistics(first);
        cost = cost with
        {
            UnknownCount = equations.Sum(each => each.System.Operator.Dimension),
            Steps = found.Steps,
            Factorizations = cost.Factorizations + found.Work.Factorizations,
            Solves = cost.Solves + found.Work.Solves,
        };

        // The accuracy loop reads the switches of all species from the first.
        equations[0].Data.Switches.AddRange(found.Switches);
        Solution Of(SpeciesEquation equation, int a) => new(
            new SolutionEvaluator(equation.Data, found.Species[a].Vectors, allDofs) { Steady = problem.Steady },
            found.Species[a].Result,
            options.Tolerance,
            solve.Reporter.Warnings,
            cost)
        {
            Orders = Orders.Of(species[equation.Name]),
        };
        SolutionEvaluator Along(int a) => new(equations[a].Data, found.Path.Of(a), allDofs);
        SolutionPath? path = solve.Request.Path is null ? null : new(
            found.Path.Samples,
            [.. equations.Select((each, a) => (each.Orders, Along(a)))],
            problem.Steady ? null : solve.Times,
            found.StoppedAt);
        return (Solution.OfSystem([.. equations.Select(Of)], problem.Species.Keys, found.StoppedAt), path);
    }

    // The initial and boundary data alone. For a species that does not diffuse, insulation fixes no dof.
    private static Problem WithoutSource(Problem own) => SpeciesProblem.WithSource(own, 0) with
    {
        Steady = false,
        Measures = own.Scale > 0 ? own.Measures : [],
        Boundaries = own.Scale > 0
            ? own.Boundaries
            : new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Neumann() },
    };

    private static bool SetsKey(Species own, string? key) => key switch
    {
        "initial" => own.Initial is not null || own.InitialValues is not null,
        InitialData.RateKey => own.InitialRate is not null,
        _ => own.BoundaryValues.Keys.Any(part => key == $"boundary.{part}.value"),
    };

    private void WarnOfAdvection(List<CellData<Field>>[] sources, WarningList warnings)
    {
        foreach ((string name, List<CellData<Field>> own) in species.Keys.Zip(sources))
        {
            IEnumerable<string> inputs = own.SelectMany(data => (data.Value as ReactionField)?.Inputs ?? []);
            if (problem.Measures.Any(measure => measure.IsOutflow)
                && inputs.Any(input => input[..^1] == name && !species.ContainsKey(input)))
            {
                warnings.Add(
                    "flux_without_advection",
                    $"The source has a gradient of {name}, but flux, released and release_rate count only what "
                    + "diffuses. For what a velocity (a, b) carries out, add a probe "
                    + $"{{ integral = \"{name}*(a*nx + b*ny)\", boundary = ... }}.");
            }
        }
    }

    // Puts the blame on the species' own key, where it has one.
    private T Named<T>(string name, Func<T> build)
    {
        try
        {
            return build();
        }
        catch (InvalidInputException wrong)
            when (problem.Species.GetValueOrDefault(name) is { } own && SetsKey(own, wrong.Key))
        {
            throw new InvalidInputException($"species.{name}.{wrong.Key}", wrong.Reason, wrong);
        }
    }
}
