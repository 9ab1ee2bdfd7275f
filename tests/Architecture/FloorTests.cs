using static FracNative.Tests.Architecture.FolderDependencies;

namespace FracNative.Tests.Architecture;

/// <summary>Each folder uses only those below it. docs/architecture.md shows the same floors.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Slow")]
internal sealed class FloorTests
{
    private static readonly string[][] Core =
    [
        ["Foundation"],
        ["Foundation/Numerics"],
        ["Foundation/Formulas"],
        ["Formats"],
        ["Formats/Matrices", "Formats/Meshes", "Formats/Tables"],
        ["Formats/Arrays", "Formats/GmshScripts"],
        ["Space/Meshes/Simplices"],
        ["Space/Backends", "Space/Meshes"],
        ["Space/Meshes/Curving", "Space/Meshes/Location"],
        ["Space/Meshes/Building"],
        ["Space/Meshes/Fields", "Space/Meshes/Parts"],
        ["Space/Operators", "Space/Refinement"],
        ["Space/Operators/Sparse"],
        ["Space/Operators/Diagonal"],
        ["Space/FiniteElements"],
        ["Space/Tensor"],
        ["Problems"],
        ["Discretisation"],
        ["Discretisation/Boxes"],
        ["Time/Sources"],
        ["Time/Duhamel"],
        ["Time/Spectral"],
        ["Time/Sinc", "Time/Stepping/Equations"],
        ["Time/Stepping/Stages"],
        ["Time/Stepping/Steps"],
        ["Time/Stepping/Checkpoints"],
        ["Time/Stepping"],
        ["Studies/Solutions"],
        ["Studies/Adaptivity"],
        ["Studies/Boxes"],
        ["Studies/Models"],
        ["Studies/Comparison", "Studies/Fitting", "Studies/Planning", "Studies/Sweeps"],
        ["Files/Meshes"],
        ["Files/Data"],
        ["Files/ProblemFiles"],
        ["Files/Results"],
        ["Files"],
    ];

    private static readonly string[][] Cli =
    [
        ["Display", "Plots"],
        ["Execution"],
        ["Experiments"],
        ["Commands"],
        ["."],
    ];

    [Test]
    public void CoreUsesOnlyLowerFloors() =>
        AssertNone(FolderDependencies.Violations("FracNative.Core", Read("Core"), Core));

    [Test]
    public void CliUsesOnlyLowerFloors() => AssertNone(FolderDependencies.Violations("fracnative", Read("Cli"), Cli));

    [Test]
    public void TheCInterfaceUsesOnlyLowerFloors() =>
        AssertNone(FolderDependencies.Violations("FracNative.CApi", Read("CApi"), [["Jobs"], ["Targets"], ["."]]));

    [TestCase("Side", "class A { int F() => new Mesh().Size + Lower.Limit; }", null)]
    [TestCase("Low", "class A { int F(Mesh mesh) => mesh.Size; }", null)]
    [TestCase("Low", "class A { Upper? field; }", "Low/A.cs uses Upper of High")]
    [TestCase("Low", "class A { int F() => Upper.Limit; }", "Low/A.cs uses Limit of High")]
    [TestCase("Low", "class A { int F(Mesh[] all) => all.Sum(m => m.Load()); }", "Low/A.cs uses Load of High")]
    [TestCase("Side", "class A : Upper { }", "Side/A.cs uses Upper of High")]
    [TestCase("Low/New", "class A { }", "Low/New is on no floor")]
    public void AViolationIsFoundWithinOneNamespace(string folder, string code, string? expected)
    {
        string[] found = FolderDependencies.Violations(
            "Sample",
            [
                ("Low/B.cs", "partial class Mesh { public int Size; } class Lower { public const int Limit = 1; }"),
                ("High/C.cs", "partial class Mesh { public int Load() => 1; }"),
                ("High/E.cs", "class Upper { public const int Limit = 2; }"),
                ("Side/D.cs", ""),
                ($"{folder}/A.cs", code),
            ],
            [["Low"], ["High", "Side"]]);
        Assert.That(found, expected is null ? Is.Empty : Does.Contain(expected));
    }

    private static void AssertNone(string[] violations) =>
        Assert.That(violations, Is.Empty, string.Join('\n', violations));
}
