using FracNative.Formats;
using FracNative.Space;
using FracNative.Tests.Cli;
using static FracNative.Tests.Meshes.MshText;

namespace FracNative.Tests.Meshes;

/// <summary>Each part of a file is read rightly, or named in a warning or a refusal.</summary>
internal sealed class AccountingTests
{
    private const string Inp = "*NODE\n1,0,0\n2,1,0\n3,0,1\n4,5,5,5\n*ELEMENT,TYPE=CPS3,ELSET=E\n1,1,2,3\n";
    private const string Bdf = "GRID,1\nGRID,2,,1.\nGRID,3,,0.,1.\nGRID,4,,5.\nCTRIA3,1,1,1,2,3\n";
    private const string Unv =
        "-1\n2411\n1 1 1 1\n0 0 0\n2 1 1 1\n1 0 0\n3 1 1 1\n0 1 0\n-1\n-1\n2412\n1 41 1 1 1 3\n1 2 3\n";
    private const string Vtk =
        "# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 3 float 0 0 0 1 0 0 0 1 0\n"
        + "POLYGONS 2 8 3 0 1 2 3 0 1 2\n";

    private const string Xdmf =
        "<Xdmf><Domain><Grid><Geometry Type='XY'><DataItem Dimensions='3 2'>0 0 1 0 0 1</DataItem>"
        + "</Geometry><Topology Type='Triangle'><DataItem Dimensions='3'>0 1 2</DataItem></Topology>";

    private const string Labels = "<Attribute Name='f' Center='Cell'><DataItem Dimensions='1'>4</DataItem></Attribute>";
    private const string XdmfEnd = "</Grid></Domain></Xdmf>";

    [TestCase("a.inp", Inp + "*IMPERFECTION\n1, 0.1\n", "IMPERFECTION")]
    [TestCase("a.inp", Inp + "*EL, TYPE=CPS3\n2, 1, 2, 4\n", @"'\*EL'")]
    [TestCase("a.inp", Inp + "*STEP\n*MODEL CHANGE, REMOVE\nE\n*END STEP\n", "MODEL CHANGE")]
    [TestCase("a.inp", Inp + "*ELSET, ELSET=A, EVERY=2\n1\n", "parameter 'EVERY'")]
    [TestCase("a.inp", Inp + "*ELSET, ELSET=A\n1, 2, 3\n", @"ELSET 'A' that does not exist \(2 times\)")]
    [TestCase("a.inp", Inp + "*ELEMENT, TYPE=SPRINGA\n2, 1, 4\n", "SPRINGA")]
    [TestCase("a.inp", Inp + "*ELEMENT, TYPE=B31\n2, 1, 4\n", "curve elements .* left out: 1")]
    [TestCase("a.inp", Inp + "*SURFACE, NAME=S, TYPE=SEGMENTS\nSTART, 0, 0\n", "surface 'S'")]
    [TestCase("a.inp", Inp + "*PART, NAME=P\n*END PART\n", "part 'P'")]
    [TestCase("a.inp", Inp + "*NSET, NSET=A\n1, 3\n*SURFACE, NAME=A\n1, S1\n", "SURFACE and NSET.*'NSET.A'")]
    [TestCase("a.bdf", Bdf + "CBEND,2,1,1,4\nRBE2,3,1\nRBE2,4,1\nENDDATA", @"'CBEND'.*'RBE2' \(2 times\)")]
    [TestCase("a.bdf", Bdf + "CONROD,2,1,4,1\nENDDATA", "left out: 1")]
    [TestCase("a.bdf", Bdf + "CTRIAX6,2,1,1,,2,,3\nENDDATA", "axisymmetry")]
    [TestCase("a.unv", Unv + "-1\n-1\n780\n1 2\n-1\n", "dataset '780'")]
    [TestCase("a.unv", Unv + "2 161 1 1 1 1\n1\n-1\n", "type 161")]
    [TestCase("a.unv", Unv + "-1\n-1\n2420\n1\nP\n1 1 0\nC\n1 0 0\n0 1 0\n0 0 1\n0 0 0\n-1\n", "coordinate system 1")]
    [TestCase("a.vtk", Vtk + "CELL_DATA 2\nFIELD f 1\nregion 1 1 int 4\n", "'region', which has 1 values")]
    [TestCase("a.xdmf", Xdmf + "<Set Name='inlet'/>" + XdmfEnd, "<Set> 'inlet'")]
    [TestCase("a.xdmf", Xdmf + "<Attribute Name='m' Center='Edge'/>" + XdmfEnd, "'m' with Center='Edge'")]
    [TestCase(
        "a.mesh", "MeshVersionFormatted 2 Dimension 2 Vertices 3 0 0 0 1 0 0 0 1 0 Triangles 1 1 2 3 0 End x", "End")]
    [TestCase("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 5 5 5\nf 1 2 3\nl 1 4\n", "left out: 1")]
    [TestCase(
        "a.ply",
        "ply\nelement vertex 3\nproperty int x\nproperty int y\nelement face 1\nproperty list int int vertex_index\n"
        + "element edge 1\nproperty int a\nend_header\n0 0 1 0 0 1 3 0 1 2 0",
        "elements 'edge'")]
    public void WhatIsNotReadIsNamed(string name, string text, string warning)
    {
        Mesh mesh = Load(text, name);

        Assert.That(mesh.Measure(), Is.EqualTo(0.5));
        Assert.That(mesh.Warnings, Has.Count.EqualTo(1).And.All.Match(warning));
    }

    [TestCase("a.inp", Inp + "*INCLUDE, INPUT=gone.inp\n", "line 8: .*'gone.inp'.*main file's folder")]
    [TestCase("a.bdf", "GRID,1\nCQDMEM,1,1,1,1,1,1\nENDDATA", "no lines.*CQDMEM")]
    [TestCase("a.bdf", Bdf + "CIHEX1,2,1\nENDDATA", "CIHEX1")]
    [TestCase("a.bdf", Bdf + "CTETRA,2,1,1,2,3,4,,,+A\nPSOLID,1\n+A,4\nENDDATA", @"line 6: .*'\+A'")]
    [TestCase("a.bdf", Bdf + "CTETRA,2,1,1,2,3,4,,,+A\n+B,4\n+A,4\nENDDATA", @"line 7: .*'\+A'")]
    [TestCase("a.bdf", Bdf + "BEGIN SUPER=1\nENDDATA", "BEGIN SUPER")]
    [TestCase("a.unv", Unv + "2 43 1 1 1 9\n1 1 1 1 1 1 1 1\n1\n-1\n", "line 14: .*type 43")]
    [TestCase("a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nendloop\n", "line 5: .*'vertex'")]
    [TestCase("a.vtk", Vtk + "CELL_DATA 1\nSCALARS region int\nLOOKUP_TABLE default 4\n", "announces 1 cells.*holds 2")]
    [TestCase("a.vtk", Vtk + "POLYGONS 1 4 3 0 1 2\n", "POLYGONS twice")]
    [TestCase("a.mesh", "MeshVersionFormatted 2 Dimension 2\nTriangles\n1\n1 2 3 4 5 6 0\nEnd", "order 2.*as .msh")]
    [TestCase("a.gen", "CDF", "Exodus.*meshio convert -i exodus")]
    [TestCase("a.mphtxt", "# Created by COMSOL", "COMSOL.*NASTRAN")]
    [TestCase("a.msh", "4 2 4\n0 0 1\n", "FreeFEM.*savemesh")]
    [TestCase("a.nii.gz", "x", "voxels.*Threshold")]
    public void ARefusalNamesTheCause(string name, string text, string message) =>
        Assert.That(Refusal.Of(() => Load(text, name)).Message, Does.Contain(name).And.Match(message));

    [TestCase("Type='Triangle'", "Type='Triangle' NumberOfElements='2'", "announces 2 elements.*holds 1")]
    [TestCase("Type='XY'", "", "no points of type 'XYZ'")]
    [TestCase("Type='Triangle'", "Type='Triangle' Order='0 2 1'", "Order")]
    [TestCase("</Topology>", "</Topology>" + Labels + "<Attribute Name='f' Center='Cell'><DataItem Dimensions='1'>5"
        + "</DataItem></Attribute>", "two arrays called 'f'")]
    public void XdmfThatContradictsItselfIsRefused(string old, string other, string message) => Assert.That(
        Refusal.Of(() => Load(Xdmf.Replace(old, other) + XdmfEnd, "a.xdmf")).Message, Does.Match(message));

    [TestCase(Xdmf + XdmfEnd, "", "", "no array of labels")]
    [TestCase(Xdmf + Labels + XdmfEnd, "1 0 0 1<", "2 0 0 1<", @"not belong.*\(2, 0")]
    [TestCase(Xdmf + Labels + XdmfEnd, "0 1 2<", "0 1 1<", "lacks a labelled cell")]
    [TestCase(Xdmf + Labels + XdmfEnd, "", "", "labels the surfaces too")]
    public void TagsThatDoNotFitAreRefused(string text, string old, string other, string message)
    {
        using var folder = new ScratchFolder();
        string tags = folder.Write("tags.xdmf", old == "" ? text : text.Replace(old, other));
        InvalidInputException refusal =
            Refusal.Of(() => Mesh.LoadWithTags(folder.Write("a.xdmf", Xdmf + XdmfEnd), tags, tags));

        Assert.That(refusal.Key, Is.EqualTo("mesh.tags"));
        Assert.That(refusal.Message, Does.Contain("tags.xdmf").And.Match(message));
    }

    [Test]
    public void TheTagsOfDolfinxFitTheMeshOfLegacyFenics()
    {
        Mesh mesh = Mesh.LoadWithTags(Sample.PathOf("plate.dolfin-series.xdmf"), Sample.PathOf("plate.dolfinx.xdmf"));

        Assert.That(
            mesh.Describe(),
            Is.EqualTo("12 triangles, area 3, boundary 8; regions 1 (1), 2 (2); boundary groups 7 (1), 8 (3)"));
    }

    [Test]
    public void Hdf5LayoutsAreReadRightlyOrRefused(
        [Values("earliest", "v110")] string version, [Values("fixed", "long", "wide", "long-wide", "free")] string name)
    {
        double[] Read() => Hdf5File.Read(Sample.PathOf($"layouts.{version}.h5"), name, 12);
        if (version == "v110" && name.Contains("wide"))
        {
            Assert.That(Read, Throws.TypeOf<InvalidDataException>().With.Message.Contain("maximum shape"));
        }
        else
        {
            Assert.That(Read(), Is.EqualTo(Enumerable.Range(0, 12)));
        }
    }

    [TestCase("virtual", 12, "virtual.*h5repack")]
    [TestCase("big-endian", 12, "little-endian")]
    [TestCase("unwritten", 2e8, "do not fit in a file")]
    [TestCase("absent", 12, "no such dataset")]
    public void OtherHdf5DatasetsAreRefused(string name, double count, string message) => Assert.That(
        () => Hdf5File.Read(Sample.PathOf("layouts.v110.h5"), name, count),
        Throws.TypeOf<InvalidDataException>().With.Message.Match(message));

    [Test]
    public void ASlitThroughSeveralPiecesStaysOpen([Values(1, 2)] int tip)
    {
        // Each piece is a column of two squares, between which the slit runs from x = 0 to its tip.
        string Piece(int x)
        {
            string Bank(int at) => at < tip ? $"{at - x + 6}" : $"{at - x + 2}";
            return $"""
                <Piece NumberOfPoints='8' NumberOfCells='2'><Points><DataArray NumberOfComponents='2'>
                {x} 0 {x + 1} 0 {x} 1 {x + 1} 1 {x} 2 {x + 1} 2 {x} 1 {x + 1} 1</DataArray></Points><Cells>
                <DataArray Name='connectivity'>0 1 3 2 {Bank(x)} {Bank(x + 1)} 5 4</DataArray>
                <DataArray Name='offsets'>4 8</DataArray><DataArray Name='types'>9 9</DataArray></Cells></Piece>
                """;
        }

        Mesh mesh =
            Load($"<VTKFile><UnstructuredGrid>{Piece(1)}{Piece(2)}{Piece(0)}</UnstructuredGrid></VTKFile>", "a.vtu");

        Assert.That(mesh.BoundaryMeasure(), Is.EqualTo(10 + 2 * tip));
    }

    [TestCase("1, 2, 3, 5, 6, 7", 2, 0.5, TestName = "AFaceWithItsMidSideNodes")]
    [TestCase("1, 2, 3, 5, 7", 1, 2, TestName = "TwoEdgesOfAFace")]
    [TestCase("1, 2, 3", 2, 0.5, TestName = "TheCornersOfAFace")]
    public void ANodeSetIsTheFacesOrEdgesThatItHolds(string nodes, int dimension, double measure)
    {
        Mesh mesh = Load(
            "*NODE\n1\n2,1\n3,0,1\n4,0,0,1\n5,.5\n6,.5,.5\n7,0,.5\n8,0,0,.5\n9,.5,0,.5\n10,0,.5,.5\n"
            + $"*ELEMENT,TYPE=C3D10\n1,1,2,3,4,5,6,7,8,9,10\n*NSET,NSET=A\n{nodes}\n",
            "a.inp");
        MeshGroup group = mesh.FindBoundary("A", "").Single();

        Assert.That((group.Dimension, mesh.Measure(group)), Is.EqualTo((dimension, measure)));
    }

    [Test]
    public void NastranFillsInMissingNodesAndProperties()
    {
        Mesh mesh =
            Load(Bdf.Replace("CTRIA3,1,1,1,2,3", "GRID,5,,.7,.7\nCTRIA6,9,,1,2,3,,5\nPSHELL,9\nENDDATA"), "a.bdf");

        // A parabola adds two thirds of its chord times its height.
        Assert.That(mesh.Curved(2).CurvedMeasure(), Is.EqualTo(0.5 + 2 * 0.4 / 3).Within(1e-12));
        Assert.That(mesh.Groups.Single().Tag, Is.EqualTo(9));
    }

    [Test]
    public void ParabolicUniversalElementsBendAsInGmshsOwnFormat([Values(2, 3)] int dimension)
    {
        string script = $$"""
            SetFactory("OpenCASCADE"); {{(dimension == 2 ? "Disk" : "Sphere")}}(1) = {0, 0, 0, 1};
            Mesh.MeshSizeMin = 0.7; Mesh.ElementOrder = 2; Mesh {{dimension}};
            """;
        double Measure(string name) => Load(SavedByGmsh(script, name), name).Curved(2).CurvedMeasure();

        Assert.That(Measure("a.unv"), Is.EqualTo(Measure("a.msh")).Within(1e-9));
    }

    internal sealed class OnTheCommandLine : ToolTests
    {
        [Test]
        public void TagsAreAppliedAndTheMeshIsDescribed()
        {
            Tool.Files.Write("a.xdmf", Xdmf + XdmfEnd);
            Tool.Files.Write("tags.xdmf", Xdmf + Labels + XdmfEnd);
            string problem = Tool.Files.Write("p.toml", """
                beta = 1
                source = 1
                times = "steady"
                mesh = { file = "a.xdmf", tags = "tags.xdmf", refine = 2 }
                region.4.diffusion = 2
                output.formats = []
                """);
            Outcome outcome = Cli.Tool.Run("solve", problem, "--out", Tool.Results);

            outcome.AssertDone();
            Assert.That(
                outcome.Error, Does.Contain("Read a.xdmf: 1 triangle, area 0.5, boundary 3.4142; regions 4 (0.5)"));
        }
    }
}
