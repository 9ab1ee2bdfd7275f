using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative;

public sealed partial class Mesh
{
    /// <summary>
    /// One line by which to check a mesh: its cells, and the measure of the whole, of its regions and of its boundary
    /// groups. These are lengths, areas and volumes of the straight cells; a point counts 1.
    /// </summary>
    public string Describe()
    {
        const int MostListed = 8;
        double Measure(ReadOnlySpan<int> nodes) =>
            nodes.Length == 1 ? 1 : SimplexGeometry.Measure(Corners(nodes, stackalloc Point[4]));
        string OfCells(IEnumerable<int> cells) => NumberText.Rounded(cells.Sum(cell => Measure(Cell(cell))), 5);
        string OfFaces(int[] nodes, int width) => NumberText.Rounded(nodes.Chunk(width).Sum(f => Measure(f)), 5);
        string Of(MeshGroup group) =>
            group.Dimension == Dimension ? OfCells(group.Members) : OfFaces(group.Members, group.Dimension + 1);
        string Entry(MeshGroup group) =>
            Invariant($"{(group.Name.Length > 0 ? TextFile.Quote(group.Name) : group.Tag)} ({Of(group)})");
        string Listed(string kind, MeshGroup[] groups) => groups.Length == 0
            ? $"no {kind}"
            : $"{kind} {string.Join(", ", groups.Take(MostListed).Select(Entry))}"
                + (groups.Length > MostListed ? Invariant($" and {groups.Length - MostListed} more") : "");

        (string one, string several, string measure) = Dimension switch
        {
            1 => ("line", "lines", "length"),
            2 => ("triangle", "triangles", "area"),
            _ => ("tetrahedron", "tetrahedra", "volume"),
        };
        return Invariant($"{CellCount} {(CellCount == 1 ? one : several)}, ")
            + $"{measure} {OfCells(Enumerable.Range(0, CellCount))}, boundary {OfFaces(BoundaryFacets, Dimension)}; "
            + $"{Listed("regions", [.. Groups.Where(group => group.Dimension == Dimension)])}; "
            + Listed("boundary groups", [.. Groups.Where(group => group.Dimension < Dimension)]);
    }
}
