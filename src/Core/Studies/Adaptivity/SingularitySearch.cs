using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Finds where the solution will not be smooth: the boundary, interfaces and jumps in the data, and the corners and
/// edges where these bend, end or meet.
/// </summary>
internal sealed class SingularitySearch
{
    // A singularity whose exponent is this close to an integer is too weak to be worth layers.
    private const double IntegerTolerance = 0.1;

    // A Robin condition acts like a Dirichlet one from this Biot number on.
    private const double LargeBiot = 10;

    private readonly Mesh mesh;
    private readonly Materials materials;
    private readonly Dictionary<Face, SingularityKind> facets = [];

    // The values of the species that diffuse.
    private readonly Dictionary<Face, List<Field>> dirichlet = [];
    private readonly Dictionary<(SingularityKind Kind, bool IsDirichlet), Mismatch> mismatches = [];
    private readonly DataMismatch? data;

    private SingularitySearch(Problem problem, Mesh mesh, Materials materials)
    {
        data = DataMismatch.AppliesTo(problem) ? new DataMismatch(problem, mesh, materials) : null;
        this.mesh = mesh;
        this.materials = materials;
    }

    /// <summary>The sets: vertices, then edges, then facets.</summary>
    /// <param name="dataInterfaces">The facets across which formulas jump or have a kink.</param>
    public static List<Singularity> Find(
        Problem problem, Mesh mesh, Materials materials, IEnumerable<Singularity> dataInterfaces)
    {
        var search = new SingularitySearch(problem, mesh, materials);
        Array.ForEach(Array.FindAll(problem.Unknowns, own => own.Scale > 0 || problem.Scale == 0), search.AddBoundary);
        bool IsHeld(Face facet) => search.dirichlet.TryGetValue(facet, out List<Field>? values)
            && values.TrueForAll(value => value.Constant is not null)
            && Array.TrueForAll(problem.Unknowns, own => own.Scale > 0);
        if (problem.Regions.Count > 0 || materials.HasCellValues)
        {
            search.AddInterfaces();
        }

        if (mesh.Symmetry.Periodic is { } pairs)
        {
            foreach ((Face facet, SingularityKind kind) in PeriodicJumps.Of(problem, mesh, pairs, materials))
            {
                search.Add(facet, kind);
            }
        }

        foreach (Singularity set in dataInterfaces)
        {
            foreach (int[] facet in set.Vertices.Chunk(set.Corners))
            {
                search.Add(Face.Of(facet), set.Kind);
            }
        }

        List<Singularity> ridges = mesh.Dimension > 1 ? search.Ridges() : [];
        return
        [
            .. mesh.Dimension == 3 ? Junctions(ridges) : [],
            .. ridges,
            .. from facet in search.facets
               group facet.Key by (Class: search.ClassOf(facet.Key),
                   IsHeld: IsHeld(facet.Key)) into set
               select new Singularity(set.Key.Class.Kind, [.. set.SelectMany(face => face.Nodes)], mesh.Dimension)
               {
                   Mismatch = search.mismatches[set.Key.Class],
                   IsHeld = set.Key.IsHeld,
               },
        ];
    }

    // The vertices at which a singular edge ends, or three or more meet.
    private static IEnumerable<Singularity> Junctions(List<Singularity> edges) =>
        from edge in edges
        from node in edge.Vertices
        group edge by node into around
        where around.Count() != 2
        select around.Aggregate((a, b) => a.Meet(b)) with { Vertices = [around.Key], Corners = 1 };

    private static bool IsRegular(double exponent) =>
        exponent > 2.5 || (exponent > 0.5 && Math.Abs(exponent - Math.Round(exponent)) < IntegerTolerance);

    private (SingularityKind Kind, bool IsDirichlet) ClassOf(Face facet) =>
        (facets[facet], dirichlet.ContainsKey(facet));

    private void Add(Face facet, SingularityKind kind, Func<Mismatch?>? sample = null)
    {
        kind = facets[facet] = facets.GetValueOrDefault(facet, kind) == kind ? kind : SingularityKind.Jump;
        Mismatch known = mismatches.GetValueOrDefault(ClassOf(facet));
        bool isFull = (kind == SingularityKind.Jump ? known.Value : known.Flux) == 1;
        mismatches[ClassOf(facet)] = isFull ? known : known.Max(sample?.Invoke() ?? Mismatch.Full);
    }

    private void AddBoundary(Problem problem)
    {
        double conductance = materials.SmallestDiffusion / new MeshExtent(mesh).Diameter;
        foreach ((string key, BoundaryCondition condition, CellSet set) in
            new BoundaryParts(mesh, problem.Boundaries, []).Parts)
        {
            if (set.Corners < mesh.Dimension)
            {
                throw new InvalidInputException(
                    key,
                    "the differential equation cannot hold a value on so thin a set, and the finer the mesh, the less "
                    + "it would show. Give the condition a small hole or patch, or leave out solver.accuracy and "
                    + "solver.estimate");
            }

            // A prescribed flux can give a solution that is only a boundary layer, which needs layers as a jump does.
            bool strong = condition.IsDirichlet || condition.Value.Constant != 0
                || set.Samples().Any(point => condition.Coefficient.At(point) > LargeBiot * conductance);
            for (int i = 0; i < set.Count; i++)
            {
                var facet = Face.Of(set.VerticesOf(i));
                if (condition.IsDirichlet)
                {
                    dirichlet[facet] = [.. dirichlet.GetValueOrDefault(facet, []), condition.Value];
                }

                Add(facet, strong ? SingularityKind.Jump : SingularityKind.Kink, () => data?.On(facet, condition));
            }
        }
    }

    private void AddInterfaces()
    {
        Dictionary<Face, int> firstCell = [];
        int all = (2 << mesh.Dimension) - 1;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int opposite = 0; opposite <= mesh.Dimension; opposite++)
            {
                var facet = Face.Of(mesh.Cell(cell), all ^ 1 << opposite);
                if (!firstCell.TryAdd(facet, cell) && materials.SingularityBetween(firstCell[facet], cell) is { } kind)
                {
                    Add(facet, kind, () => data?.On(facet, null));
                }
            }
        }
    }

    // The singular ridges: vertices in 2D and edges in 3D.
    private List<Singularity> Ridges()
    {
        int all = (1 << mesh.Dimension) - 1;
        List<Singularity> found = [];
        foreach (IGrouping<Face, Face> around in
            from facet in facets.Keys
            from opposite in Enumerable.Range(0, mesh.Dimension)
            group facet by Face.Of(facet.Nodes, all ^ 1 << opposite))
        {
            var wedge = new Wedge(mesh, around.Key.Nodes, materials.Tensors);
            double exponent = wedge.Exponent(dirichlet.ContainsKey, uniform: false);
            SingularityKind kind = around.Min(facet => facets[facet]);
            Mismatch worst = around.Select(facet => mismatches[ClassOf(facet)]).Aggregate((a, b) => a.Max(b));
            Singularity Ridge(double own) => new(kind, around.Key.Nodes, mesh.Dimension - 1, own) { Mismatch = worst };
            bool Bends() => Math.Abs(wedge.Exponent(facets.ContainsKey, uniform: true) - 1) > IntegerTolerance;
            if (ValuesDisagree(around))
            {
                // The interpolated values are off by O(1) on one facet, which pollutes as much as a crack does.
                found.Add(Ridge(Math.Min(exponent, 0.5)));
            }
            else if (!IsRegular(exponent) || around.Count() > 2 || around.Any(facet => facets[facet] != kind)
                || (around.Count() == 2 && Bends()))
            {
                // Where facets bend or meet, each one's layers must also cut the other.
                found.Add(Ridge(IsRegular(exponent) ? 2 : exponent));
            }
        }

        return found;
    }

    private bool ValuesDisagree(IGrouping<Face, Face> around) => Enumerable
        .Range(0, around.Max(facet => dirichlet.GetValueOrDefault(facet, []).Count))
        .Any(a => ValuesDisagree(around, a));

    private bool ValuesDisagree(IGrouping<Face, Face> around, int species)
    {
        Point at = SimplexGeometry.At(mesh.Corners(around.Key.Nodes), mesh.Dimension == 2 ? [1] : [0.5, 0.5]);
        Face[] sides = [.. around.Where(dirichlet.ContainsKey)];
        Field[] values = [.. sides.Select(facet => dirichlet[facet][species]).Distinct()];
        if (values is not [FormulaField formula])
        {
            return values.Length > 1 && values.Any(value => value.DependsOnTime || value.At(at) != values[0].At(at));
        }

        // A single formula jumps here if the gap between its values on the two sides does not shrink with the distance.
        Field timeless = Field.From(Smoothness.WithoutTime(formula.Root));
        double[] Near(double fraction) => Array.ConvertAll(sides, facet =>
        {
            Point inside = at + fraction * (SimplexGeometry.Centroid(mesh.Corners(facet.Nodes)) - at);
            return timeless.At(inside + mesh.OffsetAt(mesh.CellStars.Containing(facet.Nodes), inside));
        });
        (double[] far, double[] close) = (Near(1e-2), Near(1e-5));
        return close.Max() - close.Min() > 0.3 * (far.Max() - far.Min()) + 1e-9 * far.Max(Math.Abs);
    }
}
