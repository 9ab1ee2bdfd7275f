namespace FracNative.Tests.Cli;

/// <summary>
/// Groups of real Gmsh meshes, through problem files. Each steady state is piecewise linear, so it is met exactly.
/// </summary>
internal sealed class PhysicalGroupTests : ToolTests
{
    private const string Problem = """
        beta = 0.6
        times = "steady"
        mesh = { file = "m.geo", size = 0.4 }
        boundary.default.type = "neumann"
        solver.tolerance = 1e-9
        output.formats = []
        """;

    // Two unit squares side by side. Tag 1 and the name "east" are each used in more than one dimension.
    private const string Strip = """
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
        Point(4) = {0, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {2, 1, 0};
        Line(1) = {1, 4}; Line(2) = {2, 5}; Line(3) = {3, 6};
        Line(4) = {1, 2}; Line(5) = {2, 3}; Line(6) = {4, 5}; Line(7) = {5, 6};
        Curve Loop(1) = {4, 2, -6, -1}; Plane Surface(1) = {1};
        Curve Loop(2) = {5, 3, -7, -2}; Plane Surface(2) = {2};
        Physical Surface("west", 1) = {1}; Physical Surface("east", 2) = {2};
        Physical Curve("inlet", 1) = {1}; Physical Curve("also", 2) = {1};
        Physical Curve("seam", 3) = {2}; Physical Curve("east", 4) = {3};
        Physical Point("pin", 1) = {5};

        """;

    [TestCase("max(3 - 2*x, 1)", "boundary.inlet.value=3", "boundary.seam.value=1")]
    [TestCase("max(3 - 2*x, 1)", "boundary.also={type='neumann', value=2}", "boundary.seam.value=1")]
    [TestCase("7", "boundary.pin.value=7")]
    [TestCase("min(x, (x + 3)/4)", "boundary.1.value=0", "boundary.east.value=1.25", "region.east.diffusion=4")]
    [TestCase("max(x/4, x - 0.75)", "boundary.1.value=0", "boundary.4.value=1.25", "region.1.diffusion=4")]
    public void EachTableFindsItsGroup(string exact, params string[] settings) => AssertMet(Strip, exact, settings);

    [Test]
    public void ATensorActsInThePlaneOfATiltedSurface() => AssertMet(
        Strip + "Rotate {{0, 1, 0}, {0, 0, 0}, -Atan(4/3)} { Surface{1, 2}; }\n",
        "0.6*x + 0.8*z",
        "operator.diffusion=[[2, 0, 1], [0, 9, 0], [1, 0, 5]]",
        "boundary.inlet.value=0",
        "boundary.east={type='neumann', value='2*0.6^2 + 2*0.6*0.8 + 5*0.8^2'}");

    [Test]
    public void UnfusedBoxesAreTwoBodies()
    {
        const string Boxes = """
            SetFactory("OpenCASCADE");
            Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};
            Physical Volume(1) = {1, 2}; Physical Surface(1) = {1}; Physical Surface(2) = {8};

            """;
        Outcome outcome = AssertMet(Boxes, "if(x < 1, 3, 5)", "boundary.1.value=3", "boundary.2.value=5");
        Assert.That(outcome.Error, Does.Contain("2 separate pieces").And.Contain("BooleanFragments"));
    }

    private Outcome AssertMet(string geometry, string exact, params string[] settings)
    {
        Tool.Files.Write("m.geo", geometry);
        Outcome outcome = Tool.Solve(Problem, [$"exact={exact}", .. settings]);
        outcome.AssertDone();
        Assert.That(Tool.Report.GetProperty("times")[0].GetProperty("l2_error").GetDouble(), Is.LessThan(1e-8));
        return outcome;
    }
}
