namespace FracNative.Tests.Architecture;

/// <summary>The command line reads, solves and writes through Core's public API: the library can do it all.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Slow")]
internal sealed class PublicApiUseTests
{
    /// <summary>Pictures, the paper's experiments and the upkeep of native libraries may use anything.</summary>
    private static readonly string[] Exempt =
    [
        "Plots/", "Execution/PictureFiles.cs",
        "Experiments/", "Commands/ReproduceCommand.cs",
        "Commands/DoctorCommand.cs", "Commands/RebuildShimsCommand.cs",
    ];

    /// <summary>What a process needs beside reading, solving and writing: whole types, or single members.</summary>
    private static readonly string[] Plumbing =
    [
        "RankAgreement", // Starts MPI, and brings the ranks to one exit status.
        "MpiLauncher", // A rank's threads; starting a child on ranks, its environment, and what its status means.
        "NumberText", // Numbers in arguments and on the screen.
        "MemoryBudget.Size", // Bytes on the screen.
        "ResultFolder.AwaitsParts", // The first rank's exit would make the launcher kill those that still save.
        "Spelling", // Suggests the nearest option.
        "TextFile.Quote", // Quotes an argument in a message.
    ];

    [Test]
    public void TheCommandLineUsesNoInternalsButPlumbing()
    {
        (string Path, string Symbol)[] uses = [.. Uses(FolderDependencies.Read("Cli"))
            .Where(use => !Exempt.Any(start => use.Path.StartsWith(start, StringComparison.Ordinal)))];
        Assert.That(uses.Where(use => !Plumbing.Any(allowed => Covers(allowed, use.Symbol))), Is.Empty);
        Assert.That(Plumbing.Where(allowed => !uses.Any(use => Covers(allowed, use.Symbol))), Is.Empty, "not needed");
    }

    [TestCase("object F(ProblemFile file) => file.Solve(options: null).Snapshots[0].Time;", null)]
    [TestCase("object F(ProblemFile file) => file.Settings;", "ProblemFile.Settings")]
    [TestCase("object F() => Files.SolverSettings.Methods;", "SolverSettings.Methods")]
    [TestCase("object F() => new InvalidInputException(null, \"\");", "InvalidInputException..ctor")]
    [TestCase("object F(SolverProgress step) => step with { IsRemark = true };", "SolverProgress.set_IsRemark")]
    public void AUseOfAnInternalIsFound(string member, string? expected) => Assert.That(
        Uses([("A.cs", $"namespace FracNative; class A {{ {member} }}")]).Select(use => use.Symbol),
        expected is null ? Is.Empty : Does.Contain(expected));

    private static bool Covers(string allowed, string symbol) =>
        symbol == allowed || symbol == allowed.Split('.')[0] || symbol.Split('.')[0] == allowed;

    private static (string Path, string Symbol)[] Uses(IEnumerable<(string, string)> files) =>
        FolderDependencies.InternalsUsed("fracnative", files, "FracNative.Core");
}
