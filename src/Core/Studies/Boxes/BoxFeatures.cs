using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The first cells of a box's axes. They end wherever a formula jumps or has a kink, and are short enough for
/// quadrature to see each of its narrow features. Interval arithmetic finds both, so none is missed.
/// </summary>
internal sealed class BoxFeatures
{
    private const int MostVisits = 100_000;

    // Over an axis's scale: the distance at which two planes are one, and the thinnest cell of a start.
    private const double SamePlane = 1e-14, Thinnest = 1e-10;

    // What the samples of BoxResolution still see.
    private const double Steepest = 2;

    private readonly BoxShape box;

    // For each axis: where the solution may be singular, and all vertices.
    private readonly List<double>[] planes, vertices;
    private int visits;

    /// <param name="times">The output times.</param>
    /// <exception cref="NotSeparableException">A jump or a kink lies on no plane across an axis, or moves.</exception>
    public BoxFeatures(BoxShape box, List<BoxField> data, IReadOnlyList<double> times)
    {
        (this.box, planes) = (box, Array.ConvertAll(box.Planes, own => own.GetRange(0, own.Count)));
        data.ForEach(AddPlanes);
        vertices = Array.ConvertAll(planes, own => own.GetRange(0, own.Count));
        data.ForEach(datum => AddNarrowFeatures(datum, times));
    }

    /// <summary>The cells of an axis, with the lowest degrees.</summary>
    public List<AxisCell> Cells(int axis)
    {
        List<AxisCell> cells = [];
        for (int i = 1; i < vertices[axis].Count; i++)
        {
            (double from, double to) = (vertices[axis][i - 1], vertices[axis][i]);
            var cell = new AxisCell(from, to, vertices[axis].Count > 5 ? 2 : 3)
            {
                RoughFrom = planes[axis].Contains(from),
                RoughTo = planes[axis].Contains(to),
            };
            cells.AddRange(cell is { RoughFrom: true, RoughTo: true } && cell.Split(0.25) is [var first, var rest]
                ? [first, .. rest.Split(1 / 3.0)]
                : [cell]);
        }

        // What spreads from a narrow feature is nearly singular at the end of a long cell beside it.
        for (int i = 0; i < cells.Count; i++)
        {
            bool Exceeds(int other) => cells[i].Width > 4.1 * cells[other].Width;
            if ((!cells[i].RoughFrom && Exceeds(i - 1)) || (!cells[i].RoughTo && Exceeds(i + 1)))
            {
                cells.InsertRange(i + 1, cells[i].Split(0.5));
                cells.RemoveAt(i);
                i = Math.Max(i - 2, -1);
            }
        }

        return cells;
    }

    private static BoundingBox[] Halves(BoundingBox brick, int axis)
    {
        double middle = (brick.Min.Along(axis) + brick.Max.Along(axis)) / 2;
        return [new(brick.Min, brick.Max.With(axis, middle)), new(brick.Min.With(axis, middle), brick.Max)];
    }

    private static double Width(BoundingBox brick, int axis) => brick.Max.Along(axis) - brick.Min.Along(axis);

    private void Visit(BoxField datum) =>
        visits += visits < MostVisits ? 1 : throw new NotSeparableException($"{datum.Key} has too many features");

    private void AddPlanes(BoxField datum)
    {
        if (datum.Field is FormulaField formula && LevelSetSearch.LeavesOut(formula.Root))
        {
            throw new NotSeparableException($"{datum.Key} has a jump that moves or repeats");
        }

        foreach (LevelSet set in LevelSetSearch.Of([datum.Field]))
        {
            int axes = set.Axes & datum.Axes;
            if (int.IsPow2(axes))
            {
                AddRoots(datum, set, int.Log2(axes), datum.Brick);
            }
            else if (axes != 0 && set.MayMeet(datum.Brick.Min, datum.Brick.Max))
            {
                throw new NotSeparableException($"{datum.Key} switches across a surface that is oblique or curved");
            }
        }
    }

    private void AddRoots(BoxField datum, LevelSet set, int axis, BoundingBox brick)
    {
        Visit(datum);
        (double low, double high, double scale) = (brick.Min.Along(axis), brick.Max.Along(axis), box.Scale(axis));
        (double atLow, double atHigh) = (set.At(brick.Min), set.At(brick.Min.With(axis, high)));
        bool crosses = (atLow <= 0 && atHigh >= 0) || (atLow >= 0 && atHigh <= 0);
        if ((low + high) / 2 is var middle && middle > low && middle < high && high - low > 1e-17 * scale)
        {
            bool mayHold = crosses || (high - low > Thinnest * scale && set.MayMeet(brick.Min, brick.Max));
            Array.ForEach(mayHold ? Halves(brick, axis) : [], half => AddRoots(datum, set, axis, half));
            return;
        }

        double root = Math.Abs(atLow) < Math.Abs(atHigh) ? low : high;
        double gap = planes[axis].Min(known => Math.Abs(known - root));
        if (crosses && gap > SamePlane * scale)
        {
            planes[axis].Insert(
                ~planes[axis].BinarySearch(root),
                gap > Thinnest * scale ? root : throw new NotSeparableException($"{datum.Key} has too thin a layer"));
        }
    }

    private void AddNarrowFeatures(BoxField datum, IReadOnlyList<double> times)
    {
        if (datum.Field is not FormulaField { Root: var root })
        {
            return;
        }

        BoundingBox whole = datum.Brick;
        foreach (SteepPart part in MovingFeatures.Snapshots(root, whole.Min, whole.Max, times)
            .SelectMany(snapshot => SteepPart.Of(snapshot, switches: false, whole.Min, whole.Max)))
        {
            BoxShape.Cut(whole, planes).ForEach(brick => Bisect(datum, part, brick, whole));
        }
    }

    private void Bisect(BoxField datum, SteepPart part, BoundingBox brick, BoundingBox whole)
    {
        Visit(datum);
        double Steepness(BoundingBox each)
        {
            // A jump on the brick's surface is not in it.
            Point inset = 0.1 * Thinnest * (whole.Max - whole.Min);
            return Math.Min(part.In(each.Min + inset, each.Max - inset).Steepness, 1e6);
        }

        if ((part.Axes & datum.Axes) == 0 || !(Steepness(brick) > Steepest))
        {
            return;
        }

        // Takes the axis whose halves are the mildest or, among equals, the one that has been cut least.
        (int best, double least) = (-1, double.PositiveInfinity);
        for (int axis = 0; axis < box.Dimension; axis++)
        {
            if ((part.Axes >> axis & 1) == 1 && Width(brick, axis) > 2 * Thinnest * box.Scale(axis))
            {
                double cost =
                    Halves(brick, axis).Sum(Steepness) * Math.Pow(Width(brick, axis) / Width(whole, axis), -0.1);
                (best, least) = cost < least ? (axis, cost) : (best, least);
            }
        }

        BoundingBox[] halves = best < 0 ? [] : Halves(brick, best);
        if (best >= 0 && vertices[best].BinarySearch(halves[1].Min.Along(best)) is < 0 and var at)
        {
            vertices[best].Insert(~at, halves[1].Min.Along(best));
        }

        Array.ForEach(halves, half => Bisect(datum, part, half, whole));
    }
}
