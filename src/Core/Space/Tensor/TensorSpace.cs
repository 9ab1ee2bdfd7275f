using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>The products of the piecewise polynomials of each axis of a box. Its dofs run fastest along x.</summary>
internal sealed class TensorSpace : IDiscreteSpace
{
    /// <param name="cells">Those of each axis. Their vertices include the box's planes.</param>
    public TensorSpace(BoxShape box, AxisCell[][] cells)
    {
        (Box, Axes) = (box, new Axis[cells.Length]);
        for (int axis = 0; axis < cells.Length; axis++)
        {
            Axes[axis] = new Axis(cells[axis], box.IsPeriodic(axis), axis == 0 && box.Mesh.IsAxisymmetric);
            Array.ForEach(cells[axis], cell => Degree = Math.Max(Degree, cell.Degree));
        }
    }

    public BoxShape Box { get; }

    public Axis[] Axes { get; }

    public Mesh Mesh => Box.Mesh;

    public int Degree { get; private set; }

    public int Count => Step(Axes.Length);

    public FunctionSpace Shown => Display.Space;

    public TensorDisplay Display => LazyInitializer.EnsureInitialized(ref field, () => new TensorDisplay(this));

    /// <summary>How far apart the numbers of neighbouring dofs along an axis are.</summary>
    public int Step(int axis) => axis == 0 ? 1 : checked(Step(axis - 1) * Axes[axis - 1].Count);

    public FiniteElementFunction Show(double[] values) => Display.Interpolant(values);

    public TrueDofs WithFixed(TrueDofs unknowns) =>
        Numbering([.. unknowns.DofOfRow, .. unknowns.Sharing.Owned(dof => !unknowns.Owns(dof))]);

    /// <summary>The numbering that has these dofs as its rows.</summary>
    public TrueDofs Numbering(int[] order) =>
        new(DofSharing.InEqualRuns(Count, Communicator.Single), order, new([], 1));

    /// <summary>The dofs with some indices along each axis, rising.</summary>
    public int[] Dofs(Range[] ranges)
    {
        int[] dofs = [0];
        for (int axis = 0; axis < Axes.Length; axis++)
        {
            (int first, int count) = ranges[axis].GetOffsetAndLength(Axes[axis].Count);
            int[] more = GC.AllocateUninitializedArray<int>(dofs.Length * count);
            for (int j = 0, next = 0, step = Step(axis); j < count; j++)
            {
                foreach (int dof in dofs)
                {
                    more[next++] = dof + (first + j) * step;
                }
            }

            dofs = more;
        }

        return dofs;
    }

    public int[] DofsOn(int side)
    {
        Range[] ranges = [Range.All, Range.All, Range.All];
        ranges[side / 2] = side % 2 == 0 ? ..1 : ^1..;
        return Dofs(ranges);
    }

    public Point Node(int dof) => Nodes()[dof];

    /// <summary>The nodes of all dofs.</summary>
    public TensorGrid Nodes() => new(Array.ConvertAll(Axes, axis => axis.Nodes), Box.Bounds.Min);

    public (int[] Dofs, double[] Weights)? Interpolation(Point point)
    {
        if (Mesh.Locate(point) is null)
        {
            return null;
        }

        (int[] dofs, double[][] weights) = ([0], new double[Axes.Length][]);
        for (int axis = 0; axis < Axes.Length; axis++)
        {
            (int[] own, weights[axis]) = Axes[axis].Interpolation(point.Along(axis));
            (int[] before, int step) = (dofs, Step(axis));
            dofs = [.. own.SelectMany(index => Array.ConvertAll(before, dof => dof + index * step))];
        }

        return (dofs, TensorGrid.Outer(weights));
    }

    /// <summary>The rule on a brick or a side.</summary>
    /// <param name="varying">The axes, as bits, along which the integrand varies. The others get one point.</param>
    /// <param name="density">Gives a factor of the integrand along an axis, at some coordinates.</param>
    /// <param name="surplus">So many points more in each cell than loads need.</param>
    public TensorRule Rule(
        BoundingBox brick, int varying = 0b111, Func<int, double[], double[]>? density = null, int surplus = 0)
    {
        var rules = new AxisRule[Axes.Length];
        for (int axis = 0; axis < rules.Length; axis++)
        {
            AxisRule rule = Axes[axis].Rule(brick.Min.Along(axis), brick.Max.Along(axis), surplus);
            rule = density is null ? rule : rule.Times(density(axis, rule.Points));
            rules[axis] = (varying >> axis & 1) == 0 ? rule.Collapsed() : rule;
        }

        return new(rules, Box.Bounds.Min);
    }
}
