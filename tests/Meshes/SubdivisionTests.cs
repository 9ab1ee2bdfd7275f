using FracNative.Space;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Meshes;

/// <summary>Bisection and layers keep a mesh conforming, and keep its domain and its groups.</summary>
internal sealed class SubdivisionTests
{
    [Test]
    public void BisectionKeepsTheMeshWholeAndItsCellsStout([Range(1, 3)] int dimension, [Values(1, 2)] int seed)
    {
        Mesh start = Start(dimension, seed), mesh = start;
        for (int round = 0; round < 12; round++)
        {
            mesh = Bisection.Of(mesh, [mesh.Locate(mesh.Node(0))!.Cell]).Mesh;
        }

        AssertSameDomain(start, mesh);
        double Stoutness(Point[] cell) =>
            SimplexGeometry.Measure(cell) / Math.Pow(BoundingBox.Around(cell).Diameter, dimension);
        Assert.That(Cells(mesh).Min(Stoutness), Is.GreaterThan(Cells(start).Min(Stoutness) / 4));
    }

    [Test]
    public void LayersOfAnyDepthsKeepTheMeshWhole([Range(1, 3)] int dimension, [Range(1, 4)] int seed)
    {
        Mesh start = Start(dimension, seed);
        AssertSameDomain(start, TestLayers.Random(start, seed).Triangulate());
    }

    [Test]
    public void TheInnermostLayerEndsAtTheLastCut([Range(1, 3)] int dimension)
    {
        Mesh mesh = TestLayers.Of(Start(dimension, 1), _ => [], _ => 3).Triangulate();
        double Distance(Point p) => new[] { p.X, p.Y, p.Z }[..dimension].Min(x => Math.Min(x, 1 - x));
        IEnumerable<Point[]> touching = Cells(mesh).Where(cell => cell.Any(p => Distance(p) < 1e-15));
        Assert.That(touching.Max(cell => cell.Max(Distance)), Is.EqualTo(0.5 / 64).Within(1e-15));
    }

    [Test]
    public void ASingleCellIsSeparatedFromItsOwnBoundary([Range(1, 3)] int dimension)
    {
        double[] corners = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
        Mesh cell = Mesh.FromCells(dimension, corners, [.. Enumerable.Range(0, dimension + 1)]);
        Mesh split = Separation.Of(cell, cell.BoundaryFacets.Chunk(dimension))!.Mesh;
        Assert.That(split.CellCount, Is.EqualTo(dimension + 1));
        Assert.That(Separation.Of(split, split.BoundaryFacets.Chunk(dimension)), Is.Null);
    }

    private static Mesh Start(int dimension, int seed) => TestMeshes.WithRegions(
        TestMeshes.Shuffled(TestMeshes.Box(dimension, 2), seed).Mesh, ("left", p => p.X < 0.5));

    private static IEnumerable<Point[]> Cells(Mesh mesh) =>
        Enumerable.Range(0, mesh.CellCount).Select(cell => Array.ConvertAll(mesh.Cell(cell).ToArray(), mesh.Node));

    private static void AssertSameDomain(Mesh start, Mesh mesh)
    {
        Assert.That(mesh.CellCount, Is.GreaterThan(start.CellCount));
        double[] measures = [.. Cells(mesh).Select(cell => SimplexGeometry.Measure(cell))];
        Assert.That(measures, Is.All.Positive);
        Assert.That(measures.Sum(), Is.EqualTo(1).Within(1e-12));
        Assert.That(mesh.FindRegion("left", "").Members.Sum(cell => measures[cell]), Is.EqualTo(0.5).Within(1e-12));

        // A facet that neighbours cut differently would count as boundary.
        IEnumerable<Face> Faces(int[] facets) => facets.Chunk(mesh.Dimension).Select(facet => Face.Of(facet));
        Assert.That(
            Faces(MeshTopology.BoundaryFacets(mesh.CellStars)).ToHashSet().SetEquals(Faces(mesh.BoundaryFacets)));
    }
}
