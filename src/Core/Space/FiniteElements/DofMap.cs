namespace FracNative.Space;

/// <summary>
/// Numbers the degrees of freedom. Those of the mesh's nodes come first; those of each other vertex, edge, face and
/// cell follow as the cells come to them.
/// </summary>
internal sealed class DofMap
{
    private readonly Mesh mesh;
    private readonly int degree;
    private readonly EdgeDegrees? degrees;
    private readonly Dictionary<Face, int>? firstDofs;
    private readonly Dictionary<CellSet, ElementBlock[]> known = [];

    // With layers, the dofs of each of their cells that this rank has.
    private readonly int[]?[]? byLayerCell;

    /// <param name="degrees">The layers on the whole mesh; null for its own cells, all of one degree.</param>
    public DofMap(Mesh mesh, CellSet allCells, int degree, EdgeDegrees? degrees)
    {
        (this.mesh, this.degree, this.degrees, Count) = (mesh, degree, degrees, mesh.NodeCount);
        firstDofs = degree > 1 || degrees is not null ? [] : null;
        if (degrees is not null)
        {
            byLayerCell = new int[degrees.Layers.Cells.Count][];
            foreach (int cell in Enumerable.Range(0, mesh.CellCount).SelectMany(LayerCells))
            {
                byLayerCell[cell] = Number(degrees.LayoutOf(cell), degrees.Layers.Cells[cell].Vertices);
            }
        }
        else if (degree > 1)
        {
            int[] byCell = Number(CellSet.All(mesh));
            known[allCells] = Block(allCells, allCells.Vertices == mesh.CellNodes ? byCell : Reorder(byCell, allCells));
        }

        if (mesh.Symmetry.Periodic is { } pairs)
        {
            int[] On(int[] facets) => Of(CellSet.OfFaces(mesh, facets, mesh.Dimension));
            Originals = PeriodicFacets.Originals(Count, On(pairs.Facets), On(pairs.Images));
        }
    }

    public int Count { get; private set; }

    /// <summary>For each dof, the lowest that periodic sides make the same; null without such sides.</summary>
    public int[]? Originals { get; }

    public int Original(int dof) => Originals?[dof] ?? dof;

    /// <summary>The dofs of all <see cref="Blocks"/> of a set in turn.</summary>
    public int[] Of(CellSet set) => Blocks(set) is var blocks && blocks is [var only]
        ? only.Dofs.Items
        : [.. blocks.SelectMany(block => block.Dofs.Items)];

    /// <summary>The space's cells or faces that fill those of a set, by element.</summary>
    public ElementBlock[] Blocks(CellSet set)
    {
        if (firstDofs is null)
        {
            return Block(set, set.Vertices);
        }

        lock (known)
        {
            return known.TryGetValue(set, out ElementBlock[]? blocks)
                ? blocks
                : known[set] = degrees is null ? Block(set, Number(set)) : Sliced(set, degrees);
        }
    }

    /// <summary>The dofs of the cell with this <see cref="CellSet.NumberOf"/>; null if this rank lacks it.</summary>
    public int[]? OfCell(long number) => byLayerCell is not null ? byLayerCell[number]
        : (mesh.Part?.LocalCell(number) ?? (int)number) is >= 0 and int cell
            ? degree == 1 ? [.. mesh.Cell(cell)] : Number(CellSet.OfCells(mesh, [cell]))
            : null;

    /// <summary>The numbers of the layers' cells in a cell of the mesh.</summary>
    public IEnumerable<int> LayerCells(int cell)
    {
        (int[] first, long whole) = (degrees!.Layers.FirstCells, mesh.GlobalCell(cell));
        return Enumerable.Range(first[whole], first[whole + 1] - first[whole]);
    }

    /// <summary>
    /// The nodes of the smallest face of the mesh that holds an entity of a cell with these vertices.
    /// </summary>
    public int[] Support(DofEntity entity, ReadOnlySpan<int> vertices)
    {
        int[] all = vertices.ToArray(), own = Array.ConvertAll(entity.Vertices, vertex => all[vertex]);
        return degrees is null
            ? own
            : [.. own.SelectMany(node => degrees.Layers.Nodes[node].Support.Nodes).Distinct().Select(LocalNode)];
    }

    private static int[] Reorder(int[] byCell, CellSet cells)
    {
        int[] dofs = new int[byCell.Length];
        for (int i = 0, each = byCell.Length / cells.Count; i < cells.Count; i++)
        {
            byCell.AsSpan(cells.CellOf(i) * each, each).CopyTo(dofs.AsSpan(i * each));
        }

        return dofs;
    }

    private ElementBlock[] Block(CellSet set, int[] dofs)
    {
        ReferenceElement element = set.Reference.Element(degree);
        return [new(set, element, new(dofs, element.Count))];
    }

    private ElementBlock[] Sliced(CellSet set, EdgeDegrees degrees)
    {
        Layers layers = degrees.Layers;
        List<(ProductCell Shape, DofLayout Layout, int[] Dofs, int Cell, int Number)> members = [];
        for (int i = 0; i < set.Count; i++)
        {
            int cell = set.CellOf(i);
            if (set.HoldsCells)
            {
                members.AddRange(
                    LayerCells(cell).Select(c => (layers.Cells[c], degrees.LayoutOf(c), byLayerCell![c]!, cell, c)));
                continue;
            }

            int[] nodes = Array.ConvertAll(set.VerticesOf(i).ToArray(), node => (int)mesh.GlobalNode(node));
            members.AddRange(from face in layers.Cut(nodes)
                             let layout = degrees.LayoutOf(face)
                             select (face, layout, Number(layout, face.Vertices), cell, -1));
        }

        return
        [
            .. members.GroupBy(member => member.Layout.Element).Select(alike => new ElementBlock(
                new(
                    mesh,
                    [.. alike.SelectMany(each => each.Shape.Vertices)],
                    alike.Key.Cell,
                    [.. alike.Select(each => each.Cell)])
                {
                    Coordinates = layers.Coordinates,
                    Numbers = [.. alike.Select(each => each.Number)],
                },
                alike.Key,
                Tuples.Of(alike.Select(each => each.Dofs)),
                [.. alike.Select(each => each.Layout)])),
        ];
    }

    // Layers know the nodes by their indices in the whole mesh.
    private int LocalNode(int node) =>
        degrees is null || mesh.Part is null ? node : Array.BinarySearch(mesh.Part.Nodes, node);

    private int[] Number(CellSet set)
    {
        DofLayout layout = set.Reference.Element(degree).Layout;
        int[] dofs = new int[checked(set.Count * layout.Count)];
        for (int member = 0; member < set.Count; member++)
        {
            Number(layout, set.VerticesOf(member), dofs.AsSpan(member * layout.Count));
        }

        return dofs;
    }

    private int[] Number(DofLayout layout, int[] vertices)
    {
        int[] dofs = new int[layout.Count];
        Number(layout, vertices, dofs);
        return dofs;
    }

    private void Number(DofLayout layout, ReadOnlySpan<int> vertices, Span<int> dofs)
    {
        int meshNodes = (degrees?.Layers.Mesh ?? mesh).NodeCount;
        foreach (DofEntity entity in layout.Entities)
        {
            if (entity.Vertices is [int vertex] && vertices[vertex] < meshNodes)
            {
                dofs[entity.Dofs[0]] = LocalNode(vertices[vertex]);
                continue;
            }

            Face? face = entity.Element is null ? null : entity.FaceOf(vertices);
            if (face is null || !firstDofs!.TryGetValue(face.Value, out int first))
            {
                (first, Count) = (Count, Count + entity.Dofs.Count);
                _ = face is not null && firstDofs!.TryAdd(face.Value, first);
            }

            int[] places = entity.Places(vertices);
            for (int i = 0; i < places.Length; i++)
            {
                dofs[entity.Dofs[i]] = first + places[i];
            }
        }
    }
}
