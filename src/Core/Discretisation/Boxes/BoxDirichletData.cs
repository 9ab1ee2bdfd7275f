using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>A box's Dirichlet values. Where sides meet, named groups override the default and are averaged.</summary>
internal sealed class BoxDirichletData : IDirichletData
{
    private readonly TrueDofs unknowns;
    private readonly KroneckerPencil pencil;
    private readonly Func<double[], double[]> plainMass;

    /// <param name="pencil">A and M on all dofs.</param>
    /// <param name="plainMass">The product with M for a capacity of 1.</param>
    public BoxDirichletData(
        TensorSpace space,
        BoxParts parts,
        TrueDofs unknowns,
        KroneckerPencil pencil,
        Func<double[], double[]> plainMass)
    {
        (this.unknowns, this.pencil, this.plainMass) = (unknowns, pencil, plainMass);
        Nodes = unknowns.Sharing.Owned(dof => !unknowns.Owns(dof));
        (int[] counts, TensorGrid grid) = (new int[Nodes.Length], space.Nodes());
        foreach (BoxData<BoundaryCondition> part in parts.Conditions.FindAll(part => part.Value.IsDirichlet))
        {
            int[] places =
            [
                .. Enumerable.Range(0, parts.OfSide.Length).Where(side => ReferenceEquals(parts.OfSide[side], part))
                    .SelectMany(space.DofsOn).Distinct().Select(dof => Array.BinarySearch(Nodes, dof))
                    .Where(place => part.Key != BoundaryParts.DefaultKey || counts[place] == 0),
            ];
            Array.ForEach(places, place => counts[place]++);
            if (part.Value.Value.Constant != 0 && places.Length > 0)
            {
                string key = $"{part.Key}.value";
                Point[] points = Array.ConvertAll(places, place => grid[Nodes[place]]);
                Pieces.Add(new DataPiece(
                    key,
                    part.Value.Value,
                    (field, time, vector) => DirichletData.AddMeans(key, field, time, points, places, counts, vector),
                    BoxLoads.Samples(part.Bricks)));
            }
        }
    }

    public int[] Nodes { get; }

    public List<DataPiece> Pieces { get; } = [];

    public double[] LiftLoad(double[] values, int rows)
    {
        double[] load = unknowns.Restrict(pencil.Stiffness(OnAllNodes(values)));
        Vectors.Scale(load, -1);
        return load;
    }

    public double[] MassTimes(double[] values, bool withCapacity) =>
        withCapacity ? pencil.Mass(OnAllNodes(values)) : plainMass(OnAllNodes(values));

    private double[] OnAllNodes(double[] values)
    {
        double[] nodal = new double[unknowns.ColumnOfDof.Length];
        for (int i = 0; i < Nodes.Length; i++)
        {
            nodal[Nodes[i]] = values[i];
        }

        return nodal;
    }
}
