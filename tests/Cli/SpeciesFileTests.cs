namespace FracNative.Tests.Cli;

internal sealed class SpeciesFileTests : ToolTests
{
    /// <summary>On an insulated rod the fields stay uniform: u = cos t and v = sin t.</summary>
    public const string Rotation = """
        gamma = 1
        times = [0, 0.5, 1]
        [species.u]
        beta = 0.75
        initial = 1
        source = "-v"
        [species.v]
        scale = 0
        source = "u"
        [mesh]
        shape = "interval"
        cells = 4
        [boundary.default]
        type = "neumann"
        [probes]
        a = 0.3
        [output]
        formats = ["vtu", "csv"]
        """;

    [TestCase("beta = 0.75", "", "p.toml:3: species.u.beta: is missing")]
    [TestCase("gamma = 1", "", "species.u.gamma: is missing")]
    [TestCase("beta = 0.75", "beta = 3", "p.toml:4: species.u.beta:")]
    [TestCase("scale = 0", "scale = -1\nbeta = 1", "p.toml:8: species.v.scale:")]
    [TestCase("scale = 0", "scal = 0", "did you mean 'scale'")]
    [TestCase("scale = 0", "diffusion = 2", "the species share 'diffusion'")]
    [TestCase("[species.u]", "[species]", "each species has a table of its own")]
    [TestCase("initial = 1", "initial = '1 - v'", "p.toml:5: species.u.initial: only a source or a probe may")]
    [TestCase("[probes]", "[operator]\nreaction = 'ux'\n[probes]", "operator.reaction: only a source")]
    [TestCase("[probes]", "value = 'u'\n[probes]", "boundary.default.value: only a source")]
    [TestCase("\"-v\"", "'-w'", "The species are u, v")]
    [TestCase("\"-v\"", "'-u_x'", "write ux")]
    [TestCase("initial = 1", "initial = { random = [1, 0] }", "p.toml:5: species.u.initial.random:")]
    [TestCase("initial = 1", "initial = { random = 1 }", "the least and the greatest")]
    [TestCase("initial = 1", "initial = { seed = 1 }", "goes with a range")]
    [TestCase("initial = 1", "initial = { random = [0, 1], file = 'a' }", "does not go with random")]
    [TestCase("[mesh]", "[species.u.boundary.xmin]\nvalue = 1\n[mesh]", "p.toml:10: species.u.boundary.xmin:")]
    [TestCase("[mesh]", "[species.u.boundary.default]\ntype = 'robin'\n[mesh]", "the species share 'type'")]
    [TestCase("[mesh]", "[solver]\nmethod = 'sinc'\n[mesh]", "p.toml:11: solver.method: sinc does not apply")]
    public void BadInputNamesItsPlaceAndWritesNothing(string text, string replacement, string message)
    {
        Tool.Solve(Rotation.Replace(text, replacement)).AssertRefused(message);
        Assert.That(Path.Exists(Tool.Results), Is.False);
    }

    [Test]
    public void OverridesReachASpeciesAndItsFormulasTakeItsOwnOrders()
    {
        Species u =
            Read("species.u.beta=0.25", "species.u.scale=2*beta", "species.u.gamma=gamma/2").Load().Species["u"];
        Assert.That((u.Gamma, u.Beta, u.Scale), Is.EqualTo((0.5, 0.25, 0.5)));
    }

    [TestCase("constants.v=1", "v is constants.v and not the species")]
    [TestCase("species.w.scale=0", "has no species w")]
    [TestCase("source=1", "Each species has its own source")]
    public void ASettingThatMayMissItsAimIsWarnedOf(string setting, string warning) =>
        Assert.That(Read(setting).Warnings, Has.One.Contains(warning));

    [Test]
    public void RandomValuesFollowTheSeedAndDifferBetweenSpeciesWithoutOne()
    {
        double[][] Start(string seed) => [.. Read(
                "times=0", $"species.u.initial={{random=[2,3]{seed}}}", $"species.v.initial={{random=[2,3]{seed}}}")
            .Solve().Species.Values.Select(each => each.Values(0))];
        double[][] unseeded = Start(""), seeded = Start(",seed=7");
        Assert.That(unseeded[0], Has.All.InRange(2, 3));
        Assert.That(unseeded[0], Is.Not.EqualTo(unseeded[1]).Within(1e-9));
        Assert.That(seeded[0], Is.EqualTo(seeded[1]).Within(1e-9).And.Not.EqualTo(unseeded[0]).Within(1e-9));
    }

    [Test]
    public void EachSpeciesTakesItsOwnColumnOfAFile()
    {
        Tool.Files.Write("start.csv", "x,v,u\n0,1,2\n1,3,4\n");
        Problem problem = ProblemFile.Read(
            Tool.Files.Write("p.toml", Rotation.Replace("initial = 1", "")),
            ["initial.file=start.csv", "mesh.cells=1"]).Load();
        Assert.That(problem.Species["u"].InitialValues, Is.EqualTo(new[] { 2.0, 4 }));
        Assert.That(problem.Species["v"].InitialValues, Is.EqualTo(new[] { 1.0, 3 }));
    }

    private ProblemFile Read(params string[] overrides) =>
        ProblemFile.Read(Tool.Files.Write("p.toml", Rotation), overrides);
}
