namespace FracNative.Space;

/// <summary>A cell of a space, with the rule on one of its sides.</summary>
/// <param name="Side">That side, as one of <see cref="ReferenceCell.Facets"/>.</param>
/// <param name="OnFacet">The dofs on the facet of the mesh in which it lies.</param>
internal sealed record FacetCell(ElementBlock Cell, int Side, ShapeTable Shapes, HashSet<int> OnFacet)
{
    /// <summary>At each point, the inward normal times the ratio of the side's weight to that of the batch.</summary>
    public Point[] InwardNormals(CellBatch batch)
    {
        (var normals, var inverse) = (new Point[batch.PointCount], new Point[4]);
        for (int q = 0; q < normals.Length; q++)
        {
            batch.InvertJacobian(0, q, inverse);
            normals[q] = batch.Reference.InwardNormal(Side, inverse);
        }

        return normals;
    }
}

/// <summary>Finds the cells along facets, for integrals there that need a gradient or a normal.</summary>
internal sealed class FacetCells(FunctionSpace space)
{
    // The points lie just inside the cell, since a diffusion may vanish on the boundary.
    private const double Inset = 1e-11;

    private readonly Mesh mesh = space.Mesh;
    private readonly Dictionary<(ReferenceElement, int), ShapeTable> tables = [];

    /// <summary>Those on one side of a facet of the mesh: one cell, or several of its layers.</summary>
    public IEnumerable<FacetCell> Along(Face facet)
    {
        HashSet<int> dofs = [.. space.Dofs.Of(CellSet.OfFaces(mesh, facet.Nodes, mesh.Dimension))];
        return from block in space.Dofs.Blocks(CellSet.OfCells(mesh, [mesh.CellStars.Containing(facet.Nodes)]))
               from member in Enumerable.Range(0, block.Cells.Count)
               let cell = block.Only(mesh, member)
               let side = SideOn(cell, dofs)
               where side != 0
               select new FacetCell(cell, side, Shapes(cell.Element, side), dofs);
    }

    private ShapeTable Shapes(ReferenceElement element, int side) => tables.GetValueOrDefault((element, side))
        ?? (tables[(element, side)] = element.Tabulate(element.Cell.FacetRules(side, 2 * element.Degree + 1, Inset)));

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
}
