using CsCheck;
using static System.FormattableString;
using static FracNative.Tests.Meshes.MshText;

namespace FracNative.Tests.Meshes;

/// <summary>Periodic sides stay periodic when hexahedra and prisms are split.</summary>
internal sealed class PeriodicSolidTests
{
    private const string Transfinite = """
        SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
        Transfinite Curve{:} = 4; Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
        Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};

        """;

    [Test]
    public void OppositeSidesMatchWhateverTheNumbering() => Gen.Int.ForAll(
        seed =>
        {
            Mesh mesh = Load(Cube(new Random(seed), n => n % 4 == 3 ? n - 3 : -1));

            Assert.That(JoinedArea(mesh.Periodic()), Is.EqualTo(1).Within(1e-12));
            Assert.That(JoinedArea(mesh.Periodic("x", "y")), Is.EqualTo(2).Within(1e-12));
        },
        6);

    [Test]
    public void SidesThatAreLinkedByARotationMatch() => Gen.Int.ForAll(
        seed =>
        {
            // The side x = 1 is the side x = 0 after a quarter turn about the x axis.
            int Master(int n) => n % 4 == 3 ? 4 * (n / 16) + 16 * (3 - n / 4 % 4) : -1;
            Mesh mesh = Load(Cube(new Random(seed), Master)).Periodic();

            Assert.That(JoinedArea(mesh), Is.EqualTo(1).Within(1e-12));
            Assert.That(mesh.BoundaryMeasure(), Is.EqualTo(6).Within(1e-12));
        },
        6);

    [TestCase(23, -1, TestName = "AGapInTheListIsRefused")]
    [TestCase(23, 40, TestName = "AWrongPartnerIsRefused")]
    public void AFacetWithoutAPartnerIsRefused(int node, int master)
    {
        Mesh mesh = Load(Cube(new Random(1), n => n == node ? master : n % 4 == 3 ? n - 3 : -1));

        Assert.That(Refusal.Of(() => mesh.Periodic()).Message, Does.Match(@"mesh.periodic.*\(1, .*no partner"));
    }

    [Test]
    public void ASideWhosePartnerHasNoCellsIsRefused()
    {
        string text = Version2("1 0 0 0; 2 0 1 0; 3 1 0 0; 4 1 1 0; 5 2 0 0; 6 2 1 0", "3 1 1 3 4 2")
            + "$Periodic\n2\n1 2 1\n2\n5 1\n6 2\n1 4 3\n2\n2 1\n4 3\n$EndPeriodic\n";

        Assert.That(Refusal.Of(() => Load(text).Periodic()).Message, Does.Contain("no partner"));
    }

    [Test]
    public void ACurveThatIsListedWithoutItsEndsIsRefused()
    {
        string text = Version2(
            "1 0 0 0; 2 0 1 0; 3 0 2 0; 4 0 3 0; 5 1 0 0; 6 1 1 0; 7 1 2 0; 8 1 3 0",
            "3 1 1 5 6 2; 3 1 2 6 7 3; 3 1 3 7 8 4");
        Mesh mesh = Load(text + "$Periodic\n3\n0 2 1\n1\n5 1\n0 3 4\n1\n8 4\n1 2 4\n2\n6 2\n7 3\n$EndPeriodic\n");

        Assert.That(Refusal.Of(() => mesh.Periodic()).Message, Does.Contain("no partner"));
    }

    [Test]
    public void TransfiniteSidesAreJoinedThoughGmshListsNoNodes([Values(1, 1e-3)] double scale)
    {
        string script = Invariant($"{Transfinite}Mesh.ScalingFactor = {scale};\n");

        Assert.That(JoinedArea(Load(script, "a.geo").Periodic()), Is.EqualTo(2 * scale * scale).Within(1e-9).Percent);
    }

    [Test]
    public void ASavedLinkWithoutNodesIsAppliedOrRefused([Values(2.2, 4.1)] double version)
    {
        Mesh whole = Load(SavedByGmsh(Transfinite + "Mesh 3;"));
        Mesh bare = Load(SavedByGmsh(Transfinite + "Physical Volume(1) = {1}; Mesh 3;", version: version));

        Assert.That(JoinedArea(whole.Periodic()), Is.EqualTo(2).Within(1e-12));
        Assert.That(JoinedArea(bare.Periodic("x", "y")), Is.EqualTo(2).Within(1e-12));
        try
        {
            // Later versions of Gmsh may list the nodes.
            Assert.That(JoinedArea(bare.Periodic()), Is.EqualTo(2).Within(1e-12));
        }
        catch (InvalidInputException refusal)
        {
            Assert.That(refusal.Message, Does.Contain("periodic = [\"x\"]"));
        }
    }

    private static double JoinedArea(Mesh mesh) => mesh.Measure(mesh.Symmetry.Periodic!.Facets, 2);

    /// <summary>The unit cube in 3³ boxes, some columns of them prisms, with its nodes numbered at random.</summary>
    /// <param name="master">For the node i + 4j + 16k, the node that it is a copy of, or −1.</param>
    private static string Cube(Random random, Func<int, int> master)
    {
        int[] tags = [.. Enumerable.Range(1, 64)];
        random.Shuffle(tags);
        bool[] isCut = [.. Enumerable.Range(0, 9).Select(_ => random.Next(2) == 0)];
        IEnumerable<string> cells =
            from box in Enumerable.Range(0, 27)
            let first = box % 3 + 4 * (box / 3 % 3) + 16 * (box / 9)
            from part in (int[][])(isCut[box % 9]
                ? [[0, 1, 5, 16, 17, 21], [0, 5, 4, 16, 21, 20]]
                : [[0, 1, 5, 4, 16, 17, 21, 20]])
            select $"{(part.Length == 8 ? 5 : 6)} 1 {string.Join(' ', part.Select(n => tags[first + n]))}";
        IEnumerable<string> nodes =
            tags.Select((tag, n) => Invariant($"{tag} {n % 4 / 3.0} {n / 4 % 4 / 3.0} {n / 16 / 3.0}"));
        string[] pairs =
            [.. Enumerable.Range(0, 64).Where(n => master(n) >= 0).Select(n => $"{tags[n]} {tags[master(n)]}\n")];
        return Version2(string.Join(';', nodes), string.Join(';', cells))
            + $"$Periodic\n1\n2 2 1\n{pairs.Length}\n{string.Concat(pairs)}$EndPeriodic\n";
    }
}
