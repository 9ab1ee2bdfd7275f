using FracNative.Foundation;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>The start mesh is refined for a coefficient where that helps, and nowhere else.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class StartMeshTests
{
    [Test]
    public void AFittedCircleIsNotBisectedAgain([Values(1e-2, 1e-4, 1e-6)] double accuracy)
    {
        var problem = new Problem(Mesh.Square(1))
        {
            Steady = true,
            Diffusion = Field.Parse("if((x - 0.55)^2 + (y - 0.45)^2 < 0.08, 30, 1)"),
        };
        StartMesh start = StartMesh.Fitted(problem, accuracy, [new(1, 1, 1)], 1, default);
        Assert.That(start.Macro.Mesh.CellCount, Is.LessThan(400));
        Assert.That(start.Error.Total, Is.LessThan(0.05 * accuracy));
    }

    [Test]
    public void AllRanksStopIfOneHasAnotherMesh([Values] bool differs)
    {
        bool[] stopped = ThreadRanks.Run(3, ranks =>
        {
            var problem = new Problem(differs && ranks.Rank == 1 ? Mesh.LShape(1) : Mesh.Square(1));
            try
            {
                StartMesh.Fitted(problem, 1e-2, [new(1, 1, 1)], 1, default).RequireSameOn(ranks);
                return false;
            }
            catch (SolverException)
            {
                return true;
            }
        });
        Assert.That(stopped, Is.All.EqualTo(differs));
    }

    [Test]
    public void ATensorWhoseAxesTurnHasNoBarrier()
    {
        // D = I + k·bbᵀ, with b along the circles on which u = 1 − r² is constant.
        Field mixed = Field.Parse("-1e5*x*y");
        var problem = new Problem(Mesh.Disk(1))
        {
            Steady = true,
            Beta = 1,
            Source = 4,
            Diffusion = Diffusion.Tensor([Field.Parse("1 + 1e5*y^2"), mixed], [mixed, Field.Parse("1 + 1e5*x^2")]),
        };
        Solution solution = Solver.Solve(problem, Sparse.To(1e-2));
        Outcome.Reached(solution, 1e-2, TrueErrors.Of(solution, 0, (p, u) => u[0] = 1 - p.Length * p.Length));
    }

    [Test]
    public void AnObliqueBarrierInATensorIsFound()
    {
        // The conductivity is 1 along the line x + y = 0.9, and 1e-3 + (x + y − 0.9)² across it.
        const string Across = "(1e-3 + (x + y - 0.9)^2)";
        (Field own, Field mixed) = (Field.Parse($"({Across} + 1)/2"), Field.Parse($"({Across} - 1)/2"));
        var problem = new Problem(Mesh.Square(1)) { Diffusion = Diffusion.Tensor([own, mixed], [mixed, own]) };
        Mesh mesh = StartMesh.Fitted(problem, 1e-3, [new(1, 1, 1)], 1, default).Macro.Mesh;
        double Size(Point p) => BoundingBox.Around(mesh.Corners(mesh.Cell(mesh.Locate(p)!.Cell))).Diameter;
        Assert.That(Size(new(0.41, 0.49)), Is.LessThan(0.2).And.LessThan(Size(new(0.95, 0.9))));
    }
}
