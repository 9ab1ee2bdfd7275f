using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>Assembles what the fluxes need beyond the rows of the unknowns.</summary>
internal sealed class FluxFunctionals : IFluxFunctionals
{
    private readonly FunctionSpace space;
    private readonly BoundaryParts boundary;
    private readonly int unknowns;

    /// <param name="assemble">Assembles A and M in a numbering, on the cells that have some marked dofs.</param>
    /// <param name="junctions">The correction where Dirichlet groups meet.</param>
    public FluxFunctionals(
        List<string> groups,
        FunctionSpace space,
        BoundaryParts boundary,
        TrueDofs unknowns,
        Func<TrueDofs, double[], OperatorAssembly> assemble,
        Junctions junctions)
    {
        (this.space, this.boundary, this.unknowns) = (space, boundary, unknowns.Rows);
        AllDofs = unknowns.WithFixed(space);
        List<HashSet<Face>> facets = groups.ConvertAll(FacetsOf);
        OperatorAssembly assembly = assemble(AllDofs, AllDofs.Gather(Count(facets.SelectMany(each => each))));
        PencilOperator matrices = assembly.ToOperator();
        Loads = new LoadAssembly(space, AllDofs, matrices.Space.Workers, assembly.BasisIntegrals);
        All = [.. groups.Select((group, i) => Of(group, facets[i], matrices, junctions))];
    }

    public List<FluxFunctional> All { get; }

    public TrueDofs AllDofs { get; }

    /// <summary>Assembles on <see cref="AllDofs"/>.</summary>
    public LoadAssembly Loads { get; }

    /// <summary>The groups whose fluxes a problem lists.</summary>
    public static List<string> GroupsOf(Problem problem)
    {
        List<string> groups = [];
        foreach (Measure measure in problem.Measures)
        {
            if (measure is { IsOutflow: true, Group: { } group } && !groups.Contains(group))
            {
                groups.Add(group);
            }
        }

        return groups;
    }

    /// <summary>The kinds of outflow that it lists.</summary>
    public static MeasureKind[] KindsOf(Problem problem) =>
        problem.Measures.Count == 0 ? [] : [.. problem.Measures.Where(own => own.IsOutflow).Select(own => own.Kind)];

    /// <summary>Loads that have, after the unknowns' rows, this rank's share of each flux.</summary>
    public List<DataPiece> Pieces(List<CellData<Field>> parts) => LoadAssembly.Pieces(parts, data =>
    {
        bool onFacets = data.Cells.Corners <= space.Mesh.Dimension;
        List<CellSet> own = onFacets ? All.ConvertAll(functional => Within(data.Cells, functional.Facets)) : [];
        return (field, time, vector) =>
        {
            double[] load = Load(data with { Value = field }, time);
            Vectors.AddScaled(vector.AsSpan(0, unknowns), 1, load);
            for (int i = 0; i < All.Count; i++)
            {
                double entering = onFacets ? Load(new(data.Key, field, own[i]), time).Sum() : 0;
                vector[unknowns + i] += Vectors.Dot(load, All[i].Test) - entering;
            }
        };
    });

    /// <summary>A load on the unknowns, followed by the whole load's product with each test function.</summary>
    public double[] Tested(double[] load) =>
        [.. load.AsSpan(0, unknowns), .. All.Select(functional => Vectors.Dot(load, functional.Test))];

    private static IEnumerable<Face> Faces(CellSet set) =>
        Enumerable.Range(0, set.Count).Select(i => Face.Of(set.VerticesOf(i)));

    private CellSet Within(CellSet set, HashSet<Face> faces) =>
        CellSet.OfFaces(space.Mesh, [.. Faces(set).Where(faces.Contains).SelectMany(face => face.Nodes)], set.Corners);

    private double[] Load(CellData<Field> data, double time)
    {
        double[] load = new double[AllDofs.Rows];
        Loads.Add(data, time, load);
        return load;
    }

    // At each row, how many of some simplices have its dof.
    private double[] Count(IEnumerable<Face> faces)
    {
        double[] counts = new double[AllDofs.Rows];
        foreach (IGrouping<int, int[]> alike in faces.Select(face => face.Nodes).GroupBy(nodes => nodes.Length))
        {
            foreach (int dof in space.Dofs.Of(CellSet.OfFaces(space.Mesh, [.. alike.SelectMany(n => n)], alike.Key)))
            {
                if (AllDofs.Owns(dof))
                {
                    counts[AllDofs.ColumnOfDof[dof]]++;
                }
            }
        }

        return counts;
    }

    private FluxFunctional Of(string group, HashSet<Face> facets, PencilOperator matrices, Junctions junctions)
    {
        HashSet<Face> held = [.. boundary.Parts.Where(part => part.Value.IsDirichlet).SelectMany(p => Faces(p.Cells))];

        // Where Dirichlet groups meet, their shares of a dof add up to 1.
        double[] test = [.. Count(held.Where(facets.Contains)).Zip(Count(held), (own, all) => own / Math.Max(all, 1))];
        double[] form = matrices.Stiffness(test);
        Vectors.Scale(form, -1);
        foreach (CellData<Field> data in boundary.Natural("coefficient", condition => condition.Coefficient))
        {
            Loads.Add(data with { Cells = Within(data.Cells, facets) }, 0, form);
        }

        double[] shares = AllDofs.Layout.Extend(test);
        junctions.Add(form, AllDofs, shares, held, facets);
        double[] strip = Array.ConvertAll(Count(facets), count => Math.Min(count, 1));
        return new FluxFunctional(
            group, facets, test, matrices.Mass(test), form, matrices.Space.Dot(strip, matrices.Mass(strip)));
    }

    private HashSet<Face> FacetsOf(string group)
    {
        HashSet<Face> facets = boundary.FacetsOf(group, "probes");
        HashSet<Face> bound = [.. boundary.Parts.SelectMany(part => Faces(part.Cells))];
        bool strays = facets.Any(facet => !bound.Contains(facet) && !space.Mesh.IsOnAxis(facet.Nodes));
        Validation.RequireThat(
            AllDofs.Layout.Communicator.Max(strays ? 1 : 0) == 0,
            "probes",
            $"a flux is what leaves the body, but the group \"{group}\" lies inside it or on a periodic side. Record "
            + "the integral over the region behind it instead");
        return facets;
    }
}
