using System.Runtime.InteropServices;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Files;

/// <summary>A scalar field at the points or on the elements of a mesh file, with that file's cells.</summary>
/// <param name="Model">The cells and nodes, with the nodes in the order of their tags.</param>
/// <param name="Values">One for each node.</param>
internal sealed record NodalField(GmshModel Model, double[] Values)
{
    /// <summary>For cell data, gives the nodes and the value of each element of a dimension; else null.</summary>
    public Func<int, List<(int[] Nodes, double Value)>>? Elements { get; init; }

    public bool IsLinear => Model.Blocks.TrueForAll(block => block.Order <= 1);

    public static bool MayBeIn(string path) =>
        GridFile.IsOne(path) || GridFile.HowToConvert(path) is not null || FileFormats.IsNamedMsh(path);

    /// <param name="name">The field's name; null for the only field, or else the one called u.</param>
    /// <exception cref="InvalidDataException">The file has no such field, or is damaged.</exception>
    public static NodalField Read(string path, string? name, Warn warn)
    {
        GmshModel? model = null;
        Grid grid = FileFormats.IsNamedMsh(path) ? ReadMsh(path, out model)
            : GridFile.IsOne(path) ? GridFile.Read(path)
            : throw new InvalidDataException(GridFile.HowToConvert(path));
        (double[] values, bool onPoints) = Choose(grid, name);
        if (grid.IsSeries)
        {
            warn("last_time_taken", $"{path} holds several times; the last is taken");
        }

        return new(model ?? GridImport.ToModel(grid, null), values)
        {
            Elements = onPoints ? null : dimension =>
            [
                .. from element in Enumerable.Range(0, grid.ElementCount)
                   where Grid.DimensionOf(grid.Shapes[element]) == dimension
                   select (grid.NodesOf(element).ToArray(), values[element]),
            ],
        };
    }

    /// <summary>
    /// The cells as simplices, and the values on their nodes. A curved simplex is cut between its nodes.
    /// </summary>
    public (Mesh Mesh, double[] Values) Shown()
    {
        var import = new GmshImport(Model with { Blocks = Model.Blocks.ConvertAll(Linear) });
        return (import.ToMesh([]), import.OnMesh(Values));
    }

    /// <summary>The points and fields. Gmsh reads the mesh, whose nodes are put in the order of their tags.</summary>
    private static Grid ReadMsh(string path, out GmshModel model)
    {
        using var staging = new GmshFolder();
        var msh = new MshFile(staging.AsPlain("text", path));
        try
        {
            model = MeshFile.ReadModel(staging.MeshOf(msh), msh, CancellationToken.None);
        }
        catch (NativeException fault)
        {
            throw Grid.Damage($"Gmsh cannot use it: {staging.WithoutOwnPaths(fault.Message, path).TrimEnd('.')}");
        }

        model.NodeTags.AsSpan().Sort(MemoryMarshal.Cast<double, Point>(model.Coordinates.AsSpan()));
        var grid = new Grid();
        grid.AddPoints(model.Coordinates, 3);
        MshSections.AddFields(msh, grid, model.NodeTags);
        return grid;
    }

    private static (double[] Values, bool OnPoints) Choose(Grid grid, string? name)
    {
        bool onPoints = grid.Fields.Exists(field => field.OnPoints && (name ?? field.Name) == field.Name);
        string[] names =
            [.. grid.Fields.Where(field => field.OnPoints == onPoints).Select(field => field.Name).Distinct()];

        // Writers add arrays of whole numbers for their own use.
        string[] reals = [.. names.Where(each => grid.Fields.Exists(field => field.Name == each && !field.IsInteger))];
        name ??= names is [var only] && onPoints ? only : reals is [var real] && !names.Contains("u") ? real : "u";
        if (!names.Contains(name))
        {
            string[] all = [.. grid.Fields.Select(field => TextFile.Quote(field.Name)).Distinct()];
            throw new InvalidDataException(
                $"it has no field '{name}'; it has {(all.Length == 0 ? "none" : string.Join(", ", all))}");
        }

        // A point or element without a value is refused only if it is needed.
        double[] values = new double[onPoints ? grid.PointCount : grid.ElementCount];
        Array.Fill(values, double.NaN);
        foreach (GridField part in grid.Fields.Where(field => field.OnPoints == onPoints && field.Name == name))
        {
            double[] numbers = part.Components == 1
                ? part.Read()
                : throw new InvalidDataException($"'{name}' has several components; name a scalar field");
            numbers.CopyTo(part.First + numbers.Length <= values.Length
                ? values.AsSpan(part.First)
                : throw Grid.Damage($"'{name}' has more values than there are {(onPoints ? "points" : "elements")}"));
        }

        return (values, onPoints);
    }

    /// <summary>
    /// In the partial sums of a node's steps along the axes, a simplex is a part of a cubic lattice, and the monotone
    /// paths through the cubes are the small simplices.
    /// </summary>
    private static GmshBlock Linear(GmshBlock block)
    {
        (int dimension, int width) = (block.Dimension, block.Header.Nodes);
        FnGmshBlock header = block.Header with { Nodes = block.Corners, Order = 1 };
        List<int[]> paths = [];
        if (block.Order > 1 && block.Corners == dimension + 1 && block.ReferenceNodes.Length > 0)
        {
            int[][] sums = Array.ConvertAll(
                new HigherOrderBlock(block, []).Lattice,
                steps => steps.Select((_, axis) => steps[axis..].Sum()).ToArray());
            bool Leads(int from, int to) => sums[from].Zip(sums[to], (a, b) => b - a).All(step => step is 0 or 1);
            paths = [.. Enumerable.Range(0, width).Select(node => new[] { node })];
            for (int length = 1; length <= dimension; length++)
            {
                paths =
                [
                    .. from path in paths
                       from next in Enumerable.Range(0, width)
                       where sums[next].Sum() == sums[path[^1]].Sum() + 1
                       where Leads(path[^1], next) && Leads(path[0], next)
                       select (int[])[.. path, next],
                ];
            }
        }

        // Elements without inner nodes leave holes in the lattice.
        long[] tags = paths.Count != Math.Pow(block.Order, dimension)
            ? block.CornerTags
            : [.. from nodes in block.NodeTags.Chunk(width) from path in paths from node in path select nodes[node]];
        return new(header, tags, [], []);
    }
}
