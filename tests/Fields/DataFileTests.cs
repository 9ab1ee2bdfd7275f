using System.Globalization;
using System.Text;
using FracNative.Files;
using FracNative.Space;
using FracNative.Tests.Cli;
using FracNative.Tests.Meshes;

namespace FracNative.Tests.Fields;

internal sealed class DataFileTests : ToolTests
{
    private const string Regions = "1 + (x > 1)";

    private static IEnumerable<string> WithCellData => Sample.Names("*").Where(name =>
        name.Split('.') is [not "round", var writer, "vtu" or "vtk" or "xdmf"]
        && writer.Split('-')[0] is "meshio" or "vtk");

    // The cells are quadrangles, prisms, hexahedra and pyramids too, and the mesh comes from another file.
    [TestCaseSource(nameof(WithCellData))]
    public void CellDataOfOtherProgramsFindsItsCells(string name)
    {
        Mesh mesh = Mesh.Load(Sample.PathOf($"{name.Split('.')[0]}.gmsh8.msh"));
        MeshValues read = DataFile.Read(Sample.PathOf(name), "gmsh:physical", mesh.Refine(), Warned.Fail);
        Assert.That(read.OnCells);
        Assert.That(read.Values, Is.EqualTo(DataFieldTests.Sampled(mesh, Regions, onCells: true)));
    }

    [TestCase("plate.gmsh8.msh", "plate.gmsh8.msh")]
    [TestCase("block.gmsh8.msh", "block.gmsh8.msh")]
    [TestCase("plate.meshio-binary.msh", "plate.gmsh8.msh")]
    [TestCase("plate.gmsh8-view.msh", "plate.gmsh8-view.msh")]
    [TestCase("plate.gmsh8-view-binary.msh", "plate.gmsh8-view.msh")]
    public void GmshsElementDataFindsItsCells(string name, string asText)
    {
        // In version 2.2 an element's line has its group. In 4.1 its block's line has the entity, of the same number.
        int[][] lines = [.. File.ReadLines(Sample.PathOf(asText)).SkipWhile(line => line != "$Elements").Skip(2)
            .TakeWhile(line => line != "$EndElements")
            .Select(line => Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), int.Parse))];
        List<(int Tag, double Value)> values =
            asText.Contains("view") ? [] : [.. lines.Select(line => (line[0], line[3]))];
        for (int head = 0; asText.Contains("view") && head < lines.Length; head += 1 + lines[head][3])
        {
            values.AddRange(
                lines.Skip(head + 1).Take(lines[head][3]).Select(line => (line[0], (double)lines[head][1])));
        }

        byte[] section = name.Contains("binary")
            ? [.. values.SelectMany(row => BitConverter.GetBytes(row.Tag).Concat(BitConverter.GetBytes(row.Value)))]
            : Encoding.ASCII.GetBytes(string.Join('\n', values.Select(row => $"{row.Tag} {row.Value}")));
        string path = Tool.Files.PathOf("k.msh");
        File.WriteAllBytes(path,
        [
            .. Sample.Bytes(name),
            .. Encoding.ASCII.GetBytes($"$ElementData\n1\n\"k\"\n1\n0\n3\n0\n1\n{values.Count}\n"),
            .. section, .. "\n$EndElementData\n"u8,
        ]);
        Mesh mesh = Mesh.Load(path);
        Assert.That(
            DataFile.Read(path, "k", mesh, Warned.Fail).Values,
            Is.EqualTo(DataFieldTests.Sampled(mesh, Regions, onCells: true)));
    }

    [Test]
    public void CellDataOfAnotherMeshIsRefused() => Assert.That(
        Refusal.Of(() =>
            DataFile.Read(Sample.PathOf("plate.meshio.vtu"), "gmsh:physical", Mesh.Box(5, 3, 1), Warned.Fail)).Message,
        Does.Contain("no value for some of the 50 cells"));

    [Test]
    public void ATableOfCellCentresMayBeInAnyOrder()
    {
        Mesh mesh = Mesh.Square(3);
        IEnumerable<string> rows =
            from cell in Enumerable.Range(0, 18).Reverse()
            let p = DataFieldTests.Centre(mesh, cell)
            select FormattableString.Invariant($"{p.X:F4},{p.Y:F4},{cell}\n");
        string path = Tool.Files.Write("k.csv", "x,y,k\n" + string.Concat(rows));
        Assert.That(DataFile.Read(path, "k", mesh, Warned.Fail).Values, Is.EqualTo(Enumerable.Range(0, 18)));
    }

    // The bytes are those of NumPy's tobytes().
    [TestCase("<f8", "(2,)", "000000000000F03F00000000000008C0", 1, -3)]
    [TestCase(">f4", "(2, 1)", "3F800000C0400000", 1, -3)]
    [TestCase("<i2", "(1, 2)", "0100FDFF", 1, -3)]
    [TestCase("|b1", "(2,)", "0100", 1, 0)]
    [TestCase("<c8", "(2,)", "0000803F00000000000040C000000000", 1, -3)]
    public void NumPyArraysOfAnyTypeAreRead(string type, string shape, string bytes, double first, double second) =>
        Assert.That(
            DataFile.Read(Npy(type, shape, Convert.FromHexString(bytes)), null, Mesh.Interval(2), Warned.Fail).Values,
            Is.EqualTo([first, second]));

    [TestCase("<f8", "(2, 2)", 32, "shape (2, 2)")]
    [TestCase("<f8", "(3,)", 20, "cut short")]
    [TestCase("<f8", "(999999999999999,)", 8, "cut short")]
    [TestCase("<f8", "(-1,)", 8, "damaged")]
    [TestCase("|O", "(3,)", 24, "astype(float)")]
    [TestCase("<f2", "(3,)", 6, "astype(float)")]
    [TestCase("<f8", "(5,)", 40, "5 values, but the mesh has 3 nodes and 2 cells")]
    public void OtherArraysAreRefused(string type, string shape, int bytes, string message) => Assert.That(
        Refusal.Of(() => DataFile.Read(Npy(type, shape, new byte[bytes]), null, Mesh.Interval(2), Warned.Fail)).Message,
        Does.Contain("k.npy").And.Contain(message));

    [Test]
    public void ADamagedArrayIsReadOrRefused()
    {
        byte[] good = File.ReadAllBytes(Npy("<f8", "(3,)", new byte[24]));
        var random = new Random(2);
        for (int trial = 0; trial < 500; trial++)
        {
            byte[] bad = good[..random.Next(trial % 4 == 0 ? 1 : good.Length, good.Length)];
            bad[random.Next(Math.Min(70, bad.Length))] = (byte)random.Next(256);
            File.WriteAllBytes(Tool.Files.PathOf("k.npy"), bad);
            try
            {
                Assert.That(
                    DataFile.Read(Tool.Files.PathOf("k.npy"), null, Mesh.Interval(2), Warned.Fail).Values, Is.All.Zero);
            }
            catch (InvalidInputException failure)
            {
                Assert.That(failure.Message, Does.Contain("k.npy"));
            }
        }
    }

    [Test]
    public void ARingHasToSayWhetherAnArrayIsForNodesOrCells()
    {
        Mesh ring = Mesh.FromArrays(1, [new(0, 0), new(1, 0), new(0, 1)], [0, 1, 1, 2, 2, 0]);
        string path = Npy("|u1", "(3,)", [1, 2, 3]);
        Assert.That(Refusal.Of(() => DataFile.Read(path, null, ring, Warned.Fail)).Message, Does.Contain("field = "));
        Assert.That(DataFile.Read(path, "cells", ring, Warned.Fail).OnCells);
    }

    // Two layers in series: the value between them is 1/(1 + 3).
    [Test]
    public void TheCommandTakesAnArrayForTheUnrefinedMesh()
    {
        Npy("|u1", "(2,)", [3, 1]);
        string path = Tool.Files.Write("p.toml", """
            beta = 1
            times = "steady"
            mesh = { shape = "interval", cells = 2, refine = 3 }
            operator.diffusion = { file = "k.npy" }
            boundary.xmax.value = 1
            probes.middle = [0.5]
            """);
        Assert.That(
            Tool.Run("solve", path, "--out", Tool.Files.PathOf("out"), "--set", "output.formats=[]").Status, Is.Zero);
        string last = File.ReadLines(Tool.Files.PathOf("out/probes.csv")).Last().Split(',')[^1];
        Assert.That(double.Parse(last, CultureInfo.InvariantCulture), Is.EqualTo(0.25).Within(1e-7));
        Assert.That(
            Tool.Run("solve", path, "--set", "mesh.cells=5").Error, Does.Contain("p.toml:4: operator.diffusion.file"));
    }

    private string Npy(string type, string shape, byte[] data)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n";
        string path = Tool.Files.PathOf("k.npy");
        File.WriteAllBytes(path, [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header), .. data]);
        return path;
    }
}
