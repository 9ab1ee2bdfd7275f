using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>A shape-regular mesh with its singular sets, whose cells are sliced into graded layers.</summary>
internal sealed class MacroMesh
{
    private readonly Problem problem;
    private readonly List<Singularity> dataInterfaces;

    /// <param name="mesh">A mesh of the problem's domain. Edges are split where layers need that.</param>
    /// <param name="dataInterfaces">The facets across which formulas jump or have a kink.</param>
    /// <param name="parents">Each cell's parent in an earlier mesh; by default the cell itself.</param>
    public MacroMesh(Problem problem, Mesh mesh, List<Singularity> dataInterfaces, int[]? parents = null)
    {
        this.problem = problem;
        Materials = new Materials(problem, new FunctionSpace(mesh, 1));
        List<Singularity> sets = SingularitySearch.Find(problem, mesh, Materials, dataInterfaces);
        Parents = parents ?? [.. Enumerable.Range(0, mesh.CellCount)];
        Diffusions = Array.ConvertAll(Materials.Tensors, tensor => tensor.XX + tensor.YY + tensor.ZZ);
        for (int corners = 1; corners <= mesh.Dimension; corners++)
        {
            IEnumerable<int[]> Nested() => sets.Where(set => set.Corners <= corners).SelectMany(set => set.Simplices);
            while (Separation.Of(mesh, Nested()) is { } split)
            {
                (mesh, sets, dataInterfaces) = (split.Mesh, Subdivided(sets, split), Subdivided(dataInterfaces, split));
                Parents = Array.ConvertAll(split.Parents, cell => Parents[cell]);
                Diffusions = Array.ConvertAll(split.Parents, cell => Diffusions[cell]);
            }
        }

        (Mesh, Sets, this.dataInterfaces, AtNodes) = (mesh, sets, dataInterfaces, new Singularity?[mesh.NodeCount]);
        foreach (Singularity set in sets)
        {
            foreach (int[] copy in set.Vertices.Distinct().SelectMany(node => mesh.Copies([node])))
            {
                AtNodes[copy[0]] = AtNodes[copy[0]]?.Meet(set) ?? set;
            }
        }
    }

    public Mesh Mesh { get; }

    public Materials Materials { get; }

    /// <summary>The trace of the diffusion in each cell.</summary>
    public double[] Diffusions { get; }

    /// <summary>Each cell's ancestor in the first macro mesh.</summary>
    public int[] Parents { get; }

    public List<Singularity> Sets { get; }

    /// <summary>How the solution behaves at each node; null where it is smooth.</summary>
    public Singularity?[] AtNodes { get; }

    /// <param name="delay">The shortest time from the start, or from a switch in the data, to an output.</param>
    public LayerWidths Widths(IReadOnlyList<Orders> cases, double delay) =>
        new(problem, cases, Materials, new MeshExtent(Mesh).Diameter, delay);

    /// <summary>The longest edge of a cell.</summary>
    public double SizeOf(int cell) => SizeOf(Mesh, cell);

    /// <summary>Bisects cells towards a size for each, and gives the new cells' sizes too.</summary>
    /// <param name="enough">Once the sizes are halved, it goes on only up to so many cells.</param>
    public (MacroMesh Macro, double[] Sizes) Refine(double[] sizes, int enough)
    {
        (Mesh mesh, List<Singularity> sets) = (Mesh, dataInterfaces);
        for (int pass = 0; pass < Mesh.Dimension || mesh.CellCount < enough; pass++)
        {
            int[] marked = [.. Enumerable.Range(0, sizes.Length).Where(cell => SizeOf(mesh, cell) > sizes[cell])];
            if (marked.Length == 0)
            {
                break;
            }

            Subdivision split = Bisection.Of(mesh, marked);
            (mesh, sets) = (split.Mesh, Subdivided(sets, split));
            sizes = Array.ConvertAll(split.Parents, cell => sizes[cell]);
        }

        var macro = new MacroMesh(problem, mesh, sets);
        return (macro, Array.ConvertAll(macro.Parents, cell => sizes[cell]));
    }

    /// <summary>The macro mesh with these cells bisected.</summary>
    public MacroMesh Refine(IEnumerable<int> cells)
    {
        // One bisection for each direction halves a cell's size.
        (Mesh mesh, List<Singularity> sets, HashSet<int> marked) = (Mesh, dataInterfaces, [.. cells]);
        int[] parents = Parents;
        for (int pass = 0; pass < Math.Min(Mesh.Dimension, 2); pass++)
        {
            Subdivision split = Bisection.Of(mesh, marked.Order());
            marked = [.. Enumerable.Range(0, split.Parents.Length).Where(cell => marked.Contains(split.Parents[cell]))];
            (mesh, sets) = (split.Mesh, Subdivided(sets, split));
            parents = Array.ConvertAll(split.Parents, cell => parents[cell]);
        }

        return new MacroMesh(problem, mesh, sets, parents);
    }

    private static double SizeOf(Mesh mesh, int cell)
    {
        Point[] corners = mesh.Corners(mesh.Cell(cell));
        (int a, int b) = SimplexGeometry.LongestEdge(corners);
        return (corners[a] - corners[b]).Length;
    }

    private static List<Singularity> Subdivided(List<Singularity> sets, Subdivision subdivision) =>
        sets.ConvertAll(set => set with { Vertices = subdivision.Split(set.Vertices, set.Corners) });
}
