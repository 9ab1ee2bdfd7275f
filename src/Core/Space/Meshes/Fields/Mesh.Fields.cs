using FracNative.Space;

namespace FracNative;

public sealed partial class Mesh
{
    /// <summary>
    /// The field that has these values at the nodes and is linear in each cell. It also serves on refinements of this
    /// mesh, and under an accuracy.
    /// </summary>
    /// <param name="values">One for each node. They are copied.</param>
    /// <exception cref="InvalidInputException">Their number is wrong, or one is not finite.</exception>
    public Field NodalField(ReadOnlySpan<double> values) =>
        new MeshField { Data = MeshValues.Fitting(this, [.. values], onCells: false, "the field ", null) };

    /// <summary>
    /// The field that has one of these values in each cell. It also serves on refinements of this mesh, and under an
    /// accuracy.
    /// </summary>
    /// <param name="values">One for each cell. They are copied.</param>
    /// <exception cref="InvalidInputException">Their number is wrong, or one is not finite.</exception>
    public Field CellField(ReadOnlySpan<double> values) =>
        new MeshField { Data = MeshValues.Fitting(this, [.. values], onCells: true, "the field ", null) };
}
