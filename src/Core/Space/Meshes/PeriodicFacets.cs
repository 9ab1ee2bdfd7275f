using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Pairs of boundary facets that are one and the same facet of a periodic domain.</summary>
/// <param name="facets">The corners of one facet of each pair in turn.</param>
/// <param name="images">The corresponding corners of the other facet.</param>
/// <param name="corners">The corners per facet.</param>
internal sealed class PeriodicFacets(int[] facets, int[] images, int corners)
{
    public const string Key = "mesh.periodic";

    /// <summary>Over the mesh's diameter, how far two sides may differ and still match.</summary>
    public const double Mismatch = 1e-7;

    public int[] Facets => facets;

    public int[] Images => images;

    // For each vertex, edge and facet on a periodic side, its corners in order with those of its direct images.
    private ILookup<Face, (int[] From, int[] To)> Links => field ??= (
        from pair in facets.Chunk(corners).Zip(images.Chunk(corners))
        from mask in Enumerable.Range(1, (1 << corners) - 1)
        let a = Array.FindAll(pair.First, node => (mask >> Array.IndexOf(pair.First, node) & 1) == 1)
        let b = Array.FindAll(pair.Second, node => (mask >> Array.IndexOf(pair.Second, node) & 1) == 1)
        from link in new[] { (From: a, To: b), (From: b, To: a) }
        select link).ToLookup(link => Face.Of(link.From));

    /// <summary>Pairs the two flat sides at the ends of each of some axes, 0 to 2, by translation.</summary>
    public static PeriodicFacets Across(Mesh mesh, IEnumerable<int> axes)
    {
        PeriodicFacets[] all = [.. axes.Select(axis => Across(mesh, axis))];
        return new([.. all.SelectMany(each => each.Facets)], [.. all.SelectMany(each => each.Images)], mesh.Dimension);
    }

    /// <summary>For each of some numbers, the lowest that a chain of pairs makes the same.</summary>
    public static int[] Originals(int count, int[] first, int[] second)
    {
        int[] links = new int[2 * first.Length];
        for (int i = 0; i < first.Length; i++)
        {
            (links[2 * i], links[2 * i + 1]) = (first[i], second[i]);
        }

        int[] originals = MeshTopology.ConnectedComponents(count, links, 2, out int classes), lowest = new int[classes];
        for (int i = count - 1; i >= 0; i--)
        {
            lowest[originals[i]] = i;
        }

        return Array.ConvertAll(originals, each => lowest[each]);
    }

    /// <summary>Whether a vertex, edge or facet lies on a periodic side.</summary>
    public bool Holds(Face face) => Links.Contains(face);

    /// <summary>A vertex, edge or facet and then all its images, with their corners in corresponding order.</summary>
    public List<int[]> Copies(int[] nodes)
    {
        List<int[]> copies = [nodes];
        for (int i = 0; i < copies.Count; i++)
        {
            foreach ((int[] from, int[] to) in Links[Face.Of(copies[i])])
            {
                if (!copies.Exists(copy => Face.Of(copy) == Face.Of(to)))
                {
                    copies.Add(Array.ConvertAll(copies[i], node => to[Array.IndexOf(from, node)]));
                }
            }
        }

        return copies;
    }

    /// <summary>The pairs of pieces, for a rule that cuts both facets of a pair alike.</summary>
    public PeriodicFacets Split(Func<int[], int[]> rule) => new(rule(facets), rule(images), corners);

    /// <summary>Whether each facet has the shape and size of its image, bent as they are.</summary>
    public bool AreCongruent(Mesh mesh)
    {
        double allowed = Mismatch * mesh.Bounds.Diameter + 4 * (mesh.Curvature?.Error ?? 0);
        double[] Radii(int[] facet)
        {
            Point[] ends = mesh.Corners(facet);
            Point inside = SimplexGeometry.At(ends, corners == 2 ? [0.4, 0.6] : [0.2, 0.35, 0.45]);
            inside += mesh.Curvature is null ? default : mesh.OffsetAt(mesh.CellStars.Containing(facet), inside);
            return Array.ConvertAll(ends, end => (end - inside).Length);
        }

        return facets.Length == images.Length && (corners == 1 || facets.Chunk(corners).Zip(images.Chunk(corners))
            .All(pair => Radii(pair.First).Zip(Radii(pair.Second)).All(r => Math.Abs(r.First - r.Second) <= allowed)));
    }

    private static PeriodicFacets Across(Mesh mesh, int axis)
    {
        (Point low, Point high) = mesh.Bounds;
        Point direction = new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
        Point shift = direction.Dot(high - low) * direction;
        double near = Mismatch * shift.Length;
        int[] Side(Point end) =>
        [
            .. mesh.BoundaryFacets.Chunk(mesh.Dimension)
                .Where(facet => facet.All(node => Math.Abs(direction.Dot(mesh.Node(node) - end)) < near))
                .SelectMany(facet => facet),
        ];
        int[] first = Side(low), last = Side(high);
        var targets = new PointIndex(first.Distinct(), mesh.Node);
        int[] images = Array.ConvertAll(last, node => targets.Around(mesh.Node(node) - shift, near).FirstOrDefault(-1));
        HashSet<Face> Faces(int[] facets) => [.. facets.Chunk(mesh.Dimension).Select(facet => Face.Of(facet))];
        return first.Length > 0 && last.Length == first.Length && Faces(first).SetEquals(Faces(images))
            ? new(last, images, mesh.Dimension)
            : throw new InvalidInputException(
                Key,
                $"the mesh has no two flat sides across {"xyz"[axis]} whose cells match. Name axes of a built-in box, "
                + "or link the sides in Gmsh with Periodic Curve or Periodic Surface and set periodic = true");
    }
}
