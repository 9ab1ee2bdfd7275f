using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using FracNative.Interop;

namespace FracNative.Tests.Interop;

/// <summary>The C compiler judges every struct and enum of the shims' headers against its C# twin.</summary>
[Platform(Exclude = "Win", Reason = "It calls the compiler as cc.")]
internal sealed partial class LayoutTests
{
    private static readonly string[] Headers =
        Directory.GetFiles(Path.Combine(Repository.Root, "native"), "fracnative*.h", SearchOption.AllDirectories);

    // A type without fields is opaque: only pointers to it cross the border.
    private static readonly Type[] Twins = [.. typeof(FnPencil).Assembly.GetTypes()
        .Where(type => type.Name.StartsWith("Fn", StringComparison.Ordinal) && type.GetFields().Length > 0)];

    [Test]
    public void EveryTypeOfTheHeadersHasATwin() => Assert.That(
        Twins.Select(type => InC(type.Name)),
        Is.Not.Empty.And.EquivalentTo(Headers.SelectMany(header => Definition().Matches(File.ReadAllText(header)))
            .Select(match => match.Groups[1].Value)));

    [Test]
    public void SizesOffsetsAndValuesAreTheCompilers() =>
        Assert.That(Objections(Twins.SelectMany(type => Claims(type, InC(type.Name)))), Is.Empty);

    [Test]
    public void FieldsOutOfOrderAreNoticed() =>
        Assert.That(Objections(Claims(typeof(Swapped), "fn_footprint")), Does.Contain("offsetof(fn_footprint, peak)"));

    private static IEnumerable<string> Claims(Type type, string name)
    {
        yield return $"sizeof({name}) == {RuntimeSize(type)}";
        foreach (string member in type.IsEnum ? Enum.GetNames(type) : [])
        {
            yield return $"{name}_{InC(member)} == {Enum.Parse(type, member):D}".ToUpperInvariant();
        }

        foreach (FieldInfo field in type.IsEnum ? [] : type.GetFields())
        {
            yield return $"offsetof({name}, {InC(field.Name)}) == {Marshal.OffsetOf(type, field.Name)}";
            yield return $"sizeof((({name} *)0)->{InC(field.Name)}) == {RuntimeSize(field.FieldType)}";
        }
    }

    private static int RuntimeSize(Type type) => RuntimeHelpers.SizeOf(type.TypeHandle);

    private static string InC(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    private static string Objections(IEnumerable<string> claims)
    {
        using var folder = new ScratchFolder();
        string source = folder.Write("layout.c", string.Join('\n', [
            "#include <stddef.h>",
            .. Headers.Select(header => $"#include \"{header}\""),
            .. claims.Select(claim => $"_Static_assert({claim}, \"{claim}\");")]));
        string[] arguments = ["-std=c11", "-fsyntax-only", $"-I{Repository.Root}/native/common", source];
        using Process compiler = Process.Start(new ProcessStartInfo("cc", arguments) { RedirectStandardError = true })!;
        string errors = compiler.StandardError.ReadToEnd();
        compiler.WaitForExit();
        return compiler.ExitCode == 0 ? "" : $"cc failed: {errors}";
    }

    [GeneratedRegex(@"typedef (?:struct|enum) (\w+) \{")]
    private static partial Regex Definition();

    private struct Swapped()
    {
        public double Peak = 0;
        public double Kept = 0;
    }
}
