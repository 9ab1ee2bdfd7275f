using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>By how much the data misses the conditions on some facets, relative to its size: from 0 to 1.</summary>
/// <param name="Value">In its value, which makes a layer d^2β.</param>
/// <param name="Flux">In its flux, which makes a layer d^(1 + 2β).</param>
internal readonly record struct Mismatch(double Value, double Flux)
{
    public static Mismatch Full { get; } = new(1, 1);

    // What is not a number counts in full.
    public Mismatch Max(Mismatch other) => new(
        double.MinNumber(Math.Max(Value, other.Value), 1), double.MinNumber(Math.Max(Flux, other.Flux), 1));
}

/// <summary>
/// Samples how far the initial values and the source meet the conditions at walls and interfaces. Where they do, as a
/// mode does, the layer is weaker by two powers of the distance.
/// </summary>
internal sealed class DataMismatch
{
    // In barycentric coordinates: how far inside a cell its facet is sampled, and the step of a difference quotient.
    private const double Inset = 1e-9, Step = 1e-6;

    // Barycentric weights that no symmetry of the data is likely to share.
    private static readonly double[][] Samples = [[0.31, 0.53, 0.19, 0.41], [0.83, 0.11, 0.37, 0.23]];

    private readonly Mesh mesh;
    private readonly Materials materials;
    private readonly CellMap map;
    private readonly double length;
    private readonly List<(Func<int, Field> OfCell, double Time, Lazy<double> Size)> data = [];

    public DataMismatch(Problem problem, Mesh mesh, Materials materials)
    {
        (this.mesh, this.materials, map) = (mesh, materials, new CellMap(mesh));
        length = new MeshExtent(mesh).Diameter / 4;
        double[] later = problem.Times.Count == 0 ? [0] : [0.37 * problem.Times.Min(), 0.93 * problem.Times.Max()];
        Array.ForEach([.. materials.Starts], field => Add(field, 0));
        Array.ForEach([.. materials.Sources], field => Array.ForEach(later, time => Add(field, time)));
        void Add(Func<int, Field> field, double time) =>
            data.Add((field, time, new(() => RootMeanSquare(field, time))));
    }

    /// <summary>Whether the data of a problem lies in those fields alone.</summary>
    public static bool AppliesTo(Problem problem) => Array.TrueForAll(problem.Unknowns, own =>
        own is { InitialValues: null, InitialRateValues: null, Initial: not RandomField }
        && own.Boundaries.Values.All(condition => condition.Value.Constant == 0));

    /// <param name="condition">That of a wall; null for an interface.</param>
    public Mismatch On(Face facet, BoundaryCondition? condition)
    {
        int[] nodes = facet.Nodes;
        int[] cells =
            [.. mesh.CellStars.Around(nodes[0]).ToArray().Where(cell => nodes.All(mesh.Cell(cell).ToArray().Contains))];
        if (condition is null && (cells is not [int a, int b] || !materials.HaveSameCapacity(a, b)))
        {
            return Mismatch.Full;
        }

        Mismatch worst = default;
        foreach ((Func<int, Field> field, double time, Lazy<double> size) in data)
        {
            foreach (double[] weights in Samples)
            {
                var sides = Array.ConvertAll(cells, cell => Trace(field(cell), time, cell, nodes, weights));
                double value = condition is null ? sides[0].Value - sides[1].Value
                    : condition.IsDirichlet ? sides.Max(side => Math.Abs(side.Value))
                    : 0;
                double flux = condition is { IsDirichlet: true } ? 0
                    : sides.Sum(side => side.Flux) - (condition?.Coefficient.At(sides[0].At) ?? 0) * sides[0].Value;
                double Relative(double miss) => miss == 0 ? 0 : Math.Abs(miss) / size.Value;
                worst = worst.Max(new(Relative(value), Relative(flux * length / materials.SmallestDiffusion)));
            }
        }

        return worst;
    }

    // The value on a cell's facet, and the diffusion times the gradient along the inward normal.
    private (Point At, double Value, double Flux) Trace(
        Field field, double time, int cell, int[] facet, double[] weights)
    {
        int[] corners = mesh.Cell(cell).ToArray();
        int opposite = Array.FindIndex(corners, node => !facet.Contains(node));
        double[] place = Normalised(corners.Select((node, i) => i == opposite ? Inset : weights[facet.IndexOf(node)]));
        Span<Point> tangent = stackalloc Point[corners.Length], gradients = stackalloc Point[4];
        map.MoveTo(CellSet.OfCells(mesh, [cell]), 0);
        (Point at, Point gradient) = (map.At(place, tangent), default);
        SimplexGeometry.BarycentricGradients(tangent, gradients);
        double value = field.At(at, time);
        for (int i = 0; i < corners.Length; i++)
        {
            Point near = map.At([.. place.Select((share, j) => (1 - Step) * share + (i == j ? Step : 0))]);
            gradient += (field.At(near, time) - value) / Step * gradients[i];
        }

        Point inward = 1 / gradients[opposite].Length * gradients[opposite];
        return (at, value, inward.Dot(materials.Tensors[cell].Times(gradient)));
    }

    private double RootMeanSquare(Func<int, Field> field, double time)
    {
        (double squares, double volume) = (0, 0);
        var cells = CellSet.OfCells(mesh, [.. Enumerable.Range(0, mesh.CellCount)]);
        double[][] places = Array.ConvertAll(Samples, weights => Normalised(weights.Take(cells.Corners)));
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            map.MoveTo(cells, cell);
            double measure = SimplexGeometry.Measure(map.Corners);
            squares += measure * places.Average(place => Math.Pow(field(cell).At(map.At(place), time), 2));
            volume += measure;
        }

        return Math.Sqrt(squares / volume);
    }

    private static double[] Normalised(IEnumerable<double> weights)
    {
        double[] all = [.. weights];
        Vectors.Scale(all, 1 / all.Sum());
        return all;
    }
}
