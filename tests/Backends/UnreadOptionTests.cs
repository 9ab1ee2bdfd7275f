using FracNative.Tests.Cli;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Backends;

[Category("Petsc")]
internal sealed class UnreadOptionTests : ToolTests
{
    [OneTimeSetUp]
    public void NeedPetsc() => OptionalLibrary.Need("PETSc");

    [TestCase("-pc_typ gamg", "-pc_typ", "solver.method=krylov")]
    [TestCase("-pc_type gamg -mat_type aijcusparse", "-mat_type", "solver.method=krylov")]
    [TestCase("-pc_type jacobi -pc_hypre_boomeramg_P_max 3", "-pc_hypre_boomeramg_P_max", "solver.method=sinc")]
    [TestCase("-ksp_rtol 1e-9 -pc_gamg_threshold 0.1", "-pc_gamg_threshold", "solver.accuracy=1e-2")]
    public void AWarningNamesJustTheOptionThatNothingRead(string options, string unread, string setting)
    {
        Outcome run = Tool.Solve(Tool.SmallProblem, "solver.backend=petsc", $"solver.petsc={options}", setting);
        run.AssertDone();
        Assert.That(run.Error, Does.Contain($"PETSc did not read {unread}, so it"));
        Assert.That(Tool.Report.GetProperty("petsc_options").GetString(), Does.Not.Contain(unread + " "));
    }

    [TestCase("-pc_type gamg -mg_levels_pc_type sor -ksp_max_it 500")]
    [TestCase("-pc_type bjacobi -sub_pc_type icc -KSP_TYPE gmres")]
    public void OptionsThatAreReadGiveNone(string options) => Assert.That(
        Tool.Solve(Tool.SmallProblem, "mesh.cells=30", "solver.backend=petsc", $"solver.petsc={options}").Error,
        Does.Not.Contain("warning"));

    [Test]
    public void OptionsWithoutTheBackEndAreNamedUnlessTheOtherWasChosen()
    {
        string options = "solver.petsc=-pc_type gamg";
        Assert.That(Tool.Solve(Tool.SmallProblem, options).Error, Does.Contain("solver.petsc had no effect"));
        Assert.That(
            Tool.Solve(Tool.SmallProblem, options, "solver.backend=suitesparse").Error, Does.Not.Contain("warning"));
    }

    [TestCase("-options_left -pc_type jacobi -pc_typ gamg", "-ksp_max_it 900 -ksp_nonsense 1")]
    [TestCase("-ksp_nonsense 1 -ksp_max_it 900", "-options_left -pc_type jacobi -pc_typ gamg")]
    public void OptionsLeftListsTheUnreadOptionsOfTheFileAndTheEnvironment(string file, string environment)
    {
        string[] job = Tool.SolveArguments(Tool.SmallProblem, "solver.backend=petsc", $"solver.petsc={file}");
        Outcome run = ChildProgram.Execute([.. ChildProgram.Tool, .. job], ("PETSC_OPTIONS", environment));
        run.AssertDone();
        Assert.That(
            from line in run.Output.Split('\n')
            where line.StartsWith("Option left: name:", StringComparison.Ordinal)
            select line.Split(':', ' ')[4],
            Is.EquivalentTo(["-pc_typ", "-ksp_nonsense"]));
    }
}
