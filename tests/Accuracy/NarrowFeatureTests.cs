using CsCheck;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Tests.Solving;
using static MathNet.Numerics.SpecialFunctions;
using static System.Math;

namespace FracNative.Tests.Accuracy;

/// <summary>Smooth data with a feature of width w that falls between the quadrature points of the first mesh.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class NarrowFeatureTests
{
    private const double Accuracy = 1e-3;

    private static readonly double[] Widths = [1e-1, 1e-2, 1e-3, 1e-4];

    [Test]
    public void InTheInitialValue([Values(1, 2)] int dimension, [ValueSource(nameof(Widths))] double w) =>
        CheckSpreading(dimension, w, Parse("exp(-R/w^2)", dimension, w));

    [TestCase(1, 1e-4)]
    [TestCase(2, 5e-3)]
    public void InADelegate(int dimension, double w) =>
        CheckSpreading(dimension, w, Field.Of(point => Exp(-Square(point, dimension) / (w * w))));

    [Test]
    public void InTheSource([Values(1, 2)] int dimension, [ValueSource(nameof(Widths))] double w)
    {
        Field exact = dimension == 1
            ? Parse("(x - 0.37)*erf((x - 0.37)/w) + w/sqrt(pi)*exp(-R/w^2)", 1, w)
            : Field.Of(point => Log(Square(point, 2)) + E1(Square(point, 2) / (w * w)));
        Field source = Parse(dimension == 1 ? "-2/(w*sqrt(pi))*exp(-R/w^2)" : "-4/w^2*exp(-R/w^2)", dimension, w);
        CheckSteady(Steady(dimension, exact) with { Source = source }, exact, Accuracy);
    }

    // The solution is nearly linear on either side, so the error is all that of quadrature.
    [Test]
    public void AnywhereOnALine([Values] bool inDiffusion) =>
        Gen.Select(Gen.Double[0.1, 0.9], Gen.Double[-4.5, -1.5], Gen.Double[-6, -2]).ForAll(
            each =>
            {
                var constants = new Dictionary<string, double> { ["c"] = each.Item1, ["w"] = Pow(10, each.Item2) };
                const string Peak = "2/(w*sqrt(pi))*exp(-((x - c)/w)^2)", Front = "erf((x - c)/w)";
                Field exact = Field.Parse(inDiffusion ? $"x + {Front}" : $"(x - c)*{Front} + w^2/2*{Peak}", constants);
                Problem problem = inDiffusion
                    ? Steady(1, exact) with { Diffusion = Field.Parse($"1/(1 + {Peak})", constants) }
                    : Steady(1, exact) with { Source = Field.Parse($"-{Peak}", constants) };
                CheckSteady(problem, exact, Pow(10, each.Item3));
            },
            cases: 200);

    // Nothing but the peak itself shows such a source.
    [Test]
    public void InASourceWithTheIntegralZero()
    {
        (Field exact, Field source) = (Parse("exp(-R/w^2)", 1, 1e-3), Parse("(2 - 4*R/w^2)/w^2*exp(-R/w^2)", 1, 1e-3));
        CheckSteady(Steady(1, exact) with { Source = source }, exact, 1e-3);
    }

    [Test]
    public void ABarrierInTheDiffusion([ValueSource(nameof(Widths))] double w)
    {
        Field exact = Parse("x + sqrt(pi)/2*erf((x - 0.37)/w)", 1, w);
        CheckSteady(Steady(1, exact) with { Diffusion = Parse("1/(1 + exp(-R/w^2)/w)", 1, w) }, exact, 1e-6);
    }

    [Test]
    public void ASinkInTheReaction([Values(1e-2, 1e-4)] double w)
    {
        const string Exact = "(20 + log(w^2 + R))";
        Field exact = Parse(Exact, 2, w);
        CheckSteady(Steady(2, exact) with { Reaction = Parse($"4*w^2/(w^2 + R)^2/{Exact}", 2, w) }, exact, Accuracy);
    }

    [Test]
    public void AFluxThroughASpot()
    {
        const double W = 1e-4;
        Field exact = Parse("log((x - 0.37)^2 + (y + w)^2)", 2, W);
        Problem problem = Steady(2, exact);
        var spot = BoundaryCondition.Neumann(Parse("-2*w/((x - 0.37)^2 + w^2)", 2, W));
        var boundaries = new Dictionary<string, BoundaryCondition>(problem.Boundaries) { ["ymin"] = spot };
        CheckSteady(problem with { Boundaries = boundaries }, exact, Accuracy);
    }

    // The integrals are over w^dimension.
    [TestCase("exp(-R/w^2)", 3, 5.568328)]
    [TestCase("exp(-(x^2 - 0.74*x + 0.1369 + y^2 - 0.82*y + 0.1681)/w^2)", 2, PI)]
    [TestCase("2^(-R/w^2)", 2, 4.532360)]
    [TestCase("(1 + R/w^2)^-10", 2, PI / 9)]
    [TestCase("1/(1 + (R/w^2)^4)", 2, 3.489432)]
    [TestCase("1/cosh((x - 0.37)/w)^2", 1, 2)]
    [TestCase("1 - tanh(R/w^2)", 2, 2.177586)]
    [TestCase("mod(x, 0.37) < w", 1, 3)]
    [TestCase("erfc(R/w^2)", 2, 1.772454)]
    [TestCase("1 - erf(R/w^2)", 2, 1.772454)]
    [TestCase("tanh((x - 0.37)/w + 1) - tanh((x - 0.37)/w - 1)", 1, 4)]
    [TestCase("1/(1 + exp(R/w^2))", 2, 2.177586)]
    [TestCase("pi/2 - atan((R/w^2)^4)", 1, 3.203138)]
    [TestCase("cos(x - 0.37)^(2/w^2)", 1, 1.772454)]
    [TestCase("max(0, 1 - R/w^2)^2", 2, PI / 3)]
    [TestCase("(x > 0.37)*exp(-R/w^2)", 2, PI / 2)]
    [TestCase("if(abs(t - 0.7) < 1e-3, exp(-R/w^2), 0)", 2, PI)]
    [TestCase("exp(-((x - 0.37*t)^2)/w^2)", 1, 1.772454)]
    [Category("Slow")]
    public void TheStartMeshSeesEachKindOfPeak(string formula, int dimension, double integral)
    {
        const double W = 1e-4;
        Field peak = Parse(formula, dimension, W);
        Problem problem = new Scalar(1, 1).On(TestMeshes.Box(dimension, 1), 1) with { Source = peak };
        StartMesh start = StartMesh.Fitted(problem, 1e-3, [new(1, 1, 1)], 1, default);
        TestContext.Out.WriteLine($"{start.Macro.Mesh.CellCount} cells, error {start.Error.Total:0.0e0}");
        Assert.That(start.Error.Total, Is.LessThan(1e-4));
        double found = Integral(start.Macro.Mesh, peak, formula.StartsWith("if", StringComparison.Ordinal) ? 0.7 : 1);
        Assert.That(found / Pow(W, dimension), Is.EqualTo(integral).Within(0.5).Percent);
    }

    [TestCase("sin(pi*x)*exp(-y) + t*x")]
    [TestCase("sqrt(x) + log(y)")]
    [TestCase("sin(R)/R")]
    [TestCase("1 + 1e-9*exp(-R/w^2)")]
    [TestCase("exp(-(R + 1)/w^2) + 1")]
    public void HarmlessDataCostsNoCells(string formula)
    {
        Problem plain = new Scalar(1, 1).On(Mesh.Square(2), 1);
        int Cells(Problem problem) => StartMesh.Fitted(problem, 1e-4, [new(1, 1, 1)], 1, default).Macro.Mesh.CellCount;
        Assert.That(Cells(plain with { Source = Parse(formula, 2, 1e-3) }), Is.EqualTo(Cells(plain)));
    }

    [Test]
    public void TheEstimateSeesAPeakThatTheMeshMisses()
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Square(4), 1e-2) with { Initial = Parse("exp(-R/w^2)", 2, 1e-3) };
        Solution solution = Solver.Solve(problem, new() { EstimateTotalError = true });
        Assert.That(solution.Snapshots[0].L2Norm, Is.LessThan(1e-12));
        Assert.That(solution.Snapshots[0].TotalErrorEstimate, Is.InRange(1.0 / 3, 3));
    }

    // Math.NET's continued fraction fails at some points just above 1.
    private static double E1(double x) => x > 3
        ? ExponentialIntegral(x, 1)
        : -0.5772156649015329 - Log(x) - Enumerable.Range(1, 40).Sum(k => Pow(-x, k) / (k * Factorial(k)));

    private static double Square(Point p, int dimension) => Pow(p.X - 0.37, 2) + (dimension - 1) * Pow(p.Y - 0.41, 2);

    // R is the squared distance from the peak.
    private static Field Parse(string formula, int dimension, double w)
    {
        string[] terms = ["(x - 0.37)^2", "(y - 0.41)^2", "(z - 0.58)^2"];
        return Field.Parse(
            formula.Replace("R", $"({string.Join('+', terms[..dimension])})", StringComparison.Ordinal),
            new Dictionary<string, double> { ["w"] = w });
    }

    private static double Integral(Mesh mesh, Field field, double time)
    {
        var map = new CellMap(mesh);
        var rule = SimplexQuadrature.For(mesh.Dimension, 13);
        var tangent = new Point[mesh.Dimension + 1];
        return Enumerable.Range(0, mesh.CellCount).Sum(cell =>
        {
            map.MoveTo(CellSet.All(mesh), cell);
            return rule.Points.Zip(rule.Weights).Sum(node => field.At(map.At(node.First, tangent), time)
                * node.Second * SimplexGeometry.Measure(tangent));
        });
    }

    private static Problem Steady(int dimension, Field exact) => new(TestMeshes.Box(dimension, 1))
    {
        Steady = true,
        Beta = 1,
        Boundaries = new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Dirichlet(exact) },
    };

    private static void CheckSteady(Problem problem, Field exact, double accuracy)
    {
        Solution solution = Solver.Solve(problem, Sparse.To(accuracy));
        Outcome.Reached(solution, accuracy, TrueErrors.Of(solution, 0, (point, u) => u[0] = exact.At(point)));
    }

    // A Gaussian stays one, with an image behind each side. The first time sees the peak, and the second its mass.
    private static void CheckSpreading(int dimension, double w, Field initial)
    {
        double[] times = [Min(w * w, 5e-3), 1e-2];
        Problem problem = new Scalar(1, 1).On(TestMeshes.Box(dimension, 1), times) with { Initial = initial };
        Solution solution = Solver.Solve(problem, Sparse.To(Accuracy));
        double Rod(double x, double centre, double time)
        {
            double Peak(double at) => w / Sqrt(w * w + 4 * time) * Exp(-Pow(x - at, 2) / (w * w + 4 * time));
            return Peak(centre) - Peak(-centre) - Peak(2 - centre);
        }

        Outcome.Reached(solution, Accuracy, TrueErrors.Of(solution, 0, (point, u) =>
        {
            for (int k = 0; k < u.Length; k++)
            {
                u[k] = Rod(point.X, 0.37, times[k]) * (dimension == 1 ? 1 : Rod(point.Y, 0.41, times[k]));
            }
        }));
    }
}
