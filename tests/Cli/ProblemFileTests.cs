using System.Text.Json;
using FracNative.Files;

namespace FracNative.Tests.Cli;

internal sealed class ProblemFileTests : ToolTests
{
    [TestCase("gamma = 0.5", "gamma = 2", "p.toml:1: gamma:")]
    [TestCase("gamma = 0.5", "gamma = 0.5\ndecay = -1", "p.toml:2: decay: must be a number that is not negative")]
    [TestCase("gamma = 0.5", "gamma = 1\ninitial_rate = 'x'", "p.toml:2: initial_rate: needs gamma above 1")]
    [TestCase("gamma = 0.5", "gamma = 1.5\ninitial_rate = 't'", "p.toml:2: initial_rate:")]
    [TestCase("gamma = 0.5", "gamma = 1\nderivative = [{ gamma = 1 }]", "p.toml:2: derivative: stands in place")]
    [TestCase("gamma = 0.5", "gamma = 1\ntempering = 1", "belongs in a term")]
    [TestCase("gamma = 0.5", "derivative = []", "p.toml:1: derivative: is empty")]
    [TestCase("gamma = 0.5", "derivative = [1, 0.5]", "p.toml:1: derivative: must be a list of terms")]
    [TestCase("gamma = 0.5", "derivative = [{ weight = 1 }]", "derivative.gamma: is missing")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 1, wieght = 1 }]", "did you mean 'weight'")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 1 }, { gamma = 2 }]", "the gamma of term 2")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 1.5, tempering = 1 }]", "takes no tempering")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 1, weight = -1 }]", "the weight of term 1")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 1, weight = 0 }]", "all weights are 0")]
    [TestCase("gamma = 0.5", "derivative = [{ gamma = 0.5, tempering = -1 }]", "the tempering of term 1")]
    [TestCase("beta = 0.7", "beta = 0", "p.toml:2: beta:")]
    [TestCase("beta = 0.7", "", "p.toml: beta: is missing")]
    [TestCase("beta = 0.7", "beta = nan", "p.toml:2: beta:")]
    [TestCase("beta = 0.7", "beta = 0,7", "p.toml:2: 'beta = 0,7' is not valid TOML")]
    [TestCase("beta = 0.7", "beta = 0.7\nbeta = 0.8", "p.toml:3:")]
    [TestCase("gamma", "gama", "did you mean 'gamma'")]
    [TestCase("cells = 4", "cels = 4", "p.toml:7: mesh.cels: unknown key; did you mean 'cells'")]
    [TestCase("cells = 4", "cells = 4\nscale = 2", "belongs at the top")]
    [TestCase("cells = 4", "cells = 4.5", "p.toml:7: mesh.cells:")]
    [TestCase("cells = 4", "cells = 2000000", "mesh")]
    [TestCase("cells = 4", "size = 0.1", "p.toml:7: mesh.size:")]
    [TestCase("cells = 4", "file = 'a.msh'", "either file or shape")]
    [TestCase("\"square\"", "\"sqare\"", "did you mean 'square'")]
    [TestCase("\"square\"", "“square”", "straight quotes")]
    [TestCase("shape = \"square\"\ncells = 4", "file = 'none.msh'", "p.toml:6: mesh.file: there is no file")]
    [TestCase("x*(1-x)*y", "x*(1-x", "p.toml:3: initial:")]
    [TestCase("[0.1, 1.0]", "[0.1, -1]", "p.toml:4: times:")]
    [TestCase("[0.1, 1.0]", "[]", "p.toml:4: times:")]
    [TestCase("[0.1, 1.0]", "{ from = 0, to = 1, count = 2000000000 }", "times.count")]
    [TestCase("[0.1, 1.0]", "{ from = 0, to = 1, count = 3, spacing = 'log' }", "times.from")]
    [TestCase("[0.5, 0.5]", "[1.5, 0.5]", "p.toml:9: probes.centre: (1.5, 0.5, 0) is outside")]
    [TestCase("[0.5, 0.5]", "[0.5]", "needs 2 coordinates")]
    [TestCase("[output]", "[matrices]\nstiffness = 'A.mtx'\n[output]", "does not go with [matrices]")]
    [TestCase("[output]", "[boundary.xmin]\ntype = 'robin'\n[output]", "p.toml:10: boundary.xmin.coefficient:")]
    [TestCase("[output]", "[boundary.xmin]\ncoefficient = 1\n[output]", "robin")]
    [TestCase("[output]", "[operator]\ndiffusion = [[1, 0], [1]]\n[output]", "p.toml:11: operator.diffusion:")]
    [TestCase("[output]", "[solver]\ntolerance = 1\n[output]", "p.toml:11: solver.tolerance:")]
    [TestCase("cells = 4", "cells = 4\ndegree = 0", "p.toml:8: mesh.degree: must be a whole number from 1 to 10")]
    [TestCase("cells = 4", "cells = 4\ndegree = 11", "p.toml:8: mesh.degree:")]
    [TestCase("cells = 4", "cells = 4\ndegree = 2.5", "p.toml:8: mesh.degree:")]
    [TestCase("cells = 4", "cells = 4\naccuracy = 1e-3", "'accuracy' belongs under [solver]")]
    [TestCase("[output]", "[solver]\ndegree = 3\n[output]", "'degree' belongs under [mesh]")]
    [TestCase("[output]", "[solver]\naccuracy = 1e-9\n[output]", "p.toml:11: solver.accuracy: must lie between")]
    [TestCase("[output]", "[solver]\naccuracy = true\n[output]", "p.toml:11: solver.accuracy:")]
    [TestCase("[output]", "[solver]\nestimate = 1e-3\n[output]", "p.toml:11: solver.estimate: must be true or false")]
    [TestCase("[output]", "[constants]\nk = 'x'\n[output]", "p.toml:11: constants.k:")]
    public void BadInputNamesItsPlaceAndWritesNothing(string text, string replacement, string message)
    {
        Tool.Solve(Tool.SmallProblem.Replace(text, replacement)).AssertRefused(message);
        Assert.That(Path.Exists(Tool.Results), Is.False);
    }

    [TestCase("[")]
    [TestCase("{a=")]
    public void DeepNestingIsRefused(string opener)
    {
        string value = string.Concat(Enumerable.Repeat(opener, 100_000));
        Tool.Solve($"times = {value}").AssertRefused("p.toml:1:");
        Tool.Solve(Tool.SmallProblem, $"times={value}").AssertRefused("times");
    }

    [TestCase("mesh.cels=3", "command line: mesh.cels: unknown key")]
    [TestCase("cells=3", "did you mean 'mesh.cells'")]
    [TestCase("gamma=2", "command line: gamma:")]
    [TestCase("gamma", "KEY=VALUE")]
    [TestCase("source=", "KEY=VALUE")]
    public void BadOverridesAreRefused(string setting, string message) =>
        Tool.Solve(Tool.SmallProblem, setting).AssertRefused(message);

    [Test]
    public void OverridesTakeTomlValuesAndBareText()
    {
        ProblemFile file = Read(
            "gamma=.25", "constants.k=3", "constants.m=2*k", "source=if(x==1,m,0)", "times=2,1,2", "mesh.cells=2",
            "output.formats=[png]", "probes.\"a=b.c\"=[1,0]", "solver.sinc={n=7}", "solver.method=sinc");
        Problem problem = file.Load();
        Assert.That(problem.Gamma, Is.EqualTo(0.25));
        Assert.That(problem.Source.At(new Point(1)), Is.EqualTo(6));
        Assert.That(problem.Times, Is.EqualTo(new[] { 1.0, 2.0 }));
        Assert.That(problem.Mesh!.CellCount, Is.EqualTo(8));
        Assert.That(file.Formats, Is.EqualTo(new[] { "png" }));
        Assert.That(file.Probes[1], Is.EqualTo(new Probe("a=b.c", new Point(1))));
        Assert.That((file.Options.Method, file.Options.Sinc.N), Is.EqualTo((Method.Sinc, (int?)7)));
    }

    [Test]
    public void AnOverrideMayChooseAnotherKindOfMesh() =>
        Assert.That(Read("mesh.shape=disk", "mesh.size=0.5").Settings.Root["mesh"]!["cells"], Is.Null);

    [Test]
    public void RangesHitRoundTimes()
    {
        Assert.That(
            Read("times={from=0,to=1,count=11}").Times, Is.EqualTo(Enumerable.Range(0, 11).Select(i => i / 10.0)));
        Assert.That(
            Read("times={from=3e-8,to=3e-3,count=6,spacing='log'}").Times,
            Is.EqualTo(new[] { 3e-8, 3e-7, 3e-6, 3e-5, 3e-4, 3e-3 }));
        Assert.That(OutputTimes.Spaced(1 / 3.0, Math.PI, 7), Has.Member(1 / 3.0).And.Member(Math.PI));
    }

    [Test]
    public void TheSchemaHasExactlyTheReadersKeysAndChoices()
    {
        var tables = new Dictionary<string, string[]>();
        var choices = new Dictionary<string, string[]>();
        Collect(JsonDocument.Parse(Tool.Run("schema").Output).RootElement, "");
        Assert.That(tables, Is.EquivalentTo(ProblemKeys.Tables));
        Assert.That(choices, Is.EquivalentTo(new Dictionary<string, string[]>
        {
            ["times"] = ["steady"],
            ["times.spacing"] = OutputTimes.Spacings,
            ["matrices.constrained"] = ["detect"],
            ["mesh.shape"] = MeshSettings.Shapes,
            ["mesh.periodic"] = MeshSettings.Axes,
            ["boundary.NAME.type"] = FormulaSettings.BoundaryTypes,
            ["solver.method"] = SolverSettings.Methods,
            ["solver.backend"] = SolverSettings.Backends,
            ["solver.sinc.partition"] = SolverSettings.Partitions,
            ["output.formats"] = ProblemFile.KnownFormats,
        }));

        void Collect(JsonElement schema, string key)
        {
            foreach (JsonProperty part in schema.EnumerateObject())
            {
                switch (part.Name)
                {
                    case "properties":
                        List<JsonProperty> entries = [.. part.Value.EnumerateObject()];
                        tables[key] = [.. entries.Select(entry => entry.Name)];
                        entries.ForEach(entry => Collect(entry.Value, $"{key}.{entry.Name}".TrimStart('.')));
                        break;
                    case "additionalProperties" when part.Value.ValueKind == JsonValueKind.Object:
                        tables[key] = [ProblemKeys.AnyName];
                        Collect(part.Value, $"{key}.{ProblemKeys.AnyName}");
                        break;
                    case "anyOf":
                        part.Value.EnumerateArray().ToList().ForEach(option => Collect(option, key));
                        break;
                    case "items":
                        Collect(part.Value, key);
                        break;
                    case "enum":
                        choices[key] = [.. part.Value.EnumerateArray().Select(choice => choice.GetString()!)];
                        break;
                }
            }
        }
    }

    private ProblemFile Read(params string[] overrides) =>
        ProblemFile.Read(Tool.Files.Write("p.toml", Tool.SmallProblem), overrides);
}
