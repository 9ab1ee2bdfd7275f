using FracNative.Interop;

namespace FracNative.Tests.Interop;

internal sealed class ShimLoaderTests
{
    private static readonly string Name = Shim.SuiteSparse.ImportName;

    [Test]
    public void SearchGoesOnPastFoldersWithoutTheShim()
    {
        using var empty = new ScratchFolder();
        ShimSearch search = ShimLoader.Search(Name, [empty.Root, .. ShimLoader.Folders()]);

        Assert.That(search.Found);
        Assert.That(search.Trace[0], Does.StartWith(empty.Root).And.EndWith("no such file"));
        Assert.That(search.Trace[^1], Does.EndWith("loaded"));
    }

    [Test]
    public void BrokenShimIsNotPassedOver()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(ShimLoader.FileName(Name), "not a library");
        ShimSearch search = ShimLoader.Search(Name, [folder.Root, .. ShimLoader.Folders()]);

        Assert.That(search.Found, Is.False);
        Assert.That(new ShimMissingException(Shim.SuiteSparse, search).Message, Does.Contain($"{path}: does not load"));
    }

    [Test]
    public void MissingShimSaysWhatToInstall()
    {
        using var empty = new ScratchFolder();
        var missing = new ShimMissingException(Shim.Petsc, ShimLoader.Search(Shim.Petsc.ImportName, [empty.Root]));
        Assert.That(missing.Message, Does.Contain("libpetsc-real-dev").And.Contain("PETSC_DIR"));
    }
}
