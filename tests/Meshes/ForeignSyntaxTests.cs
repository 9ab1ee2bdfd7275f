using System.Text;
using FracNative.Files;
using FracNative.Space;
using static FracNative.Tests.Meshes.MshText;

namespace FracNative.Tests.Meshes;

/// <summary>What the formats allow but the writers of our samples do not use, and what is refused.</summary>
internal sealed class ForeignSyntaxTests
{
    private const string Assembly = """
        *Heading
        ** Two copies of a brick; the second is moved and turned.
        *Part, name=Brick
        *Node
        1, 0., 0., 0.
        2, 2., 0., 0.
        3, 2., 1., 0.
        4, 0., 1., 0.
        5, 0., 0., 3.
        6, 2., 0., 3.
        7, 2., 1., 3.
        8, 0., 1., 3.
        *Element, type=DC3D8,
          elset=All
        10, 1, 2, 3, 4,
        5, 6, 7, 8
        *End Part
        *Assembly, name=Assembly
        *Instance, name=A, part=Brick
        *End Instance
        *Instance, name=B, part=brick
        5., 0., 0.
        0., 0., 0., 0., 0., 1., 90.
        *End Instance
        *Nset, nset=Floor, instance=A, generate
        1, 4, 1
        *Nset, nset=Pin
        B.3,
        *Elset, elset=_Wall_S3, internal, instance=B
        all,
        *Surface, type=ELEMENT, name="Hot wall"
        _Wall_S3, S3
        A.10, S4
        *End Assembly
        *Node Output
        NT,
        """;

    private const string Triangle = "*NODE\n1, 0, 0\n2, 1, 0\n3, 0, 1\n*ELEMENT, TYPE=CPS3\n1, 1, 2, 3\n";

    [Test]
    public void AnAbaqusAssemblyIsPlacedWithItsSetsAndSurfaces()
    {
        Mesh mesh = Load(Assembly, "job.inp");

        Assert.That(mesh.Measure(), Is.EqualTo(12).Within(1e-12));
        Assert.That(mesh.Measure(mesh.FindRegion("B.All", "")), Is.EqualTo(6).Within(1e-12));
        Assert.That(mesh.Measure(mesh.FindBoundary("Floor", "").Single()), Is.EqualTo(2).Within(1e-12));
        Assert.That(mesh.Measure(mesh.FindBoundary("Hot wall", "").Single()), Is.EqualTo(6 + 3).Within(1e-12));
        Assert.That(mesh.Node(mesh.FindBoundary("Pin", "").Single().Members.Single()), Is.EqualTo(new Point(-1, 7)));
        Assert.That(Refusal.Of(() => mesh.FindRegion("1", "")).Message, Does.Contain("A.All"));
    }

    [Test]
    public void AbaqusFilesMayIncludeOthersButNotThemselves()
    {
        using var folder = new ScratchFolder();
        folder.Write("mesh.inp", Triangle);

        Assert.That(Mesh.Load(folder.Write("a.inp", "*INCLUDE, INPUT=mesh.inp\n")).Measure(), Is.EqualTo(0.5));
        Assert.That(
            Refusal.Of(() => Mesh.Load(folder.Write("b.inp", "*INCLUDE, INPUT=b.inp\n"))).Message,
            Does.Contain("without end"));
    }

    [Test]
    public void ObjGroupsAreRegionsAndBoundaries()
    {
        Mesh mesh = Load(
            "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 2 1 0 # top\nv 0 1 0\nv 0 3 0\nvn 0 0 1\n"
            + "g low\nf 1//1 2//1 3//1 \\\n4//1 5//1\ng high\nusemtl red oak\nf -3 -1 -2\ng floor\nl 1 2 3\n",
            "a.obj");

        Assert.That(mesh.Measure(mesh.FindRegion("low", "")), Is.EqualTo(2).Within(1e-14));
        Assert.That(mesh.Measure(mesh.FindRegion("red oak", "")), Is.EqualTo(2).Within(1e-14));
        Assert.That(mesh.Measure(mesh.FindBoundary("floor", "").Single()), Is.EqualTo(2));
    }

    [Test]
    public void NastranFieldsMayRunTogetherAndDropTheExponentsLetter() => Assert.That(
        Load(
            "SOL 101\nCEND\nBEGIN BULK\nGRID,1\nGRID    2               2.0000+1.0000000\n$ c\nGRID,3,,0.,5.-1\n"
            + "CTRIA3  7       4       1       2       3\nENDDATA",
            "a.nas").Measure(),
        Is.EqualTo(5));

    [TestCase("a.inp", "*NODE\n9, 2\n4, 1\n*ELEMENT, TYPE=T3D2\n1, 9, 4\n")]
    [TestCase("a.bdf", "GRID,9,,2.\nGRID,4,,1.\nCROD,1,1,9,4\nENDDATA\n")]
    public void NodesAreInTheOrderOfTheirNumbers(string name, string text) =>
        Assert.That(Load(text, name).Nodes().Select(p => p.X), Is.EqualTo(Enumerable.Range(1, 2)));

    [Test]
    public void PiecesAreJoined()
    {
        using var folder = new ScratchFolder();
        foreach (int i in new[] { 0, 1 })
        {
            using FileStream file = File.Create(folder.PathOf($"{i}.vtu"));
            Mesh piece = Mesh.Square(2).Moved(p => p with { X = p.X + i });
            new VtuWriter(new FunctionSpace(piece, 1)).Write(file, ("u", [.. piece.Nodes().Select(Sample.Field)]));
        }

        string path = folder.Write("all.pvtu", """
            <VTKFile><PUnstructuredGrid><Piece Source="0.vtu"/><Piece Source="1.vtu"/></PUnstructuredGrid></VTKFile>
            """);
        Mesh mesh = Mesh.Load(path);

        Assert.That(mesh.BoundaryMeasure(), Is.EqualTo(6));
        Assert.That(
            FieldFile.Read(path, null, mesh, Warned.Fail).Values, Is.EqualTo(mesh.Nodes().Select(Sample.Field)));
    }

    [Test]
    public void AmongUnknownArraysNoneIsTakenForLabels()
    {
        string text = Encoding.UTF8.GetString(Sample.Bytes("plate.meshio-text.vtk")).Replace("gmsh:", "my_");
        Mesh mesh = Load(text, "a.vtk");

        Assert.That(mesh.Groups, Is.Empty);
        Assert.That(mesh.Warnings, Has.One.Match("my_physical.*name it 'region'"));
        Assert.That(Load(text.Replace("my_physical", "region"), "a.vtk").Groups, Has.Count.EqualTo(4));
    }

    [TestCase("a.inp", Triangle + "2, 1, 2, x\n", "line 7: 'x' is not a number")]
    [TestCase("a.inp", Triangle + "2, 1, 2, 9\n", "element 2 uses the missing node 9")]
    [TestCase("a.inp", Triangle + "*NGEN\n", "line 7: .NGEN.*Abaqus/CAE")]
    [TestCase("a.inp", Triangle + "*ELEMENT, TYPE=COH2D4\n", "line 7: .*COH2D4.*plain type")]
    [TestCase("a.mesh", "MeshVersionFormatted 1\rDimension 2\rVertices 1\r0 0 0 0\rEnd", "line 4: .*Dimension")]
    [TestCase("a.mesh", "MeshVersionFormatted 1 Dimension 2 TrianglesP3 0 End", "TrianglesP3")]
    [TestCase("a.mesh", "MFEM mesh v1.0\n", "MFEM.*PrintVTK")]
    [TestCase("a.bdf", "GRID,1,5,1.,90.,0.\nENDDATA\n", "line 1: .*coordinate system 5")]
    [TestCase("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", "element 1 uses a node that is not among the 2")]
    [TestCase("a.obj", "v 0 0 0\nv 0,5 0 0\n", "line 2: '0,5'")]
    [TestCase("a.ply", "ply\nelement vertex 2000000000\nend_header\n", "line 2: .*too short")]
    [TestCase("a.vtk", "# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\n", "line 4: .*ParaView")]
    [TestCase("a.vtu", "<VTKFile>\n<ImageData><Piece/></ImageData></VTKFile>", "line 2.*ImageData.*ParaView")]
    [TestCase("a.exo", "CDF", "Exodus.*meshio convert \"a.exo\" \"a.vtu\"")]
    [TestCase("a.h5", "HDF", "Name the .xdmf")]
    public void TheMessageGivesTheFileThePlaceAndTheCure(string name, string text, string message) =>
        Assert.That(Refusal.Of(() => Load(text, name)).Message, Does.Contain(name).And.Match(message));

    [Test]
    public void AMissingHdf5FileIsNamed() => Assert.That(
        Refusal.Of(() => Load(Sample.Bytes("plate.dolfinx.xdmf"), "a.xdmf")).Message,
        Does.Match("line .*plate.dolfinx.h5.*beside it"));
}
