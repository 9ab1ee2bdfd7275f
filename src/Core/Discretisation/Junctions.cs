using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// Where two Dirichlet groups meet, the residual at a dof is the flux through both. Each group takes what the gradient
/// gives on its own facets, and only the small rest is shared out. The shares still add up to the residual, and a flux
/// that jumps at a corner keeps the order of the elements.
/// </summary>
internal sealed class Junctions(FunctionSpace space, List<CellData<Diffusion>> diffusion, MeshExtent extent)
{
    // The points lie just inside the cell, since a diffusion may vanish on the boundary.
    private const double Inset = 1e-11;

    private readonly Mesh mesh = space.Mesh;
    private readonly Dictionary<(ReferenceElement, int), ShapeTable> tables = [];
    private readonly int[]? partOfCell = Regions.PartOfCell(space.Mesh, diffusion);

    /// <summary>Adds −∮ diffusion ∇φᵢ·n τ, where τ is 1 − χ on the group and −χ off it, at the shared dofs.</summary>
    /// <param name="form">The flux as a linear form, on this rank's rows.</param>
    /// <param name="dofs">The numbering of all dofs.</param>
    /// <param name="shares">χ at this rank's columns.</param>
    /// <param name="held">All faces with a Dirichlet value.</param>
    /// <param name="group">The group's faces.</param>
    public void Add(double[] form, TrueDofs dofs, double[] shares, HashSet<Face> held, HashSet<Face> group)
    {
        bool IsShared(int dof) => dofs.ColumnOfDof[dof] is >= 0 and int column && shares[column] is > 0 and < 1;
        foreach (Face facet in held.Where(face => face.Nodes.Length == mesh.Dimension && face.Nodes.Any(IsShared)))
        {
            HashSet<int> onFacet = [.. space.Dofs.Of(CellSet.OfFaces(mesh, facet.Nodes, mesh.Dimension))];
            double Test(int dof) => onFacet.Contains(dof) && IsShared(dof)
                ? (group.Contains(facet) ? 1 : 0) - shares[dofs.ColumnOfDof[dof]]
                : 0;
            foreach (ElementBlock cell in
                from block in space.Dofs.Blocks(CellSet.OfCells(mesh, [mesh.CellStars.Containing(facet.Nodes)]))
                from member in Enumerable.Range(0, block.Cells.Count)
                select block.Only(mesh, member))
            {
                (int[] own, int side) = (cell.Dofs.Items, SideOn(cell, onFacet));
                double[] test = Array.ConvertAll(own, Test);
                double[] local = side != 0 && test.Any(value => value != 0) ? Conormal(cell, side, test) : [];
                foreach ((int dof, double value) in own.Zip(local).Where(each => dofs.Owns(each.First)))
                {
                    form[dofs.ColumnOfDof[dof]] += value;
                }
            }
        }
    }

    // The facet of a cell that has an extent and lies where these dofs are, or 0.
    private int SideOn(ElementBlock cell, HashSet<int> dofs) => Array.Find(cell.Cells.Reference.Facets, side =>
    {
        HashSet<int> vertices =
        [
            .. from vertex in Enumerable.Range(0, cell.Cells.Corners)
               where (side >> vertex & 1) == 1
               select cell.Dofs.Items[cell.LayoutOf(0).DofAt(vertex)],
        ];
        return vertices.Count >= mesh.Dimension && vertices.IsSubsetOf(dofs);
    });

    // −∮ diffusion ∇φᵢ·n τ over one facet of a cell, given τ at the cell's dofs.
    private double[] Conormal(ElementBlock cell, int facet, double[] test)
    {
        ReferenceElement element = cell.Element;
        if (!tables.TryGetValue((element, facet), out ShapeTable? shapes))
        {
            shapes = element.Tabulate(element.Cell.FacetRules(facet, 2 * element.Degree + 1, Inset));
            tables[(element, facet)] = shapes;
        }

        double[] nodal = new double[element.Count], values = new double[shapes.Rule.Count];
        cell.LayoutOf(0).Prolong(test, nodal);
        shapes.AddValues(0, nodal, values);
        CellData<Diffusion> data = diffusion[partOfCell?[cell.Cells.CellOf(0)] ?? 0];
        double[] local = [];
        void Integrate(CellBatch batch)
        {
            var tensors = new SymmetricTensor[batch.PointCount];
            Point[] fluxes = new Point[tensors.Length], inverse = new Point[4];
            new DiffusionSampler(data.Key, data.Value, extent).Sample(batch, tensors);
            for (int q = 0; q < fluxes.Length; q++)
            {
                batch.InvertJacobian(0, q, inverse);
                fluxes[q] = values[q] * tensors[q].Times(batch.Reference.InwardNormal(facet, inverse));
            }

            local = batch.Forms.GradientLoad(0, fluxes);
        }

        new CellBatch(mesh, cell, shapes).Sweep(null, 0, int.MaxValue, Integrate);
        return local;
    }
}
