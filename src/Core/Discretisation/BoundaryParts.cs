using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// Gives each boundary facet its condition: that of the table that names it, else the default. Periodic sides and the
/// axis of a body of revolution lie inside the body, and get none.
/// </summary>
internal sealed class BoundaryParts
{
    public const string DefaultName = "default";

    private readonly Mesh mesh;
    private readonly WarningList warnings;
    private readonly CellData<BoundaryCondition>?[] owners;
    private Dictionary<(int, int, int), int>? facetIndices;

    public BoundaryParts(Mesh mesh, IReadOnlyDictionary<string, BoundaryCondition> conditions, WarningList warnings)
    {
        this.mesh = mesh;
        this.warnings = warnings;
        owners = new CellData<BoundaryCondition>?[mesh.BoundaryFacets.Length / mesh.Dimension];
        foreach ((string name, BoundaryCondition condition) in conditions)
        {
            if (name != DefaultName)
            {
                AddNamed($"boundary.{name}", condition, mesh.FindBoundary(name, $"boundary.{name}"));
            }
        }

        BoundaryCondition rest = conditions.GetValueOrDefault(DefaultName) ?? BoundaryCondition.Dirichlet();
        List<int> unnamed = [];
        for (int facet = 0; facet < owners.Length; facet++)
        {
            if (owners[facet] is null && !IsPeriodic(Facet(facet)) && !mesh.IsOnAxis(Facet(facet)))
            {
                unnamed.AddRange(Facet(facet));
            }
        }

        if (mesh.Ranks.Any(unnamed.Count > 0))
        {
            Parts.Add(
                new CellData<BoundaryCondition>(DefaultKey, rest, CellSet.OfFaces(mesh, [.. unnamed], mesh.Dimension)));
        }
        else if (!IsHomogeneous(rest))
        {
            warnings.Add(
                "boundary_unused",
                $"{DefaultKey} has no effect: the mesh has no boundary that other tables do not name.");
        }
    }

    public static string DefaultKey => $"boundary.{DefaultName}";

    /// <summary>The conditions with their facets, the default one last.</summary>
    public List<CellData<BoundaryCondition>> Parts { get; } = [];

    /// <summary>Whether u is given all round a domain that stands for itself.</summary>
    public bool AllDirichlet =>
        mesh.Symmetry is { IsAxisymmetric: false, Periodic: null } && Parts.TrueForAll(part => part.Value.IsDirichlet);

    /// <summary>For each dof that this rank owns, whether it has a Dirichlet value.</summary>
    public bool[] FixedDofs(DofMap dofs)
    {
        bool[] isFixed = new bool[dofs.Count];
        foreach (CellData<BoundaryCondition> part in Parts)
        {
            foreach (int dof in part.Value.IsDirichlet ? dofs.Of(part.Cells) : [])
            {
                isFixed[dofs.Original(dof)] = true;
            }
        }

        for (int dof = 0; dof < dofs.Originals?.Length; dof++)
        {
            isFixed[dof] = isFixed[dofs.Original(dof)];
        }

        return isFixed;
    }

    /// <summary>This rank's faces of a group, or for <c>default</c> those that no condition names.</summary>
    public HashSet<Face> FacetsOf(string group, string key) =>
    [
        .. (group == DefaultName
            ? Parts.Where(part => part.Key == DefaultKey).SelectMany(part => part.Cells.Vertices.Chunk(mesh.Dimension))
            : mesh.FindBoundary(group, key).SelectMany(each => each.Members.Chunk(each.Dimension + 1)))
        .Select(nodes => Face.Of(nodes)),
    ];

    /// <summary>One field of the Neumann and Robin conditions, on their facets.</summary>
    public List<CellData<Field>> Natural(string name, Func<BoundaryCondition, Field> select) =>
    [
        .. Parts
            .Where(part => !part.Value.IsDirichlet)
            .Select(part => new CellData<Field>($"{part.Key}.{name}", select(part.Value), part.Cells)),
    ];

    private static bool IsHomogeneous(BoundaryCondition condition) =>
        condition.Value.Constant == 0 && condition.Coefficient.Constant == 0;

    private static bool AreTheSame(BoundaryCondition a, BoundaryCondition b) =>
        a == b || (a.IsDirichlet == b.IsDirichlet
            && a.Value.Constant is { } value && value == b.Value.Constant
            && a.Coefficient.Constant is { } coefficient && coefficient == b.Coefficient.Constant);

    private static void RequireNeumann(CellData<BoundaryCondition> part, Point onAxis)
    {
        if (part.Value.IsDirichlet || part.Value.Coefficient.Constant != 0)
        {
            throw new InvalidInputException(
                part.Key,
                $"the boundary at {onAxis} is the axis of the body of revolution, which is insulated; remove the "
                + "table, take the axis out of its group, or set type = \"neumann\"");
        }
    }

    private static (int, int, int) Identity(ReadOnlySpan<int> facet)
    {
        Span<int> sorted = [-1, -1, -1];
        facet.CopyTo(sorted);
        sorted.Sort();
        return (sorted[0], sorted[1], sorted[2]);
    }

    private ReadOnlySpan<int> Facet(int index) => mesh.BoundaryFacets.AsSpan(index * mesh.Dimension, mesh.Dimension);

    private bool IsPeriodic(ReadOnlySpan<int> facet) => mesh.Symmetry.Periodic?.Holds(Face.Of(facet)) == true;

    private void AddNamed(string key, BoundaryCondition condition, IReadOnlyList<MeshGroup> groups)
    {
        int corners = groups[0].Dimension + 1;
        var part = new CellData<BoundaryCondition>(
            key, condition, CellSet.OfFaces(mesh, [.. groups.SelectMany(group => group.Members)], corners));
        (int[] claimed, int elsewhere) = corners == mesh.Dimension ? Claim(part) : ([], part.Cells.Owned().Count);
        if (!condition.IsDirichlet && mesh.Ranks.Sum(elsewhere) is > 0 and var strays)
        {
            double all = mesh.Ranks.Sum(part.Cells.Owned().Count);
            string fault = $"{strays} of the group's {all} elements are not facets of the boundary, "
                + "and only a dirichlet condition can hold there";
            if (!IsHomogeneous(condition))
            {
                throw new InvalidInputException(key, $"{fault}; name a group on the boundary, or use a source");
            }

            warnings.Add("facets_ignored", $"{key}: {fault}; they are ignored.");
        }

        Parts.Add(condition.IsDirichlet ? part : part with { Cells = CellSet.OfFaces(mesh, claimed, mesh.Dimension) });
    }

    // Returns the boundary facets that had no condition yet, and how many of its own elements are none.
    private (int[] Claimed, int Elsewhere) Claim(CellData<BoundaryCondition> part)
    {
        facetIndices ??= Enumerable.Range(0, owners.Length).ToDictionary(facet => Identity(Facet(facet)));
        List<int> claimed = [];
        int elsewhere = 0;
        for (int element = 0; element < part.Cells.Count; element++)
        {
            ReadOnlySpan<int> nodes = part.Cells.VerticesOf(element);
            if (!facetIndices.TryGetValue(Identity(nodes), out int facet))
            {
                elsewhere += mesh.Owns(nodes) ? 1 : 0;
            }
            else if (IsPeriodic(nodes))
            {
                throw new InvalidInputException(
                    part.Key,
                    $"the boundary at {mesh.Node(nodes[0])} is periodic, and takes no condition; remove the table, or "
                    + "take that side out of its group or of mesh.periodic");
            }
            else if (mesh.IsOnAxis(nodes))
            {
                RequireNeumann(part, mesh.Node(nodes[0]));
            }
            else if (owners[facet] is not { } other)
            {
                owners[facet] = part;
                claimed.AddRange(nodes);
            }
            else if (!AreTheSame(other.Value, part.Value))
            {
                throw new InvalidInputException(
                    part.Key,
                    $"[{other.Key}] and [{part.Key}] both set a condition on the boundary at {mesh.Node(nodes[0])}, "
                    + "which is in both groups; keep one of the two");
            }
        }

        return ([.. claimed], elsewhere);
    }
}
