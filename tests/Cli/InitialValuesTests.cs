using System.Numerics;
using System.Text;
using FracNative.Files;
using FracNative.Space;

namespace FracNative.Tests.Cli;

internal sealed class InitialValuesTests : ToolTests
{
    private static readonly Mesh Square = Mesh.Square(3);
    private static readonly VtuSamples Plain = new("ascii", false, false, false);

    [Test]
    public void EveryEncodingIsReadAndMatchedByPosition(
        [Values("ascii", "binary", "raw", "base64")] string layout,
        [Values] bool compressed,
        [Values] bool singlePrecision,
        [Values] bool bigEndian)
    {
        Point[] shuffled = Nodes(Square);
        new Random(1).Shuffle(shuffled);
        byte[] file = new VtuSamples(layout, compressed, singlePrecision, bigEndian).Build(shuffled, Heights(shuffled));
        Assert.That(ReadVtu(file, Square), Is.EqualTo(Heights(Nodes(Square))).Within(singlePrecision ? 1e-6 : 0));
    }

    [TestCase(1)]
    [TestCase(2)]
    [TestCase(3)]
    public void OurOwnFilesReadBackExactly(int dimension)
    {
        // Each is long enough to be encoded in several blocks.
        Mesh mesh = dimension switch { 1 => Mesh.Interval(7000), 2 => Mesh.Square(50), _ => Mesh.Cube(13) };
        using var file = new MemoryStream();
        new VtuWriter(new FunctionSpace(mesh, 1)).Write(file, ("u", Heights(Nodes(mesh))));
        Assert.That(ReadVtu(file.ToArray(), mesh), Is.EqualTo(Heights(Nodes(mesh))));
    }

    [TestCase(2, "no point at")]
    [TestCase(6, "are not nodes")]
    public void OtherPointsWithoutCellsAreRefused(int cells, string reason)
    {
        Point[] points = Nodes(Mesh.Square(cells));
        AssertRefused(Plain.Build(points, Heights(points)), reason);
    }

    [Test]
    public void RepeatedPointsMustAgree()
    {
        Point[] points = [.. Nodes(Square), Square.Node(5)];
        double[] values = Heights(points);
        Assert.That(ReadVtu(Plain.Build(points, values), Square), Is.EqualTo(values[..^1]));
        values[^1] += 1;
        AssertRefused(Plain.Build(points, values), "different values");
    }

    [TestCase("<VTKFile", "<!DOCTYPE VTKFile [<!ENTITY a \"1\">]><VTKFile b=\"&a;\"", "undeclared entity")]
    [TestCase("PointData", "Other", "has no field")]
    [TestCase("Name=\"heat\"", "Name=\"heat\" NumberOfComponents=\"3\"", "scalar")]
    [TestCase("NumberOfPoints=\"16\"", "NumberOfPoints=\"17\"", "51 are needed")]
    public void UnsuitableFilesAreRefused(string text, string replacement, string reason)
    {
        string good = Encoding.UTF8.GetString(Plain.Build(Nodes(Square), Heights(Nodes(Square))));
        AssertRefused(Encoding.UTF8.GetBytes(good.Replace(text, replacement)), reason);
    }

    [TestCase("0.5\n2\n", null)]
    [TestCase("Start values\nu0\n0,5\n2", null)]
    [TestCase("index,u\n2,2\n1,0.5", null)]
    [TestCase("index,t=0,t=1\n1,9,0.5\n2,9,2", "t=1")]
    [TestCase(",u0\n0,0.5\n1,2", null)]
    [TestCase("\"x\"\n\"1\" 0.5\n\"2\" 2", "x")]
    [TestCase("# first guess x0\n0.5\n2", null)]
    [TestCase("re;im\n0,5;0\n2;0", null)]
    public void ColumnsOfNumbersAreRead(string text, string? field) => Assert.That(
        InitialValuesFile.Read(Tool.Files.Write("u.csv", text), field, null, Warned.Fail),
            Is.EqualTo(new Complex[] { 0.5, 2 }));

    [TestCase("1,0.5\n2,0.25", "2 columns")]
    [TestCase("index,u\n1,1\n1,2", "consecutive")]
    [TestCase("1\nNA\n2", "u.csv:2:")]
    [TestCase("u\nNaN\n2", "u.csv:2:")]
    [TestCase("Index\n1\n2", "only the column index")]
    [TestCase("", "no numbers")]
    public void UnclearColumnsAreRefused(string text, string reason) => Assert.That(
        () => InitialValuesFile.Read(Tool.Files.Write("u.csv", text), null, null, Warned.Fail),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains(reason));

    private static Point[] Nodes(Mesh mesh) => [.. Enumerable.Range(0, mesh.NodeCount).Select(mesh.Node)];

    private static double[] Heights(Point[] points) => Array.ConvertAll(points, p => p.X + 5 * p.Y * p.Y - p.Z);

    private void AssertRefused(byte[] file, string reason) =>
        Assert.That(() => ReadVtu(file, Square), Throws.TypeOf<InvalidInputException>().With.Message.Contains(reason));

    private double[] ReadVtu(byte[] file, Mesh mesh)
    {
        string path = Tool.Files.PathOf("u.vtu");
        File.WriteAllBytes(path, file);
        return DataFile.Read(path, null, mesh, Warned.Fail).Values;
    }
}
