using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// F(U) − M·(D W + K·L^β(W − πℓ)) at the stages of a step, where D includes the decay. L^β is applied in full once a
/// step. Later iterations, and the companion, apply it only to their change of W, which needs far fewer shifts.
/// </summary>
internal sealed class StageResidual
{
    // Beyond this size, squares in norms would overflow.
    private const double Overflow = 1e140;

    // The error of such an update: as a share of what the iteration may leave, and at most relative to the change.
    private const double UpdateShare = 0.5, RoughestUpdate = 0.02;

    private readonly FractionalOperators[] species;
    private readonly SpeciesEquation[] equations;

    // By species: the part of D W from earlier steps, the result, W, and the last W − πℓ with its power.
    private readonly Block[] memory, loads, functions, arguments, powers;

    // F at the stages, where it does not depend on U, and whether that is this step's.
    private readonly Block[] sources;
    private bool hasSources;

    // Room for U, by stage and species.
    private readonly double[]?[][] buffers;

    // For each species, the matrix that takes the memory and the increments to D W, and the size of D.
    private double[][][] derivatives = [];
    private double[] sizesOfDerivative = [];
    private bool hasPowers;

    // By species and stage, the load of the boundary data that is not separated.
    private double[]?[][] inflows = [];

    // The step and the rule of those powers.
    private (double Start, double End, RadauRule? Rule) last;

    public StageResidual(FractionalOperators[] species, int mostStages)
    {
        this.species = species;
        equations = Array.ConvertAll(species, each => each.Equation);
        Block[] New(bool always) => Array.ConvertAll(
            equations, each => new Block(always || !each.IsClassical ? each.Rows : 0, mostStages));
        (memory, loads, functions, arguments, powers) = (New(true), New(true), New(true), New(false), New(false));
        sources = equations[0].Reactions.UsesSolution ? [] : New(true);
        buffers = [.. Enumerable.Range(0, mostStages).Select(_ => new double[]?[species.Length])];
    }

    /// <summary>The residual by species.</summary>
    public Block[] Loads => Stages(loads);

    /// <summary>Room of the same shape, free until the next evaluation.</summary>
    public Block[] Spare => Stages(functions);

    /// <summary>The time of each stage.</summary>
    public double[] Times { get; private set; } = [];

    /// <summary>About the norm of each species at the end of the step, in the last evaluation.</summary>
    public double[] Norms { get; private set; } = [];

    /// <summary>Where a source was not finite in the last evaluation.</summary>
    public string? Fault { get; private set; }

    /// <summary>The error that the iteration may leave in each species. Set it after each evaluation.</summary>
    public double[] Allowed { get; set; } = [];

    /// <summary>Computes what does not depend on the increments.</summary>
    public void Begin(Trajectory path, double start, double end)
    {
        (RadauRule rule, double step) = (path.Rule, end - start);
        hasPowers &= (last.Start, last.End) == (start, end) && last.Rule!.Stages > rule.Stages;
        if (hasPowers)
        {
            InterpolatePowers(last.Rule!, rule);
        }

        (last, hasSources) = ((start, end, rule), false);
        Times = Array.ConvertAll(rule.Nodes, node => TimePoints.Inside(start + node * step, start, end));
        double[][] identity = Blocks.Diagonals(rule.Stages, 1);
        derivatives = Array.ConvertAll(species, each => rule.Function(each.Derivative.OnStep(rule, step))
            .Select((row, k) => (double[])[.. identity[k], .. row]).ToArray());
        sizesOfDerivative = Array.ConvertAll(species, each => each.Derivative.At(2 / step).Real);
        inflows = Array.ConvertAll(equations, each => Array.ConvertAll(Times, each.MovingInflow));
        for (int a = 0; a < species.Length; a++)
        {
            path.Memory(a, step, memory[a].Slice(0, rule.Stages).Columns());
        }
    }

    /// <summary>U of each species at each stage. It lasts until the <see cref="Spare"/> is used.</summary>
    public Block[][] Values(Trajectory path)
    {
        Block[] own = Spare;
        double[][] sums = [.. Blocks.Diagonals(Times.Length, 1).Select(row => (double[])[.. row, 1])];
        Block[][] values = Array.ConvertAll(Times, _ => new Block[species.Length]);
        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            equation.Workers.Combine(
                own[a].Columns(), adds: false, [.. path.Increments[a].Columns(), path.Values[a]], sums);
            for (int k = 0; k < Times.Length; k++)
            {
                values[k][a] = equation.Whole(own[a][k], Times[k], ref buffers[k][a]);
            }
        }

        return values;
    }

    /// <summary>For difference quotients, which need a size even where a species is zero.</summary>
    public double[] TypicalSizes(Block[] values)
    {
        double[] sizes = Array.ConvertAll(values, own => Vectors.MaxAbsOrInfinity(own.Span));
        equations[0].Space.Communicator.Max(sizes);
        return Array.ConvertAll(sizes, size => size > 0 ? Math.Max(size, 1e-280) : 1);
    }

    /// <summary>
    /// Fills <see cref="Loads"/>, and the Jacobians given, from the first stage on. False if not finite.
    /// </summary>
    public bool Evaluate(Trajectory path, ReactionJacobian[] jacobians)
    {
        (Block[][] values, Block[] own, Block[] results) = (Values(path), Spare, Loads);
        ReactionSample[] samples =
        [
            .. Times.Select((time, k) => new ReactionSample(
                time, values[k], Array.ConvertAll(results, load => load[k]), jacobians.ElementAtOrDefault(k)?.Entries)),
        ];
        Array.ForEach(jacobians, jacobian => jacobian.Forget());
        if (!hasSources)
        {
            equations[0].Reactions.Assemble(
                samples, jacobians is [] ? [] : TypicalSizes(values[^1]), equations[0].Node);
        }

        foreach ((Block kept, Block load) in Stages(sources).Zip(results))
        {
            (hasSources ? kept : load).Span.CopyTo((hasSources ? load : kept).Span);
        }

        hasSources = sources.Length > 0;
        Norms = [.. equations.Select((equation, a) =>
            double.Hypot(equation.RoughNorm(own[a][Times.Length - 1]), equation.Data.Lifting.Norm(Times[^1])))];
        if ((Fault = FindFault()) is not null
            || Enumerable.Range(
                0, species.Length).Any(a => !(Norms[a] + equations[a].RoughNorm(results[a]) < Overflow)))
        {
            return false;
        }

        foreach ((int a, SpeciesEquation equation) in equations.Index())
        {
            AddBoundaryData(a, results[a], own[a], path);
            Block power = equation.IsClassical ? own[a] : UpdatePower(a, own[a], hasPowers ? Allowed[a] : 0);
            Block rates = species[a].Resolvents.Room(Times.Length);
            Block[] parts = [.. memory[a].Slice(0, Times.Length).Columns(), .. path.Increments[a].Columns()];
            equation.Workers.Combine(rates.Columns(), adds: false, parts, derivatives[a]);
            species[a].Subtract(results[a], rates, power, path.ScaleFactor);
        }

        return hasPowers = true;
    }

    private Block[] Stages(Block[] blocks) => Array.ConvertAll(blocks, block => block.Slice(0, Times.Length));

    // Where the last assembly found a source that is not finite, in the same words on all ranks.
    private string? FindFault()
    {
        (int part, Point place) = equations[0].Reactions.Fault ?? (-1, default);
        Communicator ranks = equations[0].Space.Communicator;
        return ranks.Any(part >= 0) && ranks.FromLargest(part, [part, place.X, place.Y, place.Z]) is var found
            ? $"{equations[0].Reactions.Parts[(int)found[0]].Data.Key} is not finite at "
                + SpeciesEquation.Rounded(found[1], found[2], found[3])
            : null;
    }

    // Classical diffusion takes the data as a load at the boundary, which leaves no rounding elsewhere.
    private void AddBoundaryData(int a, Block load, Block function, Trajectory path)
    {
        (SpeciesEquation equation, double factor) = (equations[a], path.ScaleFactor);
        for (int k = 0; k < Times.Length; k++)
        {
            if (!equation.IsClassical)
            {
                equation.AddData(function[k], TermKind.Lift, Times[k], -1);
                continue;
            }

            Vectors.AddScaled(inflows[a][k] is null ? [] : load[k].Span, factor, inflows[a][k]);
            foreach (SeparatedTerm term in
                equation.Data.BoundaryLoads.Concat(path.HasDataError ? equation.Data.BoundaryErrors : []))
            {
                Vectors.AddScaled(
                    load[k].Span, factor * equation.Orders.Scale * term.Profile.At(Times[k]), term.Vector);
            }
        }
    }

    // L^β is linear, so the same combination of the arguments and of their powers is again such a pair.
    private void InterpolatePowers(RadauRule from, RadauRule to)
    {
        double[][] weights = Array.ConvertAll(to.Nodes, from.InterpolationAt);
        foreach ((int a, SpeciesEquation equation) in equations.Index().Where(each => !each.Item.IsClassical))
        {
            foreach (Block stages in (Block[])[arguments[a], powers[a]])
            {
                Block room = functions[a].Slice(0, to.Stages);
                equation.Workers.Combine(room.Columns(), adds: false, stages.Slice(0, from.Stages).Columns(), weights);
                room.Span.CopyTo(stages.Span);
            }
        }
    }

    private Block UpdatePower(int a, Block function, double allowed)
    {
        (Block argument, Block power) = (arguments[a].Slice(0, function.Count), powers[a].Slice(0, function.Count));
        PowerApproximation? rough = null;
        if (allowed > 0)
        {
            Block change = species[a].Resolvents.Room(function.Count);
            function.Span.CopyTo(change.Span);
            Vectors.AddScaled(change.Span, -1, argument.Span);
            double error = Math.Min(UpdateShare * allowed / equations[a].RoughNorm(change), RoughestUpdate);
            if ((rough = species[a].RoughPower(sizesOfDerivative[a], error)) is not null)
            {
                species[a].Power(change, power, adds: true, rough);
            }
        }

        if (rough is null)
        {
            species[a].Power(function, power);
        }

        function.Span.CopyTo(argument.Span);
        return power;
    }
}
