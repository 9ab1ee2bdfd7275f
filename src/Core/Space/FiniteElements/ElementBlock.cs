namespace FracNative.Space;

/// <summary>Cells or faces of a function space that have the same element, with the dofs of each.</summary>
/// <param name="layouts">That of each member; null if all have the element's own.</param>
internal sealed class ElementBlock(CellSet cells, ReferenceElement element, Tuples dofs, DofLayout[]? layouts = null)
{
    public CellSet Cells => cells;

    public ReferenceElement Element => element;

    public Tuples Dofs => dofs;

    /// <summary>The quadrature weights that sweeps have found for members whose Jacobian varies.</summary>
    public double[]?[] KnownWeights => field ??= new double[cells.Count][];

    /// <summary>The block of one member.</summary>
    public ElementBlock Only(Mesh mesh, int member) => new(
        new(mesh, [.. cells.VerticesOf(member)], cells.Reference, [cells.CellOf(member)])
        {
            Coordinates = cells.Coordinates,
            Numbers = cells.Numbers?[member..(member + 1)],
        },
        element,
        new([.. dofs[member]], dofs[member].Length),
        layouts?[member..(member + 1)]);

    public DofLayout LayoutOf(int member) => layouts?[member] ?? element.Layout;

    /// <summary>A member's layout, if that has fewer dofs than the element.</summary>
    public DofLayout? ConstraintOf(int member) => layouts?[member] is { Prolongation: not null } layout ? layout : null;
}
