using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The continuous piecewise polynomials of one degree on a mesh, or of many on its layers. On several ranks each has
/// the space on its part. It holds no boundary condition, so several fields can share it, each with
/// <see cref="TrueDofs"/> of its own.
/// </summary>
internal sealed class FunctionSpace : IDiscreteSpace
{
    private const int MostDofsOfCell = 1 << 12;

    public FunctionSpace(Mesh mesh, int degree)
        : this(mesh, degree, null)
    {
    }

    /// <param name="mesh">This rank's part of the layers' mesh.</param>
    public FunctionSpace(Mesh mesh, EdgeDegrees degrees)
        : this(mesh, degrees.Degrees.Max(), degrees) => Source = degrees.Layers.Mesh;

    private FunctionSpace(Mesh mesh, int degree, EdgeDegrees? degrees)
    {
        (Mesh, Degree, Degrees, Order) = (mesh, degree, degrees, new MemoryOrder(mesh, degrees is not null));
        Cells = Order.AllCells();
        Dofs = new DofMap(mesh, Cells, degree, degrees);
    }

    /// <summary>This rank's part, curved as the degree needs.</summary>
    public Mesh Mesh { get; }

    /// <summary>The whole mesh as it was given, which may never have been made.</summary>
    public Mesh Source { get => field ?? Mesh; init; }

    public Communicator Ranks => Mesh.Ranks;

    public DofSharing Sharing => field ??= DofSharing.Of(this);

    /// <summary>The space on the whole mesh, for what needs all of a function on one rank.</summary>
    public WholeSpace Whole => field ??= new WholeSpace(this);

    /// <summary>The degree to which <see cref="Source"/> was curved; 1 if it was taken as it is.</summary>
    public int CurveDegree { get; private init; } = 1;

    /// <summary>The highest in use.</summary>
    public int Degree { get; }

    /// <summary>The layers and their degrees; null where the space has the mesh's own cells.</summary>
    public EdgeDegrees? Degrees { get; }

    /// <summary>Collective: the space of simplices of one degree in which functions are written and drawn.</summary>
    public FunctionSpace Shown => Triangulation?.Space ?? this;

    /// <summary>That of all cells, in a space that is <see cref="Shown"/>.</summary>
    public ReferenceElement Element => Uniform.Element;

    /// <summary>Whether the mesh was cut into geometric layers, whose cells are very thin.</summary>
    public bool HasLayers => Degrees?.Layers is { } layers && layers.Cells.Count > layers.Mesh.CellCount;

    public MemoryOrder Order { get; }

    /// <summary>All cells of the mesh.</summary>
    public CellSet Cells { get; }

    public DofMap Dofs { get; }

    /// <summary>The space's own cells.</summary>
    public ElementBlock[] Blocks => field ??= Dofs.Blocks(Cells);

    /// <summary>The dofs of each of <see cref="Cells"/> in turn, in a space that is <see cref="Shown"/>.</summary>
    public int[] CellDofs => Uniform.Dofs.Items;

    /// <summary>Each cell's dofs with originals in place of periodic copies: those that matrices couple.</summary>
    public Tuples Couplings => Dofs.Originals is null ? ByCell : ByCell with { Items = OriginalDofs };

    /// <summary>x, y and z of each dof's node in turn.</summary>
    public double[] Coordinates => field ??= Place(equispaced: false);

    /// <summary>In a space of simplices, x, y and z of the evenly spaced nodes, which other programs expect.</summary>
    public double[] EquispacedCoordinates => field ??= Place(equispaced: true);

    private SimplexSpace? Triangulation => Degrees is null ? null : field ??= new(this);

    private ElementBlock Uniform =>
        Degrees is null ? Blocks[0] : throw new InvalidOperationException("Layers have many elements.");

    // The dofs of each of the space's own cells, with neighbours close together.
    private Tuples ByCell => field.Items is not null ? field : field = Degrees is null
        ? Uniform.Dofs
        : Tuples.Of(from i in Enumerable.Range(0, Cells.Count)
                    from cell in Dofs.LayerCells(Cells.CellOf(i))
                    select Dofs.OfCell(cell)!);

    private int[] OriginalDofs => field ??= Array.ConvertAll(ByCell.Items, Dofs.Original);

    /// <summary>
    /// Names a dof alike on all ranks: by the <see cref="CellSet.NumberOf"/> a cell, and its place there.
    /// </summary>
    public static long Address(long cell, int place) => cell * MostDofsOfCell + place;

    /// <summary>Collective: the space on this rank's part of a mesh, with cells curved to the same degree.</summary>
    public static FunctionSpace Of(Mesh mesh, int degree, Communicator ranks, CancellationToken cancellation) =>
        new(mesh.PartFor(ranks, degree, cancellation), degree) { Source = mesh, CurveDegree = degree };

    /// <summary>Collective.</summary>
    public FiniteElementFunction Show(double[] values) => Triangulation?.Interpolate(values) ?? new(this, values);

    public Point Node(int dof) => SimplexGeometry.AsPoints(Coordinates)[dof];

    /// <summary>x, y and z of some dofs in turn, moved and scaled into the unit cube.</summary>
    public float[] ScaledPoints(int[] dofs)
    {
        (Point low, Point high) = Mesh.Bounds;
        double scale = 1 / (high - low).LargestCoordinate;
        double[] origin = [low.X, low.Y, low.Z], all = Coordinates;
        float[] points = new float[3 * dofs.Length];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = (float)(scale * (all[3 * dofs[i / 3] + i % 3] - origin[i % 3]));
        }

        return points;
    }

    /// <summary>The layout of the cell with this <see cref="CellSet.NumberOf"/>.</summary>
    public DofLayout LayoutOf(int cell) => Degrees?.LayoutOf(cell) ?? Element.Layout;

    /// <summary>
    /// Collective: the least and the greatest eigenvalue of diag(M)⁻¹M, if all Jacobians were constant.
    /// </summary>
    public double[] MassBounds()
    {
        if (Degrees is null)
        {
            return Element.Table.MassBounds;
        }

        // Fewer dofs than nodes widen the range a little.
        double[][] bounds = [[1, 1], .. Blocks.Select(block => block.Element.Table.MassBounds)];
        return [-Ranks.Max(-bounds.Min(each => each[0])) / 2, 2 * Ranks.Max(bounds.Max(each => each[1]))];
    }

    /// <summary>
    /// Collective: the dofs and weights that give a function's value at a point; null outside the mesh, and none on
    /// a rank whose part does not hold the point.
    /// </summary>
    public (int[] Dofs, double[] Weights)? Interpolation(Point point) =>
        Mesh.Locate(point) is not { } location ? null
        : location.Cell == MeshPart.Elsewhere ? ([], [])
        : Degrees is null ? (Dofs.OfCell(Mesh.GlobalCell(location.Cell))!, Element.ValuesAt(location.Weights))
        : InLayers(location) is var (cell, place) ? (Dofs.OfCell(cell)!, LayoutOf(cell).ValuesAt(place))
        : null;

    /// <summary>Collective: the cell of the layers that holds each of some points of the mesh.</summary>
    public int[] LayerCells(Point[] points)
    {
        double[] cells = Array.ConvertAll(points, point =>
            Mesh.Locate(point) is { Cell: not MeshPart.Elsewhere } location ? InLayers(location).Cell : 0.0);
        Ranks.Max(cells);
        return Array.ConvertAll(cells, cell => (int)cell);
    }

    /// <summary>An <see cref="Address"/> for each of some dofs.</summary>
    public long[] Addresses(int[] dofs)
    {
        long[] addresses = new long[Dofs.Count];
        foreach (ElementBlock block in Blocks)
        {
            for (int cell = 0; cell < block.Cells.Count; cell++)
            {
                long address = Address(block.Cells.NumberOf(cell), 0);
                foreach (int dof in block.Dofs[cell])
                {
                    addresses[dof] = address++;
                }
            }
        }

        return Array.ConvertAll(dofs, dof => addresses[dof]);
    }

    /// <summary>Collective: the number that each of some ranks has for a dof.</summary>
    public int[] DofsOn(int[] ranks, long[] addresses) =>
        Array.ConvertAll(Ranks.Ask(ranks, addresses, DofsAt), dof => (int)dof);

    /// <summary>Puts dofs in an order in which neighbours lie close in memory.</summary>
    public void Arrange(Span<int> dofs)
    {
        if (Dofs.Count == Mesh.NodeCount)
        {
            Order.Arrange(dofs);
            return;
        }

        // Dofs with the same first and last cell mostly have the same columns, and products gain if they are adjacent.
        // Checkpoints on a given mesh depend on the order of first use.
        (Tuples cells, int last) = (ByCell, Degrees is not null && Mesh.Dimension > 1 ? 1 : 0);
        (long[] firstUse, int[] lastCell) = (new long[Dofs.Count], new int[Dofs.Count]);
        for (int cell = cells.Count - 1; cell >= 0; cell--)
        {
            long key = (long)cell * cells.Count * cells.Width;
            foreach (int dof in cells[cell])
            {
                (firstUse[dof], lastCell[dof]) = (key++, Math.Max(lastCell[dof], last * cell));
            }
        }

        long[] keys = new long[dofs.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = firstUse[dofs[i]] + (long)lastCell[dofs[i]] * cells.Width;
        }

        keys.AsSpan().Sort(dofs);
    }

    // The dofs with these addresses, whose cells this rank has.
    private long[] DofsAt(long[] addresses)
    {
        Dictionary<long, int[]> cells = [];
        int[] DofsOf(long cell) => cells.GetValueOrDefault(cell) ?? (cells[cell] = Dofs.OfCell(cell)!);
        return Array.ConvertAll(addresses, address => (long)DofsOf(address / MostDofsOfCell)[address % MostDofsOfCell]);
    }

    private (int Cell, double[] Point) InLayers(CellLocation location)
    {
        Point straight = SimplexGeometry.At(Mesh.Corners(Mesh.Cell(location.Cell)), location.Weights);
        return Degrees!.Locator.Find((int)Mesh.GlobalCell(location.Cell), straight);
    }

    private double[] Place(bool equispaced)
    {
        if (Dofs.Count == Mesh.NodeCount && Mesh.Curvature is null)
        {
            return Mesh.Coordinates;
        }

        double[] coordinates = new double[3 * Dofs.Count];
        Span<Point> points = MemoryMarshal.Cast<double, Point>(coordinates.AsSpan());
        bool[] placed = new bool[Dofs.Count];
        var map = new CellMap(Mesh);
        foreach (ElementBlock block in Blocks)
        {
            for (int cell = 0; cell < block.Cells.Count; cell++)
            {
                map.MoveTo(block.Cells, cell);
                ReadOnlySpan<int> dofs = block.Dofs[cell];
                IReadOnlyList<double[]> nodes = equispaced ? Element.EquispacedNodes : block.LayoutOf(cell).Nodes;
                for (int i = 0; i < dofs.Length; i++)
                {
                    if (!placed[dofs[i]])
                    {
                        // A vertex keeps its bits, which the map's arithmetic might not.
                        int vertex = map.IsCurved ? -1 : Array.IndexOf(nodes[i], 1);
                        (points[dofs[i]], placed[dofs[i]]) =
                            (vertex < 0 ? map.At(nodes[i]) : map.Corners[vertex], true);
                    }
                }
            }
        }

        return coordinates;
    }
}
