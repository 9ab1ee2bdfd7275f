using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// How the error near one node of a singular set falls with the distance and the degree. At degree p, the layer from σd
/// to d contributes about ρ^−p/13p of the singular part's norm there, with ρ = (1 + √σ)/(1 − √σ), and the innermost
/// layer a third of the norm within d/p². At a corner with the exponent λ a layer also pollutes, by ρ^−2p/p^(2λ + 1) of
/// the energy there (Gui and Babuška). The constants are fitted to optimal meshes of an interval.
/// </summary>
/// <param name="Codimension">That of the set.</param>
/// <param name="Density">The share of the volume within a distance 1 of all such sets.</param>
/// <param name="Reach">The length of the longest edge that leaves the set here.</param>
/// <param name="MostLayers">As many as rounding allows.</param>
internal sealed record LayerModel(
    Singularity Set, LayerWidths Widths, int Codimension, double Density, double Reach, int MostLayers)
{
    // ρ of the outermost layer at the most economical grading.
    private const double TypicalRho = 4.1;

    /// <summary>The node's part of all such sets.</summary>
    public double Share { get; init; }

    /// <summary>
    /// Whether the solution has turned out not to be smooth here, whatever the data and β = 1 suggest.
    /// </summary>
    public bool IsRough { get; init; }

    /// <summary>The model of each node of a macro mesh; null for one in no set.</summary>
    public static LayerModel?[] Of(MacroMesh macro, LayerWidths widths, double ratio)
    {
        Mesh mesh = macro.Mesh;
        double Measure(int[] nodes) => nodes.Length == 1 ? 1 : SimplexGeometry.Measure(mesh.Corners(nodes));
        double volume = mesh.CellNodes.Chunk(mesh.Dimension + 1).Sum(Measure);
        static (int, SingularityKind, bool) Class(Singularity set) => (set.Corners, set.Kind, set.Pollutes);
        var measures =
            macro.Sets.AggregateBy(Class, 0.0, (sum, set) => sum + set.Simplices.Sum(Measure)).ToDictionary();
        var counts = macro.AtNodes.OfType<Singularity>().CountBy(Class).ToDictionary();

        // Coordinates must keep some digits, and a Krylov basis in double precision spans 30 decades of eigenvalues.
        double resolution = Math.Max(
            1e-13 * Math.Max(mesh.Bounds.Min.LargestCoordinate, mesh.Bounds.Max.LargestCoordinate),
            3e-13 * Math.Sqrt(macro.Materials.Contrast) * new MeshExtent(mesh).Diameter);
        return [.. macro.AtNodes.Select((set, node) =>
        {
            if (set is null)
            {
                return null;
            }

            double[] edges =
            [
                .. from cell in mesh.CellStars.Around(node).ToArray()
                   from far in mesh.Cell(cell).ToArray()
                   where !(macro.AtNodes[far]?.Corners <= set.Corners)
                   select (mesh.Node(far) - mesh.Node(node)).Length,
            ];
            edges = edges.Length > 0 ? edges : [resolution];
            int layers = (int)Math.Max(0, Math.Log(resolution / edges.Min(), ratio));
            double density = measures.GetValueOrDefault(Class(set), 1) / volume;
            return new LayerModel(set, widths, mesh.Dimension + 1 - set.Corners, density, edges.Max(), layers)
            {
                Share = 1.0 / counts[Class(set)],
            };
        })];
    }

    /// <summary>The model of a node whose surroundings are a smaller copy of this one's.</summary>
    public LayerModel Shrunk(double scale, double ratio) => scale == 1 ? this : this with
    {
        Reach = scale * Reach,
        MostLayers = Math.Max(0, MostLayers - (int)Math.Round(Math.Log(scale, ratio))),
        Share = Share * Math.Pow(scale, Set.Corners - 1),
    };

    /// <summary>The error per layer at which this degree is the cheapest choice.</summary>
    public double TypicalError(int degree) =>
        (this with { IsRough = true }).SingularNorm(Reach) * Math.Pow(TypicalRho, -degree) / (13 * degree);

    /// <summary>
    /// The error of the layer that ends at a fraction of the edges, if all of the set were like this node.
    /// </summary>
    /// <param name="ratio">Its σ; 0 for the innermost layer.</param>
    public Errors[] ByDegree(double fraction, double ratio, int highest)
    {
        double distance = fraction * Reach, rho = (1 + Math.Sqrt(ratio)) / (1 - Math.Sqrt(ratio)), fall = 1;
        (double norm, double pollution) = ratio > 0 ? (SingularNorm(distance), Pollution(distance)) : default;
        var errors = new Errors[highest + 1];
        for (int p = 1; p <= highest; p++)
        {
            fall /= rho * rho;
            double unresolved = distance / (p * p), power = 2 * Math.Min(Set.Exponent, 1) + 1;
            errors[p] = ratio > 0
                ? fall * new Errors(Math.Pow(norm / (13 * p), 2), pollution / Math.Pow(p, power))
                : new(
                    Math.Pow(Pinching(unresolved, p) * SingularNorm(unresolved, innermost: true) / 3, 2),
                    Pollution(unresolved) / 3);
        }

        return errors;
    }

    // The layers of a solid's faces end in the innermost cells at its edges and corners. A boundary layer that is too
    // thin for those cells is missed along their whole length, and not only within d/p² of the edge.
    private double Pinching(double unresolved, int degree) => Set.IsHeld && Codimension + Set.Corners == 4
        ? Math.Pow(degree / 0.4, (Codimension - 1) * Math.Min(1, unresolved / Widths.Cases.Min(each => each.Width)))
        : 1;

    private double RootVolume(double distance) => Math.Sqrt(Math.Min(1, Density * Math.Pow(distance, Codimension)));

    // The norm of the singular part within a distance, over the solution's, at the worst of all times and orders.
    private double SingularNorm(double distance, bool innermost = false)
    {
        double largest = 0;
        foreach ((double beta, double width) in Widths.Cases)
        {
            double depth = Math.Min(1, distance / width);

            // At β = 1 a boundary layer is smooth, and polynomials follow it once their nodes lie in it.
            double unresolved = innermost && beta == 1 && !IsRough ? Math.Exp(1 - 1 / depth) : 1;
            double profile = Math.Min(Math.Pow(depth, 2 * beta), Math.Max(unresolved, 1e-30));
            double near = Math.Min(1, distance / Widths.Length), weaker = Math.Min(near, width / Widths.Length);
            double full = Set.Kind == SingularityKind.Jump ? Widths.PeakToRms(width) : near;
            double missed = Math.Max(3 * Math.Max(Set.Mismatch.Value, Set.Mismatch.Flux * near), weaker * weaker);
            double met = IsRough ? 1 : Math.Min(1, missed / Math.Min(full, 1));

            // The exponent 2 stands for a regular corner, whose r²·log r comes from the data alone.
            double elliptic = !double.IsFinite(Set.Exponent) ? 0
                : Math.Pow(depth, Set.Exponent) * (Set.Exponent == 2 ? met * Math.Min(full, 1) : 1);
            largest = Math.Max(largest, Math.Max(profile * full * met, elliptic));
        }

        // A corner adds only a fraction to the singularity of the facets that meet there.
        return Math.Pow(0.4, Codimension - 1) * RootVolume(distance) * largest;
    }

    // The pollution error over the whole domain if this distance is not resolved: the squared energy error.
    private double Pollution(double distance) => !Set.Pollutes ? 0 : Widths.Cases
        .SelectMany(each => new[] { each.Width, Widths.Length })
        .Max(width => 0.3 * Math.Pow(Math.Min(1, distance / width), 2 * Set.Exponent) * RootVolume(width));
}
