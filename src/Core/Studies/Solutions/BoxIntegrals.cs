using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>Integrals, means and error norms of a solution in a <see cref="TensorSpace"/>.</summary>
internal sealed class BoxIntegrals(SolutionBasis basis, TensorSpace space) : IIntegrals
{
    private readonly Workers workers = basis.Space.Workers;
    private readonly BoxLoads loads = new(space, basis.Space.Workers);

    /// <summary>The bricks or the sides of a measure; null if its group is not made of whole sides.</summary>
    public static List<BoundingBox>? BricksOf(
        Measure measure, BoxShape box, IReadOnlyDictionary<string, BoundaryCondition> conditions, string key = "probes")
    {
        if (!measure.IsOnBoundary)
        {
            return measure.Group is { } region ? box.BricksOf(box.Mesh.FindRegion(region, key).Members) : [box.Bounds];
        }

        HashSet<Face> facets = new BoundaryParts(box.Mesh, conditions, []).FacetsOf(measure.Group!, key);
        return box.SidesOf([.. facets.SelectMany(facet => facet.Nodes)])?.ConvertAll(box.Side);
    }

    /// <summary>‖u − uₕ‖ and ‖∇(u − uₕ)‖ in L2. ∇u comes from central differences inside each cell.</summary>
    public static (double L2, double H1Seminorm) Errors(
        TensorSpace space, double[] dofs, Field exact, double time, Workers workers)
    {
        const double Step = 1e-5;
        TensorRule rule = space.Rule(space.Box.Bounds, surplus: 2);
        double[] Sample(TensorGrid grid) => grid.Sample("exact", exact, time, workers);
        double[] squares = Sample(rule.Grid), computed = rule.Interpolate(dofs, 0, workers);
        for (int i = 0; i < squares.Length; i++)
        {
            squares[i] = (squares[i] - computed[i]) * (squares[i] - computed[i]);
        }

        double ofValues = rule.Sum(squares);
        Array.Clear(squares);
        for (int axis = 0, stride = 1; axis < space.Axes.Length; stride *= rule.Axes[axis++].Points.Length)
        {
            // In the thinnest cells the step is lost in rounding.
            AxisRule along = rule.Axes[axis];
            double[] steps = [.. along.Points.Zip(along.Widths, (x, width) => x + Step * width - (x - Step * width))];
            (double[] ahead, double[] behind) = (Sample(rule.Moved(axis, Step)), Sample(rule.Moved(axis, -Step)));
            computed = rule.Interpolate(dofs, axis + 1, workers);
            for (int i = 0; i < squares.Length; i++)
            {
                double step = steps[i / stride % steps.Length];
                double gap = step > 0 ? (ahead[i] - behind[i]) / step - computed[i] : 0;
                squares[i] += gap * gap;
            }
        }

        return (Math.Sqrt(ofValues), Math.Sqrt(rule.Sum(squares)));
    }

    public Functional[] OfBasis(List<Probe> probes, List<Field?[]> coefficients) => [.. probes.Select((probe, i) =>
    {
        double[] Load(Field? weight)
        {
            double[] load = new double[space.Count];
            Array.ForEach(
                weight is null ? [] : Parts(probe, weight), part => Vectors.AddScaled(load, 1, loads.Of(part, 0)));
            return load;
        }

        double[] linear = basis.Products([basis.AllDofs.Restrict(Load(coefficients[i][1]))])[0];
        double volume = Volume(probe);
        Vectors.Scale(linear, 1 / volume);
        return new Functional(linear, Load(coefficients[i][0]).Sum() / volume);
    })];

    public double[] OfFields(Probe probe, string[] species, double[] times, Func<int, int, double[]> field)
    {
        BoxData<Field>[] parts = Parts(probe, probe.Measure!.Integrand);
        (double[] sums, double volume) = (new double[times.Length], Volume(probe));
        for (int k = 0; k < times.Length; k++)
        {
            double[]?[] dofs = new double[species.Length][];
            foreach ((_, Field formula, List<BoundingBox> bricks) in parts)
            {
                TensorRule rule = loads.Rule(bricks[0]);
                double[][] inputs =
                [
                    .. from input in (formula as ReactionField)?.Inputs ?? []
                       let need = Reactions.Resolve(input, species)!.Value
                       let own = dofs[need.Species] ??= basis.AllDofs.Gather(field(need.Species, k))
                       select rule.Interpolate(own, need.Derivative, workers),
                ];
                sums[k] += rule.Sum(rule.Grid.Evaluate(formula, times[k], inputs, workers)) / volume;
            }

            // A formula such as log(u) may have no value at some times.
            sums[k] = double.IsFinite(sums[k]) ? sums[k] : double.NaN;
        }

        return sums;
    }

    private double Volume(Probe probe) => probe.Measure!.Kind == MeasureKind.Mean
        ? Parts(probe, 1).Sum(part => loads.Rule(part.Bricks[0], varying: 0).Sum([1]))
        : 1;

    // A field on each brick of a measure, or on each side with its normal.
    private BoxData<Field>[] Parts(Probe probe, Field weight)
    {
        (string key, Measure measure, BoundingBox whole) = ($"probes.{probe.Name}", probe.Measure!, space.Box.Bounds);
        List<BoundingBox> bricks = BricksOf(measure, space.Box, basis.Boundaries, key)
            ?? throw new InvalidInputException(
                key, $"this solution has no cells along a part of a side; list the {measure} in Problem.Measures");
        double Normal(BoundingBox side, int axis) => axis >= space.Axes.Length ? 0
            : side.Max.Along(axis) == whole.Min.Along(axis) ? -1
            : side.Min.Along(axis) == whole.Max.Along(axis) ? 1 : 0;
        Field On(BoundingBox side) => measure.IsOnBoundary && weight is ReactionField formula
            ? formula.Facing(new(Normal(side, 0), Normal(side, 1), Normal(side, 2)))
            : weight;
        return [.. bricks.Select(brick => new BoxData<Field>(key, On(brick), [brick]))];
    }
}
