using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>A field of a problem that varies in space, with the cells or boundary facets where it holds.</summary>
internal sealed record DataField(string Key, Field Field, CellSet Cells, bool IsCoefficient)
{
    /// <summary>Whether it is a scalar diffusion, an entry of a diagonal tensor, or a full one's determinant.</summary>
    public bool IsConductivity { get; init; }

    /// <summary>Whether it is a determinant, whose entries are fields of their own.</summary>
    public bool IsDeterminant { get; init; }

    /// <summary>Whether it belongs to a measure, which needs good quadrature but leaves the solution alone.</summary>
    public bool IsWeight { get; init; }

    /// <summary>Whether it is only a part of a datum, which no reaction amplifies.</summary>
    public bool IsMinor { get; init; }

    /// <summary>All such fields of a problem, in the same order on each mesh of the domain.</summary>
    /// <param name="tolerance">The relative error that the data may leave in the solution.</param>
    public static List<DataField> Of(Problem problem, Mesh mesh, double tolerance = 0)
    {
        double negligible = DataParts.Negligible(problem, tolerance);
        var linear = new FunctionSpace(mesh, 1);
        var regions = new Regions(linear, problem.Regions);
        IEnumerable<DataField> Scalar(string key, Field own, Func<Region, Field?> select, bool isCoefficient) =>
            regions.Split(key, own, select)
                .Select(data => new DataField(data.Key, data.Value, data.Cells, isCoefficient));
        IEnumerable<DataField> Parts(string key, Field field, CellSet cells) =>
            from part in cells.Count == 0
                ? []
                : DataParts.Of(field, mesh.Node(cells.VerticesOf(0)[0]), problem.Mesh!.Bounds, negligible).Index()
            select new DataField(key, part.Item, cells, false) { IsMinor = part.Index > 0 && problem.Coupled is null };
        IEnumerable<DataField> Data(string key, Func<Problem, Field> own, Func<Region, Field?> select) =>
            problem.Unknowns.SelectMany(each => new Regions(linear, each.Regions).Split(key, own(each), select))
                .SelectMany(data => Parts(data.Key, data.Value, data.Cells));
        bool hasSource = problem.Unknowns.Any(each => each.Source.Constant != 0);
        List<DataField> all =
        [
            .. Data("initial", each => each.Initial, region => region.Initial),
            .. Data("initial_rate", each => each.InitialRate, region => region.InitialRate),
            .. Data("source", each => each.Source, region => region.Source),
            .. Scalar("operator.reaction", problem.Reaction, region => region.Reaction, true),

            // A source is divided by the capacity, and so jumps with it.
            .. Scalar("operator.capacity", problem.Capacity, region => region.Capacity, !hasSource),
            .. regions.Split("operator.diffusion", problem.Diffusion, region => region.Diffusion)
                .SelectMany(data => Diffusion(data.Key, [.. data.Value.Rows.Select(row => row.ToArray())], data.Cells)),
            .. from each in problem.Unknowns
               from part in new BoundaryParts(mesh, each.Boundaries, []).Parts
               from datum in Parts($"{part.Key}.value", part.Value.Value, part.Cells)
                   .Append(new($"{part.Key}.coefficient", part.Value.Coefficient, part.Cells, true))
               select datum,
            .. problem.Measures.SelectMany(own => Weights(own.WithOrders(problem.Gamma, problem.Beta), problem, mesh)),
        ];
        return all.FindAll(datum => datum.Field.DependsOnSpace && datum.Cells is { Corners: > 1, Count: > 0 });
    }

    /// <summary>Whether some field of a problem has its values on the cells or nodes of a mesh.</summary>
    public static bool AnyOnMesh(Problem problem) =>
        Of(problem, problem.Mesh!).Exists(datum => datum.Field is MeshField);

    /// <summary>Whether it has its values on a mesh, of which these cells are a subdivision.</summary>
    public bool IsLinearInCells(Mesh mesh)
    {
        Span<double> values = stackalloc double[Cells.Corners];
        Span<Point> corners = stackalloc Point[Cells.Corners];
        int holder = Field is MeshField ? 0 : -1;
        for (int i = 0; i < Cells.Count && holder >= 0; i++)
        {
            holder = ((MeshField)Field).Holder(mesh.Corners(Cells.VerticesOf(i), corners), holder, values);
        }

        return holder >= 0;
    }

    // A full tensor's diagonal dips wherever its axes turn, but only a dip of an eigenvalue is a barrier.
    private static IEnumerable<DataField> Diffusion(string key, Field[][] rows, CellSet cells)
    {
        bool isFull = rows.Where((row, i) => row.Where((entry, j) => i != j && entry.Constant != 0).Any()).Any();
        Field[] entries = [.. rows.SelectMany(row => row).Distinct()];
        void Determinant(ReadOnlySpan<Point> points, double time, double[][] none, Span<double> values)
        {
            double[][] all = new double[9][];
            for (int k = 0; k < all.Length; k++)
            {
                (int i, int j) = Math.DivRem(k, 3);
                Field entry = Math.Max(i, j) < rows.Length ? rows[i][j] : i == j ? 1 : 0;
                entry.Evaluate(points, time, all[k] = new double[points.Length]);
            }

            for (int q = 0; q < points.Length; q++)
            {
                Point Row(int i) => new(all[3 * i][q], all[3 * i + 1][q], all[3 * i + 2][q]);
                values[q] = Row(0).Dot(Row(1).Cross(Row(2)));
            }
        }

        var determinant = new DelegateField(Determinant, dependsOnSpace: true, dependsOnTime: false, []);
        IEnumerable<DataField> own =
            entries.Select(entry => new DataField(key, entry, cells, true) { IsConductivity = !isFull });
        return isFull && Array.Exists(entries, entry => entry.DependsOnSpace)
            ? own.Append(new(key, determinant, cells, true) { IsConductivity = true, IsDeterminant = true })
            : own;
    }

    private static IEnumerable<DataField> Weights(Measure measure, Problem problem, Mesh mesh)
    {
        CellSet cells = measure.IsOutflow || measure.Group is not { } group ? CellSet.All(mesh)
            : !measure.IsOnBoundary ? CellSet.OfCells(mesh, mesh.FindRegion(group, "probes").Members)
            : CellSet.OfFaces(
                mesh,
                [.. new BoundaryParts(mesh, problem.Boundaries, []).FacetsOf(group, "probes")
                    .SelectMany(own => own.Nodes)],
                mesh.Dimension);
        return (Quadratic.Coefficients(measure.Integrand) ?? [measure.Integrand]).OfType<Field>()
            .Select(Reactions.Frozen)
            .Where(field => Array.TrueForAll(cells.Samples(), at => !double.IsNaN(field.At(at))))
            .Select(field => new DataField($"the {measure}", field, cells, IsCoefficient: false) { IsWeight = true });
    }
}
