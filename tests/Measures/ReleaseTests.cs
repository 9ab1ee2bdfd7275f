using System.Numerics;
using CsCheck;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Measures;

internal sealed class ReleaseTests
{
    private static readonly DerivativeTerm[][] Kernels =
    [
        [new(1)], [new(0.6)], [new(1.4)], [new(1), new(0.5, 0.7, 2)], [new(1), new(1.7, 0.2)], [new(0.4), new(
            1.3, 0.5)],
    ];

    private static IEnumerable<int> KernelIndices => Enumerable.Range(0, Kernels.Length);

    // One mode, from a value, a rate and the source t·sin πx. Each end takes K·λ^(β−1)·π of its amplitude.
    [Test]
    public void AModeReleasesWhatItsTransformSays(
        [ValueSource(nameof(KernelIndices))] int kernel, [Values(1, 0.6)] double beta, [Values] bool steps)
    {
        DerivativeTerm[] terms = Kernels[kernel], high = Array.FindAll(terms, term => term.Gamma > 1);
        Problem problem = Rod(terms, steps) with
        {
            Beta = beta,
            Initial = Field.Parse("sin(pi*x)"),
            InitialRate = Field.Parse(high.Length > 0 ? "2*sin(pi*x)" : "0"),
            Source = Field.Parse("t*sin(pi*x)"),
        };
        double rate = problem.Scale * Math.Pow(Math.PI, 2 * beta);
        Complex Flux(Complex s) => rate / Math.PI
            * (Bromwich.Symbol(terms, s) / s + (2 * Bromwich.Symbol(high, s) + 1) / (s * s))
            / (Bromwich.Symbol(terms, s) + rate + problem.Decay);
        Check(problem, terms, Flux);
    }

    // Both ends rise as t³, so u is cosh(q(x − ½))/cosh(q/2) times that.
    [Test]
    public void BoundaryValuesReleaseWhatTheirTransformSays([Values(0, 1, 3, 5)] int kernel, [Values] bool steps)
    {
        Problem problem = Rod(Kernels[kernel], steps) with
        {
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("t^3")))),
        };
        Check(problem, Kernels[kernel], s =>
        {
            Complex q = Complex.Sqrt((Bromwich.Symbol(Kernels[kernel], s) + problem.Decay) / problem.Scale);
            return -problem.Scale * q * Complex.Tanh(q / 2) * 6 / Complex.Pow(s, 4);
        });
    }

    [Test]
    public void WhatIsReleasedAndWhatIsLeftMakeTheInitialAmount() => Gen.Select(
        Gen.Int[0, Kernels.Length - 1], Gen.Double[0.3, 1.3], Gen.Int[0, 3], Gen.Int[1, 3]).ForAll(
        drawn =>
        {
            (int kernel, double beta, int way, int degree) = drawn;
            Measure[] released = [Measure.Released("xmin"), Measure.Released("ymax"), Measure.Released("default")];
            Measure inside = Measure.Integral("(1 + x)*u");
            var problem = new Problem(Mesh.Square(3))
            {
                Derivative = Kernels[kernel],
                Beta = way == 3 ? Math.Min(beta, 1) : beta,
                Scale = 0.2,
                Degree = degree,
                Times = [0.05, 1],
                Capacity = Field.Parse("1 + x"),
                Initial = Field.Parse("1 + y"),
                Measures = released,
                Species = OneSpecies(way == 2),
                Boundaries = SolverFixture.Conditions(
                    ("xmin", BoundaryCondition.Dirichlet(0.5)), ("ymax", BoundaryCondition.Robin(3, 1))),
            };
            Solution solution =
                Solver.Solve(problem, way == 3 ? new() { Accuracy = 1e-2 } : new() { Tolerance = 1e-5 });
            Assert.That(
                solution.Measure(inside).Select((left, k) => left + released.Sum(each => solution.Measure(each)[k])),
                Is.All.EqualTo(2.25).Within(1e-5));
        },
        cases: 12);

    [Test]
    public void ASteadyProblemHasNoRelease() => Assert.That(
        Refusal.Of(() => Solver.Solve(
            new(Mesh.Interval(4)) { Beta = 1, Steady = true, Measures = [Measure.Released("xmin")] }))
            .Message,
        Does.Contain("use flux in place of released"));

    [Test]
    public void AFluxBesideAdvectionIsSaidToLeaveItOut([Values("-ux", "-u")] string source)
    {
        Problem problem = Rod(Kernels[0], steps: true) with { Initial = 1, Source = Field.ParseReaction(source) };
        Assert.That(
            Solver.Solve(problem, new() { Tolerance = 1e-2 }).CodedWarnings.Any(
                each => each.Code == "flux_without_advection"),
            Is.EqualTo(source == "-ux"));
    }

    private static Dictionary<string, Species> OneSpecies(bool steps) => steps ? new() { ["u"] = new() } : [];

    private static Problem Rod(DerivativeTerm[] terms, bool steps) => new(Mesh.Interval(4))
    {
        Derivative = terms,
        Beta = 1,
        Scale = 0.3,
        Decay = 0.4,
        Degree = 8,
        Times = [0, 0.3, 0.31, 1.5],
        Species = OneSpecies(steps),
        Measures = [Measure.Flux("xmax"), Measure.Released("xmax"), Measure.ReleaseRate("xmax")],
    };

    private static void Check(Problem problem, DerivativeTerm[] terms, Func<Complex, Complex> flux)
    {
        bool steps = problem.Species.Count > 0;
        Solution solution = Solver.Solve(problem, new() { Tolerance = steps ? 1e-7 : 1e-9 });
        Func<Complex, Complex>[] transforms =
            [flux, s => flux(s) / Bromwich.Symbol(terms, s), s => s * flux(s) / Bromwich.Symbol(terms, s)];
        foreach ((Measure measure, Func<Complex, Complex> transform) in problem.Measures.Zip(transforms))
        {
            Assert.That(
                solution.Measure(measure)[1..],
                Is.EqualTo(problem.Times.Skip(1).Select(t => Bromwich.Invert(transform, t, 80))).Within(
                    steps ? 1e-5 : 1e-7),
                $"{measure}");
        }

        Assert.That(solution.Measure(problem.Measures[1])[0], Is.Zero);
    }
}
