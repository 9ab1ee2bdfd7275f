using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// Boundary values as vectors over the fixed dofs that this rank owns. Where groups meet, a named one overrides
/// the default, and named ones are averaged, as are the values at the periodic copies of a node.
/// </summary>
internal sealed class DirichletData : IDirichletData
{
    private readonly FunctionSpace space;
    private readonly List<(int Row, int Dof, double Value)> fixedColumns;
    private readonly int[] copies;
    private readonly Capacity capacity;

    public DirichletData(
        FunctionSpace space,
        BoundaryParts boundary,
        bool[] isFixed,
        List<(int Row, int Dof, double Value)> fixedColumns,
        Capacity capacity)
    {
        (this.space, this.capacity) = (space, capacity);
        this.fixedColumns = fixedColumns;
        Nodes = space.Sharing.Owned(dof => isFixed[dof]);
        copies = Array.FindAll(Nodes, dof => space.Dofs.Original(dof) != dof);
        int[] groupCounts = new int[Nodes.Length];
        foreach (CellData<BoundaryCondition> part in boundary.Parts.Where(part => part.Value.IsDirichlet))
        {
            bool named = part.Key != BoundaryParts.DefaultKey;
            IEnumerable<int> own = space.Dofs.Of(part.Cells).Distinct().Where(space.Sharing.Owns);
            int[] dofs = [.. own.Where(dof => named || groupCounts[Place(dof)] == 0)];
            Array.ForEach(dofs, dof => groupCounts[Place(dof)]++);
            if (part.Value.Value.Constant != 0 && space.Ranks.Any(dofs.Length > 0))
            {
                Pieces.Add(Piece($"{part.Key}.value", part.Value.Value, dofs, groupCounts, part.Cells.Samples()));
            }
        }
    }

    public int[] Nodes { get; }

    public List<DataPiece> Pieces { get; } = [];

    /// <summary>Adds a field's values at some places of a vector, each over its number of groups.</summary>
    public static void AddMeans(
        string key, Field field, double time, Point[] points, int[] places, int[] groupCounts, double[] vector)
    {
        double[] values = new double[points.Length];
        field.Evaluate(points, time, values);
        for (int i = 0; i < values.Length; i++)
        {
            vector[places[i]] += double.IsFinite(values[i])
                ? values[i] / groupCounts[places[i]]
                : throw FieldChecks.NotFinite(key, field, values[i], points[i], time);
        }
    }

    public double[] LiftLoad(double[] values, int rows)
    {
        double[] nodal = OnAllNodes(values), load = new double[rows];
        foreach ((int row, int node, double value) in fixedColumns)
        {
            load[row] -= value * nodal[node];
        }

        return load;
    }

    public double[] MassTimes(double[] values, bool withCapacity) =>
        new FiniteElementFunction(space, OnAllNodes(values)).Load(withCapacity ? capacity : null);

    // Where a dof's original is among the fixed ones.
    private int Place(int dof) => Array.BinarySearch(Nodes, space.Dofs.Original(dof));

    private double[] OnAllNodes(double[] values)
    {
        double[] nodal = new double[space.Dofs.Count];
        for (int i = 0; i < Nodes.Length; i++)
        {
            nodal[Nodes[i]] = values[i];
        }

        space.Sharing.Update(nodal);
        return nodal;
    }

    private DataPiece Piece(string key, Field value, int[] dofs, int[] groupCounts, Point[] samples)
    {
        Point[] points = Array.ConvertAll(dofs, space.Node);
        int[] places = Array.ConvertAll(dofs, Place);

        void AddTo(Field field, double time, double[] vector)
        {
            AddMeans(key, field, time, points, places, groupCounts, vector);
            Array.ForEach(copies, copy => vector[Array.BinarySearch(Nodes, copy)] = vector[Place(copy)]);
        }

        return new DataPiece(key, value, AddTo, samples);
    }
}
