using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// A mesh that fills an interval, a rectangle or a brick along the axes, and whose regions are made of such bricks.
/// Side 2a is the lower end of axis a, and side 2a + 1 the upper.
/// </summary>
internal sealed class BoxShape
{
    private const int MostBricks = 512;

    // Mesh files round their coordinates. Over a side's length, so much is taken for that.
    private const double Slack = 1e-11;

    private BoxShape(Mesh mesh)
    {
        (Mesh, Bounds, Planes) = (mesh, mesh.Bounds, new List<double>[mesh.Dimension]);
        for (int axis = 0; axis < Planes.Length; axis++)
        {
            Planes[axis] = [Bounds.Min.Along(axis), Bounds.Max.Along(axis)];
        }
    }

    public Mesh Mesh { get; }

    public BoundingBox Bounds { get; }

    public int Dimension => Mesh.Dimension;

    /// <summary>For each axis, its ends and the places between them at which regions meet, rising.</summary>
    public List<double>[] Planes { get; }

    /// <summary>The bricks between those planes.</summary>
    public List<BoundingBox> Bricks => field ??= Cut(Bounds, Planes);

    /// <summary>Null for any other mesh.</summary>
    public static BoxShape? Of(Mesh mesh, CancellationToken cancellation)
    {
        var box = new BoxShape(mesh);
        Point size = box.Bounds.Max - box.Bounds.Min;
        for (int axis = 0; axis < 3; axis++)
        {
            if (size.Along(axis) > 0 != axis < mesh.Dimension)
            {
                return null;
            }
        }

        return mesh.Recipe is BoxMesher || box.IsFilled(cancellation) ? box : null;
    }

    /// <summary>The parts into which some planes cut a brick or a side.</summary>
    public static List<BoundingBox> Cut(BoundingBox whole, List<double>[] planes)
    {
        List<BoundingBox> parts = [whole];
        for (int axis = 0; axis < planes.Length; axis++)
        {
            foreach (double plane in planes[axis])
            {
                for (int i = parts.Count - 1; i >= 0; i--)
                {
                    if (parts[i] is var (min, max) && plane > min.Along(axis) && plane < max.Along(axis))
                    {
                        parts[i] = new(min, max.With(axis, plane));
                        parts.Add(new(min.With(axis, plane), max));
                    }
                }
            }
        }

        return parts;
    }

    public double Length(int axis) => Planes[axis][^1] - Planes[axis][0];

    /// <summary>The size that rounding in an axis's coordinates is relative to.</summary>
    public double Scale(int axis) => Math.Max(Length(axis), Math.Max(-Planes[axis][0], Planes[axis][^1]));

    public bool IsPeriodic(int axis) => Array.Exists(Mesh.Symmetry.PeriodicAxes, name => name[0] == 'x' + axis);

    public BoundingBox Side(int side)
    {
        double level = Planes[side / 2][side % 2 == 0 ? 0 : ^1];
        return new(Bounds.Min.With(side / 2, level), Bounds.Max.With(side / 2, level));
    }

    /// <summary>The sides that some facets cover; null if they cover anything but whole sides.</summary>
    public List<int>? SidesOf(int[] facets)
    {
        double[] covered = new double[2 * Dimension];
        for (int start = 0; start < facets.Length; start += Dimension)
        {
            Point[] corners = Mesh.Corners(facets.AsSpan(start, Dimension));
            if (Plane(corners) is not var (axis, level) || EndAt(axis, level) is not { } end)
            {
                return null;
            }

            double share = Dimension == 1 ? 1 : SimplexGeometry.Measure(corners) * Length(axis) / Volume();
            covered[2 * axis + end] += share;
        }

        List<int> sides = [];
        for (int side = 0; side < covered.Length; side++)
        {
            sides.AddRange(covered[side] > 0 ? [side] : []);
        }

        return sides.TrueForAll(side => Math.Abs(covered[side] - 1) < 100 * Slack) ? sides : null;
    }

    /// <summary>The <see cref="Bricks"/> of a region, by its cells.</summary>
    public List<BoundingBox> BricksOf(IEnumerable<int> region)
    {
        HashSet<int> cells = [.. region];
        return Bricks.FindAll(brick => cells.Contains(Mesh.Locate(0.5 * (brick.Min + brick.Max))!.Cell));
    }

    private double Volume() => Length(0) * (Dimension > 1 ? Length(1) : 1) * (Dimension > 2 ? Length(2) : 1);

    private int? EndAt(int axis, double level) =>
        IsNear(axis, level, Planes[axis][0]) ? 0 : IsNear(axis, level, Planes[axis][^1]) ? 1 : null;

    private bool IsNear(int axis, double a, double b) => Math.Abs(a - b) <= Slack * Length(axis);

    // The axis that a facet is normal to, and its coordinate.
    private (int Axis, double Level)? Plane(Point[] corners)
    {
        var around = BoundingBox.Around(corners);
        for (int axis = 0; axis < Dimension; axis++)
        {
            if (IsNear(axis, around.Min.Along(axis), around.Max.Along(axis)))
            {
                return (axis, around.Min.Along(axis));
            }
        }

        return null;
    }

    // A coarse mesh of a curved shape may be a box too.
    private bool IsFilled(CancellationToken cancellation) => SidesOf(Mesh.BoundaryFacets)?.Count == 2 * Dimension
        && (Mesh.Symmetry.Periodic is null || Mesh.Symmetry.PeriodicAxes.Length > 0)
        && Mesh.Groups.All(group => group.Dimension != Dimension || AddPlanes(group))
        && Planes.Aggregate(1L, (count, planes) => count * (planes.Count - 1)) <= MostBricks
        && Mesh.Pilot(cancellation).Curvature is null;

    // False if the region has a facet that is not normal to an axis.
    private bool AddPlanes(MeshGroup region)
    {
        HashSet<Face> outline = [];
        foreach (int cell in region.Members)
        {
            for (int corner = 0, all = (2 << Dimension) - 1; corner <= Dimension; corner++)
            {
                if (Face.Of(Mesh.Cell(cell), all ^ (1 << corner)) is var facet && !outline.Add(facet))
                {
                    outline.Remove(facet);
                }
            }
        }

        foreach (Face facet in outline)
        {
            if (Plane(Mesh.Corners(facet.Nodes)) is not var (axis, level) || Planes[axis].Count > MostBricks)
            {
                return false;
            }

            if (!Planes[axis].Exists(known => IsNear(axis, known, level)))
            {
                Planes[axis].Insert(~Planes[axis].BinarySearch(level), level);
            }
        }

        return true;
    }
}
