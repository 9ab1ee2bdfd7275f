using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Gives a rank the values of functions on cells of a space that lie in others' parts.</summary>
internal sealed class BorrowedCells
{
    private readonly FunctionSpace space;
    private readonly Dictionary<int, int[]> borrowed = [];
    private readonly StarForest? forest;

    /// <summary>Collective.</summary>
    /// <param name="wanted">Gives the <see cref="CellSet.NumberOf"/> each cell that this rank needs.</param>
    public BorrowedCells(FunctionSpace space, Func<IEnumerable<int>> wanted)
    {
        this.space = space;
        if (space.Mesh.Part is not { } part)
        {
            return;
        }

        double[] owners = new double[space.Whole.Mesh.CellCount];
        for (int cell = 0; cell < part.Cells.Length; cell++)
        {
            owners[part.Cells[cell]] = space.Mesh.Owns(space.Mesh.Cell(cell)) ? part.Ranks.Rank : 0;
        }

        part.Ranks.Sum(owners);
        (List<int> lenders, List<long> addresses, int first) = ([], [], space.Dofs.Count);
        foreach (int cell in wanted().Distinct().Where(cell => space.Dofs.OfCell(cell) is null).Order())
        {
            int count = space.LayoutOf(cell).Count;
            borrowed[cell] = [.. Enumerable.Range(first + lenders.Count, count)];
            lenders.AddRange(Enumerable.Repeat((int)owners[space.Degrees?.Layers.Parents[cell] ?? cell], count));
            addresses.AddRange(Enumerable.Range(0, count).Select(i => FunctionSpace.Address(cell, i)));
        }

        (int[] ranks, int[] places) = ([.. lenders], [.. Enumerable.Range(first, lenders.Count)]);
        forest = new(first + places.Length, places, ranks, space.DofsOn(ranks, [.. addresses]));
    }

    /// <summary>Collective: a function's values, followed by those on the borrowed cells.</summary>
    public double[] Extend(double[] values) => forest is null ? values : [.. forest.Fill(values)];

    /// <summary>Where the result of <see cref="Extend"/> holds the values of a cell that was wanted.</summary>
    public int[] DofsOf(int cell) => borrowed.GetValueOrDefault(cell) ?? space.Dofs.OfCell(cell)!;
}
