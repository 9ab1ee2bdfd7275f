namespace FracNative.Meshes;

/// <summary>
/// Kuhn's triangulation of an interval, rectangle or box: each grid box has one simplex for every permutation of
/// the axes, along its path from the lowest corner to the highest. Its sides are triangulated by the same rule.
/// </summary>
internal static class BoxMesher
{
    private static readonly string[] SideNames = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

    public static Mesh Build(int cells, params ReadOnlySpan<double> extent)
    {
        int dimension = extent.Length;
        if (dimension is < 1 or > 3 || !AreLengths([.. extent]))
        {
            throw new InvalidInputException(
                "mesh.extent", "needs one to three positive lengths, within a factor of 1e8 of each other.");
        }

        if (cells < 1)
        {
            throw new InvalidInputException(
                "mesh.cells", FormattableString.Invariant($"must be at least 1, but is {cells}."));
        }

        double simplices = Math.Pow(cells, dimension) * (dimension == 3 ? 6 : dimension);
        MeshCapacity.Require(dimension, Math.Pow(cells + 1.0, dimension), simplices, "mesh.cells", "Use fewer cells.");

        int[] strides = new int[dimension];
        for (int axis = 0; axis < dimension; axis++)
        {
            strides[axis] = axis == 0 ? 1 : strides[axis - 1] * (cells + 1);
        }

        var sides = new MeshGroup[2 * dimension];
        var boundary = new List<int>();
        for (int side = 0; side < sides.Length; side++)
        {
            int axis = side / 2;
            int[] along = [.. strides.AsSpan(0, axis), .. strides.AsSpan(axis + 1)];
            int[] facets = Triangulate(side % 2 * cells * strides[axis], along, cells);
            sides[side] = new MeshGroup(dimension - 1, side + 1, SideNames[side], facets);
            boundary.AddRange(facets);
        }

        int[] cellNodes = Triangulate(0, strides, cells);
        return new Mesh(dimension, GridNodes(extent, cells), cellNodes, [.. boundary], sides, []);
    }

    // Areas are found from fourth powers of lengths, which must stay in range.
    private static bool AreLengths(double[] extent) =>
        Array.TrueForAll(extent, a => a is > 1e-50 and < 1e50 && Array.TrueForAll(extent, b => a <= 1e8 * b));

    private static double[] GridNodes(ReadOnlySpan<double> extent, int cells)
    {
        int dimension = extent.Length;
        int rows = dimension > 1 ? cells + 1 : 1;
        int layers = dimension > 2 ? cells + 1 : 1;
        double[] coordinates = GC.AllocateUninitializedArray<double>(3 * (cells + 1) * rows * layers);
        int next = 0;
        for (int row = 0; row < rows * layers; row++)
        {
            double y = dimension > 1 ? (double)(row % rows) / cells * extent[1] : 0;
            double z = dimension > 2 ? (double)(row / rows) / cells * extent[2] : 0;
            for (int i = 0; i <= cells; i++)
            {
                coordinates[next++] = (double)i / cells * extent[0];
                coordinates[next++] = y;
                coordinates[next++] = z;
            }
        }

        return coordinates;
    }

    /// <summary>The simplices of the grid that starts at the given node, with a stride per axis.</summary>
    private static int[] Triangulate(int origin, int[] strides, int cells)
    {
        int[] pattern = strides switch
        {
            [] => [0],
            [int x] => [0, x],
            [int x, int y] => [0, x, x + y, 0, x + y, y],
            _ => Tetrahedra(strides[0], strides[1], strides[2]),
        };
        int columns = strides.Length > 0 ? cells : 1;
        int rows = strides.Length > 1 ? cells : 1;
        int layers = strides.Length > 2 ? cells : 1;
        int[] steps = [.. strides, 0, 0, 0];
        int[] nodes = GC.AllocateUninitializedArray<int>(pattern.Length * columns * rows * layers);
        int next = 0;
        for (int row = 0; row < rows * layers; row++)
        {
            int corner = origin + row % rows * steps[1] + row / rows * steps[2];
            for (int i = 0; i < columns; i++, corner += steps[0])
            {
                foreach (int offset in pattern)
                {
                    nodes[next++] = corner + offset;
                }
            }
        }

        return nodes;
    }

    /// <summary>
    /// The six permutations, with two corners swapped in the odd ones so that all are oriented alike.
    /// </summary>
    private static int[] Tetrahedra(int x, int y, int z)
    {
        int far = x + y + z;
        return
        [
            0, x, x + y, far, 0, y, y + z, far, 0, z, z + x, far,
            0, x + y, y, far, 0, y + z, z, far, 0, z + x, x, far,
        ];
    }
}
