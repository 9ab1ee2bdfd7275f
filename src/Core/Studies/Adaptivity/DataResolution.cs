using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Bisects cells until quadrature resolves all of a problem's data. Two spaces that both error a narrow peak agree, so
/// no comparison of solutions could find it.
/// </summary>
/// <param name="Interfaces">The refined mesh, with the facets on the data's interfaces.</param>
/// <param name="Parents">Each cell's parent in the start mesh.</param>
/// <param name="Error">The relative L1 norm of what is still not resolved.</param>
/// <param name="Key">The key of the field with the largest such error.</param>
/// <param name="Degree">The lowest degree whose reference space integrates the resolved data well.</param>
internal sealed record DataResolution(DataInterfaces Interfaces, int[] Parents, double Error, string Key, int Degree)
{
    // Enough for a few narrow peaks. A front or a jump that needs more cells stays unresolved.
    private const int MaxNewCells = 3000, MaxNewTetrahedra = 12_000;

    // A small part of a datum need only be seen by the quadrature. The comparison of solutions then judges it.
    private const double PartTolerance = 1e-3;

    // A part's height overstates its effect, so it may be this much more than the whole's error.
    private const double PartsOverWhole = 4;

    /// <param name="tolerance">The interpolation error allowed in a cell, relative to the field's norm.</param>
    public static DataResolution Of(
        Problem problem, DataInterfaces start, double tolerance, CancellationToken cancellation)
    {
        List<DataField> data = DataField.Of(problem, start.Mesh, PartsOverWhole * tolerance);
        CellMarker[] markers =
        [
            .. from datum in data.Index()
               let isResolved = datum.Item.IsDeterminant || datum.Item.IsLinearInCells(start.Mesh)
               from field in Fields(datum.Item, start.Mesh).Skip(isResolved ? 1 : 0)
               from sampler in Samplers(field, datum.Item, isResolved, problem, start)
               where sampler.IsNeeded
               let own = datum.Item.IsMinor ? Math.Max(tolerance, PartTolerance) : tolerance
               select new CellMarker(datum.Index, sampler, own, datum.Item.IsWeight),
        ];
        var result = new DataResolution(start, [.. Enumerable.Range(0, start.Mesh.CellCount)], 0, "", 1);
        int maxCells = start.Mesh.CellCount + (start.Mesh.Dimension == 3 ? MaxNewTetrahedra : MaxNewCells);
        while (markers.Length > 0)
        {
            HashSet<int> marked = [];
            Mesh mesh = result.Interfaces.Mesh;
            double[] errors = Array.ConvertAll(
                markers, marker => marker.Mark(mesh, data[marker.Index].Cells, marked, cancellation));
            bool isFull = mesh.CellCount + marked.Count > maxCells;
            if (isFull && Array.Exists(markers, marker => data[marker.Index].IsMinor))
            {
                markers = Array.FindAll(markers, marker => !data[marker.Index].IsMinor);
                continue;
            }

            if (marked.Count == 0 || isFull)
            {
                errors = [.. errors.Zip(markers, (own, marker) => data[marker.Index].IsMinor ? 0 : own)];
                double error = errors.Max();
                int degree = markers.Max(marker => marker.Degree(mesh, data[marker.Index].Cells, error, cancellation));
                string key = data[markers[Array.IndexOf(errors, error)].Index].Key;
                return result with { Error = error, Key = key, Degree = degree };
            }

            Subdivision split = Bisection.Of(mesh, marked.Order());
            int[] parents = Array.ConvertAll(split.Parents, cell => result.Parents[cell]);
            result = result with { Interfaces = result.Interfaces.Subdivided(split), Parents = parents };
            data = DataField.Of(problem, split.Mesh, PartsOverWhole * tolerance);
        }

        return result;
    }

    private static Field[] Fields(DataField datum, Mesh mesh)
    {
        // Oscillations in a measure's weight do not show in the solution, so each sine and cosine is wrapped in a
        // delegate, which is sampled on the dense lattice.
        Field field = datum.Field;
        if (datum.IsWeight && field is FormulaField formula)
        {
            return
            [
                field,
                .. from node in formula.Root.Nodes()
                   where node is { Operation: Operation.Sin or Operation.Cos, DependsOnTime: false }
                   let wave = Field.From(node)
                   select Field.Of(point => wave.At(point)),
            ];
        }

        // ∇u is proportional to 1/D, so 1/D must be resolved too, unless D vanishes and it is not integrable.
        if (!datum.IsConductivity || field is MeshField { Data.OnCells: true }
            || datum.Cells.Vertices.Any(node => !(field.At(mesh.Node(node)) > 0)))
        {
            return [field];
        }

        var pool = new ExpressionPool();
        return field is FormulaField { Root: var root }
            ? [field, Field.From(pool.Make(Operation.Divide, pool.Number(1), root))]
            : [field, field.Map(_ => value => 1 / value)];
    }

    private static IEnumerable<DataSampler> Samplers(
        Field field, DataField datum, bool isResolved, Problem problem, DataInterfaces start)
    {
        bool isResistivity = datum.IsConductivity && field != datum.Field;
        IEnumerable<double> times = field.DependsOnTime ? MovingFeatures.SampleTimes(problem.Times) : [0];
        if (field is not FormulaField { Root: var root })
        {
            return times.Select(time => new DataSampler(field, time, switches: true, start.Mesh)
            {
                IsResistivity = isResistivity,
                IsContrastEnough = isResolved,
            });
        }

        bool switches = !start.FitsAllLevelSets || LevelSetSearch.LeavesOut(root);
        (Point low, Point high) = start.Mesh.Curvature?.Bounds ?? start.Mesh.Bounds;
        return MovingFeatures.Snapshots(root, low, high, problem.Times)
            .Select(frozen => new DataSampler(Field.From(frozen), 0, switches, start.Mesh)
            {
                IsResistivity = isResistivity,
                Slack = 3 * start.Distance,
            });
    }

    /// <summary>Marks the cells in which one field is not resolved, caching norms between rounds.</summary>
    private sealed class CellMarker(int index, DataSampler sampler, double tolerance, bool isWeight)
    {
        private readonly Dictionary<Face, Norms> sizes = [], errors = [];
        private readonly List<int> resolved = [];
        private Norms whole;

        /// <summary>The field's position in <see cref="DataField.Of"/>.</summary>
        public int Index => index;

        /// <summary>Marks the cells with too large an error, and returns its relative L1 norm on them.</summary>
        public double Mark(Mesh mesh, CellSet set, HashSet<int> marked, CancellationToken cancellation)
        {
            var map = new CellMap(mesh);
            Norms Cached(Dictionary<Face, Norms> known, int simplex, Func<Norms> compute)
            {
                cancellation.ThrowIfCancellationRequested();
                map.MoveTo(set, simplex);
                var face = Face.Of(set.VerticesOf(simplex));
                return known.TryGetValue(face, out Norms norms) ? norms : known[face] = compute();
            }

            Norms[] all = [.. Enumerable.Range(0, set.Count).Select(i => Cached(sizes, i, () => sampler.Size(map)))];
            whole = new Norms(all.Sum(each => each.L1), Math.Sqrt(all.Sum(each => each.L2 * each.L2)));
            double diameter = new MeshExtent(mesh).Diameter, unresolved = 0;

            // The cells along a front share the tolerance.
            double Allowed() => tolerance * whole.L1
                * Math.Pow(BoundingBox.Around(map.Corners).Diameter / diameter, set.Corners - 2);
            resolved.Clear();
            for (int i = 0; i < set.Count; i++)
            {
                Norms error = Cached(errors, i, () => sampler.InterpolationError(map, Allowed()));
                if (error.L1 > Allowed() || error.L2 > tolerance * whole.L2)
                {
                    unresolved += error.L1;
                    marked.UnionWith(sampler.CanSplit(map) ? [set.CellOf(i)] : []);
                }
                else
                {
                    resolved.Add(i);
                }
            }

            return unresolved > 0 ? unresolved / Math.Max(whole.L1, unresolved) : 0;
        }

        // The lowest degree with small quadrature errors. These have either sign, so two spaces could agree by chance.
        public int Degree(Mesh mesh, CellSet set, double unresolved, CancellationToken cancellation)
        {
            var map = new CellMap(mesh);
            double Error(int degree) => resolved.Sum(simplex =>
            {
                cancellation.ThrowIfCancellationRequested();
                map.MoveTo(set, simplex);

                // A measure integrates the weight times u, and in the coarser space.
                return sampler.QuadratureError(map, isWeight ? Math.Max(degree - 1, 1) : degree + 1);
            });
            int highest = mesh.Dimension == 3 ? 4 : 8;
            return Enumerable.Range(1, highest - 1)
                .FirstOrDefault(degree => Error(degree) <= 2 * Math.Max(tolerance, unresolved) * whole.L1, highest);
        }
    }
}
