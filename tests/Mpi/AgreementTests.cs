using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Mpi;

/// <summary>Any number of ranks gives what one process gives by krylov on SuiteSparse at a tighter tolerance.</summary>
internal sealed class AgreementTests : MpiTests
{
    private const double Tolerance = 1e-5;
    private const string Asked = "solver.tolerance=1e-5";

    private const string Common = """
        gamma = 0.7
        beta = 0.9
        times = [0.2, 1.0]
        output.formats = ["csv"]

        """;

    private const string Plate = Common + """
        initial = "x*y"
        source = "exp(-x*t/8)"
        exact = "x + t"
        mesh = { file = "plate.geo", size = 0.25 }
        region.core = { diffusion = [[10, 1], [1, 2]], reaction = 1 }
        boundary.default = { type = "neumann" }
        boundary.inlet = { type = "dirichlet", value = "(1 - exp(-t))*(1 + y)" }
        boundary.wall = { type = "robin", coefficient = 2, value = "y" }
        probes.inside = [1.3, 0.4]
        probes.edge = [0.01, 0.5]
        probes.moment = { mean = "1 + y*u", region = "core" }
        probes.square = { integral = "x*u^2/4" }
        probes.in = { flux = "inlet" }
        probes.out = { flux = "wall" }
        probes.bounded = { mean = "tanh(u)" }
        """;

    private const string Insulated = Common + """
        initial = "1 + (x < 0.4)*z"
        mesh = { shape = "cube", cells = 3 }
        boundary.default = { type = "neumann" }
        """;

    private const string Matrices = Common + """
        initial = { file = "u.csv" }
        matrices = { stiffness = "A.mtx", mass = "M.mtx" }
        """;

    private const string OneUnknown = Common + """
        initial = 1
        source = "t"
        mesh = { shape = "square", cells = 2 }
        """;

    // Two ranks of three own no row of u, but some of v.
    private const string TwoSpecies = """
        gamma = 0.9
        beta = 1
        times = [0.1]
        output.formats = ["csv"]
        solver.tolerance = 1e-3
        mesh = { shape = "square", cells = 2 }
        boundary.default = { type = "dirichlet", value = "(1 + t)*x" }
        species.u = { scale = 0.1, initial = { random = [0, 1], seed = 3 }, source = "u - u^3 - v - ux" }
        species.v = { scale = 0, initial = { random = [1, 2], seed = 4 }, source = "u - v + vy/9" }
        """;

    private static readonly Dictionary<string, string> Problems = new()
    {
        ["plate"] = Plate,
        ["cubic plate"] = Plate.Replace("size = 0.25", "size = 0.5, degree = 3"),
        ["periodic ring"] = Common + """
            initial = "x*y"
            source = "t"
            mesh = { shape = "square", cells = 3, degree = 2, periodic = ["y"], axisymmetric = true }
            operator.capacity = "1 + 3*x"
            boundary.xmax = { value = "t + sin(2*pi*y)" }
            """,
        ["insulated"] = Insulated,
        ["matrices"] = Matrices,
        ["one unknown"] = OneUnknown,
        ["no unknown"] = OneUnknown.Replace("cells = 2", "cells = 1"),
    };

    [SetUp]
    public void WriteInputs()
    {
        Tool.Files.Write("plate.geo", """
            Point(1) = {0,0,0}; Point(2) = {1,0,0}; Point(3) = {2,0,0};
            Point(4) = {2,1,0}; Point(5) = {1,1,0}; Point(6) = {0,1,0};
            Line(1) = {1,2}; Line(2) = {2,3}; Line(3) = {3,4}; Line(4) = {4,5};
            Line(5) = {5,6}; Line(6) = {6,1}; Line(7) = {2,5};
            Curve Loop(1) = {1,7,5,6}; Plane Surface(1) = {1};
            Curve Loop(2) = {2,3,4,-7}; Plane Surface(2) = {2};
            Physical Surface("shell") = {1}; Physical Surface("core") = {2};
            Physical Curve("inlet") = {6}; Physical Curve("wall") = {3};

            """);
        Tool.Files.Write("A.mtx", Tridiagonal("complex hermitian", "20 0", "-8 3"));
        Tool.Files.Write("M.mtx", Tridiagonal("real symmetric", "4", "1"));
        Tool.Files.Write("u.csv", string.Join('\n', Enumerable.Range(1, 10)));

        static string Tridiagonal(string kind, string diagonal, string below) =>
            $"%%MatrixMarket matrix coordinate {kind}\n10 10 19\n" + string.Concat(Enumerable.Range(1, 10)
                .Select(i => $"{i} {i} {diagonal}\n" + (i > 1 ? $"{i} {i - 1} {below}\n" : "")));
    }

    [Category("Petsc")]
    [TestCase("plate", "krylov", 1, 2, 3)]
    [TestCase("cubic plate", "krylov", 3)]
    [TestCase("insulated", "krylov", 3)]
    [TestCase("periodic ring", "krylov", 3)]
    [TestCase("matrices", "krylov", 3)]
    [TestCase("one unknown", "krylov", 3)]
    [TestCase("one unknown", "sinc", 2)]
    [TestCase("no unknown", "krylov", 2)]
    public void RanksShareRowsOnPetsc(string problem, string method, params int[] counts) =>
        AssertAgreement(problem, method, "petsc", counts);

    /// <summary>A short contour keeps this quick, so the reference is the same sum by direct solves.</summary>
    [Category("Petsc")]
    [TestCase("plate", 1, 2, 3)]
    [TestCase("insulated", 2)]
    [TestCase("matrices", 2)]
    [Category("Slow")]
    public void RanksShareRowsOfAGivenQuadrature(string problem, params int[] counts) => AssertAgreement(
        problem, "sinc", "petsc", counts, "solver.method=sinc", "solver.sinc={n=4, subintervals=2, b=0.25}");

    [TestCase("plate", 1, 2, 3)]
    [TestCase("insulated", 3)]
    [TestCase("matrices", 2)]
    [Category("Slow")]
    public void RanksShareContourNodesOnSuiteSparse(string problem, params int[] counts) =>
        AssertAgreement(problem, "sinc", "suitesparse", counts);

    [Test]
    public void KrylovOnSuiteSparseWarnsThatRanksGainNothing()
    {
        AssertAgreement("insulated", "krylov", "suitesparse", [2]);
        Assert.That(Tool.Report.GetProperty("warnings")[0].GetString(), Does.Contain("gains nothing from 2 ranks"));
    }

    [Test]
    [Category("Petsc")]
    public void RanksShareSpecies()
    {
        Tool.Solve(TwoSpecies, Asked).AssertDone();
        double[] expected = Numbers();
        Launch(3, Tool.SolveArguments(TwoSpecies, ["solver.backend=petsc"])).AssertDone();
        Assert.That(Tool.Report.GetProperty("ranks").GetInt32(), Is.EqualTo(3));
        Assert.That(Numbers(), Is.EqualTo(expected).Within(1e-3));
    }

    private void AssertAgreement(string name, string method, string backend, int[] counts, params string[] settings)
    {
        Tool.Solve(Problems[name], settings.Length > 0 ? [.. settings, Asked] : ["solver.tolerance=1e-8"]).AssertDone();
        double[] expected = Numbers();
        foreach (int ranks in counts)
        {
            Outcome run = Launch(ranks, Tool.SolveArguments(
                Problems[name],
                [.. settings, $"solver.method={method}", $"solver.backend={backend}", Asked]));
            run.AssertDone();
            AssertOnce(run.Output, $"{method} on {backend}");
            AssertOnce(run.Error, "Assembling");
            AssertOnce(run.Error, "Results are in");
            Assert.That(Tool.Report.GetProperty("ranks").GetInt32(), Is.EqualTo(ranks));
            Assert.That(Numbers(), Is.EqualTo(expected).Within(Tolerance * expected.Max(Math.Abs)), $"{ranks} ranks");
        }
    }

    /// <summary>The fields, the probes and what the report says of each time.</summary>
    private double[] Numbers() =>
    [
        .. Tool.Rows("solution.csv").SelectMany(row => row),
        .. File.Exists(Tool.Result("probes.csv")) ? Tool.Rows("probes.csv").SelectMany(row => row) : [],
        .. Tool.Report.GetProperty("times").EnumerateArray().SelectMany(time => time.EnumerateObject())
            .Where(field => field.Name != "error_estimate" && field.Value.ValueKind == JsonValueKind.Number)
            .Select(field => field.Value.GetDouble()),
    ];
}
