using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>The hat functions of a graded space's macro mesh, at the node of each dof.</summary>
internal sealed class MacroHats
{
    private const int None = -1;

    private readonly FunctionSpace space;
    private readonly Layers layers;
    private readonly int corners;

    // For each dof, the corners of a macro cell that holds it, as dofs; None for those whose hats are zero there.
    private readonly int[] vertices;
    private readonly double[] values;

    private MacroHats(FunctionSpace space)
    {
        (this.space, layers, corners) = (space, space.Degrees!.Layers, space.Mesh.Dimension + 1);
        (vertices, values) = (new int[corners * space.Dofs.Count], new double[corners * space.Dofs.Count]);
        Array.Fill(vertices, None);
        bool[] seen = new bool[space.Dofs.Count];
        for (int cell = 0; cell < space.Mesh.CellCount; cell++)
        {
            foreach (int part in space.Dofs.LayerCells(cell))
            {
                Evaluate(cell, part, seen);
            }
        }
    }

    /// <summary>Collective. A patch goes to the owner of its vertex, whose part has all cells around it.</summary>
    public static VertexStars Stars(FunctionSpace space, TrueDofs unknowns) => new MacroHats(space).Stars(unknowns);

    private void Evaluate(int cell, int part, bool[] seen)
    {
        int[] own = space.Mesh.Cell(cell).ToArray(), dofs = space.Dofs.OfCell(part)!;
        int[] whole = Array.ConvertAll(own, node => (int)space.Mesh.GlobalNode(node));
        double[][] hats = Array.ConvertAll(
            layers.Cells[part].Vertices, node => Array.ConvertAll(whole, corner => Hat(corner, layers.Nodes[node])));
        DofLayout layout = space.LayoutOf(part);
        foreach (DofEntity entity in layout.Entities)
        {
            foreach (int i in seen[dofs[entity.Dofs[0]]] ? [] : entity.Dofs)
            {
                seen[dofs[i]] = true;
                for (int corner = 0, place = corners * dofs[i]; corner < corners; corner++, place++)
                {
                    foreach (int vertex in entity.Vertices.Distinct())
                    {
                        values[place] += layout.Nodes[i][vertex] * hats[vertex][corner];
                    }

                    vertices[place] = values[place] > 0 ? space.Dofs.Original(own[corner]) : None;
                }
            }
        }
    }

    private double Hat(int corner, LayerNode node)
    {
        double fraction = Math.Pow(layers.Ratio, node.Level);
        return node.Inner is null
            ? (node.Index == corner ? 1 : 0)
            : (1 - fraction) * Hat(corner, node.Inner) + fraction * Hat(corner, node.Outer!);
    }

    private VertexStars Stars(TrueDofs unknowns)
    {
        int[] free = Array.FindAll(unknowns.DofOfRow, dof => dof < space.Mesh.NodeCount);
        long[] rowOf = Numbered(unknowns.DofOfRow), hatOf = Numbered(free);
        bool[] isHub = Hubs(rowOf, unknowns.Layout.Total);
        var patches = new List<long>?[space.Mesh.NodeCount];
        for (int dof = 0; dof < space.Dofs.Count; dof++)
        {
            ReadOnlySpan<int> around = vertices.AsSpan(corners * dof, corners);
            bool isCovered = false;
            foreach (int vertex in around)
            {
                isCovered |= vertex != None && !isHub[vertex];
            }

            long row = rowOf[space.Dofs.Original(dof)];
            foreach (int vertex in row == None ? [] : around)
            {
                if (vertex != None && space.Sharing.Owns(vertex) && !(isCovered && isHub[vertex]))
                {
                    (patches[vertex] ??= []).Add(row);
                }
            }
        }

        // Neighbouring patches come in turn, so that they share the cache. Periodic sides list a row twice.
        long[][] sorted =
            [.. patches.OfType<List<long>>().Select(patch => patch.Order().Distinct().ToArray())
                .OrderBy(all => all[0])];
        long[] rows = [.. sorted.SelectMany(patch => patch).Distinct().Order()];
        var members = Tuples.Of(sorted.Select(patch => Array.ConvertAll(patch, row => Array.BinarySearch(rows, row))));
        int[] places = [.. unknowns.DofOfRow.SelectMany(dof => Enumerable.Range(corners * dof, corners))];
        return new(
            rows,
            members.Starts!,
            members.Items,
            free.Length,
            corners,
            Array.ConvertAll(places, place => vertices[place] == None ? None : hatOf[vertices[place]]),
            Array.ConvertAll(places, place => values[place]));
    }

    // Collective. The star of a small solid's centre is most of the solid, and factoring that is a direct solve on one
    // rank. Such a hub keeps only what no other patch holds. In 3D a point has no capacity, so little is lost by that.
    private bool[] Hubs(long[] rowOf, long unknowns)
    {
        double[] sizes = new double[space.Dofs.Count];
        for (int place = 0; space.Mesh.Dimension == 3 && place < vertices.Length; place++)
        {
            if (vertices[place] != None && rowOf[space.Dofs.Original(place / corners)] != None)
            {
                sizes[vertices[place]]++;
            }
        }

        space.Sharing.Update(sizes);
        return Array.ConvertAll(sizes, size => size > unknowns / 2);
    }

    // Collective: numbers some of each rank's own dofs in turn, rank by rank, and tells the ghosts.
    private long[] Numbered(int[] dofs)
    {
        long first = space.Ranks.Starts(dofs.Length)[space.Ranks.Rank];
        double[] numbers = new double[space.Dofs.Count];
        Array.Fill(numbers, None);
        for (int i = 0; i < dofs.Length; i++)
        {
            numbers[dofs[i]] = first + i;
        }

        space.Sharing.Update(numbers);
        return Array.ConvertAll(numbers, number => (long)number);
    }
}
