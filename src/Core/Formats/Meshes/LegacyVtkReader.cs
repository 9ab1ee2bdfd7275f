using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>
/// Reads VTK's legacy files up to version 5.1, text or binary: unstructured grids and polygonal data.
/// </summary>
internal sealed class LegacyVtkReader(Scanner file)
{
    private readonly Grid grid = new();

    // What the attributes belong to, and how many of those there are. Before either, they belong to the whole.
    private (bool OnPoints, int Count)? owner;
    private int components;

    public static Grid Read(string path) => new LegacyVtkReader(new Scanner(Scanner.ReadFile(path))).Read();

    private Grid Read()
    {
        ReadHeader();
        (double[] Ends, double[] Nodes)? cells = null;
        Dictionary<string, (double[] Ends, double[] Nodes)> lists = [];
        double[] types = [];
        HashSet<string> sections = [];
        List<(bool OnPoints, int Count)> stated = [];
        for (string word; (word = Keyword()).Length > 0;)
        {
            bool isList = VtkCellList.PolygonalLists.Any(list => list.Legacy == word);
            if ((isList || word is "POINTS" or "CELLS" or "CELL_TYPES") && !sections.Add(word))
            {
                throw file.Error($"it has {word} twice", "Save each dataset in a file of its own.");
            }

            if (word == "POINTS")
            {
                grid.AddPoints(Values(3.0 * file.Count(), file.Word(), 3), 3);
            }
            else if (word == "CELLS")
            {
                cells = ReadCells();
            }
            else if (word == "CELL_TYPES")
            {
                types = Values(file.Count(), "int");
            }
            else if (isList)
            {
                lists[word] = ReadCells();
            }
            else if (word is "POINT_DATA" or "CELL_DATA")
            {
                owner = (word == "POINT_DATA", file.Whole(file.Number()));
                stated.Add(owner.Value);
            }
            else
            {
                ReadAttribute(word);
            }
        }

        VtkCellList.Add(grid, types, cells?.Ends, cells?.Nodes ?? [], 0);
        foreach ((_, string name, int type) in VtkCellList.PolygonalLists.Where(list => lists.ContainsKey(list.Legacy)))
        {
            (double[] ends, double[] nodes) = lists[name];
            VtkCellList.Add(grid, [.. ends.Select(_ => (double)type)], ends, nodes, 0);
        }

        foreach ((bool onPoints, int count) in stated)
        {
            Omissions.RequireCount(
                onPoints ? "points in POINT_DATA" : "cells in CELL_DATA",
                count,
                onPoints ? grid.PointCount : grid.ElementCount);
        }

        return grid;
    }

    private void ReadHeader()
    {
        if (!file.Line().StartsWith("# vtk DataFile", StringComparison.OrdinalIgnoreCase))
        {
            throw file.Error($"it does not start with '# vtk DataFile'", "If it is XML, name it .vtu.");
        }

        file.Line();
        string encoding = Keyword();
        if (encoding is not ("ASCII" or "BINARY") || Keyword() != "DATASET")
        {
            throw file.Error($"ASCII or BINARY, and then DATASET, must follow the title");
        }

        if (Keyword() is not ("UNSTRUCTURED_GRID" or "POLYDATA") and var kind)
        {
            throw file.Error($"a dataset of the kind {TextFile.Quote(kind)} is not read", VtkCellList.HowToConvert);
        }

        file.IsBinary = encoding == "BINARY";
    }

    /// <summary>The next word in capitals, past what describes the array before it.</summary>
    private string Keyword()
    {
        SkipMetadata();
        return file.Word().ToUpperInvariant();
    }

    private void SkipMetadata()
    {
        if (file.PeekWord() == "METADATA")
        {
            file.Word();
            file.Line();
            for (string line; (line = file.Line().Trim()).Length > 0;)
            {
                // A component without a name leaves an empty line.
                for (int left = line == "COMPONENT_NAMES" ? components : 0; left > 0 && !file.AtEnd; left--)
                {
                    file.Line();
                }
            }
        }
    }

    private (double[] Ends, double[] Nodes) ReadCells()
    {
        (int count, int size) = (file.Count(), file.Count());
        if (file.PeekWord() == "OFFSETS")
        {
            file.Word();
            double[] offsets = Values(count, file.Word());
            return Keyword() == "CONNECTIVITY" && offsets is [] or [0, ..]
                ? (offsets[Math.Min(1, count)..], Values(size, file.Word()))
                : throw file.Error($"CONNECTIVITY must follow OFFSETS that start at 0");
        }

        // Before version 5, each cell's nodes follow their number.
        double[] rows = Values(size, "int"), ends = new double[count];
        List<double> nodes = [];
        for (int cell = 0; cell < count; cell++)
        {
            int at = nodes.Count + cell;
            nodes.AddRange(at < size && rows[at] >= 0 && rows[at] < size - at
                ? rows.AsSpan(at + 1, (int)rows[at])
                : throw file.Error($"cell {cell + 1} does not fit in the list of cells"));
            ends[cell] = nodes.Count;
        }

        return nodes.Count + count == size
            ? (ends, [.. nodes])
            : throw file.Error($"the list of cells holds more than the {count} that it announces");
    }

    private void ReadAttribute(string keyword)
    {
        string name = file.PeekWord();
        double count = owner?.Count ?? 0;
        switch (keyword)
        {
            case "FIELD":
                file.Word();
                for (int left = file.Count(); left > 0; left--)
                {
                    SkipMetadata();
                    if ((name = file.Word()) != "NULL_ARRAY")
                    {
                        AddField(name, file.Count(), file.Count(), file.Word());
                    }
                }

                break;
            case "SCALARS":
                file.Word();
                string type = file.Word();
                int width = file.PeekWord() is [>= '1' and <= '9', ..] ? file.Count() : 1;
                if (Keyword() != "LOOKUP_TABLE")
                {
                    throw file.Error($"LOOKUP_TABLE must follow SCALARS", "Add the line 'LOOKUP_TABLE default'.");
                }

                file.Word();
                AddField(name, width, count, type);
                break;
            case "VECTORS" or "NORMALS" or "TENSORS" or "TENSORS6" or "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS":
                width = keyword switch { "VECTORS" or "NORMALS" => 3, "TENSORS" => 9, "TENSORS6" => 6, _ => 1 };
                AddField(file.Word(), width, count, file.Word());
                break;
            case "TEXTURE_COORDINATES":
                AddField(file.Word(), file.Count(), count, file.Word());
                break;
            case "COLOR_SCALARS" or "LOOKUP_TABLE":
                file.Word();
                Values(file.Count() * (keyword == "LOOKUP_TABLE" ? 4 : count), "unsigned_char");
                break;
            default:
                throw file.Error($"{TextFile.Quote(keyword)} stands where a keyword should, so a count may be wrong");
        }
    }

    private void AddField(string name, int width, double count, string type)
    {
        if (type is "string" or "utf8_string")
        {
            SkipStrings(file.Count(width * count));
            return;
        }

        double[] values = Values(width * count, type, width);
        if (owner is { } data && data.Count == count)
        {
            bool isInteger = type is not ("float" or "double");
            grid.Fields.Add(new(Uri.UnescapeDataString(name), data.OnPoints, 0, width, isInteger, () => values));
        }
        else if (owner is not null)
        {
            grid.Omissions.Add($"the array {TextFile.Quote(name)}, which has {count} values, not {owner?.Count}");
        }
    }

    /// <summary>In binary, a string follows its length, whose first two bits tell how many bytes that takes.</summary>
    private void SkipStrings(int count)
    {
        file.Line();
        for (int i = 0; i < count; i++)
        {
            if (!file.IsBinary)
            {
                file.Line();
                continue;
            }

            byte first = file.Bytes(1).Span[0];
            byte[] rest = file.Bytes((8 >> (first >> 6)) - 1).ToArray();
            file.Bytes(rest.Aggregate(first & 63, (double length, byte next) => 256 * length + next));
        }
    }

    private double[] Values(double count, string type, int width = 1)
    {
        components = width;
        BinaryNumbers numbers = BinaryNumbers.Named(type, bigEndian: true)
            ?? throw file.Error($"the number type {TextFile.Quote(type)} is not read", "Save it without that array.");
        if (file.IsBinary)
        {
            file.Line();
        }

        return file.Numbers(count, numbers);
    }
}
