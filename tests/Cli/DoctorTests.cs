using FracNative.Interop;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Cli;

[Platform("Linux")]
internal sealed class DoctorTests : ToolTests
{
    [Test]
    public void AFoundLibraryShowsItsVersionAndFileAndAMissingOneItsCure()
    {
        string broken = Tool.Files.Write(ShimLoader.FileName("fracnative_petsc"), "");
        string[] command = ["dotnet", Path.Combine(AppContext.BaseDirectory, "fracnative.dll"), "doctor"];
        using var child = ChildProgram.Start(1, command, (ShimLoader.FolderVariable, Tool.Files.Root));
        (int status, string output, string errors) = ChildProgram.Finish(child);
        Assert.That(status, Is.Zero, errors);
        Assert.That(output, Does.Match(@"SuiteSparse +\d+\.\d+.*\n +/.*libcholmod"));
        Assert.That(output, Does.Match("PETSc +not found\n.*libpetsc-real-dev"));
        Assert.That(output, Does.Contain($"{broken}: does not load"));
    }
}
