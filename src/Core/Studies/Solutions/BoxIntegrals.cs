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

    public static List<BoundingBox> BricksOf(Measure measure, BoxShape box, string key = "probes") =>
        measure.Group is { } region ? box.BricksOf(box.Mesh.FindRegion(region, key).Members) : [box.Bounds];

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
        double[] Load(Field? weight) => weight is null ? new double[space.Count] : loads.Of(Data(probe, weight), 0);
        double[] linear = basis.Products([basis.AllDofs.Restrict(Load(coefficients[i][1]))])[0];
        double volume = Volume(probe);
        Vectors.Scale(linear, 1 / volume);
        return new Functional(linear, Load(coefficients[i][0]).Sum() / volume);
    })];

    public double[] OfFields(Probe probe, string[] species, double[] times, Func<int, int, double[]> field)
    {
        BoxData<Field> data = Data(probe, probe.Measure!.Integrand);
        (int Species, int Derivative)[] needs = Array.ConvertAll(
            (data.Value as ReactionField)?.Inputs ?? [], input => Reactions.Resolve(input, species)!.Value);
        (double[] sums, double volume) = (new double[times.Length], Volume(probe));
        for (int k = 0; k < times.Length; k++)
        {
            double[]?[] dofs = new double[species.Length][];
            foreach (TensorRule rule in data.Bricks.Select(brick => loads.Rule(brick)))
            {
                double[][] inputs = Array.ConvertAll(needs, need => rule.Interpolate(
                    dofs[need.Species] ??= basis.AllDofs.Gather(field(need.Species, k)), need.Derivative, workers));
                sums[k] += rule.Sum(rule.Grid.Evaluate(data.Value, times[k], inputs, workers)) / volume;
            }

            // A formula such as log(u) may have no value at some times.
            sums[k] = double.IsFinite(sums[k]) ? sums[k] : double.NaN;
        }

        return sums;
    }

    private double Volume(Probe probe) => probe.Measure!.Kind == MeasureKind.Mean
        ? Data(probe, 1).Bricks.Sum(brick => loads.Rule(brick, varying: 0).Sum([1]))
        : 1;

    private BoxData<Field> Data(Probe probe, Field weight) => new(
        $"probes.{probe.Name}", weight, BricksOf(probe.Measure!, space.Box, $"probes.{probe.Name}.region"));
}
