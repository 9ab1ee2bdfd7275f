using System.Xml.Linq;

namespace FracNative.Formats;

/// <summary>Reads VTK's XML files of unstructured grids and polygonal data, whole or in pieces.</summary>
internal static class VtuReader
{
    private static readonly string[] Known =
        ["Points", "Cells", "Verts", "Lines", "Polys", "Strips", "PointData", "CellData", "FieldData"];

    public static Grid Read(string path)
    {
        var grid = new Grid();
        Add(grid, path, isPiece: false);

        // VTK blanks a cell by a bit of its ghost type.
        const int Hidden = 32;
        foreach (GridField ghosts in grid.Fields.Where(field => field is { Name: "vtkGhostType", OnPoints: false }))
        {
            foreach ((int cell, _) in ghosts.Read().Index().Where(type => ((int)type.Item & Hidden) != 0))
            {
                grid.Shapes[ghosts.First + cell] = Shape.None;
                grid.Omissions.Add($"a cell that is marked as hidden");
            }
        }

        return grid;
    }

    private static void Add(Grid grid, string path, bool isPiece)
    {
        (XElement root, ReadOnlyMemory<byte> appended) = SplitXml(Scanner.ReadFile(path));
        XElement[] pieces = [.. root.Elements().Elements("Piece")];
        foreach (XElement piece in pieces)
        {
            string kind = piece.Parent!.Name.LocalName;
            if (kind is "PUnstructuredGrid" or "PPolyData" && !isPiece)
            {
                string source = piece.Text("Source") ?? throw piece.Error($"Source is missing");
                try
                {
                    Add(grid, Path.Combine(Path.GetDirectoryName(path)!, source), isPiece: true);
                }
                catch (InvalidDataException fault)
                {
                    throw new InvalidDataException($"in its piece {source}, {fault.Message}", fault);
                }
            }
            else if (kind is "UnstructuredGrid" or "PolyData")
            {
                AddPiece(grid, piece, new VtuArrays(root, appended));
            }
            else
            {
                throw piece.Error($"{kind} is not read", VtkCellList.HowToConvert);
            }
        }

        if (pieces.Length == 0)
        {
            throw root.Error($"it holds no unstructured grid", "Name a .vtu file.");
        }
    }

    private static void AddPiece(Grid grid, XElement piece, VtuArrays arrays)
    {
        (int firstPoint, int firstCell, int points) =
            (grid.PointCount, grid.ElementCount, piece.Count("NumberOfPoints"));
        foreach (string name in piece.Elements().Select(child => child.Name.LocalName).Except(Known))
        {
            grid.Omissions.Add($"the element <{name}>");
        }

        if (piece.Elements().GroupBy(child => child.Name).FirstOrDefault(same => same.Count() > 1) is { } twice
            && twice.Key.LocalName is not ("PointData" or "CellData"))
        {
            throw piece.Error($"it has <{twice.Key}> twice", "Give each a piece of its own.");
        }

        if (points == 0)
        {
            Omissions.RequireCount("cells in a piece without points", piece.Count("NumberOfCells", 0), 0);
            return;
        }

        grid.PieceStarts.Add(firstPoint);
        XElement positions = piece.Element("Points")?.Element("DataArray") ?? throw piece.Error($"it has no points");
        int width = Math.Clamp(positions.Count("NumberOfComponents", 3), 1, 3);
        grid.AddPoints(arrays.Read(positions, (double)width * points), width);
        foreach ((string list, _, int type) in VtkCellList.PolygonalLists.Append(("Cells", "", 0)))
        {
            // Empty lists are written too, so only a list with numbers needs its count.
            bool isFilled = piece.Elements(list).Elements("DataArray")
                .Any(array => array.Text("format") is "ascii" or null && !string.IsNullOrWhiteSpace(array.OwnText()));
            int cells = piece.Count("NumberOf" + list, list == "Cells" && piece.Element(list) is not null ? null : 0);
            if (cells > 0 || isFilled)
            {
                double[] Named(string name, double count) => arrays.Read(
                    piece.Elements(list).Elements("DataArray").FirstOrDefault(array => array.Text("Name") == name)
                        ?? throw piece.Error($"its {list} lack the array {name}"),
                    count);
                double[] ends = Named("offsets", cells);
                double[] types = type == 0 ? Named("types", cells) : [.. ends.Select(_ => (double)type)];
                VtkCellList.Add(grid, types, ends, Named("connectivity", ends.LastOrDefault()), firstPoint);
            }
        }

        AddFields("PointData", firstPoint, points);
        AddFields("CellData", firstCell, grid.ElementCount - firstCell);

        void AddFields(string place, int first, int count) => grid.Fields.AddRange(
            from array in piece.Elements(place).Elements("DataArray")
            select new GridField(
                array.Text("Name") ?? "",
                place == "PointData",
                first,
                array.Count("NumberOfComponents", 1),
                array.Text("type")?.Contains("Int") == true,
                () => arrays.Read(array, count)));
    }

    /// <summary>Appended raw data is not XML, so it is cut off before the rest is parsed.</summary>
    private static (XElement Root, ReadOnlyMemory<byte> Appended) SplitXml(byte[] bytes)
    {
        int tag = bytes.AsSpan().IndexOf("<AppendedData"u8);
        return tag >= 0 && Array.IndexOf(bytes, (byte)'_', tag) is >= 0 and int start
            ? (XmlFile.Parse([.. bytes.AsSpan(0, start), .. "</AppendedData></VTKFile>"u8]), bytes.AsMemory(start + 1))
            : (XmlFile.Parse(bytes), default);
    }
}
