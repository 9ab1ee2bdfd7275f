using System.Text;
using System.Text.RegularExpressions;
using FracNative.Files;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;
using static FracNative.Tests.Meshes.MshText;

namespace FracNative.Tests.Meshes;

/// <summary>Every format as its usual writers save it, against the known measure, groups and field.</summary>
internal sealed class ForeignFormatTests
{
    private static IEnumerable<string> Boxes => [.. Sample.Names("plate.*"), .. Sample.Names("block.*")];

    private static IEnumerable<string> Rounds => Sample.Names("round.*");

    private static IEnumerable<string> WithFields => Boxes.Where(name => Regex.IsMatch(
        name, @"(meshio|\.vtk).*\.(vt.|xdmf|msh)$|meshio.*ply|view|dolfinx|series|checkpoint"));

    private static IEnumerable<string> Texts => Sample.Names("plate.*")
        .Where(name => Regex.IsMatch(name, @"gmsh8\.|text|obj$|meshio\.(inp|bdf)|view\.msh"));

    [TestCaseSource(nameof(Boxes))]
    public void TheMeasureAndTheGroupsAreRight(string name)
    {
        Mesh mesh = Mesh.Load(Sample.PathOf(name));

        // A crack between cells would add to the boundary.
        Assert.That(mesh.Measure(), Is.EqualTo(3).Within(1e-6));
        Assert.That(mesh.BoundaryMeasure(), Is.EqualTo(name[0] == 'p' ? 8 : 14).Within(1e-6));
        Assert.That(mesh.Warnings, Has.All.Contains("is split into"));
        string[] groups = Regex.IsMatch(name, "(inp|unv)$") ? ["core", "rest", "end", "side"] : ["1", "2", "7", "8"];
        if (!Regex.IsMatch(name, "(stl|ply|obj)$|series|checkpoint|view"))
        {
            Assert.That(
                groups[..2].Select(group => mesh.Measure(mesh.FindRegion(group, ""))),
                Is.EqualTo(new[] { 1.0, 2 }).Within(1e-6));
        }

        if (!Regex.IsMatch(name, "(stl|ply|obj)$|dolfin-|view"))
        {
            Assert.That(
                groups[2..].Select(group => mesh.Measure(mesh.FindBoundary(group, "").Single())),
                Is.EqualTo(new[] { 1.0, 3 }).Within(1e-6));
        }
    }

    [TestCaseSource(nameof(Rounds))]
    public void ElementsOfOrderTwoBendAsInGmshsOwnFormat(string name)
    {
        static double Volume(string file) => Mesh.Load(Sample.PathOf(file)).Curved(2).CurvedMeasure();

        // Flat cells miss more than a tenth.
        Assert.That(Volume(name), Is.EqualTo(Math.PI / 6).Within(1).Percent);
        Assert.That(Volume(name), Is.EqualTo(Volume("round.gmsh8.msh")).Within(1e-6));
    }

    [TestCaseSource(nameof(WithFields))]
    public void AFieldIsMatchedOnItsMeshAndInterpolatedOnAnother(string name)
    {
        Mesh own = Mesh.Load(Sample.PathOf(name));
        Mesh other = MeshMeasures.Box(own.Dimension, 4).Moved(p => p with { X = 3 * p.X });
        foreach (Mesh mesh in new[] { own, other })
        {
            List<string> warnings = [];
            Assert.That(
                DataFile.Read(Sample.PathOf(name), null, mesh, (_, text) => warnings.Add(text)).Values,
                Is.EqualTo(mesh.Nodes().Select(Sample.Field)).Within(1e-6));
            Assert.That(warnings.Exists(text => text.Contains("interpolated")), Is.EqualTo(mesh == other));
            Assert.That(
                warnings.Exists(text => text.Contains("the last")), Is.EqualTo(Regex.IsMatch(name, "dolfinx|series")));
        }
    }

    [TestCaseSource(nameof(Texts))]
    public void LineEndingsAndByteOrderMarksChangeNothing(string name)
    {
        string[] lines = File.ReadAllLines(Sample.PathOf(name));
        Mesh clean = Mesh.Load(Sample.PathOf(name));
        byte[] Saved(Encoding encoding, params string[] endings) =>
        [
            .. encoding.GetPreamble(),
            .. encoding.GetBytes(string.Concat(lines.Select((line, i) => line + endings[i % endings.Length]))),
        ];

        foreach (byte[] bytes in new[]
        {
            Saved(Encoding.ASCII, "\r\n"), Saved(Encoding.ASCII, "\r"), Saved(Encoding.ASCII, "\n", "\r", "\r\n"),
            Saved(Encoding.UTF8, "\n", "\r\n"), Saved(Encoding.Unicode, "\r\n"),
        })
        {
            Mesh mesh = Load(bytes, name);
            Assert.That(mesh.Coordinates, Is.EqualTo(clean.Coordinates));
            Assert.That(mesh.CellNodes, Is.EqualTo(clean.CellNodes));
            Assert.That(mesh.Groups.Select(each => each.Label), Is.EqualTo(clean.Groups.Select(each => each.Label)));
        }
    }

    [TestCase("plate.meshio-text.vtu")]
    [TestCase("plate.meshio-lzma.vtu")]
    [TestCase("plate.vtk-lz4.vtu")]
    [TestCase("plate.vtk.vtp")]
    [TestCase("plate.vtk-42.vtk")]
    [TestCase("block.vtk-binary.vtk")]
    [TestCase("plate.meshio-text.xdmf")]
    [TestCase("plate.dolfinx.xdmf")]
    [TestCase("plate.dolfinx.h5")]
    [TestCase("plate.meshio.h5")]
    [TestCase("plate.dolfin-checkpoint.h5")]
    [TestCase("plate.gmsh8.inp")]
    [TestCase("block.meshio.mesh")]
    [TestCase("plate.meshio.meshb")]
    [TestCase("plate.meshio.bdf")]
    [TestCase("plate.meshio-text.ply")]
    [TestCase("plate.vtk-binary.ply")]
    [TestCase("plate.vtk.obj")]
    [TestCase("round.gmsh8.mesh")]
    [TestCase("round.gmsh8.inp")]
    [TestCase("round.gmsh8.bdf")]
    [TestCase("plate.gmsh15.unv")]
    [TestCase("plate.gmsh8.stl")]
    [TestCase("plate.gmsh8-binary.stl")]
    public void DamageGivesAMeshOrARefusal(string name)
    {
        using var folder = new ScratchFolder();
        string stem = Path.GetFileNameWithoutExtension(name), main = name.Replace(".h5", ".xdmf");
        if (main.EndsWith(".xdmf", StringComparison.Ordinal) && File.Exists(Sample.PathOf(stem + ".h5")))
        {
            Array.ForEach([main, stem + ".h5"], file => File.Copy(Sample.PathOf(file), folder.PathOf(file)));
        }

        int refused = 0;
        Damage.Of(Sample.Bytes(name)).ForAll(
            bytes =>
            {
                File.WriteAllBytes(folder.PathOf(name), bytes);
                try
                {
                    Mesh mesh = Mesh.Load(folder.PathOf(main));
                    Assert.That(
                        MeshMeasures.Canonical(mesh.BoundaryFacets, mesh.Dimension),
                        Is.EqualTo(mesh.CountedBoundary()));
                    _ = WithFields.Contains(main)
                        ? FieldFile.Read(folder.PathOf(main), null, mesh, Warned.Ignore).Values
                        : null;
                }
                catch (InvalidInputException refusal)
                {
                    Assert.That(refusal.Message, Does.Contain(main));
                    refused++;
                }
            },
            cases: 60);
        Assert.That(refused, Is.Positive);
    }
}
