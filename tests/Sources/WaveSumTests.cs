using System.Numerics;
using CsCheck;
using FracNative.Time;

namespace FracNative.Tests.Sources;

/// <summary>The responses under sums of derivatives with orders on both sides of 1, and their slopes.</summary>
internal sealed class WaveSumTests
{
    private static readonly double[] Times = [0.02, 0.7, 1.9], Rates = [0, 1e-3, 0.3, 2, 11, 90];

    private static readonly Gen<DerivativeTerm[]> Sums = Gen.Select(
        Gen.Double[1.01, 1.99],
        Gen.Double[-1, 1],
        Gen.Select(Gen.OneOf(Gen.Double[0.05, 1.9], Gen.Const(1.0)), Gen.Double[-1.5, 1.5], Gen.Double[-4, 2]).Array[0,
            3],
        (top, weight, others) => (DerivativeTerm[])
        [
            .. others.Select(own => new DerivativeTerm(
                own.Item1, Math.Pow(10, own.Item2), own is { Item1: < 1, Item3: > -1 } ? Math.Pow(10, own.Item3) : 0)),
            new(top, Math.Pow(10, weight)),
        ]);

    // t² up to 0.5, and then the constant 1.
    private static readonly PiecewisePolynomial Profile = new([0, 0.5, 2], [[1 / 12.0, 1 / 8.0, 1 / 24.0], [1]]);

    [Test]
    public void TheResponsesMatchABromwichIntegral([Values] bool isSlope) => Sums.ForAll(
        terms =>
        {
            var kernel = TimeKernel.Of(terms);
            DerivativeTerm[] high = Array.FindAll(terms, term => term.Gamma > 1);
            void Check(double[] found, Func<Func<Func<Complex, Complex>, double, double>, double, double> exact)
            {
                foreach ((int k, int j) in Times.SelectMany((_, k) => Rates.Select((_, j) => (k, j))))
                {
                    double Invert(Func<Complex, Complex> top, double t) => t <= 0 ? 0 : Bromwich.Invert(
                        s => top(s) * (isSlope ? s : 1) / (Bromwich.Symbol(terms, s) + Rates[j]), t, Height(
                            terms, Rates[j]));
                    if (Height(terms, Rates[j]) < 400)
                    {
                        double value = exact(Invert, Times[k]);
                        Assert.That(
                            found[k * Rates.Length + j], Is.EqualTo(value).Within(1e-10 * (1 + Math.Abs(value))));
                    }
                }
            }

            double[] values = new double[Times.Length * Rates.Length];
            Relaxation.Evaluate(kernel, Forcing.Value, Times, Rates, values, isSlope);
            Check(values, (invert, t) => invert(s => Bromwich.Symbol(terms, s) / s, t));
            Relaxation.Evaluate(kernel, Forcing.Rate, Times, Rates, values, isSlope);
            Check(values, (invert, t) => invert(s => Bromwich.Symbol(high, s) / s / s, t));
            new Convolution(Profile, Times, isSlope).Evaluate(kernel, Rates, values);
            Check(values, (invert, t) =>
                invert(s => 2 / (s * s * s), t) + invert(s => 0.75 / s - 1 / (s * s) - 2 / (s * s * s), t - 0.5));
        },
        cases: 25);

    [Test]
    public void TheZerosBesideATemperedTermAreExact()
    {
        var kernel = TimeKernel.Of([new(1.9), new(0.3, 12, 1)]);
        Complex[][] zeros = [.. Enumerable.Range(0, 400).Select(i => kernel.Zeros(0.05 * i))];
        Assert.That(
            zeros.SelectMany((own, i) => own.Select(s => (Bromwich.Symbol(kernel.Terms, s) + 0.05 * i).Magnitude)),
            Is.Not.Empty.And.All.LessThan(1e-12));
    }

    // Beyond this modulus the highest order outweighs the rest.
    private static double Height(DerivativeTerm[] terms, double rate)
    {
        DerivativeTerm top = terms.MaxBy(term => term.Gamma)!;
        double radius = 1;
        while (radius < 1e4 && top.Weight * Math.Pow(radius, top.Gamma) < 1.2 * (rate + terms.Where(term => term != top)
            .Sum(term => term.Weight * (Math.Pow(radius + term.Tempering, term.Gamma) + Math.Pow(
                term.Tempering, term.Gamma)))))
        {
            radius *= 1.3;
        }

        return radius;
    }
}
