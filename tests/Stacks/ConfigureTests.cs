using FracNative.Tests.Backends;
using FracNative.Tests.Cli;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Stacks;

/// <summary>CMake as a site's administrator calls it.</summary>
[Category("Slow"), Platform("Linux")]
internal sealed class ConfigureTests : ToolTests
{
    private const string ComplexPetsc = "/usr/lib/petscdir/petsc-complex";

    [OneTimeSetUp]
    public void NeedEverything() => OptionalLibrary.Need("Gmsh", "SuiteSparse", "PETSc", "MPI");

    [Test]
    public void TheSummaryFollowsEachChangeOfTheOptions()
    {
        Assume.That(Directory.Exists(ComplexPetsc), "Needs Debian's libpetsc-complex-dev.");
        Assert.That(Summary(), Does.Match(@"SuiteSparse +found: /\S+ \(\d").And.Not.Contain("left out"));
        Assert.That(Summary($"-DPETSC_DIR={ComplexPetsc}"), Does.Match("PETSc +found: .*complex, without hypre"));
        Assert.That(
            Summary("-DPETSC_DIR=/absent", "-DCMAKE_DISABLE_FIND_PACKAGE_Gmsh=ON"),
            Does.Match("PETSc +left out: PETSC_DIR=/absent").And.Match("Gmsh +left out").And.Match("MPI +found"));
    }

    [TestCase("PETSc", "-DPETSC_DIR=/absent")]
    [TestCase("PETSc", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON")]
    [TestCase("Gmsh", "-DCMAKE_FIND_ROOT_PATH=/absent", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY")]
    public void ARequiredLibraryThatCannotBeUsedStopsTheBuild(string library, params string[] options)
    {
        Configure(options).AssertDone();
        Outcome required = Configure([$"-DCMAKE_REQUIRE_FIND_PACKAGE_{library}=ON"]);
        Assert.That(required.Status, Is.Not.Zero);
        Assert.That(required.Error, Does.Match($"Could NOT find {library}|{library} is required"));
    }

    private Outcome Configure(string[] options) =>
        ChildProgram.Execute(["cmake", "-S", Repository.Root, "-B", Tool.Files.Root, .. options]);

    private string Summary(params string[] options)
    {
        Outcome run = Configure(options);
        run.AssertDone();
        return run.Output[run.Output.IndexOf("FracNative summary", StringComparison.Ordinal)..];
    }
}
