using System.Numerics;
using FracNative.Foundation;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>A domain and an operator whose heat solution from u = 1, with u = 0 on the boundary, is known.</summary>
/// <param name="Dimension">That of the domain.</param>
/// <param name="Lowest">Just below λ₁.</param>
/// <param name="Start">The problem on a coarse mesh, without orders or data.</param>
/// <param name="Heat">Multiplies by the heat solution at a point, for each time of a <see cref="HeatKernel"/>.</param>
internal sealed record Body(int Dimension, double Lowest, Func<Problem> Start, Action<Point, Span<double>> Heat)
{
    private const double Contrast = 20;

    public static Body Interval { get; } = Box(1);

    public static Body Square { get; } = Box(2);

    public static Body Cube { get; } = Box(3);

    public static Body Disk { get; } = Round(2, 5.7, () => Mesh.Disk(1), (r, k) => ScaledI0(k * r) / ScaledI0(k));

    public static Body Ball { get; } = Round(3, 9.8, () => Mesh.Ball(0.7), (r, k) =>
        (1 - Complex.Exp(-2 * k * r)) / (1 - Complex.Exp(-2 * k)) / r);

    /// <summary>The diffusion along x is 20 times larger in the right half.</summary>
    public static Body TwoMaterials { get; } = Layered(2);

    public static Body TwoRods { get; } = Layered(1);

    public static Body Named(string name) => (Body)typeof(Body).GetProperty(name)!.GetValue(null)!;

    /// <summary>Starts from u = 1.</summary>
    public Problem Relaxing(Scalar orders, params double[] times) =>
        Start() with { Gamma = orders.Gamma, Beta = orders.Beta, Scale = orders.Scale, Times = times, Initial = 1 };

    /// <summary>The true errors of a solution of <see cref="Relaxing"/>, on the accuracy's scale.</summary>
    public double[] Errors(Solution solution, Scalar orders, bool inFiles = false) =>
        Errors(solution, each => orders.Relaxation(each.Time!.Value), initial: 1, inFiles);

    /// <summary>The same for a solution F(L)1, with F given for each output, from a constant initial value.</summary>
    public double[] Errors(
        Solution solution, Func<Snapshot, Func<double, double>> function, double initial = 0, bool inFiles = false)
    {
        double[][] weights = [.. solution.Snapshots.Select(each => new HeatKernel(function(each), Lowest).Weights)];
        double[] heat = new double[weights[0].Length];
        return TrueErrors.Of(solution, initial, (point, values) =>
        {
            Array.Fill(heat, 1);
            Heat(point, heat);
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = Vectors.Dot(weights[k], heat);
            }
        }, inFiles);
    }

    private static Body Box(int dimension)
    {
        HeatProfile rod = Rod(9.8 * dimension, 1);
        return new(dimension, 9.8 * dimension, () => new Problem(TestMeshes.Box(dimension, 1)), (point, product) =>
        {
            foreach (double x in ((ReadOnlySpan<double>)[point.X, point.Y, point.Z])[..dimension])
            {
                rod.Multiply(Math.Min(x, 1 - x), product);
            }
        });
    }

    private static Body Layered(int dimension)
    {
        (HeatProfile across, HeatProfile along) = (Rod(9.8 * dimension, Contrast), Rod(9.8 * dimension, 1));
        var stiff = new Region { Diffusion = dimension == 1 ? Contrast : Diffusion.Tensor([Contrast, 0], [0, 1]) };
        Problem Start() => new(TestMeshes.WithRegions(TestMeshes.Box(dimension, 2), ("right", x => x.X > 0.5)))
        {
            Regions = new Dictionary<string, Region> { ["right"] = stiff },
        };
        return new(dimension, 9.8 * dimension, Start, (point, product) =>
        {
            across.Multiply(point.X, product);
            if (dimension == 2)
            {
                along.Multiply(Math.Min(point.Y, 1 - point.Y), product);
            }
        });
    }

    // The transform is (1 − φ)/z, where Lφ + zφ = 0 and φ = 1 on the boundary. The ratio leaves out exp(−k(1 − r)).
    private static Body Round(int dimension, double lowest, Func<Mesh> mesh, Func<double, Complex, Complex> ratio)
    {
        var radial = new HeatProfile(lowest, [0, 1], (r, z) =>
            (1 - ratio(r, Complex.Sqrt(z)) * Complex.Exp(Complex.Sqrt(z) * (r - 1))) / z);
        return new(dimension, lowest, () => new Problem(mesh()), (point, product) =>
            radial.Multiply(Math.Max(point.Length, 1e-5), product));
    }

    // On (0, 1), with the diffusion 1 in the left half and another in the right.
    private static HeatProfile Rod(double lowest, double right) => new(lowest, [0, 0.5, 1], (x, z) =>
    {
        (Complex a, Complex b) = (Complex.Sqrt(z), Complex.Sqrt(z / right));
        static Complex Sinh(Complex k, double x) =>
            (Complex.Exp(k * (x - 0.5)) - Complex.Exp(-k * (x + 0.5))) / (1 - Complex.Exp(-k));
        (Complex ea, Complex eb) = (Complex.Exp(-a / 2), Complex.Exp(-b / 2));
        (Complex fa, Complex fb) = (a / (1 - ea * ea), right * b / (1 - eb * eb));
        Complex middle = 2 * (fa * ea + fb * eb) / (fa * (1 + ea * ea) + fb * (1 + eb * eb));
        Complex lost = x < 0.5 ? Sinh(a, 0.5 - x) + middle * Sinh(a, x) : Sinh(b, x - 0.5) + middle * Sinh(b, 1 - x);
        return (1 - lost) / z;
    });

    // exp(−w)·I₀(w).
    private static Complex ScaledI0(Complex w)
    {
        if (w.Magnitude < 60)
        {
            return MathNet.Numerics.SpecialFunctions.BesselI(0, w) * Complex.Exp(-w);
        }

        Complex sum = 0, term = 1;
        for (int k = 1; k < 12; k++)
        {
            (sum, term) = (sum + term, term * (2 * k - 1) * (2 * k - 1) / (8 * k * w));
        }

        return sum / Complex.Sqrt(2 * Math.PI * w);
    }
}
