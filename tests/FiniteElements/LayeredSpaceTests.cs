using FracNative.Foundation;
using FracNative.Space;
using FracNative.Tests.Meshes;
using FracNative.Tests.Solving;

namespace FracNative.Tests.FiniteElements;

/// <summary>
/// Spaces on a unit box whose layers have random depths, and whose edges have random degrees from 2 to 4.
/// </summary>
internal sealed class LayeredSpaceTests
{
    private static IEnumerable<int[]> Cases =>
        from dimension in Enumerable.Range(1, 3)
        from seed in Enumerable.Range(1, dimension == 3 ? 2 : 5)
        select new[] { dimension, seed };

    [TestCaseSource(nameof(Cases))]
    public void FormsIntegrateAPolynomial(int dimension, int seed)
    {
        FunctionSpace space = Layered(dimension, seed);
        (Assembler assembler, double[][] forms) = FormTests.Assemble(space, threads: 1);
        double[] u = FormTests.Nodal(space, p => p.X * p.X), mass = new double[u.Length], stiffness = [.. mass];
        assembler.Pattern.Multiply(forms[1], u, u, mass, mass);
        assembler.Pattern.Multiply(forms[2], u, u, stiffness, stiffness);
        Assert.That(Vectors.Dot(u, forms[0]), Is.EqualTo(1.0 / 3 + 1.0 / 4).Within(1e-13));
        Assert.That(Vectors.Dot(u, mass), Is.EqualTo(1.0 / 5 + 1.0 / 6).Within(1e-13));
        Assert.That(Vectors.Dot(u, stiffness), Is.EqualTo(4 * (1.0 / 3 + 1.0 / 4)).Within(1e-10));
    }

    // A function that jumped across a facet would break ∫ ∂u/∂x = ∮ u·nₓ.
    [TestCaseSource(nameof(Cases))]
    public void AnyFunctionObeysTheDivergenceTheorem(int dimension, int seed)
    {
        FunctionSpace space = Layered(dimension, seed);
        var random = new Random(seed);
        double[] u = FormTests.Nodal(space, _ => random.NextDouble());
        (double inside, double outside) = (0, 0);
        CellBatch.SweepAll(space, batch =>
        {
            var gradients = new Point[batch.PointCount];
            batch.Gradients(u, gradients);
            inside += gradients.Select((gradient, i) => batch.Weights()[i] * gradient.X).Sum();
        });
        void AddFlux(CellBatch batch)
        {
            double[] values = batch.Rent();
            batch.Interpolate(u, values);
            for (int i = 0; i < batch.PointCount; i++)
            {
                outside += batch.Weights()[i] * values[i]
                    * (batch.Points()[i].X switch { < 1e-13 => -1, > 1 - 1e-13 => 1, _ => 0 });
            }
        }

        CellBatch.SweepAll(space, AddFlux, CellSet.OfFaces(space.Mesh, space.Mesh.BoundaryFacets, dimension));
        Assert.That(inside, Is.EqualTo(outside).Within(1e-11));
    }

    [TestCaseSource(nameof(Cases))]
    public void ProbesAndFilesSeeAPolynomialAsItIs(int dimension, int seed)
    {
        FunctionSpace space = Layered(dimension, seed);
        static double Quadratic(Point p) => Math.Pow(0.3 + p.X - 2 * p.Y + p.Z, 2);
        var function = new FiniteElementFunction(space, FormTests.Nodal(space, Quadratic));
        var random = new Random(seed);
        double Draw(int axis) => axis < dimension ? Math.Pow(random.NextDouble(), 3) : 0;
        Point[] points = [.. Enumerable.Range(0, 50).Select(_ => new Point(Draw(0), Draw(1), Draw(2)))];
        Assert.That(points.Select(function.At), Is.EqualTo(points.Select(Quadratic)).Within(1e-11));
        Assert.That(
            space.Show(function.Values).Values, Is.EqualTo(FormTests.Nodal(space.Shown, Quadratic)).Within(1e-11));
    }

    [Test]
    public void ALayerAlongAWallHasWholeCells([Range(2, 3)] int dimension)
    {
        Layers layers = TestLayers.Of(TestMeshes.Box(dimension, 4), _ => [], _ => 2);
        Assert.That(
            layers.Cells.Select(cell => cell.Vertices.Distinct().Count()).Distinct(),
            Is.EquivalentTo(dimension == 2 ? [3, 4] : (int[])[4, 6, 8]));
    }

    private static FunctionSpace Layered(int dimension, int seed)
    {
        Layers layers = TestLayers.Random(TestMeshes.Shuffled(TestMeshes.Box(dimension, 2), seed).Mesh, seed);
        var random = new Random(seed);
        var even = new EdgeDegrees(layers, _ => 2);
        return new(layers.Mesh, new EdgeDegrees(even, Array.ConvertAll(even.Degrees, _ => random.Next(2, 5))));
    }
}
