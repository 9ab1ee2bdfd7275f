using FracNative.Interop;

namespace FracNative.Formats;

/// <summary>Reads the sections of an MSH file that Gmsh is not given: $Periodic, $NodeData and $ElementData.</summary>
internal static class MshSections
{
    private static readonly BinaryNumbers
        Int = new('i', 4, false), Size = new('i', 8, false), Real = new('f', 8, false);

    // Gmsh's element types 1 to 31, each with its number of nodes.
    private static readonly (Shape Shape, int Nodes)[] Types =
    [
        (Shape.Line, 2), (Shape.Triangle, 3), (Shape.Quadrangle, 4), (Shape.Tetrahedron, 4), (Shape.Hexahedron, 8),
        (Shape.Prism, 6), (Shape.Pyramid, 5), (Shape.Line, 3), (Shape.Triangle, 6), (Shape.Quadrangle, 9),
        (Shape.Tetrahedron, 10), (Shape.Hexahedron, 27), (Shape.Prism, 18), (Shape.Pyramid, 14), (Shape.Points, 1),
        (Shape.Quadrangle, 8), (Shape.Hexahedron, 20), (Shape.Prism, 15), (Shape.Pyramid, 13), (Shape.Triangle, 9),
        (Shape.Triangle, 10), (Shape.Triangle, 12), (Shape.Triangle, 15), (Shape.Triangle, 15), (Shape.Triangle, 21),
        (Shape.Line, 4), (Shape.Line, 5), (Shape.Line, 6), (Shape.Tetrahedron, 20), (Shape.Tetrahedron, 35),
        (Shape.Tetrahedron, 56),
    ];

    /// <summary>$Periodic names entities that Gmsh may not know from the other sections.</summary>
    public static List<GmshLink> ReadLinks(MshFile msh)
    {
        List<GmshLink> links = [];

        // Version 2 has this section as text in any file.
        foreach (Scanner file in msh.Sections("Periodic", msh.IsBinary && !msh.IsVersion2))
        {
            int Count() => file.Count(file.Number(Size));
            for (int left = Count(); left > 0; left--)
            {
                int[] entities = Array.ConvertAll(file.Numbers(3, Int), file.Whole);
                bool named = !file.IsBinary && file.PeekWord() == "Affine" && file.Word().Length > 0;
                double[] affine = file.Numbers(named ? 16 : msh.IsVersion41 ? Count() : 0, Real);
                long[] nodes = new long[Count()], masters = new long[nodes.Length];
                for (int i = 0; i < nodes.Length; i++)
                {
                    (nodes[i], masters[i]) = ((long)file.Number(Size), (long)file.Number(Size));
                }

                // Version 2 is read with its groups in place of its entities.
                links.Add(new GmshLink(entities[0], msh.IsVersion2 ? -1 : entities[1], nodes, masters, affine));
            }
        }

        return links;
    }

    /// <summary>Adds the last step of each $NodeData and $ElementData, and the elements if they have data.</summary>
    /// <param name="tags">The tags of the grid's points, rising.</param>
    public static void AddFields(MshFile msh, Grid grid, long[] tags)
    {
        AddFields(msh, grid, tags, "Node");
        if (msh.Sections("ElementData", msh.IsBinary).Any())
        {
            List<(long Tag, Shape Shape, double[] Nodes)> elements = [.. Elements(msh).OrderBy(element => element.Tag)];
            elements.ForEach(element => grid.Add(
                element.Shape, Array.ConvertAll(element.Nodes, node => Array.BinarySearch(tags, (long)node))));
            grid.RequirePoints();
            AddFields(msh, grid, [.. elements.Select(element => element.Tag)], "Element");
        }
    }

    private static IEnumerable<(long Tag, Shape Shape, double[] Nodes)> Elements(MshFile msh)
    {
        foreach (Scanner file in msh.Sections("Elements", msh.IsBinary))
        {
            (Shape Shape, int Nodes) Type(double number) => number is >= 1 and <= 31 && double.IsInteger(number)
                ? Types[(int)number - 1]
                : throw file.Error($"cell data is not read on elements of type {number}", "Save it at order 1.");
            if (!msh.IsVersion2)
            {
                int blocks = file.Count(file.Numbers(msh.IsVersion41 ? 4 : 2, Size)[0]);
                for (; blocks > 0; blocks--)
                {
                    (Shape shape, int nodes) = Type(file.Numbers(3, Int)[2]);
                    for (int left = file.Count(file.Number(Size)); left > 0; left--)
                    {
                        yield return ((long)file.Number(Size), shape, file.Numbers(nodes, Size));
                    }
                }

                continue;
            }

            // As text each element has its own type and number of labels. In binary a run shares them.
            for (int left = file.Count(file.Number(file.Line().Trim())); left > 0;)
            {
                double[] head = file.Numbers(3, Int);
                (Shape shape, int nodes) = Type(head[msh.IsBinary ? 0 : 1]);
                for (int run = msh.IsBinary ? file.Count(head[1]) : 1; run > 0; run--, left--)
                {
                    double tag = msh.IsBinary ? file.Number(Int) : head[0];
                    file.Numbers(file.Count(head[2]), Int);
                    yield return ((long)tag, shape, file.Numbers(nodes, Int));
                }
            }
        }
    }

    // These sections are the same in versions 2.2 and 4.1.
    private static void AddFields(MshFile msh, Grid grid, long[] tags, string kind)
    {
        bool onPoints = kind == "Node";
        Dictionary<string, (double Step, double[] Values)> fields = [];
        foreach (Scanner file in msh.Sections($"{kind}Data", msh.IsBinary))
        {
            (string name, double step, int width, int count) = ReadHeading(file);

            // The parts of a partitioned mesh each have a section for the same step.
            if (!fields.TryGetValue(name, out (double Step, double[] Values) field) || field.Step != step)
            {
                grid.IsSeries |=
                    grid.Fields.RemoveAll(earlier => earlier.Name == name && earlier.OnPoints == onPoints) > 0;
                fields[name] = field = (step, [.. tags.Select(_ => double.NaN)]);
                grid.Fields.Add(new(name, onPoints, 0, width, IsInteger: false, () => fields[name].Values));
            }

            for (int row = 0; row < count; row++)
            {
                (long tag, double value) = ((long)file.Number(Int), file.Numbers(width, Real)[0]);
                if (Array.BinarySearch(tags, tag) is >= 0 and int node)
                {
                    field.Values[node] = value;
                }
            }

            if (file.Word() != $"$End{kind}Data")
            {
                throw file.Error($"${kind}Data holds more than the {count} values that it announces");
            }
        }
    }

    private static (string Name, double Step, int Width, int Count) ReadHeading(Scanner file)
    {
        int strings = file.Count();
        file.Line();
        string[] names = [.. Enumerable.Range(0, strings).Select(_ => file.Line().Trim().Trim('"'))];
        file.Numbers(file.Count());
        double[] integers = file.Numbers(file.Count());
        file.Line();
        return names is [var name, ..] && integers is [var step, >= 1 and var width, var count, ..]
            ? (name, step, file.Count(width), file.Count(count))
            : throw file.Error($"a section of data lacks its name, or its numbers of components and values");
    }
}
