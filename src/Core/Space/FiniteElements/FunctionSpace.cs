using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The continuous piecewise polynomials of one degree on a mesh. On several ranks each has the space on its part. It
/// holds no boundary condition, so several fields can share it, each with <see cref="TrueDofs"/> of its own.
/// </summary>
internal sealed class FunctionSpace : IDiscreteSpace
{
    public FunctionSpace(Mesh mesh, int degree)
    {
        Mesh = mesh;
        Order = new MemoryOrder(mesh);
        Cells = Order.AllCells();
        Element = Cells.Reference.Element(degree);
        Dofs = new DofMap(mesh, Cells, degree);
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

    public ReferenceElement Element { get; }

    public int Degree => Element.Degree;

    /// <summary>Whether the mesh was cut into geometric layers, whose cells are very thin.</summary>
    public bool HasLayers { get; init; }

    public MemoryOrder Order { get; }

    /// <summary>All cells.</summary>
    public CellSet Cells { get; }

    public DofMap Dofs { get; }

    /// <summary>The dofs of each of <see cref="Cells"/> in turn.</summary>
    public int[] CellDofs => Dofs.Of(Cells);

    /// <summary>Each cell's dofs with originals in place of periodic copies: those that matrices couple.</summary>
    public int[] Couplings => field ??= Dofs.Originals is null ? CellDofs : Array.ConvertAll(CellDofs, Dofs.Original);

    /// <summary>x, y and z of each dof's node in turn.</summary>
    public double[] Coordinates => field ??= Place(Element.Nodes);

    /// <summary>x, y and z of the evenly spaced nodes, which are the ones that other programs expect.</summary>
    public double[] EquispacedCoordinates => field ??= Place(Element.EquispacedNodes);

    /// <summary>Collective: the space on this rank's part of a mesh, with cells curved to the same degree.</summary>
    public static FunctionSpace Of(Mesh mesh, int degree, Communicator ranks, CancellationToken cancellation) =>
        new(mesh.PartFor(ranks, degree, cancellation), degree) { Source = mesh, CurveDegree = degree };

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

    /// <summary>The element's trace on the members of a set.</summary>
    public ReferenceElement ElementOn(CellSet set) => set.Reference.Element(Degree);

    /// <summary>
    /// Collective: the dofs and weights that give a function's value at a point; null outside the mesh, and none on
    /// a rank whose part does not hold the point.
    /// </summary>
    public (int[] Dofs, double[] Weights)? Interpolation(Point point) =>
        Mesh.Locate(point) is not { } location ? null
        : location.Cell == MeshPart.Elsewhere ? ([], [])
        : (Dofs.OfCell(location.Cell), Element.ValuesAt(location.Weights));

    /// <summary>Names dofs alike on all ranks: by a cell of the whole mesh, and the place among its dofs.</summary>
    public long[] Addresses(int[] dofs)
    {
        int[] lastUse = new int[Dofs.Count], cellDofs = CellDofs;
        for (int i = 0; i < cellDofs.Length; i++)
        {
            lastUse[cellDofs[i]] = i;
        }

        int each = Element.Count;
        return Array.ConvertAll(
            dofs, dof => Mesh.GlobalCell(Cells.CellOf(lastUse[dof] / each)) * each + lastUse[dof] % each);
    }

    /// <summary>Collective: the number that each of some ranks has for a dof.</summary>
    public int[] DofsOn(int[] ranks, long[] addresses) =>
        Array.ConvertAll(Ranks.Ask(ranks, addresses, asked => [.. DofsAt(asked)]), dof => (int)dof);

    /// <summary>Puts dofs in an order in which neighbours lie close in memory.</summary>
    public void Arrange(Span<int> dofs)
    {
        if (Dofs.Count == Mesh.NodeCount)
        {
            Order.Arrange(dofs);
            return;
        }

        int[] firstUse = new int[Dofs.Count], lastUse = new int[Dofs.Count], cellDofs = CellDofs;
        for (int i = 0; i < cellDofs.Length; i++)
        {
            (firstUse[cellDofs[^(i + 1)]], lastUse[cellDofs[i]]) = (cellDofs.Length - i - 1, i);
        }

        // Dofs with the same first and last cell mostly have the same columns, and products gain if they are adjacent.
        // Checkpoints on a given mesh depend on the order of first use.
        (bool grouped, int each) = (HasLayers && Mesh.Dimension > 1, Element.Count);
        long[] keys = new long[dofs.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            (long cell, long place) = Math.DivRem(firstUse[dofs[i]], each);
            keys[i] = (cell * Cells.Count + (grouped ? lastUse[dofs[i]] / each : 0)) * each + place;
        }

        keys.AsSpan().Sort(dofs);
    }

    // The dofs with these addresses, whose cells this rank has.
    private int[] DofsAt(long[] addresses)
    {
        int[] places = new int[Cells.Count], cellDofs = CellDofs;
        for (int place = 0; place < places.Length; place++)
        {
            places[Cells.CellOf(place)] = place;
        }

        int each = Element.Count;
        return Array.ConvertAll(addresses, address =>
            cellDofs[places[Mesh.Part!.LocalCell(address / each)] * each + address % each]);
    }

    // The coordinates that the dofs have if their nodes lie at these points of each cell.
    private double[] Place(double[][] nodes)
    {
        if (Dofs.Count == Mesh.NodeCount && Mesh.Curvature is null)
        {
            return Mesh.Coordinates;
        }

        double[] coordinates = new double[3 * Dofs.Count];
        Span<Point> points = MemoryMarshal.Cast<double, Point>(coordinates.AsSpan());
        bool[] placed = new bool[Dofs.Count];
        int[] dofs = CellDofs;
        var map = new CellMap(Mesh);
        for (int cell = 0, next = 0; cell < Cells.Count; cell++)
        {
            map.MoveTo(Cells, cell);
            for (int i = 0; i < nodes.Length; i++, next++)
            {
                if (!placed[dofs[next]])
                {
                    // A vertex keeps its bits, which the map's arithmetic might not.
                    points[dofs[next]] = map.IsAffine && i < Cells.Corners ? map.Corners[i] : map.At(nodes[i]);
                    placed[dofs[next]] = true;
                }
            }
        }

        return coordinates;
    }
}
