using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// Warns where the cells of a given mesh miss much of a formula. Interval arithmetic passes over whole runs of cells,
/// so only those at a narrow feature are looked at, and a formula that cannot have one costs nothing.
/// </summary>
internal static class MissedData
{
    // The share of a field's L1 norm that counts as much.
    private const double Much = 0.25;

    // How many cells are searched, and how many give the norm of the rest. Each stands for those after it.
    private const int MostSearched = 100, MostSampled = 2000, MostSnapshots = 5;

    /// <summary>Collective.</summary>
    public static WarningList Warnings(Problem problem, FunctionSpace space)
    {
        WarningList warnings = [];
        (Point low, Point high) = space.Mesh.Bounds;
        foreach ((string key, Field field, CellSet cells) in Data(problem, space).Where(data => IsNarrow(data.Value)))
        {
            Expression[] all = MovingFeatures.Snapshots(((FormulaField)field).Root, low, high, problem.Times);
            double missed = all.Where((_, k) => k % (1 + (all.Length - 1) / MostSnapshots) == 0)
                .Max(snapshot => Share(snapshot, cells.Owned(), space.Mesh));
            if (missed > Much)
            {
                warnings.Add("data_unresolved", Invariant(
                    $"{key} has features narrower than the cells, which may miss up to {missed:0%} of it. Set ")
                    + "solver.accuracy, which fits the mesh to the data, or use a mesh that is finer there.");
            }
        }

        return warnings;
    }

    private static bool IsNarrow(Field? field) => field is FormulaField formula
        && formula.Root.Nodes().Exists(node => node.DependsOnSpace && SteepPart.CanBeSteep(node, switches: true));

    private static IEnumerable<CellData<Field>> Data(Problem problem, FunctionSpace space)
    {
        List<CellData<Field>> all = [];
        void Add(string key, Field own, Func<Region, Field?> select)
        {
            if (IsNarrow(Reactions.Frozen(own))
                || problem.Regions.Values.Any(
                    region => select(region) is { } field && IsNarrow(Reactions.Frozen(field))))
            {
                all.AddRange(new Regions(space, problem.Regions).Split(key, own, select));
            }
        }

        Add("initial", problem.Initial, region => region.Initial);
        Add("initial_rate", problem.InitialRate, region => region.InitialRate);
        Add("source", problem.Source, region => region.Source);
        if (space.Mesh.Dimension > 1 && problem.Boundaries.Values.Any(condition => IsNarrow(condition.Value)))
        {
            all.AddRange(new BoundaryParts(space.Mesh, problem.Boundaries, []).Natural("value", own => own.Value));
        }

        return all.Select(data => data with { Value = Reactions.Frozen(data.Value) });
    }

    // The share of a formula's L1 norm that polynomials on some cells do not follow.
    private static double Share(Expression root, CellSet cells, Mesh mesh)
    {
        var sampler = new DataSampler(Field.From(root), 0, switches: true, mesh);
        if (!sampler.IsNeeded)
        {
            return 0;
        }

        (List<(int Cell, double Bound)> steep, var map, var ranges) =
            ([], new CellMap(mesh), new BoxEnclosure(Tape.Of(root)));
        void Visit(int from, int to, BoundingBox box)
        {
            if (!sampler.IsSteepIn(box))
            {
                return;
            }

            if (to - from == 1)
            {
                map.MoveTo(cells, from);
                double width = double.MinNumber(ranges.Over(box.Min, box.Max)[^1].Width, double.MaxValue);
                steep.Add((from, width * SimplexGeometry.Measure(map.Corners)));
            }

            int step = (to - from + 15) / 16;
            for (int first = from; to - from > 1 && first < to; first += step)
            {
                Visit(first, Math.Min(first + step, to), Around(cells, first, Math.Min(first + step, to), mesh));
            }
        }

        double Sum(IReadOnlyList<int> some, int most, Func<CellMap, double> of)
        {
            // The golden ratio keeps the choice from falling in step with a mesh's rows.
            (int count, double sum) = (Math.Min(some.Count, most), 0);
            for (int i = 0; i < count; i++)
            {
                map.MoveTo(
                    cells, some[(int)((i + (count < some.Count ? i * 0.6180339887 % 1 : 0)) * some.Count / count)]);
                sum += of(map) * some.Count / count;
            }

            return mesh.Ranks.Sum(sum);
        }

        Visit(0, cells.Count, mesh.Bounds);
        double seen = Sum([.. Enumerable.Range(0, cells.Count)], MostSampled, cell => sampler.Size(cell).L1);
        if (!(mesh.Ranks.Sum(steep.Sum(each => each.Bound)) > Much * seen))
        {
            return 0;
        }

        int[] worst = [.. steep.OrderByDescending(each => each.Bound).Select(each => each.Cell)];
        double Lost(CellMap cell) => sampler.InterpolationError(cell, double.PositiveInfinity).L1;
        double lost = Sum(worst.Take(MostSearched).ToArray(), MostSearched, Lost)
            + Sum(worst.Skip(MostSearched).ToArray(), MostSearched, Lost);
        seen = Math.Max(seen, Sum(worst, int.MaxValue, cell => sampler.Size(cell).L1));
        return lost > 0 ? Math.Min(lost / seen, 1) : 0;
    }

    private static BoundingBox Around(CellSet cells, int from, int to, Mesh mesh)
    {
        (Point low, Point high) = (mesh.Node(cells.VerticesOf(from)[0]), mesh.Node(cells.VerticesOf(from)[0]));
        foreach (int node in cells.Vertices.AsSpan((from * cells.Corners)..(to * cells.Corners)))
        {
            Point at = mesh.Node(node);
            low = new(Math.Min(low.X, at.X), Math.Min(low.Y, at.Y), Math.Min(low.Z, at.Z));
            high = new(Math.Max(high.X, at.X), Math.Max(high.Y, at.Y), Math.Max(high.Z, at.Z));
        }

        return new(low, high);
    }
}
