using System.Collections.Concurrent;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>Integrals and means over boundary groups of a mesh, from the cells along them.</summary>
internal sealed class BoundaryIntegrals(SolutionBasis basis, FunctionSpace space) : IIntegrals
{
    private const int TimesAtOnce = 16;

    private readonly ConcurrentDictionary<string, (FacetCell[] Cells, bool IsInside)> groups = [];

    public Functional[] OfBasis(List<Probe> probes, List<Field?[]> coefficients) => [.. probes.Select((probe, i) =>
    {
        double[][] loads = Loads(probe, [.. coefficients[i][..2].Select(weight => new Integrand(weight ?? 0, 0, []))]);
        (double[] linear, double[] constant) = (basis.Products([loads[1]])[0], [loads[0].Sum()]);
        basis.Reduce([linear, constant]);
        double area = Area(probe);
        Vectors.Scale(linear, 1 / area);
        return new Functional(linear, constant[0] / area);
    })];

    public double[] OfFields(Probe probe, string[] species, double[] times, Func<int, int, double[]> field)
    {
        Field formula = probe.Measure!.Integrand;
        (int Species, int Derivative)?[] needs =
            Array.ConvertAll((formula as ReactionField)?.Inputs ?? [], input => Reactions.Resolve(input, species));
        Integrand At(int k)
        {
            double[]?[] fields = new double[species.Length][];
            return new(formula, times[k], Array.ConvertAll(needs, need =>
                need is var (a, derivative) ? (fields[a] ??= field(a, k), derivative) : default));
        }

        double[] sums = [.. Enumerable.Range(0, times.Length).Chunk(TimesAtOnce)
            .SelectMany(some => Loads(probe, Array.ConvertAll(some, At))).Select(load => load.Sum())];
        basis.Reduce([sums]);
        double area = Area(probe);

        // A formula such as log(u) may have no value at some times.
        return Array.ConvertAll(sums, sum => double.IsFinite(sum / area) ? sum / area : double.NaN);
    }

    private static double[] Values(Integrand integrand, CellBatch batch, Point[] inward)
    {
        double[] Input(string name, int index)
        {
            if (Array.IndexOf(ReactionField.Normal, name) is >= 0 and int axis)
            {
                return Array.ConvertAll(inward, normal => -normal.Along(axis) / normal.Length);
            }

            (double[] function, int derivative) = integrand.Inputs[index];
            if (derivative == 0)
            {
                double[] own = new double[inward.Length];
                batch.Interpolate(function, own);
                return own;
            }

            var gradients = new Point[inward.Length];
            batch.Gradients(function, gradients);
            return Array.ConvertAll(gradients, gradient => gradient.Along(derivative - 1));
        }

        double[] values = new double[inward.Length];
        double[][] inputs = [.. ((integrand.Formula as ReactionField)?.Inputs ?? []).Select(Input)];
        integrand.Formula.Evaluate(batch.Points(), integrand.Time, inputs, values);
        return [.. values.Zip(inward, (value, normal) => value * normal.Length)];
    }

    private double Area(Probe probe) => probe.Measure!.Kind == MeasureKind.Mean
        ? space.Ranks.Sum(Loads(probe, [new(1, 0, [])])[0].Sum())
        : 1;

    // ∮ f φᵢ on this rank's rows, for each f.
    private double[][] Loads(Probe probe, Integrand[] integrands)
    {
        string key = $"probes.{probe.Name}.boundary", group = probe.Measure!.Group!;
        (FacetCell[] cells, bool isInside) = groups.GetOrAdd(group, _ => Find(group, key));
        Validation.RequireThat(
            !isInside || integrands.All(each => each.Inputs.All(input => input.Derivative == 0)
                && !(each.Formula is ReactionField own && own.Inputs.Length > own.Unknowns.Length)),
            key,
            $"the group \"{group}\" lies inside the body, so it has no outward normal, and a gradient may jump there. "
            + "Write the direction as numbers, and use only the values of the solution");
        double[][] loads = Array.ConvertAll(integrands, _ => new double[basis.AllDofs.Rows]);
        foreach (FacetCell each in cells)
        {
            new CellBatch(space.Mesh, each.Cell, each.Shapes).Sweep(basis.AllDofs.ColumnOfDof, 0, int.MaxValue, batch =>
            {
                Point[] inward = each.InwardNormals(batch);
                foreach ((Integrand integrand, double[] load) in integrands.Zip(loads))
                {
                    Assembler.Add(batch, batch.Forms.Loads(Values(integrand, batch, inward)), load);
                }
            });
        }

        return loads;
    }

    private (FacetCell[], bool) Find(string group, string key)
    {
        Mesh mesh = space.Mesh;
        HashSet<Face> facets = new BoundaryParts(mesh, basis.Boundaries, []).FacetsOf(group, key);
        HashSet<Face> outer = [.. mesh.BoundaryFacets.Chunk(mesh.Dimension).Select(nodes => Face.Of(nodes))];
        bool isInside = mesh.Ranks.Any(facets.Any(facet => mesh.Owns(facet.Nodes) && !outer.Contains(facet)));
        return ([.. facets.SelectMany(new FacetCells(space).Along)], isInside);
    }

    /// <param name="Inputs">For each of the formula's that is no normal: a function, and which derivative.</param>
    private sealed record Integrand(Field Formula, double Time, (double[] Function, int Derivative)[] Inputs);
}
