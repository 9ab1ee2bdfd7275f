using FracNative.Files;

namespace FracNative.Tests.Cli;

internal sealed class ResultFolderTests : ToolTests
{
    [Test]
    public void OnlyTheSameCommandsStaleFilesGo()
    {
        Write("solve", ["a", "b", "edited", "report"]);
        Write("fit", ["c", "report"]);
        File.WriteAllText(Tool.Result("solution_0099.vtu"), "mine");
        File.WriteAllText(Tool.Result("edited"), "SOLVE");
        File.SetLastWriteTimeUtc(Tool.Result("edited"), DateTime.UnixEpoch);
        File.SetLastWriteTimeUtc(Tool.Result("b"), DateTime.UnixEpoch); // As after copying the folder.
        Write("solve", ["a"]);
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "a", "c", "report", "edited", "solution_0099.vtu" }));
    }

    [Test]
    public void AUsersFileIsNotOverwrittenEvenIfItAppearsDuringTheRun()
    {
        using (StagedFiles folder = Open("solve", ["a"]))
        {
            folder.Create("a").Dispose();
            File.WriteAllText(Tool.Result("a"), "mine");
            Assert.That(() => folder.Commit(), Throws.TypeOf<InvalidInputException>());
        }

        Assert.That(() => Open("solve", ["a"]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("--out"));
        Assert.That(File.ReadAllText(Tool.Result("a")), Is.EqualTo("mine"));
        Assert.That(Tool.ResultNames, Has.Length.EqualTo(1));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void AnEarlierResultThatIsNowAnInputIsKept()
    {
        Write("solve", ["a", "b"]);
        Directory.CreateSymbolicLink(Tool.Files.PathOf("link"), Tool.Results);
        string input = Tool.Files.PathOf("link/b");
        Assert.That(
            () => Write("solve", ["b"], input), Throws.TypeOf<InvalidInputException>().With.Message.Contains("input"));
        Write("solve", ["a"], input);
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "a", "b" }));
    }

    [Test]
    public void SoAreThePiecesOfAnInput()
    {
        string[] kept = ["u_01.pvtu", "u_01_0.vtu", "u_01_12.vtu"];
        Write("solve", [.. kept, "u_02.pvtu", "u_02_0.vtu"]);
        Assert.That(() => Write("solve", [kept[1]], Tool.Result(kept[0])), Throws.TypeOf<InvalidInputException>());
        Write("solve", ["a"], Tool.Result(kept[0]));
        Assert.That(Tool.ResultNames, Is.EquivalentTo(kept.Append("a")));
    }

    [Test]
    public void CancellationAloneRestoresTheFolder()
    {
        Write("solve", ["a"]);
        string[] before = Tool.Fingerprint();
        using var cancellation = new CancellationTokenSource();
        using StagedFiles folder = Open("solve", ["a"], cancellation: cancellation.Token);
        using FileStream unfinished = folder.Create("a");
        cancellation.Cancel();
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
        Assert.That(() => folder.Commit(), Throws.InstanceOf<OperationCanceledException>());
    }

    [Test]
    public void ASwapThatFailsHalfwayIsUndone()
    {
        Write("solve", ["a", "b"]);
        string[] before = Tool.Fingerprint();
        using (var staging = new StagingFolder(Tool.Results))
        {
            File.WriteAllText(Path.Combine(staging.Root, "a"), "new");
            Assert.That(() => staging.Swap(["a", "b"], ["a", "missing"]), Throws.InstanceOf<IOException>());
        }

        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void WhatAKilledRunLeftIsRemovedButNotWhatALiveOneHolds()
    {
        using var live = new StagingFolder(Tool.Results);
        Directory.CreateDirectory(Tool.Result(".fracnative-staging-1"));
        File.WriteAllText(Tool.Result(".fracnative-staging-1/.lock"), "");
        Write("solve", ["a"]);
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "a", Path.GetFileName(live.Root) }));
    }

    [Test]
    public void APathThatCannotBeAFolderIsRefusedAtOnce([Values("file", "file/below")] string path)
    {
        Tool.Files.Write("file", "mine");
        Tool.Run("solve", Tool.Files.Write("p.toml", Tool.SmallProblem), "--out", Tool.Files.PathOf(path))
            .AssertRefused("--out");
    }

    [Test]
    public void ColumnsBecomeRowsAcrossBlocks()
    {
        using var text = new MemoryStream();
        using var table = new NodeTable(new MemoryStream(), valuesInMemory: 4);
        table.Add("a", [[1, 2], [3]]);
        table.Add("b", [[4, 5, 6e-30]]);
        table.Write(text, indexed: true, _ => { });
        Assert.That(text.ToArray(), Is.EqualTo("index,a,b\n1,1,4\n2,2,5\n3,3,6e-30\n"u8.ToArray()));
    }

    private StagedFiles Open(
        string command, string[] names, string[]? inputs = null, CancellationToken cancellation = default) =>
        StagedFiles.Open(Tool.Results, command, names, inputs ?? [], "use --out", cancellation);

    private void Write(string command, string[] names, params string[] inputs)
    {
        using StagedFiles folder = Open(command, names, inputs);
        foreach (string name in names)
        {
            using FileStream file = folder.Create(name);
            file.Write(System.Text.Encoding.UTF8.GetBytes(command));
        }

        folder.Commit();
    }
}
