using System.Text;
using CsCheck;
using static System.FormattableString;
using static FracNative.Tests.Meshes.LabelledBody;
using static FracNative.Tests.Meshes.MshText;

namespace FracNative.Tests.Meshes;

/// <summary>One body, written in the ways that a format allows, always has the same regions and boundaries.</summary>
internal sealed class ReaderPropertyTests
{
    private const int Cases = 40;

    [Test]
    public void Abaqus() => ForBodies(body =>
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder.PathOf("sub"));
        string Word(string word, int least)
        {
            word = word[..body.Random.Next(least, word.Length + 1)];
            return body.OneOf(word, word.ToLowerInvariant(), word.Insert(1, " "));
        }

        string[] nodes = body.Shuffled(body.Points.Select((p, i) => $"{body.NodeNumbers[i]}, {Text(p, " ,")}"));
        folder.Write("sub/nodes.inp", body.Saved(nodes, "** a note"));
        folder.Write("sub/outer.inp", $"*{Word("INCLUDE", 4)}, {Word("INPUT", 3)}=sub/nodes.inp");
        bool inPart = body.Either();
        List<string> lines = ["*Heading", "a job", inPart ? "*Part, name=P" : "**"];
        lines.AddRange(body.OneOf<string[]>(
            ["*NODE", .. nodes], ["*Node, input=sub\\nodes.inp"], ["*NODE", "*INCLUDE, INPUT=\"sub/outer.inp\""]));
        var cells =
            body.Elements.Zip(body.ElementNumbers).Where(each => each.First.Dimension == body.Dimension).ToList();
        bool isShell = body.Dimension == 2 && body.Either();
        foreach ((Element cell, int number) in cells)
        {
            string type = isShell ? cell.Kind("", "S3", "S4R") : cell.Kind("", "DC2D3", "CPE4", "C3D6", "DC3D8");
            int[] row = [number, .. body.NumbersOf(cell)];
            lines.Add($"*{Word("ELEMENT", 4)},{body.OneOf(" ", "\n")}{Word("TYPE", 1)} = {type}");
            lines.AddRange(row.Chunk(body.Random.Next(2, 10)).Select(part => string.Join(", ", part) + ","));
            lines.AddRange(body.Either()
                ? [$"*{Word("ELSET", 3)}, {Word("ELSET", 2)}={NameOf(cell.Label)}", $"{number}"]
                : [$"*ELSET, ELSET={NameOf(cell.Label)}, {Word("GENERATE", 1)}", $"{number}, {number + 2000}, 1000"]);
        }

        // The faces as the manuals of Abaqus and CalculiX number them.
        foreach ((Element facet, int number) in body.Elements.Zip(body.ElementNumbers).Where(f => f.First.Label > 2))
        {
            (Element cell, int owner) = cells.Single(each => facet.Nodes.All(each.First.Nodes.Contains));
            int around = cell.Nodes.Length / (body.Dimension - 1);
            int edge = Enumerable.Range(0, around)
                .Single(i => facet.Nodes.Contains(cell.Nodes[i]) && facet.Nodes.Contains(cell.Nodes[(i + 1) % around]));
            string face =
                isShell && body.Either() ? $"E{edge + 1}" : $"S{edge + (isShell || body.Dimension == 3 ? 3 : 1)}";
            lines.AddRange(
                [$"*{Word("SURFACE", 4)}, {Word("NAME", 1)}=f{number}, TYPE={Word("ELEMENT", 2)}", $"{owner}, {face}"]);
            lines.AddRange(["*SURFACE, NAME=both", $"{owner}, {face}"]);
        }

        lines.AddRange(["*SURFACE, NAME=end, COMBINE=UNION",
            .. body.ElementNumbers.Where((_, i) => body.Elements[i].Label == 7).Select(n => $"F{n}")]);
        lines.AddRange([$"*SURFACE, NAME=side, {Word("COMBINE", 2)}={Word("DIFFERENCE", 1)}", "both, end"]);
        lines.AddRange(inPart
            ? ["*End Part", "*Assembly, name=A", "*Instance, name=I, part=p", "1, 2, 0", "*End Instance",
                "*End Assembly"]
            : []);
        lines.AddRange(
            ["*Material, name=M", "*Conductivity", "1.", "*Step", "*Heat Transfer", "*Node Print", "*End Step"]);
        body.AssertIs(Mesh.Load(folder.Write("job.inp", body.Saved(lines, "", "** *NODE"))), byName: true);
    });

    [Test]
    public void Nastran() => ForBodies(body =>
    {
        IEnumerable<string> Card(string name, params IEnumerable<object> values)
        {
            int style = body.Random.Next(4), width = style == 1 ? 16 : 8;
            foreach ((int row, object[] part) in values.Chunk(64 / width).Index())
            {
                string head = style == 1 ? (row == 0 ? name + "*" : "*") : row == 0 ? name : body.OneOf("+", "+C1", "");
                string[] fields = Array.ConvertAll(part, value => Invariant($"{value}"));
                yield return style switch
                {
                    2 => body.OneOf("", " ") + string.Join(',', [head.ToLowerInvariant(), .. fields]),
                    3 => string.Join('\t', [head, .. fields]),
                    _ => head.PadRight(8)
                        + string.Concat(fields.Select(f => body.OneOf(f.PadLeft(width), f.PadRight(width)))),
                };
            }
        }

        string Real(double x) =>
            body.OneOf(Invariant($"{x:0.00}"), Invariant($"{10 * x:0.0}-1"), Invariant($"{x:0.00}D0"));
        IEnumerable<string>[] cards = body.Shuffled(
        [
            .. body.Points.Select((p, i) => Card("GRID", body.NodeNumbers[i], "", Real(p.X), Real(p.Y), Real(p.Z))),
            .. body.Elements.Select((e, i) => Card(
                e.Kind(
                    body.OneOf("CROD", "CBAR", "CBEAM", "CTUBE"),
                    body.OneOf("CTRIA3", "CTRIA6", "CTRIAR", "CPLSTN3"),
                    body.OneOf("CQUAD4", "CQUAD8", "CQUAD", "CPLSTS4"),
                    "CPENTA",
                    "CHEXA"),
                [1000 + body.ElementNumbers[i], e.Label, .. body.NumbersOf(e).Cast<object>()])),
            Card("PSHELL", 1, 1, "0.1"),
            Card("MAT1", 1, "2.+5"),
        ]);
        using var folder = new ScratchFolder();
        int cut = body.Random.Next(cards.Length);
        folder.Write("Part.bdf", body.Saved(cards[cut..].SelectMany(card => card), "$ a note"));
        string[] lines =
        [
            .. body.OneOf<string[]>([], ["SOL 153", "CEND", "TITLE = a job", "  SUBCASE 1", " BEGIN BULK"]),
            .. cards[..cut].SelectMany(card => card), body.OneOf("INCLUDE 'Part.bdf'", "include 'Par\n  t.bdf'"),
            "ENDDATA",
        ];
        body.AssertIs(Mesh.Load(folder.Write("job.bdf", body.Saved(lines, "", "$ GRID"))));
    });

    [Test]
    public void Universal() => ForBodies(body =>
    {
        string Row(params IEnumerable<int> numbers) => string.Concat(numbers.Select(n => $"{n,10}"));
        string[] Dataset(int number, IEnumerable<string> records) => ["    -1", $"{number,6}", .. records, "    -1"];
        (int groups, int width) = body.OneOf((2417, 2), (2430, 2), (2435, 4), (2467, 4), (2477, 4), (0, 0));
        var labelled = body.Elements.Index().GroupBy(each => each.Item.Label);
        string[][] datasets =
        [
            Dataset(164, ["         1  SI", Row(-1)]),
            Dataset(2420, [Row(1), "Part", Row(1, 0, 0), "Global", "1 0 0", "0 1 0", "0 0 1", "0 0 0"]),
            Dataset(2411, body.Shuffled(body.Points.Index()).SelectMany(node => new[]
            {
                Row(body.NodeNumbers[node.Index], 1, 1, 11),
                Invariant($"{node.Item.X,25:E16}{node.Item.Y,25:E16}{node.Item.Z,25:E16}")
                    .Replace('E', body.OneOf('E', 'D')),
            })),
            Dataset(2412, body.Elements.SelectMany((e, i) => (string[])
            [
                Row(
                    body.ElementNumbers[i],
                    e.Kind(body.OneOf(11, 21), body.OneOf(41, 74, 91), body.OneOf(44, 71, 94), 112, 115),
                    2,
                    groups == 0 ? e.Label : body.OneOf(1, 2, 7),
                    7,
                    e.Nodes.Length),
                .. e.Dimension == 1 ? [Row(0, 1, 1)] : Array.Empty<string>(),
                Row(body.NumbersOf(e)),
            ])),
            groups == 0 ? [] : Dataset(groups, labelled.SelectMany(group => (string[])
            [
                Row(group.Key, 0, 0, 0, 0, 0, 0, group.Count()),
                NameOf(group.Key),
                .. group.SelectMany(each => ((int[])[8, body.ElementNumbers[each.Index], 0, 0])[..width]).Chunk(8)
                    .Select(Row),
            ])),
        ];
        string text = body.Saved(
            body.Shuffled(datasets).SelectMany(lines => lines).Select(line => line.PadRight(body.OneOf(0, 80))), "");
        body.AssertIs(Load(text, "a.unv"), byName: groups > 0 && body.Either());
    });

    [Test]
    public void Stl() => Gen.Int.ForAll(
        seed =>
        {
            var body = new LabelledBody(seed, maybeSolid: false, onlySimplices: true);
            Element[] facets = Array.FindAll(body.Elements, element => element.Dimension == 2);
            string Corner(int node) => $"\tvertex {Text(body.Points[node] with { Z = body.OneOf(0, -0.0, 1e-12) })}";
            var lines = facets.GroupBy(facet => (facet.Label, body.Either())).SelectMany(solid => (string[])
            [
                $"solid {NameOf(solid.Key.Label)}",
                .. solid.SelectMany(facet => (string[])
                [
                    body.OneOf(" facet normal 0 0 1", "FACET NORMAL nan nan nan"), "outer  loop",
                    .. facet.Nodes.Select(Corner), body.OneOf("endloop endfacet", "ENDLOOP\nENDFACET"),
                ]),
                body.OneOf("endsolid", "endsolid a name"),
            ]);
            body.AssertIs(Load(body.Saved(lines, ""), "a.stl"), byName: true, hasBoundaries: false);

            IEnumerable<byte> Bytes(Point p) =>
                new[] { p.X, p.Y, p.Z }.SelectMany(x => BitConverter.GetBytes((float)x));
            byte[] binary =
            [
                .. Encoding.ASCII.GetBytes("solid, but binary".PadRight(80)), .. BitConverter.GetBytes(facets.Length),
                .. facets.SelectMany(
                    f => (byte[])[.. new byte[12], .. f.Nodes.SelectMany(n => Bytes(body.Points[n])), 0, 0]),
            ];
            Assert.That(Load(binary, "a.STL").BoundaryMeasure(), Is.EqualTo(10));
            Assert.That(
                Refusal.Of(() => Load(binary[..^50], "a.stl")).Message, Does.Contain("12 facets, but holds 11"));
        },
        Cases);

    [Test]
    public void VtkXml() => ForBodies(body =>
    {
        using var folder = new ScratchFolder();
        string Array(string name, string type, IEnumerable<int> values) => body.Either()
            ? $"<DataArray Name='{name}' type='{type}' format='ascii'>"
                + $"{string.Join(body.OneOf(" ", "\n\t"), values)}</DataArray>"
            : $"<DataArray Name='{name}' type='Int32' format='binary'>"
                + Convert.ToBase64String([.. values.Prepend(4 * values.Count()).SelectMany(BitConverter.GetBytes)])
                + "</DataArray>";
        string[] pieces =
        [
            .. body.Pieces(body.Random.Next(1, 7)).Select(piece => $"""
                <Piece NumberOfPoints='{piece.Points.Length}' NumberOfCells='{piece.Elements.Length}'>
                <Points><DataArray NumberOfComponents='3'>
                {string.Join(' ', piece.Points.Select(p => Text(p)))}</DataArray></Points>
                <Cells>{Array("types", "UInt8", piece.Elements.Select(e => e.Kind(3, 5, 9, 13, 12)))}
                {Array("offsets", "Int64", Ends(piece.Elements))}
                {Array("connectivity", "Int64", piece.Elements.SelectMany(e => e.Nodes))}</Cells>
                <CellData>{(body.Either() ? Array("material", "Int32", piece.Elements.Select(_ => 1)) : "")}
                {Array("region", "Float64", piece.Elements.Select(e => e.Label))}</CellData></Piece>
                """),
        ];
        string File(string kind, IEnumerable<string> parts) =>
            $"<VTKFile><{kind}>{string.Concat(parts)}</{kind}></VTKFile>";
        string Source(string piece, int i) =>
            $"<Piece Source='{Path.GetFileName(folder.Write($"{i}.vtu", File("UnstructuredGrid", [piece])))}'/>";
        body.AssertIs(Mesh.Load(body.Either()
            ? folder.Write("a.vtu", File("UnstructuredGrid", pieces))
            : folder.Write("a.pvtu", File("PUnstructuredGrid", pieces.Select(Source)))));
    });

    [Test]
    public void LegacyVtk() => ForBodies(body =>
    {
        (Element[] all, int size) = (body.Elements, body.Elements.Sum(e => e.Nodes.Length));
        string[] lines =
        [
            "DATASET UNSTRUCTURED_GRID", $"{body.OneOf("POINTS", "points")} {body.Points.Length} double",
            .. body.Points.Select(p => Text(p, body.OneOf(" ", "\n"))),
            .. body.OneOf<string[]>(
                [$"CELLS {all.Length} {size + all.Length}",
                    .. all.Select(e => $"{e.Nodes.Length} {string.Join(' ', e.Nodes)}")],
                [
                    $"CELLS {all.Length + 1} {size}", "OFFSETS vtktypeint64",
                    .. Ends(all).Prepend(0).Select(end => $"{end}"),
                    "CONNECTIVITY vtktypeint64", .. all.Select(e => string.Join(' ', e.Nodes)),
                ]),
            $"CELL_TYPES {all.Length}",
            .. all.Select(e => $"{e.Kind(body.OneOf(3, 4), body.OneOf(5, 7), body.OneOf(9, 7), 13, 12)}"),
            $"CELL_DATA {all.Length}", "SCALARS material float", "LOOKUP_TABLE default",
            .. all.Select(e => body.OneOf("1", "2.5")), "",
            body.OneOf("SCALARS ids int 1\nLOOKUP_TABLE default", $"FIELD data 1\nids 1 {all.Length} long"),
            .. all.Select(e => $"{e.Label}"),
        ];
        body.AssertIs(Load("# vtk DataFile Version 4.2\n\nASCII\n" + body.Saved(lines, ""), "a.vtk"));
    });

    [Test]
    public void Xdmf() => ForBodies(body =>
    {
        using var folder = new ScratchFolder();
        static string Item(IEnumerable<object> values) =>
            $"<DataItem Dimensions='{values.Count()}'>"
            + $"{string.Join(' ', values.Select(value => Invariant($"{value}")))}</DataItem>";
        static string Geometry(Point[] points) =>
            $"<Geometry>{Item(points.SelectMany(p => new object[] { p.X, p.Y, p.Z }))}</Geometry>";
        static string Topology(Element[] all) => $"<Topology TopologyType='Mixed' NumberOfElements='{all.Length}'>"
            + Item(
                all.SelectMany(e => (int[])[.. e.Kind<int[]>([2, 2], [4], [5], [8], [9]), .. e.Nodes]).Cast<object>())
            + "</Topology>";
        static string Values(string name, IEnumerable<int> values) =>
            $"<Attribute Name='{name}' Center='Cell'>{Item(values.Cast<object>())}</Attribute>";
        static string Tags(string name, string geometry, Element[] all) =>
            $"<Grid>{geometry}{Topology(all)}{Values(name, all.Select(e => e.Label))}</Grid>";
        string File(string name, params IEnumerable<string> grids) => folder.Write(
            name, $"<Xdmf xmlns:xi='http://www.w3.org/2001/XInclude'><Domain>{string.Concat(grids)}</Domain></Xdmf>");

        const string Shared = "<xi:include xpointer='xpointer(/Xdmf/Domain/Grid/Geometry)'/>";
        Element[] cells = [.. body.Elements.Where(e => e.Label <= 2)], facets = [.. body.Elements.Except(cells)];
        string mesh = $"<Grid>{Geometry(body.Points)}{Topology(cells)}</Grid>";
        string function = "<Grid GridType='Collection' CollectionType='Temporal'>"
            + $"<Grid>{Shared}{Topology(cells)}<Time Value='0'/>"
            + $"{Values(body.OneOf("kappa", "material"), cells.Select(_ => body.OneOf(1, 2)))}</Grid></Grid>";
        string[] tags = [Tags("cells", Shared, body.Shuffled(cells)), Tags("facets", Shared, facets)];
        (Point[] points, Element[] renumbered) = body.Pieces(1).Single();
        string Apart(bool ofCells) => Tags("f", Geometry(points), [.. renumbered.Where(e => e.Label <= 2 == ofCells)]);
        IEnumerable<string> pieces = body.Pieces(4).Select(piece => Tags("f", Geometry(piece.Points), piece.Elements));
        body.AssertIs(body.Random.Next(5) switch
        {
            0 => Mesh.Load(File("a.xdmf", [mesh, .. body.Shuffled([function, .. tags])])),
            1 => Mesh.Load(File("a.xdmf", $"<Grid GridType='Collection'>{string.Concat(pieces)}</Grid>")),
            2 => Mesh.LoadWithTags(File("a.xdmf", mesh, function), File("tags.xdmf", tags)),
            3 => Mesh.LoadWithTags(File("a.xdmf", mesh, tags[0]), File("facets.xdmf", Apart(false))),
            _ => Mesh.LoadWithTags(File("a.xdmf", mesh), File("f.xdmf", mesh, tags[1]), File("c.xdmf", Apart(true))),
        });
    });

    [Test]
    public void Medit() => ForBodies(body =>
    {
        int width = body.Either() ? 3 : body.Dimension;
        string Gap() => body.OneOf(" ", "\n", "\n\n");
        string[][] sections =
        [
            [$"Vertices{Gap()}{body.Points.Length}",
                .. body.Points.Select(p => $"{string.Join(' ', Text(p).Split(' ')[..width])} 5")],
            ["Corners", "1", "1"],
            .. from e in body.Elements
               group e by (e.Kind("Edges", "Triangles", "Quadrilaterals", "Prisms", "Hexahedra"),
                   body.Either()) into kind
               select (string[])
               [
                   $"{kind.Key.Item1}{Gap()}{kind.Count()}",
                   .. kind.Select(e => $"{string.Join(' ', e.Nodes.Select(n => n + 1))} {e.Label}"),
               ],
        ];
        string[] lines =
            [$"MeshVersionFormatted 2 Dimension{Gap()}{width}", .. body.Shuffled(sections).SelectMany(s => s), "End"];
        body.AssertIs(Load(body.Saved(lines, "", "# a note"), "a.mesh"));
    });

    [Test]
    public void Obj() => Gen.Int.ForAll(
        seed =>
        {
            var body = new LabelledBody(seed, maybeSolid: false);
            string kind = body.OneOf("g", "o", "usemtl");
            string Vertex(int node) => body.OneOf(node + 1, node - body.Points.Length) + body.OneOf("", "/1", "//1");
            string[] lines =
            [
                .. body.Points.Select(p => $"v {Text(p)}{body.OneOf("", " 1 0 0", " # a note")}"),
                .. body.Elements.SelectMany(e => new[]
                {
                    $"{kind} {NameOf(e.Label)}",
                    e.Kind("l ", "f ", "f ") + string.Join(body.OneOf(" ", "\t", " \\\n"), e.Nodes.Select(Vertex)),
                }),
            ];
            body.AssertIs(Load(body.Saved(lines, "", "vn 0 0 1", "s off"), "a.obj"), byName: true);
        },
        Cases);

    [Test]
    public void Ply() => Gen.Int.ForAll(
        seed =>
        {
            var body = new LabelledBody(seed, maybeSolid: false);
            Element[] faces = Array.FindAll(body.Elements, element => element.Dimension == 2);
            string[] axes = body.Shuffled<string>(["x", "y", "z", "nx"]);
            string format = body.OneOf("ascii", "binary_little_endian", "binary_big_endian");
            byte[] Number(double value, bool isReal = false)
            {
                byte[] bytes = isReal ? BitConverter.GetBytes(value) : BitConverter.GetBytes((int)value);
                Array.Reverse(bytes, 0, format == "binary_big_endian" ? bytes.Length : 0);
                return format == "ascii"
                    ? Encoding.ASCII.GetBytes(Invariant($"{value}{body.OneOf(" ", "\r\n")}")) : bytes;
            }

            (string[] Header, IEnumerable<byte[]> Data)[] parts = body.Shuffled<(string[], IEnumerable<byte[]>)>(
            [
                ([$"element vertex {body.Points.Length}", .. axes.Select(axis => $"property double {axis}")],
                    body.Points.SelectMany(
                        p => axes.Select(axis => Number(axis == "x" ? p.X : axis == "y" ? p.Y : 0, true)))),
                ([$"element face {faces.Length}", "property int part",
                    $"property list int int {body.OneOf("vertex_indices", "vertex_index")}"],
                    faces.SelectMany(f => ((int[])[f.Label, f.Nodes.Length, .. f.Nodes]).Select(n => Number(n)))),
            ]);
            string header =
                body.Saved(["ply", $"format {format} 1.0", .. parts.SelectMany(part => part.Header)], "comment a");
            IEnumerable<byte> data = parts.SelectMany(part => part.Data).SelectMany(bytes => bytes);
            byte[] file =
                [.. Encoding.ASCII.GetBytes(header + "end_header\n"), .. data];
            body.AssertIs(Load(file, "a.ply"), hasBoundaries: false);
        },
        Cases);

    [Test]
    public void Msh() => Gen.Int.ForAll(
        seed =>
        {
            var body = new LabelledBody(seed);
            string Nodes(Element e) => string.Join(' ', body.NumbersOf(e));
            int Type(Element e) => e.Kind(1, 2, 3, 6, 5);
            (int points, int count) = (body.Points.Length, body.Elements.Length);
            string Entity(int label) => $"{label} 0 0 0 3 2 1 1 {label} 0";
            string[] lines = body.Either()
                ?
                [
                    "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", $"{points}",
                    .. body.Points.Select((p, i) => $"{body.NodeNumbers[i]} {Text(p)}"), "$EndNodes", "$Elements",
                    $"{count}",
                    .. body.Elements.Select((e, i) => $"{body.ElementNumbers[i]} {Type(e)} 2 {e.Label} 1 {Nodes(e)}"),
                    "$EndElements",
                ]
                :
                [
                    "$MeshFormat", "4.1 0 8", "$EndMeshFormat", "$Entities",
                    body.Dimension == 2 ? "0 2 2 0" : "0 0 2 2",
                    Entity(7), Entity(8), Entity(1), Entity(2), "$EndEntities",
                    "$Nodes", $"1 {points} {body.NodeNumbers.Min()} {body.NodeNumbers.Max()}",
                    $"{body.Dimension} 1 0 {points}",
                    .. body.NodeNumbers.Select(n => $"{n}"), .. body.Points.Select(p => Text(p)), "$EndNodes",
                    "$Elements", $"{count} {count} {body.ElementNumbers.Min()} {body.ElementNumbers.Max()}",
                    .. body.Elements.SelectMany((e, i) =>
                        new[] { $"{e.Dimension} {e.Label} {Type(e)} 1", $"{body.ElementNumbers[i]} {Nodes(e)}" }),
                    "$EndElements",
                ];
            body.AssertIs(Load(body.Either()
                ? body.Saved(lines, "")
                : string.Concat(lines.Select(line => body.OneOf(line, line, line, " " + line, line + " ") + "\n"))));
        },
        12);

    private static IEnumerable<int> Ends(Element[] all) =>
        all.Select((_, i) => all[..(i + 1)].Sum(e => e.Nodes.Length));

    private static void ForBodies(Action<LabelledBody> property) =>
        Gen.Int.ForAll(seed => property(new LabelledBody(seed)), Cases);
}
