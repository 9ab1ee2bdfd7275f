using FracNative.Cli;
using FracNative.Interop;

namespace FracNative.Tests.Interop;

/// <summary>Only the library has a public surface, which PublicApiAnalyzers guards.</summary>
internal sealed class SurfaceTests
{
    [TestCase(typeof(Shim))]
    [TestCase(typeof(Application))]
    public void AssemblyExportsNothing(Type member) => Assert.That(member.Assembly.GetExportedTypes(), Is.Empty);

    [Test]
    public void LibraryHasOneNamespace() => Assert.That(
        typeof(Solver).Assembly.GetExportedTypes().Select(type => type.Namespace), Has.All.EqualTo("FracNative"));
}
