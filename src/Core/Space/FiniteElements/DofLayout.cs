using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The dofs of a cell, by the vertex, edge, face or interior that they lie in. An edge may have a lower degree than the
/// element, and a face has the highest of its edges in each direction. The element's nodes there take their values from
/// the nodes of that degree, so neighbours agree. That also joins the nodes on an edge without length.
/// </summary>
internal sealed class DofLayout
{
    private readonly int[] edgeDegrees;
    private readonly bool isCell;

    // For each vertex, the first that lies at the same place.
    private readonly int[] same;

    private readonly Dictionary<int, DofEntity> byVertices = [];
    private readonly Dictionary<long, int> byIndex = [];

    // The rows of the prolongation at the nodes of each entity's own element.
    private readonly Dictionary<(DofEntity, int), (int Dof, double Weight)[]> rows = [];

    /// <param name="edgeDegrees">For each of the cell's edges; 0 where it has no length.</param>
    /// <param name="isCell">Whether its interior is its own, and no face of another cell.</param>
    public DofLayout(ReferenceElement element, int[] edgeDegrees, bool isCell)
    {
        (Element, this.edgeDegrees, this.isCell) = (element, edgeDegrees, isCell);
        same = [.. Enumerable.Range(0, element.Cell.VertexCount)];
        for (int pass = 0; pass < element.Factors.Length; pass++)
        {
            foreach ((int e, (int from, int to, _)) in
                element.Cell.Edges.Index().Where(each => edgeDegrees[each.Index] == 0))
            {
                same[from] = same[to] = Math.Min(same[from], same[to]);
            }
        }

        List<(int, int, double)> entries = [];
        for (int node = 0; node < element.Count; node++)
        {
            foreach ((int dof, double weight) in Row(element, same, node))
            {
                entries.Add((node, dof, weight));
            }
        }

        Prolongation = Count == element.Count ? null : [.. entries];
        (byIndex, rows) = ([], []);
    }

    public ReferenceElement Element { get; }

    public int Count => Nodes.Count;

    /// <summary>The node of each dof, as the weights of the vertices.</summary>
    public List<double[]> Nodes { get; } = [];

    /// <summary>Those that have dofs, in the order of their first.</summary>
    public List<DofEntity> Entities { get; } = [];

    /// <summary>The values of the dofs' shape functions at the element's nodes; null if those are the dofs.</summary>
    public (int Node, int Dof, double Weight)[]? Prolongation { get; }

    /// <summary>The dofs of each of the cell's edges, in the order of an interval's nodes.</summary>
    public int[][] DofsOnEdges =>
        field ??= Array.ConvertAll(Element.Cell.Edges, edge => DofsOn(same[edge.From], same[edge.To]));

    /// <summary>The dof of a vertex.</summary>
    public int DofAt(int vertex) => byVertices[1 << same[vertex]].Dofs[0];

    /// <summary>Writes the values at the element's nodes, from those at the dofs.</summary>
    public void Prolong(ReadOnlySpan<double> values, Span<double> nodal)
    {
        nodal.Clear();
        values[..(Prolongation is null ? Count : 0)].CopyTo(nodal);
        foreach ((int node, int dof, double weight) in Prolongation ?? [])
        {
            nodal[node] += weight * values[dof];
        }
    }

    /// <summary>
    /// Turns an entry for each of the element's shape functions into one for each dof's, and then zeros.
    /// </summary>
    /// <param name="ofSquares">Whether they are for the squares of those, and so only approximate.</param>
    public void Restrict(Span<double> entries, bool ofSquares = false)
    {
        if (Prolongation is not null)
        {
            Span<double> given = stackalloc double[entries.Length];
            entries.CopyTo(given);
            entries.Clear();
            foreach ((int node, int dof, double weight) in Prolongation)
            {
                entries[dof] += (ofSquares ? weight : 1) * weight * given[node];
            }
        }
    }

    /// <summary>Likewise for a symmetric matrix, which is left with <see cref="Count"/> rows and columns.</summary>
    public void Restrict(ReadOnlySpan<double> matrix, Span<double> result, Span<double> work)
    {
        (int n, int m) = (Element.Count, Count);
        work[..(m * n)].Clear();
        foreach ((int node, int dof, double weight) in Prolongation!)
        {
            Vectors.AddScaled(work.Slice(dof * n, n), weight, matrix[(node * n)..]);
        }

        Span<double> column = stackalloc double[m];
        result[..(m * m)].Clear();
        for (int k = 0, node = 0; node < n; node++)
        {
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = work[i * n + node];
            }

            for (; k < Prolongation.Length && Prolongation[k].Node == node; k++)
            {
                Vectors.AddScaled(result.Slice(Prolongation[k].Dof * m, m), Prolongation[k].Weight, column);
            }
        }

        // Products by differences and the factorisation must see the same matrix.
        SmallProducts.Mirror(result, m);
    }

    /// <summary>The shape function of each dof at a point.</summary>
    public double[] ValuesAt(ReadOnlySpan<double> point)
    {
        double[] values = Element.ValuesAt(point);
        Restrict(values);
        return values.Length == Count ? values : values[..Count];
    }

    private int[] DofsOn(int from, int to)
    {
        int[] ends = [DofAt(from), DofAt(to)];
        return from != to && byVertices.GetValueOrDefault(1 << from | 1 << to) is { Dofs.Count: > 0 } edge
            ? [.. ends, .. edge.Element!.Indices.Skip(2).Select(index =>
                edge.Dofs[edge.Indices.FindIndex(own => own[edge.Vertices[0] == from ? 0 : 1] == index[0])])]
            : ends;
    }

    // The dofs that give the value at a node of an element whose vertices are some of the cell's.
    private (int Dof, double Weight)[] Row(ReferenceElement element, int[] vertices, int node)
    {
        // The weight of each vertex at the node, and the same on the lattice of the entity that holds it.
        (double[] weights, int[] lattice, int corners) = (new double[same.Length], new int[same.Length], 0);
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            (int entry, double weight) = (1, 1);
            for (int f = 0; f < element.Factors.Length; f++)
            {
                int place = element.Cell.StartOf(f) + element.Cell.CornerIn(f, vertex);
                entry *= element.Indices[node][place] == element.Factors[f].Degree ? 1 : element.Indices[node][place];
                weight *= element.Nodes[node][place];
            }

            lattice[vertices[vertex]] += entry;
            weights[vertices[vertex]] += weight;
            corners += Math.Sign(entry);
        }

        if (isCell && element == Element && corners == same.Length && !element.Cell.IsSimplex)
        {
            return [(NewDof(EntityOf(-1, vertices, null), [], weights), 1)];
        }

        int[] held = [.. vertices.Where(vertex => lattice[vertex] > 0).Distinct()];
        int mask = held.Sum(vertex => 1 << vertex);
        DofEntity entity = byVertices.GetValueOrDefault(mask) ?? Trace(mask, held);
        if (held.Length == 1 || (corners == held.Length && lattice.Sum() == entity.Total))
        {
            // It is one of the entity's own nodes.
            int[] index = held.Length == 1 ? [1] : Array.ConvertAll(entity.Vertices, vertex => lattice[vertex]);
            long key = 8 * index.Aggregate((long)mask, (sum, entry) => sum << 8 | (uint)entry) + index.Length;
            return [(byIndex.TryGetValue(key, out int dof) ? dof : byIndex[key] = NewDof(entity, index, weights), 1)];
        }

        ReferenceElement own = entity.Element!;
        Dictionary<int, double> sums = [];
        double[] shapes = own.ValuesAt(own.Cell.PointOf(Array.ConvertAll(entity.Vertices, vertex => weights[vertex])));
        for (int j = 0; j < shapes.Length; j++)
        {
            rows[(entity, j)] = rows.GetValueOrDefault((entity, j)) ?? Row(own, entity.Vertices, j);
            foreach ((int dof, double weight) in rows[(entity, j)])
            {
                sums[dof] = sums.GetValueOrDefault(dof) + weight * shapes[j];
            }
        }

        return [.. sums.Select(sum => (sum.Key, sum.Value))];
    }

    // The entity with these vertices, which for a quadrilateral are in the order of a product.
    private DofEntity Trace(int mask, int[] vertices)
    {
        ReferenceCell shape = vertices.Length == 4 && !Element.Cell.IsSimplex
            ? ReferenceCell.Of([1, 1])
            : ReferenceCell.Simplex(vertices.Length - 1);
        int[] degrees = Array.ConvertAll(shape.Dimensions, _ => 1);
        foreach ((int from, int to, int factor) in shape.Edges)
        {
            int ends = 1 << vertices[from] | 1 << vertices[to];
            int edge = Array.FindIndex(Element.Cell.Edges, each => (1 << same[each.From] | 1 << same[each.To]) == ends);
            degrees[factor] = Math.Max(degrees[factor], edgeDegrees[edge]);
        }

        return EntityOf(mask, vertices, shape.Element(degrees));
    }

    private DofEntity EntityOf(int mask, int[] vertices, ReferenceElement? element) =>
        byVertices.GetValueOrDefault(mask) ?? (byVertices[mask] = new DofEntity(vertices, element));

    private int NewDof(DofEntity entity, int[] index, double[] node)
    {
        Entities.AddRange(entity.Dofs.Count == 0 ? [entity] : []);
        entity.Dofs.Add(Count);
        entity.Indices.Add(index);
        Nodes.Add(node);
        return Count - 1;
    }
}
