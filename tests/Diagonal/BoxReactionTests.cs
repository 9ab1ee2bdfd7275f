using FracNative.Space;
using FracNative.Tests.Accuracy;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Diagonal;

[Parallelizable(ParallelScope.All)]
internal sealed class BoxReactionTests
{
    // The source cancels the reaction at the exact solution (1 + t)·m, where m is a mode with the eigenvalue lambda.
    [TestCase("sin(pi*x)", 1, 0.6, 0.7, 1e-7)]
    [TestCase("sin(pi*x)*sin(2*pi*y)", 5, 1, 0.5, 1e-6)]
    [TestCase("sin(pi*x)*sin(pi*y)*sin(pi*z)", 3, 0.8, 1, 1e-3, Category = "Slow")]
    public void AManufacturedSolutionIsReached(string mode, int lambda, double gamma, double beta, double accuracy)
    {
        string u = $"(1 + t)*{mode}";
        Mesh mesh = Mesh.Box(1, [.. Enumerable.Repeat(1.0, mode.Count(letter => letter == '('))]);
        Problem problem = new Scalar(gamma, beta).On(mesh, 0.5) with
        {
            Initial = Field.Parse(mode),
            Source = Field.ParseReaction(
                $"u - u^3 - {u} + ({u})^3 + t^(1 - gamma)/gamma(2 - gamma)*{mode} + ({lambda}*pi^2)^beta*{u}"),
        };
        Solution solution = Solver.Solve(problem, new() { Accuracy = accuracy });
        Assert.That((solution.Functions is TensorSpace, solution.Converged), Is.EqualTo((true, true)));
        Assert.That(solution.ErrorAgainst(Field.Parse(u), 0).L2, Is.LessThan(accuracy * solution.Snapshots[0].L2Norm));
    }

    [Test]
    [Category("Slow")]
    public void ASystemInLayersAgreesWithTheSparseForm([Values] bool isHeld)
    {
        const double Accuracy = 1e-4;
        Field Source(string text) => Field.ParseReaction(text, ["u", "v"]);
        Mesh mesh = TestMeshes.WithRegions(Mesh.Interval(4), ("core", at => at.X < 0.25));
        Problem problem = new Scalar(0.8, 0.7).On(mesh, 0.2, 1) with
        {
            Regions = new Dictionary<string, Region> { ["core"] = new() { Diffusion = 0.2, Capacity = 3 } },
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Neumann()),
                ("xmax", isHeld ? BoundaryCondition.Dirichlet(Field.Parse("t")) : BoundaryCondition.Robin(2, 1))),
            Species = new OrderedDictionary<string, Species>
            {
                ["u"] = new() { Initial = Field.Parse("x < 0.6"), Source = Source("u*(1 - u)*(u - 0.1) - v") },
                ["v"] = new() { Scale = isHeld ? 0.3 : 0, Source = Source("x*u - v*(t > 0.5)") },
            },
            Probes = [Probe.Of("out", Measure.Flux("xmax")) with { Species = "u" }],
        };
        Solution diagonal = Solver.Solve(problem, new() { Accuracy = Accuracy });
        Solution sparse = Solver.Solve(problem, Sparse.To(Accuracy));
        Assert.That((diagonal.Statistics.FormName, diagonal.Converged), Is.EqualTo(("diagonal", true)));
        foreach (string name in problem.Species.Keys)
        {
            double[] gaps = TrueErrors.Of(sparse.Species[name], 0, BoxErrors.AsExact(diagonal.Species[name]));
            Assert.That(gaps, Is.All.LessThan(2 * Accuracy));
        }

        Assert.That(diagonal.Probes["out"], Is.EqualTo(sparse.Probes["out"]).Within(20 * Accuracy));
    }

    [TestCase("u*(1 - u)", 30, Description = "grows by e^30")]
    [TestCase("max(u, 0)*(1 - u)", 1, Description = "switches")]
    [TestCase("-1e6*u^3", 1, Description = "is stiff")]
    [TestCase("-u*ux", 0.1, Description = "carries")]
    [TestCase("5*u^2", 1, Description = "blows up")]
    public void OtherReactionsKeepTheSparseForm(string source, double end)
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Interval(1), end / 100, end) with
        {
            Initial = Field.Parse("1 + cos(pi*x)/10"),
            Source = Field.ParseReaction(source),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Neumann())),
        };
        Assert.That(Solver.Solve(problem, new() { Accuracy = 1e-2 }).Statistics.FormName, Is.EqualTo("sparse"));
    }
}
