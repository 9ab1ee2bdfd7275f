using System.ComponentModel;
using System.Numerics;
using FracNative.Foundation;

namespace FracNative;

/// <summary>
/// The equation ∂ₜ^γ u + K·L^β u + decay·u = f with L u = −∇·(diffusion ∇u) + reaction·u, its data, and the times at
/// which the answer is wanted.
/// </summary>
public sealed record Problem
{
    /// <summary>
    /// A problem on a mesh, with u = 0 on the boundary unless <see cref="Boundaries"/> says otherwise.
    /// </summary>
    public Problem(Mesh mesh) => Mesh = mesh ?? throw new ArgumentNullException(nameof(mesh));

    /// <summary>A problem with L = M⁻¹A from your own matrices.</summary>
    /// <param name="stiffness">A: symmetric or Hermitian, positive semidefinite.</param>
    /// <param name="mass">M: symmetric or Hermitian, positive definite. The identity by default.</param>
    public Problem(SparseMatrix stiffness, SparseMatrix? mass = null)
    {
        Stiffness = stiffness ?? throw new ArgumentNullException(nameof(stiffness));
        Mass = mass;
    }

    /// <summary>The mesh, or null for a problem given by matrices.</summary>
    public Mesh? Mesh { get; }

    /// <summary>γ in (0, 2), the order of the Caputo derivative. A steady problem needs none.</summary>
    public double Gamma { get; init; } = double.NaN;

    /// <summary>In place of <see cref="Gamma"/>: the derivative in time as a sum of terms.</summary>
    public IReadOnlyList<DerivativeTerm> Derivative { get; init; } = [];

    /// <summary>β in (0, 2], the power of the operator.</summary>
    public double Beta { get; init; } = double.NaN;

    /// <summary>Another name for <see cref="Gamma"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double TimeOrder { get => Gamma; init => Gamma = value; }

    /// <summary>Another name for <see cref="Beta"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double SpaceOrder { get => Beta; init => Beta = value; }

    /// <summary>
    /// The degree of the Lagrange elements, from 1 to 10. Above 1, cells follow the curves of the mesh's geometry.
    /// </summary>
    public int Degree { get; init; } = 1;

    /// <summary>K &gt; 0.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>A rate of loss, not negative. Unlike <see cref="Reaction"/>, it stands outside the power.</summary>
    public double Decay { get; init; }

    /// <summary>The output times, none negative. Results come in rising order, a repeated time once.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];

    /// <summary>Solve K·L^β u + decay·u = f instead, without <see cref="Times"/>.</summary>
    public bool Steady { get; init; }

    /// <summary>u at t = 0, projected in L2.</summary>
    public Field Initial { get; init; } = 0;

    /// <summary>In place of <see cref="Initial"/>: a value per node of the mesh, or per row of the matrices.</summary>
    public IReadOnlyList<Complex>? InitialValues { get; init; }

    /// <summary>∂u/∂t at t = 0, for an order above 1.</summary>
    public Field InitialRate { get; init; } = 0;

    /// <summary>In place of <see cref="InitialRate"/>: a value per node, or per row of the matrices.</summary>
    public IReadOnlyList<Complex>? InitialRateValues { get; init; }

    /// <summary>
    /// f, which may depend on time and, by <see cref="Field.ParseReaction"/>, on the solution. With matrices it may
    /// depend on time only.
    /// </summary>
    public Field Source { get; init; } = 0;

    /// <summary>The unknowns of a system by name, the main one first. Without any, the one unknown is u.</summary>
    public IReadOnlyDictionary<string, Species> Species { get; init; } = new Dictionary<string, Species>();

    /// <summary>The diffusion coefficient or tensor.</summary>
    public Diffusion Diffusion { get; init; } = 1;

    /// <summary>The reaction coefficient, not negative.</summary>
    public Field Reaction { get; init; } = 0;

    /// <summary>
    /// c &gt; 0, a heat capacity or porosity. It divides L and the source, and weighs the projection of the initial
    /// data. Norms, integrals and the tolerance stay the plain ones of u.
    /// </summary>
    public Field Capacity { get; init; } = 1;

    /// <summary>Data that differs in physical groups of cells, by the group's name or number.</summary>
    public IReadOnlyDictionary<string, Region> Regions { get; init; } = new Dictionary<string, Region>();

    /// <summary>Conditions by the name or number of a physical group; <c>default</c> covers the rest.</summary>
    public IReadOnlyDictionary<string, BoundaryCondition> Boundaries { get; init; } =
        new Dictionary<string, BoundaryCondition>();

    /// <summary>What to record in <see cref="Solution.Probes"/>. Problem files set these.</summary>
    public IReadOnlyList<Probe> Probes { get; init; } = [];

    /// <summary>
    /// The measures that will be taken of the solution, besides those of the <see cref="Probes"/>. A flux or a
    /// release has to be listed. An accuracy holds for all that are listed.
    /// </summary>
    public IReadOnlyList<Measure> Measures { get; init; } = [];

    /// <summary>
    /// For matrices: the rows, from 0, that are held at 0 and taken out of the system. While this is null, rows that
    /// look constrained get a warning.
    /// </summary>
    public IReadOnlyList<int>? ConstrainedRows { get; init; }

    /// <summary>In place of <see cref="ConstrainedRows"/>: take identity rows and penalties as constrained.</summary>
    public bool DetectConstrainedRows { get; init; }

    /// <summary>Where this is the main species of a problem with reactions, all of its species; else null.</summary>
    internal Problem[]? Coupled { get; init; }

    /// <summary>Those whose data a space has to suit: all species, or else this problem alone.</summary>
    internal Problem[] Unknowns => Coupled ?? [this];

    /// <summary>Whether some order in time exceeds 1.</summary>
    internal bool HasWaves => Gamma > 1 || Derivative.Any(term => term.Gamma > 1);

    /// <summary>The columns whose errors an accuracy or an estimate watches.</summary>
    internal Probe[] Watched { get; init; } = [];

    /// <summary>Whether γ is one of many that a sweep or fit tries, so that an unused rate is no mistake.</summary>
    internal bool MayIgnoreRate { get; init; }

    /// <summary>A numeric key of the problem file that was computed from γ, so that γ cannot vary.</summary>
    internal string? KeyFromGamma { get; init; }

    /// <summary>Likewise for β.</summary>
    internal string? KeyFromBeta { get; init; }

    /// <summary>The ranks of which only the first has read the problem's files, and has its nodal values.</summary>
    internal Communicator Readers { get; init; } = Communicator.Single;

    internal SparseMatrix? Stiffness { get; }

    internal SparseMatrix? Mass { get; }
}
