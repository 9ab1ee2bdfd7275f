using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;
using FracNative.FiniteElements;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Meshes;

namespace FracNative.Files.Results;

/// <summary>
/// Writes fields of one function space as VTK XML unstructured grids. Arrays are base64, so files are valid XML.
/// Of a rank's part it writes the cells that the rank owns, with their nodes.
/// </summary>
internal sealed class VtuWriter
{
    private readonly double[] points;
    private readonly int[] connectivity;
    private readonly int[] offsets;
    private readonly byte[] types;

    // The dof of each point, unless all are written.
    private readonly int[]? kept;

    public VtuWriter(FunctionSpace space)
    {
        Mesh mesh = space.Mesh;
        points = space.EquispacedCoordinates;
        connectivity = space.Degree == 1 && mesh.Dimension < 3 ? mesh.CellNodes : Connectivity(space);
        if (mesh.Part is not null)
        {
            (connectivity, kept) = OwnCells(space, connectivity);
            points = MemoryMarshal.Cast<Point, double>(
                Array.ConvertAll(kept, dof => SimplexGeometry.AsPoints(points)[dof])).ToArray();
        }

        types = new byte[connectivity.Length / space.Element.Count];
        Array.Fill(types, VtkCells.TypeOf(mesh.Dimension, space.Degree));
        offsets = new int[types.Length];
        for (int cell = 0; cell < offsets.Length; cell++)
        {
            offsets[cell] = (cell + 1) * space.Element.Count;
        }
    }

    /// <summary>Writes the .pvd file that lists the files of a series with their times.</summary>
    public static void WriteCollection(Stream stream, List<double> times, Func<int, string> fileName)
    {
        Text(stream, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n");
        for (int i = 0; i < times.Count; i++)
        {
            Text(stream, $"<DataSet timestep=\"{NumberText.Exact(times[i])}\" part=\"0\" file=\"{fileName(i)}\"/>\n");
        }

        Text(stream, "</Collection>\n</VTKFile>\n");
    }

    /// <summary>Writes the .pvtu file that joins the pieces of one time.</summary>
    public static void WritePieceList(Stream stream, string[] fields, IEnumerable<string> pieces) => Text(
        stream,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\">\n"
            + $"<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"{fields[0]}\">\n"
            + string.Concat(fields.Select(name => $"<PDataArray type=\"Float64\" Name=\"{name}\"/>\n"))
            + "</PPointData>\n<PPoints>\n<PDataArray type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/>\n"
            + "</PPoints>\n"
            + string.Concat(pieces.Select(name => $"<Piece Source=\"{name}\"/>\n"))
            + "</PUnstructuredGrid>\n</VTKFile>\n");

    /// <summary>Writes the cells, with point fields at the evenly spaced nodes. Names need no escapes.</summary>
    public void Write(Stream stream, params (string Name, double[] Values)[] fields)
    {
        Text(stream, "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            + $"byte_order=\"{(BitConverter.IsLittleEndian ? "Little" : "Big")}Endian\" header_type=\"UInt64\">\n"
            + "<UnstructuredGrid>\n"
            + $"<Piece NumberOfPoints=\"{points.Length / 3}\" NumberOfCells=\"{types.Length}\">\n"
            + $"<PointData Scalars=\"{fields[0].Name}\">\n");
        foreach ((string name, double[] values) in fields)
        {
            DataArray(stream, $"type=\"Float64\" Name=\"{name}\"", kept is null ? values : Select(values, kept));
        }

        Text(stream, "</PointData>\n<Points>\n");
        DataArray(stream, "type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"", points);
        Text(stream, "</Points>\n<Cells>\n");
        DataArray(stream, "type=\"Int32\" Name=\"connectivity\"", connectivity);
        DataArray(stream, "type=\"Int32\" Name=\"offsets\"", offsets);
        DataArray(stream, "type=\"UInt8\" Name=\"types\"", types);
        Text(stream, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>
    /// Each cell's dofs in VTK's order. A left-handed tetrahedron is mirrored, since VTK would give it a negative
    /// volume and so spoil integrals in ParaView.
    /// </summary>
    private static int[] Connectivity(FunctionSpace space)
    {
        (Mesh mesh, CellSet cells, int[] dofs) = (space.Mesh, space.Cells, space.CellDofs);
        List<int[]> lattice = VtkCells.Nodes(mesh.Dimension, space.Degree);
        int Shape(int[] node) => Array.FindIndex(space.Element.Indices, index => index.AsSpan().SequenceEqual(node));
        int[] direct = [.. lattice.Select(Shape)];
        int[] mirrored = mesh.Dimension == 3 ? [.. lattice.Select(n => Shape([n[0], n[1], n[3], n[2]]))] : direct;
        int[] nodes = new int[dofs.Length];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int[] order = mesh.Dimension == 3 && IsLeftHanded(mesh, cells.VerticesOf(cell)) ? mirrored : direct;
            for (int i = 0, first = cells.CellOf(cell) * order.Length; i < order.Length; i++)
            {
                nodes[first + i] = dofs[cell * order.Length + order[i]];
            }
        }

        return nodes;
    }

    // The connectivity of this rank's own cells in terms of their nodes alone, and the dof of each such node.
    private static (int[] Connectivity, int[] Dofs) OwnCells(FunctionSpace space, int[] all)
    {
        (List<int> connectivity, List<int> dofs) = (new(all.Length), []);
        int[] pointOfDof = new int[space.Dofs.Count];
        Array.Fill(pointOfDof, -1);
        for (int cell = 0, each = space.Element.Count; cell < space.Mesh.CellCount; cell++)
        {
            foreach (int dof in space.Mesh.Owns(space.Mesh.Cell(cell)) ? all.AsSpan(cell * each, each) : [])
            {
                if (pointOfDof[dof] < 0)
                {
                    pointOfDof[dof] = dofs.Count;
                    dofs.Add(dof);
                }

                connectivity.Add(pointOfDof[dof]);
            }
        }

        return ([.. connectivity], [.. dofs]);
    }

    private static double[] Select(double[] values, int[] dofs) => Array.ConvertAll(dofs, dof => values[dof]);

    private static bool IsLeftHanded(Mesh mesh, ReadOnlySpan<int> corners)
    {
        Point first = mesh.Node(corners[0]);
        Point normal = (mesh.Node(corners[1]) - first).Cross(mesh.Node(corners[2]) - first);
        return normal.Dot(mesh.Node(corners[3]) - first) < 0;
    }

    private static void Text(Stream stream, string text) => stream.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>The length in bytes and then the data, as one run of base64, a block at a time.</summary>
    private static void DataArray<T>(Stream stream, string attributes, T[] items)
        where T : unmanaged
    {
        const int BlockBytes = 3 << 14; // Whole items, and whole base64 groups.
        int itemBytes = Marshal.SizeOf<T>();
        long length = (long)items.Length * itemBytes;
        var block = new byte[Math.Min(BlockBytes, length + sizeof(long))];
        var encoded = new byte[Base64.GetMaxEncodedToUtf8Length(block.Length)];
        Text(stream, $"<DataArray {attributes} format=\"binary\">");
        MemoryMarshal.Write(block, in length);
        ReadOnlySpan<T> rest = items;
        for (int filled = sizeof(long); filled > 0 || !rest.IsEmpty; filled = 0)
        {
            int count = Math.Min(rest.Length, (block.Length - filled) / itemBytes);
            MemoryMarshal.AsBytes(rest[..count]).CopyTo(block.AsSpan(filled));
            rest = rest[count..];
            Base64.EncodeToUtf8(block.AsSpan(0, filled + count * itemBytes), encoded, out _, out int written);
            stream.Write(encoded, 0, written);
        }

        Text(stream, "</DataArray>\n");
    }
}
