using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>A field of a problem that varies in space, on one brick or side of a box.</summary>
/// <param name="IsWeight">Whether it belongs to a measure, and so needs only good quadrature.</param>
internal sealed record BoxField(string Key, Field Field, BoundingBox Brick, bool IsWeight)
{
    /// <summary>The axes along which the brick extends, as bits.</summary>
    public int Axes => (Brick.Max.X > Brick.Min.X ? 1 : 0) | (Brick.Max.Y > Brick.Min.Y ? 2 : 0)
        | (Brick.Max.Z > Brick.Min.Z ? 4 : 0);

    public static List<BoxField> Of(Problem problem, BoxShape box, BoxParts parts, double tolerance)
    {
        List<BoxField> all = [];
        void Add(BoxData<Field> data, bool isWeight = false) => all.AddRange(data.Value.DependsOnSpace
            ? data.Bricks.ConvertAll(brick => new BoxField(data.Key, data.Value, brick, isWeight))
            : []);
        List<BoxData<Field>> data = [];
        void AddParts(Func<Problem, BoxParts, IEnumerable<BoxData<Field>>> select)
        {
            foreach (Problem own in problem.Unknowns)
            {
                foreach (BoxData<Field> datum in select(own, problem.Coupled is null ? parts : new(own, box)))
                {
                    Point inside = datum.Bricks is [var brick, ..] ? brick.Min : default;
                    Field[] fields =
                        DataParts.Of(datum.Value, inside, box.Bounds, DataParts.Negligible(problem, tolerance));
                    Array.ForEach(fields, part => data.Add(datum with { Value = part }));
                }
            }
        }

        AddParts((own, its) => its.Split("initial", own.Initial, region => region.Initial));
        AddParts((own, its) => its.Split("initial_rate", own.InitialRate, region => region.InitialRate));
        AddParts((own, its) => its.Split("source", own.Source, region => region.Source));
        data.AddRange([.. parts.Capacity, .. parts.Reaction]);
        AddParts((_, its) => [.. its.Values(held: true), .. its.Values(held: false)]);
        data.AddRange(
            parts.Conditions.ConvertAll(part => new BoxData<Field>(part.Key, part.Value.Coefficient, part.Bricks)));

        // ∇u is proportional to 1/D, and to 1/r round a hole. A source is divided by the capacity.
        for (int axis = 0; axis < box.Dimension; axis++)
        {
            data.AddRange(parts.Diffusion(axis));
            data.AddRange(parts.Diffusion(axis).ConvertAll(Reciprocal));
        }

        bool hasSource = Array.Exists(problem.Unknowns, own => own.Source.Constant != 0);
        data.AddRange(hasSource ? parts.Capacity.ConvertAll(Reciprocal) : []);
        bool hasHole = box.Mesh.IsAxisymmetric && box.Bounds.Min.X > 0;
        data.AddRange(hasHole ? [new("mesh", Field.Parse("1/x"), [box.Bounds])] : []);
        data.ForEach(each => Add(each));
        foreach (Measure given in problem.Measures)
        {
            Measure measure = given.WithOrders(problem.Gamma, problem.Beta);
            List<BoundingBox> bricks = measure.IsOutflow ? []
                : BoxIntegrals.BricksOf(measure, box, problem.Boundaries)
                    ?? throw new NotSeparableException($"the {measure}");
            Field?[] weights = Quadratic.Coefficients(measure.Integrand) ?? [measure.Integrand];
            foreach (Field weight in weights.OfType<Field>().Select(Reactions.Frozen))
            {
                if (bricks.Count > 0 && BoxLoads.Samples(bricks).All(at => !double.IsNaN(weight.At(at))))
                {
                    Add(new($"the {measure}", weight, bricks), isWeight: true);
                }
            }
        }

        return all.FindAll(datum => (datum.Axes & TensorGrid.AxesOf(datum.Field)) != 0);
    }

    /// <summary>Fields that have all its features among them, each with the time at which to take it.</summary>
    public IEnumerable<(Field Field, double Time)> Snapshots(IReadOnlyList<double> outputs) =>
        !Field.DependsOnTime ? [(Field, 0)]
        : Field is FormulaField { Root: var root }
            ? MovingFeatures.Snapshots(root, Brick.Min, Brick.Max, outputs).Select(each => (Field.From(each), 0.0))
        : MovingFeatures.SampleTimes(outputs).Select(time => (Field, time));

    private static BoxData<Field> Reciprocal(BoxData<Field> data)
    {
        var pool = new ExpressionPool();
        return data.Value switch
        {
            { DependsOnSpace: false } => data,
            FormulaField formula =>
                data with { Value = Field.From(pool.Make(Operation.Divide, pool.Number(1), formula.Root)) },
            var field => data with { Value = field.Map(_ => value => 1 / value) },
        };
    }
}
