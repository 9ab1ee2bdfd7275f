using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Reads STL surfaces, text or binary. Corners in one place become one node, and a solid is a set.</summary>
internal static class StlReader
{
    private const int HeaderBytes = 84, FacetBytes = 50;

    /// <summary>Over the diameter, the distance at which corners are one node. Gmsh takes the same.</summary>
    private const double Tolerance = 1e-8;

    public static Grid Read(string path)
    {
        byte[] bytes = Scanner.ReadFile(path);
        var file = new Scanner(bytes) { IsBinary = bytes.AsSpan(0, Math.Min(bytes.Length, 256)).Contains((byte)0) };
        var grid = new Grid();
        List<Point> corners = [];
        List<GridSet?> solids = [];
        if (file.IsBinary)
        {
            ReadBinary(file, bytes.Length, corners);
        }
        else
        {
            ReadText(file, grid, corners, solids);
        }

        Dictionary<Point, int> nodes = Weld(corners, grid);
        for (int facet = 0; facet < corners.Count / 3; facet++)
        {
            (int a, int b, int c) =
                (nodes[corners[3 * facet]], nodes[corners[3 * facet + 1]], nodes[corners[3 * facet + 2]]);
            if (a == b || b == c || c == a)
            {
                grid.Omissions.Add($"a facet with two corners in one place");
                continue;
            }

            int element = grid.Add(Shape.Triangle, a, b, c);
            solids.ElementAtOrDefault(facet)?.Members.Add(element);
        }

        return grid;
    }

    private static void ReadBinary(Scanner file, int length, List<Point> corners)
    {
        file.Bytes(HeaderBytes - 4);
        ReadOnlySpan<byte> stated = file.Bytes(4).Span;
        int facets = (length - HeaderBytes) / FacetBytes;
        double count = new BinaryNumbers('u', 4, BigEndian: false).Decode(stated)[0];
        bool bigEndian = count != facets && new BinaryNumbers('u', 4, BigEndian: true).Decode(stated)[0] == facets;
        Omissions.RequireCount("facets", bigEndian ? facets : count, facets);
        for (int facet = 0; facet < facets; facet++)
        {
            double[] n = new BinaryNumbers('f', 4, bigEndian).Decode(file.Bytes(FacetBytes).Span[12..48]);
            corners.AddRange([new(n[0], n[1], n[2]), new(n[3], n[4], n[5]), new(n[6], n[7], n[8])]);
        }
    }

    private static void ReadText(Scanner file, Grid grid, List<Point> corners, List<GridSet?> solids)
    {
        string Next() => file.Word().ToLowerInvariant();
        void Require(params ReadOnlySpan<string> words)
        {
            foreach (string word in words)
            {
                if (Next() is var found && found != word)
                {
                    throw found == ""
                        ? file.Error($"it seems cut short", "Copy it again or, if it is whole, end it with 'endsolid'.")
                        : file.Error($"{TextFile.Quote(found)} stands where STL has '{word}'", "Correct that line.");
                }
            }
        }

        do
        {
            Require("solid");
            GridSet? solid = file.Line().Trim() is [_, ..] name ? grid.Set("solid", name) : null;
            while (file.PeekWord().ToLowerInvariant() is "facet" or "color")
            {
                // The normal follows from the corners, and some writers leave it out or make it NaN.
                bool isFacet = Next() == "facet";
                while (file.PeekWord().ToLowerInvariant() is not ("outer" or "facet" or "vertex" or "endsolid" or ""))
                {
                    file.Word();
                }

                if (isFacet)
                {
                    Require("outer", "loop");
                    for (int corner = 0; corner < 3; corner++)
                    {
                        Require("vertex");
                        corners.Add(new(file.Number(), file.Number(), file.Number()));
                    }

                    Require("endloop", "endfacet");
                    solids.Add(solid);
                }
            }

            Require("endsolid");
            file.Line();
        }
        while (file.PeekWord() != "");
    }

    private static Dictionary<Point, int> Weld(List<Point> corners, Grid grid)
    {
        Point[] places = [.. corners.Distinct()];
        double Span(Func<Point, double> axis) => places.Length == 0 ? 0 : places.Max(axis) - places.Min(axis);
        double near = Tolerance * new Point(Span(p => p.X), Span(p => p.Y), Span(p => p.Z)).Length;
        var index = new PointIndex(Enumerable.Range(0, places.Length), place => places[place]);
        Dictionary<Point, int> nodes = [];
        foreach ((int place, Point point) in places.Index())
        {
            int first = double.IsFinite(near) ? index.Around(point, near).Append(place).Min() : place;
            nodes[point] = first == place ? grid.AddPoint(point) : nodes[places[first]];
        }

        return nodes;
    }
}
