using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// A term's share of z = K·L^β(u − ℓ), the rate at which diffusion carries u away. Unlike the gradient of u, it is
/// bounded in λ at each t &gt; 0. At t = 0 it is not, and is given as 0.
/// </summary>
internal sealed class OutflowResponse : Response
{
    // A mode this much faster than the data follows it with a lag in proportion to 1/μ. Beyond, the lag would be lost
    // in rounding.
    private const double Stiff = 3e6;

    private readonly TermKind kind;
    private readonly PiecewisePolynomial profile;
    private readonly double[] times;
    private readonly bool steady;
    private readonly Convolution? convolution;

    public OutflowResponse(TermKind kind, PiecewisePolynomial profile, double[] times, bool steady)
        : base(kind, profile, times, steady)
    {
        (this.kind, this.profile, this.times, this.steady) = (kind, profile, times, steady);
        if (kind == TermKind.Lift && !steady && !profile.IsConstant)
        {
            this.times = profile.OffSeams(times);
            convolution = new Convolution(profile, this.times);
        }
    }

    public override double[] Evaluate(Orders orders, double[] eigenvalues)
    {
        double[] rates = Array.ConvertAll(eigenvalues, orders.Rate);
        return Finish(orders, rates, kind == TermKind.Lift ? Lags(orders, rates) : base.Evaluate(orders, eigenvalues));
    }

    private double[] Finish(Orders orders, double[] rates, double[] values)
    {
        for (int k = 0, i = 0; k < times.Length; k++)
        {
            double decayed = kind == TermKind.Lift ? orders.Decay * profile.At(times[k]) : 0;
            foreach (double rate in rates)
            {
                values[i] = rate == 0 || (times[k] == 0 && !steady) ? 0
                    : kind == TermKind.Lift ? rate / (rate + orders.Decay) * (rate * values[i] - decayed)
                    : rate * values[i];
                i++;
            }
        }

        return values;
    }

    // μ·W ∗ g − g, where μ includes the decay.
    private double[] Lags(Orders orders, double[] rates)
    {
        double[] mu = Array.ConvertAll(rates, rate => rate + orders.Decay), lags = new double[times.Length * mu.Length];
        if (steady || times[^1] == 0)
        {
            return lags;
        }

        if (convolution is null)
        {
            Relaxation.Evaluate(orders.Kernel, Forcing.Value, times, mu, lags);
            Vectors.Scale(lags, -profile.At(0));
            return lags;
        }

        double[] limits = Array.ConvertAll(times, time => time == 0
            ? 0
            : Math.Pow(4, Math.Round(Math.Log(Stiff / orders.Kernel.ResponseScale(profile.Elapsed(time)), 4))));
        double[] all = [.. mu, .. limits.Distinct()], values = new double[times.Length * all.Length];
        convolution.Evaluate(orders.Kernel, all, values);
        for (int k = 0; k < times.Length; k++)
        {
            (int last, double g) = (Array.LastIndexOf(all, limits[k]), profile.At(times[k]));
            for (int j = 0; j < mu.Length; j++)
            {
                int at = mu[j] <= limits[k] ? j : last;
                lags[k * mu.Length + j] = (all[at] * values[k * all.Length + at] - g) * (at == j ? 1 : all[at] / mu[j]);
            }
        }

        return lags;
    }
}
