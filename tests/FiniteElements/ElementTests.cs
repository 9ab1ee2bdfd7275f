using FracNative.Foundation;
using FracNative.Space;
using FracNative.Tests.Solving;
using static MathNet.Numerics.SpecialFunctions;

namespace FracNative.Tests.FiniteElements;

/// <summary>Reference elements and the dof map, against polynomials.</summary>
internal sealed class ElementTests
{
    private static IEnumerable<int[]> Elements =>
        from dimension in Enumerable.Range(1, 3)
        from degree in Enumerable.Range(1, dimension == 3 ? 8 : ReferenceElement.HighestDegree)
        select new[] { dimension, degree };

    [TestCaseSource(nameof(Elements))]
    public void TheRuleIntegratesProductsOfShapeFunctions(int dimension, int degree)
    {
        SimplexQuadrature rule = ReferenceElement.Of(dimension, degree).Table.Rule;
        Assert.That(rule.Weights, Is.All.Positive);
        foreach (int[] powers in MultiIndices.Of(dimension + 1, 2 * degree + 1))
        {
            double exact = powers.Aggregate(Factorial(dimension), (product, power) => product * Factorial(power))
                / Factorial(dimension + powers.Sum());
            double sum = rule.Points.Zip(rule.Weights, (point, weight) => weight * Monomial(point, powers)).Sum();
            Assert.That(sum / exact, Is.EqualTo(1).Within(1e-12));
        }
    }

    [TestCaseSource(nameof(Elements))]
    public void ShapeFunctionsReproduceAPolynomialAndItsDerivatives(int dimension, int degree)
    {
        var element = ReferenceElement.Of(dimension, degree);
        double[] heights = [0.3, -0.9, 1, 0.6];
        double Linear(double[] point) => point.Zip(heights, (a, b) => a * b).Sum();
        double[] nodal = Array.ConvertAll(element.Nodes, node => Math.Pow(Linear(node), degree));
        ShapeTable table = element.Table;
        foreach ((int q, double[] point) in table.Rule.Points.Index())
        {
            double Sum(double[][] rows, int column) => nodal.Select((value, i) => value * rows[i][column]).Sum();
            Assert.That(Sum(table.Values, q), Is.EqualTo(Math.Pow(Linear(point), degree)).Within(1e-13));
            for (int a = 0; a < dimension; a++)
            {
                double slope = degree * Math.Pow(Linear(point), degree - 1) * (heights[a + 1] - heights[0]);
                Assert.That(Sum(table.Derivatives, a * table.Rule.Count + q), Is.EqualTo(slope).Within(1e-11));
            }
        }
    }

    // Equispaced nodes reach 24 on the triangle and 41 on the tetrahedron.
    [TestCase(2, 5.2)]
    [TestCase(3, 12.5)]
    public void TheNodesOfDegreeEightHaveASmallLebesgueConstant(int dimension, double bound)
    {
        var element = ReferenceElement.Of(dimension, 8);
        Assert.That(
            MultiIndices.Of(dimension + 1, 21)
                .Max(index => element.ValuesAt(Array.ConvertAll(index, i => i / 21.0)).Sum(Math.Abs)),
            Is.InRange(2, bound));
    }

    [Test]
    public void CellsAndFacetsAgreeOnTheirDofsInAnyNumbering([Range(1, 3)] int dimension, [Values(1, 2, 5)] int degree)
    {
        const int Cells = 2;
        Mesh mesh = TestMeshes.Shuffled(TestMeshes.Box(dimension, Cells), seed: degree).Mesh;
        var space = new FunctionSpace(mesh, degree);
        Assert.That(space.Dofs.Count, Is.EqualTo(Math.Pow(Cells * degree + 1, dimension)));
        var map = new CellMap(mesh);
        foreach (CellSet set in (CellSet[])[space.Cells, CellSet.OfFaces(mesh, mesh.BoundaryFacets, dimension)])
        {
            double[][] nodes = space.Dofs.Blocks(set)[0].Element.Nodes;
            foreach ((int i, int dof) in space.Dofs.Of(set).Index())
            {
                map.MoveTo(set, i / nodes.Length);
                (Point own, Point shared) = (map.At(nodes[i % nodes.Length]), space.Node(dof));
                Assert.That((own - shared).Length, Is.LessThan(1e-14));
            }
        }
    }

    [Test]
    public void AFunctionHasThePolynomialsNormAndValues([Range(1, 3)] int dimension, [Values(1, 3, 4)] int degree)
    {
        var space = new FunctionSpace(TestMeshes.Box(dimension, 2), degree);
        double[] values = [.. Enumerable.Range(0, space.Dofs.Count).Select(dof => Math.Pow(space.Node(dof).X, degree))];
        double norm = new FiniteElementFunction(space, values).L2Norm();
        Assert.That(norm, Is.EqualTo(Math.Sqrt(1.0 / (2 * degree + 1))).Within(1e-14));
        (int[] dofs, double[] weights) = space.Interpolation(new Point(0.37))!.Value;
        Assert.That(
            dofs.Zip(weights, (dof, weight) => values[dof] * weight).Sum(),
            Is.EqualTo(Math.Pow(0.37, degree)).Within(1e-14));
    }

    private static double Monomial(double[] point, int[] powers) =>
        point.Zip(powers, (x, power) => Math.Pow(x, power)).Aggregate((a, b) => a * b);
}
