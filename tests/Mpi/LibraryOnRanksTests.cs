using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Mpi;

/// <summary>
/// A program that uses the library solves many problems in one launch, each on parts of its mesh. The results are those
/// of one process on SuiteSparse.
/// </summary>
[Category("Petsc")]
internal sealed class LibraryOnRanksTests : MpiTests
{
    private const double Tolerance = 1e-5;

    private const string Common = """
        gamma = 0.7
        beta = 0.8
        times = [0.1]
        output.formats = ["csv", "vtu", "pvtu"]

        """;

    // Three separate bodies: one insulated, one that loses heat at one end only, and one insulated again.
    private const string Strips = """
        SetFactory("OpenCASCADE");
        Rectangle(1) = {0, 0, 0, 3, 0.3}; Rectangle(2) = {0, 0.5, 0, 3, 0.3}; Rectangle(3) = {0, 1, 0, 0.5, 0.3};
        Physical Surface("low") = {1}; Physical Surface("high") = {2, 3}; Physical Curve("end") = {6};

        """;

    private static readonly Dictionary<string, string> Problems = new()
    {
        ["refined"] = """
            initial = { random = [0, 1], seed = 5 }
            mesh = { shape = "disk", size = 0.25, refine = 3 }
            boundary.boundary = { type = "dirichlet", value = "x" }
            probes = { rim = [0.6, 0.8], inside = [0.1, -0.3], spread = { integral = "x*u^2" } }
            """,
        ["curved"] = """
            initial = { random = [0, 1], seed = 5 }
            exact = "x"
            mesh = { shape = "ball", size = 0.7, degree = 3 }
            boundary.default = { type = "robin", coefficient = 1, value = "z" }
            probes.rim = [0.6, 0, 0.8]
            probes.odd = { mean = "sin(u)" }
            probes.out = { integral = "u*nz", boundary = "default" }
            probes.steep = { mean = "u*uz*nz", boundary = "default" }
            """,
        ["strips"] = """
            initial = "x + y"
            mesh = { file = "strips.geo", size = 0.3 }
            region.low = { capacity = "1 + x", source = "t*x" }
            boundary.default.type = "neumann"
            boundary.end = { type = "dirichlet", value = "y*t" }
            probes.low = { mean = "u", region = "low" }
            """,
        ["periodic"] = """
            initial = { random = [0, 1], seed = 2 }
            mesh = { shape = "cube", cells = 3, degree = 2, periodic = ["x", "z"] }
            boundary.ymax = { type = "dirichlet", value = "1 + cos(2*pi*x)" }
            probes = { corner = [1, 0.5, 1], top = { flux = "ymax" }, gone = { released = "ymax" } }
            """,
        ["balanced"] = """
            initial = "x"
            mesh = { shape = "disk", size = 0.3 }
            boundary.default = { type = "neumann", value = "(x^2 + y^2 - 1 + (x > 0.5) - 1/3)*(1 + t)" }
            """,
        ["data"] = """
            mesh = { shape = "square", cells = 2, refine = 1, degree = 2 }
            initial.cells = [1, 2, 3, 4, 5, 6, 7, 8]
            operator.diffusion.nodes = [1, 2, 1, 3, 1, 2, 5, 1, 1]
            boundary.xmin.value.cells = [8, 7, 6, 5, 4, 3, 2, 1]
            """,
        ["noise"] = """
            times = "steady"
            mesh = { shape = "disk", size = 0.4, refine = 1, degree = 2 }
            source = { noise = 1, seed = 3 }
            """,
        ["pipe"] = """
            source = 1
            initial.file = "start.csv"
            mesh = { shape = "square", cells = 1, degree = 3, axisymmetric = true }
            probes = { axis = [0, 0.5], wall = { flux = "xmax" } }
            """,
    };

    private static readonly Dictionary<string, string> Longer = new()
    {
        ["reaction"] = """
            initial = { random = [0, 1], seed = 1 }
            source = "u - u^3"
            mesh = { shape = "interval", cells = 5, degree = 2, periodic = true }
            """,
        ["junctions"] = """
            source = "1 + x"
            mesh = { shape = "cube", cells = 4 }
            boundary.xmin = { type = "dirichlet", value = "y*t" }
            probes = { left = { flux = "xmin" }, rest = { flux = "default" }, rate = { release_rate = "xmin" } }
            """,
        ["wider"] = """
            decay = 0.5
            mesh = { shape = "square", cells = 5 }
            species.u = { gamma = 1.5, beta = 1.2, scale = 0.1, initial = "x", initial_rate = "y", source = "-v" }
            species.v = { derivative = [{ gamma = 1 }, { gamma = 0.5, tempering = 2 }], source = "u^2" }
            """,
        ["estimate"] = """
            initial = 1
            solver.estimate = true
            mesh = { shape = "disk", size = 0.7 }
            """,
    };

    /// <summary>What each rank does with the problems in a folder.</summary>
    public static int Work(string folder) => MpiRanks.Run(ranks =>
    {
        foreach (string path in Directory.GetFiles(folder, "*.toml").Order())
        {
            var file = ProblemFile.Read(path);
            Solution solution = file.Solve(
                file.Options with { Backend = new PetscBackend(), Tolerance = Tolerance, Ranks = ranks, Threads = 1 });
            solution.Write(Path.ChangeExtension(path, "results"), file.Output);
            (IReadOnlyList<Point> nodes, double[] values) = (solution.OwnedNodes, solution.OwnedValues(0));
            Mesh source = solution.Space!.Source;
            bool hasRead = source.Recipe is null || File.ReadAllText(path).Contains("initial.file")
                || File.ReadAllText(path).Contains("initial.cells");
            bool mayBeWhole = (ranks.Rank == 0 && hasRead) || file.Options.EstimateTotalError;
            Assert.That(mayBeWhole || !source.IsMade, $"{path} is whole on rank {ranks.Rank}");

            double Moment(IEnumerable<Point> at, double[] u) => at.Zip(u, (p, value) => (2 + p.X) * value).Sum();
            Assert.That(ranks.World.Sum(nodes.Count), Is.EqualTo(solution.Nodes.Count));
            Assert.That(
                ranks.World.Sum(Moment(nodes, values)),
                Is.EqualTo(Moment(solution.Nodes, solution.Values(0))).Within(1e-9).Percent);
        }
    });

    [TestCase(3, false)]
    [TestCase(2, true, Category = "Slow")]
    [TestCase(8, true, Category = "Slow,Crowded")]
    public void RanksAgreeWithOneProcess(int ranks, bool all)
    {
        Dictionary<string, string> problems = all ? Problems.Union(Longer).ToDictionary() : Problems;
        Tool.Files.Write("strips.geo", Strips);
        Tool.Files.Write("start.csv", "x,y,u\n1,1,4\n0,0,1\n1,0,2\n0,1,-3\n");
        string[] paths = [.. problems.Select(each => Tool.Files.Write(
            $"{each.Key}.toml",
            (each.Value.Contains("steady") ? Common.Replace("times = [0.1]", "") : Common) + each.Value))];
        (int status, string output) = ChildProgram.Run(ranks, ["library", Tool.Files.Root]);
        Assert.That(status, Is.Zero, output);
        foreach (string path in paths)
        {
            string shared = Path.ChangeExtension(path, "results"), alone = Path.ChangeExtension(path, "alone");
            var file = ProblemFile.Read(path);
            Solution solution = file.Solve(file.Options with { Tolerance = Tolerance / 10 });
            solution.Write(alone, file.Output);
            double[] expected = Numbers(alone);
            Assert.That(Numbers(shared), Is.EqualTo(expected).Within(Tolerance * solution.Values(0).Max() * 3), path);
            Assert.That(Cells(shared), Is.EqualTo(Cells(alone)), path);

            XElement[] pieces = [.. XDocument.Load(Path.Combine(shared, "solution_0000.pvtu")).Descendants("Piece")
                .Select(piece => XDocument.Load(Path.Combine(shared, piece.Attribute("Source")!.Value)).Root!)];
            Assert.That(pieces, Has.Length.EqualTo(ranks));
            Assert.That(
                pieces.Descendants("Piece").Sum(piece => (int)piece.Attribute("NumberOfCells")!),
                Is.EqualTo(solution.Mesh!.CellCount));
        }
    }

    [TestCase("initial = 'sqrt(1.9 - x - y)'", "initial: evaluates to NaN", Description = "Only the last rank fails")]
    [TestCase("mesh.file = 'absent.msh'", "absent.msh", Description = "Only the first rank reads")]
    [TestCase("mesh = { shape = 'cube', cells = 1000 }", "on each of 3 ranks")]
    [Category("Slow")]
    public void AFailureOnOneRankEndsAll(string line, string message)
    {
        Tool.Files.Write("bad.toml", Common + line + (line.StartsWith('m') ? "" : "\nmesh.shape = 'square'"));
        (int status, string output) = ChildProgram.Run(3, ["library", Tool.Files.Root]);
        Assert.That(status, Is.EqualTo(1), output);
        AssertOnce(output, "error: ");
        Assert.That(output, Does.Contain(message).And.Not.Contain("   at "));
    }

    private static string Cells(string folder) =>
        XDocument.Load(Path.Combine(folder, "solution_0000.vtu")).Descendants("Cells").Single().Value;

    // The field with its nodes, the probes, the number of unknowns and what the report says of each time.
    private static double[] Numbers(string folder)
    {
        JsonElement report = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "report.json")));
        return
        [
            .. Directory.GetFiles(folder, "*.csv").Order().SelectMany(table => File.ReadLines(table).Skip(1))
                .SelectMany(row => row.Split(',')).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
            report.GetProperty("unknowns").GetDouble(),
            .. report.GetProperty("times")[0].EnumerateObject()
                .Where(field => field.Name != "error_estimate" && field.Value.ValueKind == JsonValueKind.Number)
                .Select(field => field.Value.GetDouble()),
        ];
    }
}
