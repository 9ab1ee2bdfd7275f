using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// Prepares a mesh for <see cref="Layers"/>: a cell may meet a singular set in one of its faces only.
/// </summary>
internal static class Separation
{
    /// <summary>
    /// Splits the faces that have all their corners in a set without lying in it. It splits the edges first, so call it
    /// until it returns null.
    /// </summary>
    /// <param name="set">The corners of some vertices, edges and facets.</param>
    public static Subdivision? Of(Mesh mesh, IEnumerable<int[]> set)
    {
        HashSet<Face> inside = [];
        bool[] marked = new bool[mesh.NodeCount];
        foreach (int[] simplex in set)
        {
            for (int mask = 1; mask < 1 << simplex.Length; mask++)
            {
                mesh.Copies(Face.Of(simplex, mask).Nodes).ForEach(copy => inside.Add(Face.Of(copy)));
            }

            Array.ForEach(simplex, node => mesh.Copies([node]).ForEach(copy => marked[copy[0]] = true));
        }

        List<int[]> spanning = [];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> nodes = mesh.Cell(cell);
            int all = 0;
            for (int i = 0; i < nodes.Length; i++)
            {
                all |= marked[nodes[i]] ? 1 << i : 0;
            }

            for (int mask = all; mask > 0; mask = (mask - 1) & all)
            {
                if (!BitOperations.IsPow2(mask) && Face.Of(nodes, mask) is var face && inside.Add(face))
                {
                    spanning.Add(face.Nodes);
                }
            }
        }

        int fewest = spanning.Count == 0 ? 0 : spanning.Min(face => face.Length);
        return fewest == 0 ? null : Subdivision.SplitFaces(mesh,
        [
            .. from face in spanning
               where face.Length == fewest
               orderby (mesh.Node(face[0]) - mesh.Node(face[1])).Length descending
               select (Face.Of(face), SimplexGeometry.Centroid(mesh.Corners(face))),
        ]);
    }
}
