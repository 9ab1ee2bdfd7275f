using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Discretisation;

/// <summary>The capacity c, which weighs the mass matrix and the projection of the initial data.</summary>
internal sealed class Capacity : IDensity
{
    private const string Key = "operator.capacity";

    private readonly int[]? partOfCell;

    public Capacity(Problem problem, FunctionSpace space, Regions regions)
    {
        Parts = regions.Split(Key, problem.Capacity, region => region.Capacity);
        IsUnit = Parts.TrueForAll(part => part.Value.Constant == 1);
        Parts.ForEach(part => FieldChecks.RequireConstantInTime(part.Key, part.Value));
        partOfCell = Regions.PartOfCell(space.Mesh, Parts);
    }

    /// <summary>Whether c = 1 everywhere.</summary>
    public bool IsUnit { get; }

    public List<CellData<Field>> Parts { get; }

    /// <summary>c at the points of a batch of cells, from any regions; empty where it is 1 everywhere.</summary>
    public double[] Sample(CellBatch batch)
    {
        ReadOnlySpan<Point> points = IsUnit ? [] : batch.Points();
        double[] values = points.IsEmpty ? [] : new double[points.Length];
        int PartOf(int cell) => partOfCell?[batch.Cell(cell)] ?? 0;
        for (int from = 0, to = 0, each = batch.Rule.Count; from * each < values.Length; from = to)
        {
            (string key, Field field, _) = Parts[PartOf(from)];
            while (to < batch.Count && PartOf(to) == PartOf(from))
            {
                to++;
            }

            batch.Evaluate(field, 0, from, to, values);
            for (int i = from * each; i < to * each; i++)
            {
                if (values[i] is not (> 0 and < double.PositiveInfinity))
                {
                    throw new InvalidInputException(
                        key, Invariant($"must be positive and finite, but is {values[i]:G6} at {points[i]}"));
                }
            }
        }

        return values;
    }
}
