using System.Text;
using FracNative.Files;

namespace FracNative.Tests.Cli;

/// <summary>A damaged file is either read or refused as bad input; nothing else may come of it.</summary>
internal sealed class ParserFuzzTests : ToolTests
{
    private static readonly string[] Scraps =
    [
        "\n", "\r", "\"", "'", ",", ";", ".", "=", "[", "]", "{", "}", "#", "%", "-", "0", "99999999999",
        "1e999", "nan", " ", "\t", "\0", "é", "<", "_", "\\", "[]", "{}", "true", "1979-05-27",
    ];

    [Test]
    public void ProblemFiles() => Fuzz(
        "p.toml",
        Encoding.UTF8.GetBytes(Tool.SmallProblem + "\n[region.a]\ndiffusion=[[1,0],[0,1]]\n[solver]\nsinc={n=4,b=1.0}"),
        path => ProblemFile.Read(path));

    [Test]
    public void Overrides()
    {
        string problem = Tool.Files.Write("p.toml", Tool.SmallProblem);
        Fuzz("set", "times={from=0,to=1,count=3}"u8.ToArray(), path => ProblemFile.Read(
            problem, [File.ReadAllText(path)]));
    }

    [TestCase("u.mtx", "%%MatrixMarket matrix coordinate complex general\n% c\n3 1 2\n1 1 2.5 0\n3 1 1D-3 1\n")]
    [TestCase("u.mtx", "%%MatrixMarket matrix array real symmetric\n1 1\n2.5\n")]
    [TestCase("u.csv", "# note\nTitle\nindex;\"u\"\n1;0,5\n2;1e-3\n")]
    public void Columns(string name, string text) =>
        Fuzz(name, Encoding.UTF8.GetBytes(text), path => InitialValuesFile.Read(path, null, null, Warned.Ignore));

    [TestCase("% Length unit: mm\n% x (mm)   u (K) @ t=0\n1000 2\n0 1\n")]
    [TestCase("\"u\",\"Points:0\",\"Points:1\"\n2,1,0\n1,0,0\n")]
    public void TablesWithCoordinates(string text) => Fuzz(
        "u.csv",
        Encoding.UTF8.GetBytes(text),
        path => DataFile.Read(path, null, Mesh.Interval(1), Warned.Ignore));

    [TestCase("time_s,a (mean),a (SD),b 1,b 2\ns,K,K,K,K\n1,2,0.1,3,4\n2,1,0.1,2,3\n", null)]
    [TestCase("\"t\" \"probe\" \"value\" SD\n\"1\" 1 a 2 0.1\n\"2\" 2 b 3 0.1\n", null)]
    [TestCase("Date;Time;a\n1.3.2024;10:00:01,5;2\n2024-03-02;1:00 PM;3\n", "2024-03-01 10:00")]
    [TestCase("time (mm:ss),a\n0:01,2\n1:30,3\n", null)]
    public void Measurements(string text, string? start) => Fuzz(
        "d.csv",
        Encoding.UTF8.GetBytes(text),
        path => MeasurementTable.Read(path, [new("a", default), new("b", default)], start: start));

    [Test]
    public void Grids([Values("ascii", "binary", "raw", "base64")] string layout, [Values] bool compressed) => Fuzz(
        "u.vtu",
        new VtuSamples(layout, compressed, false, false).Build([new Point(1), new Point(0)], [1, 2]),
        path => DataFile.Read(path, null, Mesh.Interval(1), Warned.Ignore));

    private void Fuzz(string name, byte[] sample, Action<string> read)
    {
        const int Rounds = 200;
        string path = Tool.Files.PathOf(name);
        File.WriteAllBytes(path, sample);
        read(path);

        var random = new Random(7);
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            List<byte> bytes = [.. sample];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(20) == 0 ? bytes.Count : random.Next(4)));
                bytes.InsertRange(at, Encoding.UTF8.GetBytes(Scraps[random.Next(Scraps.Length)]));
            }

            File.WriteAllBytes(path, [.. bytes]);
            try
            {
                read(path);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
            catch (Exception failure)
            {
                Assert.Fail($"{failure}\n{Encoding.UTF8.GetString([.. bytes])}");
            }
        }

        Assert.That(refused, Is.GreaterThan(Rounds / 10));
    }
}
