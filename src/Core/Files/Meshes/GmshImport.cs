using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Files;

/// <summary>Turns Gmsh's blocks of elements into a mesh of simplices, with nodes in the order of their tags.</summary>
internal sealed class GmshImport
{
    /// <summary>While tags are at most this sparse, a table finds them; beyond, a search saves the memory.</summary>
    private const int TagsPerNode = 8;

    private readonly GmshModel model;
    private readonly long[] tags;
    private readonly double[] coordinates;
    private readonly int[]? nodeOfTag;
    private Solids? solids;
    private int[] cellNodes = [];

    public GmshImport(GmshModel model)
    {
        this.model = model;
        tags = [.. model.NodeTags];
        int[] order = [.. Enumerable.Range(0, tags.Length)];
        Array.Sort(tags, order);
        coordinates = new double[model.Coordinates.Length];
        for (int node = 0; node < order.Length; node++)
        {
            model.Coordinates.AsSpan(3 * order[node], 3).CopyTo(coordinates.AsSpan(3 * node));
            if (node > 0 && tags[node] == tags[node - 1])
            {
                throw new InvalidDataException(Invariant($"two nodes have the tag {tags[node]}. Export it again."));
            }
        }

        if (tags is [>= 0, .., long last] && last < (long)TagsPerNode * tags.Length)
        {
            nodeOfTag = new int[last + 1];
            Array.Fill(nodeOfTag, -1);
            for (int node = 0; node < tags.Length; node++)
            {
                nodeOfTag[tags[node]] = node;
            }
        }
    }

    /// <summary>Once the mesh is made: for each node, by tag and then those added, its index there or −1.</summary>
    public int[] MeshNodes =>
        field ??= MeshCleaner.NumberUsedNodes(tags.Length + (solids?.Centres.Count ?? 0), cellNodes, out _);

    /// <exception cref="InvalidDataException">The elements make no mesh that can be solved on.</exception>
    public static Mesh ToMesh(GmshModel model, WarningList warnings, Geometry? geometry = null) =>
        new GmshImport(model).ToMesh(warnings, geometry);

    /// <summary>
    /// Once the mesh is made: the values on its nodes, from those on the model's in the order of tags.
    /// </summary>
    public double[] OnMesh(double[] values) => [.. WithCentres(values, 1).Where((_, node) => MeshNodes[node] >= 0)];

    /// <exception cref="InvalidDataException">The elements make no mesh that can be solved on.</exception>
    public Mesh ToMesh(WarningList warnings, Geometry? geometry = null)
    {
        int dimension = model.Blocks.Select(block => block.Dimension).DefaultIfEmpty().Max();
        PrepareSplitting(dimension, model.Blocks.FindAll(block => block.Dimension == dimension), warnings);
        PeriodicSide[] sides =
        [
            .. from link in model.Links
               where link.Dimension == dimension - 1
               select new PeriodicSide(link, model, coordinates, tag => Array.BinarySearch(tags, tag)),
        ];
        foreach (GmshBlock block in model.Blocks.Where(block => block is { Dimension: 3, Corners: > 4 }))
        {
            foreach (PeriodicSide side in sides)
            {
                solids!.CutAlike(Array.ConvertAll(block.CornerTags, NodeOf), block.Corners, side.Masters);
            }
        }

        var cells = new List<int[]>();
        var groups = new SortedDictionary<(int Dimension, int Tag), (string Name, List<int> Members)>();
        int cellCount = 0;
        foreach (GmshBlock block in model.Blocks.Where(b => b.Dimension == dimension || b.Groups.Length > 0))
        {
            int[] members = Simplices(block);
            if (block.Dimension == dimension)
            {
                cells.Add(members);
                int count = members.Length / (dimension + 1);
                members = block.Groups.Length > 0 ? [.. Enumerable.Range(cellCount, count)] : [];
                cellCount += count;
            }

            foreach ((int tag, string name) in block.Groups)
            {
                groups.TryAdd((block.Dimension, tag), (name, []));
                groups[(block.Dimension, tag)].Members.AddRange(members);
            }
        }

        cellNodes = cells is [int[] only] ? only : [.. cells.SelectMany(nodes => nodes)];
        Mesh mesh = MeshCleaner.Clean(
            dimension,
            WithCentres(coordinates, 3),
            cellNodes,
            [.. groups.Select(g => new MeshGroup(g.Key.Dimension, g.Key.Tag, g.Value.Name, [.. g.Value.Members]))],
            warnings);
        mesh = new Mesh(mesh) { Origin = Origin(mesh, geometry, warnings) };
        if (geometry is null)
        {
            WarnOfLooseElements(mesh, warnings);
        }

        if (model.Links.Count > 0)
        {
            mesh = new(mesh) { Symmetry = PeriodicSide.Pair(sides, mesh, MeshNodes, Simplices) };
            warnings.Add(
                Symmetries.PeriodicityIgnored,
                "The mesh is marked as periodic, but periodicity is not applied: the matched sides get the boundary "
                + "conditions like any other. Set mesh.periodic = true to join them.");
        }

        return mesh;
    }

    /// <summary>Shells and beams beside the cells are not solved on. Those in a group have their own warning.</summary>
    private void WarnOfLooseElements(Mesh mesh, WarningList warnings)
    {
        bool IsSide(params int[] nodes) => !nodes.Contains(-1) && mesh.CellStars.Containing(nodes) >= 0;
        foreach (var loose in
            from block in model.Blocks
            where block.Dimension > 0 && block.Dimension < mesh.Dimension && block.Groups.Length == 0
            from corners in block.CornerTags.Select(NodeOf).Chunk(block.Corners)
            let nodes = Array.ConvertAll(corners, node => MeshNodes[node])
            where !(nodes is [int a, int b, int c, int d] ? IsSide(a, b, c) || IsSide(a, b, d) : IsSide(nodes))
            group SimplexGeometry.AsPoints(coordinates)[corners[0]] by block.Dimension)
        {
            warnings.Add(
                "elements_left_out",
                Invariant($"The file's {MeshGroup.KindOf(loose.Key)} elements that are no sides of its cells are left ")
                + Invariant($"out: {loose.Count()}, the first at {loose.First()}. ")
                + $"Only the {MeshGroup.KindOf(mesh.Dimension)} is solved on.");
        }
    }

    private void PrepareSplitting(int dimension, List<GmshBlock> cells, WarningList warnings)
    {
        if (dimension == 0)
        {
            throw new InvalidDataException("it holds no lines, triangles or tetrahedra. "
                + "Check its format; in Gmsh, put the domain in a physical group and mesh it before saving.");
        }

        if (cells.Exists(block => block.Corners != dimension + 1 && (dimension, block.Corners) is not
            ((2, 4) or (3, 5 or 6 or 8))))
        {
            throw new InvalidDataException("it holds polygons or polyhedra. Mesh it again with simplices.");
        }

        if (dimension == 3 && cells.Exists(block => block.Corners > 4))
        {
            IEnumerable<int> Corners(bool ofTetrahedra) =>
                cells.Where(block => block.Corners == 4 == ofTetrahedra).SelectMany(b => b.CornerTags.Select(NodeOf));
            solids = new Solids(coordinates, Corners(true), Corners(false));
            warnings.Add("cells_split", "The mesh has hexahedra, prisms or pyramids; each is split into tetrahedra.");
        }

        if (dimension == 2 && cells.Exists(block => block.Corners == 4))
        {
            warnings.Add("cells_split", "The mesh has quadrangles; each is split into two triangles.");
        }
    }

    private double[] WithCentres(double[] rows, int width) => solids is not { Centres.Count: > 0 } ? rows :
    [
        .. rows,
        .. from corners in solids.Centres
           from column in Enumerable.Range(0, width)
           select corners.Average(node => rows[width * node + column]),
    ];

    private MeshOrigin? Origin(Mesh mesh, Geometry? geometry, WarningList warnings)
    {
        bool hasCurves = geometry is not null && model.Blocks.Exists(block => block.IsCurved);
        List<GmshBlock> cells = model.Blocks.FindAll(block => block.Dimension == mesh.Dimension);
        if (!hasCurves && cells.TrueForAll(block => block.Order <= 1))
        {
            return geometry is null ? null : new GeometryOrigin(geometry, mesh.Size, []);
        }

        if (!hasCurves && (solids is not null || cells.Exists(block => block.ReferenceNodes.Length == 0)))
        {
            warnings.Add(
                "curves_ignored",
                "The mesh has elements of higher order whose curves cannot be followed; only their corners "
                + "are used. Triangles and tetrahedra can be curved.");
            return null;
        }

        int[] meshNode = MeshNodes;
        if (!hasCurves)
        {
            return new HigherOrderOrigin(
                [.. cells.Select(block => new HigherOrderBlock(block, Array.ConvertAll(block.NodeTags, NodeOf)))],
                coordinates,
                meshNode);
        }

        GeometryEntity Entity(GmshBlock block) =>
            new(block.Dimension, block.Entity, block.IsCurved, Array.ConvertAll(Simplices(block), n => meshNode[n]));
        bool IsWall(GmshBlock block) => block.Dimension == 1 || block.IsCurved || block.Dimension < mesh.Dimension;
        return new GeometryOrigin(geometry!, mesh.Size, [.. model.Blocks.Where(IsWall).Select(Entity)]);
    }

    private int[] Simplices(GmshBlock block)
    {
        int[] nodes = Array.ConvertAll(block.CornerTags, NodeOf);
        return block.Corners == block.Dimension + 1 ? nodes
            : block is { Dimension: 2, Corners: 4 } ? solids?.SplitFaces(nodes) ?? Quadrangles.Split(coordinates, nodes)
            : block.Dimension == 3 ? solids!.Split(nodes, block.Corners)
            : [];
    }

    private int NodeOf(long tag)
    {
        int node = nodeOfTag is not null && (ulong)tag < (ulong)nodeOfTag.Length
            ? nodeOfTag[tag]
            : Array.BinarySearch(tags, tag);
        return node >= 0
            ? node
            : throw new InvalidDataException(Invariant($"an element uses the missing node {tag}. Export it again."));
    }
}
