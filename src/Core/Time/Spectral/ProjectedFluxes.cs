using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>The fluxes from a projection, in which z = K·L^β(u − ℓ) is only another scalar function.</summary>
internal sealed class ProjectedFluxes
{
    private readonly Projection projection;

    // By term, the products of its basis with each functional's c·ψ, and with Aπψ.
    private readonly double[][] products, atStart;

    private ProjectedFluxes(Projection projection)
    {
        this.projection = projection;
        (FluxTerms terms, IOperator op) = (projection.DuhamelTerms.Fluxes!, projection.DuhamelTerms.System.Operator);
        double[][] stiff = [.. terms.Loads.Select((_, i) => op.Stiffness(terms.Projected(i)))];
        products = Array.ConvertAll(projection.Terms, each => each.Products(terms.Loads));
        atStart = Array.ConvertAll(projection.Terms, each => each.Products(stiff));
    }

    /// <summary>Null unless fluxes are recorded.</summary>
    public static ProjectedFluxes? Of(Projection projection) =>
        projection.DuhamelTerms.Fluxes is null ? null : new(projection);

    /// <summary>Gives each group's flux at some rising times, for any orders. It takes no long vector.</summary>
    public Func<Orders, Dictionary<string, double[]>> At(double[] times)
    {
        DuhamelTerms duhamel = projection.DuhamelTerms;
        List<OutflowResponse> responses =
            duhamel.Terms.ConvertAll(term => new OutflowResponse(term.Kind, term.Profile, times, duhamel.Steady));
        Func<Orders, double[][], Dictionary<string, double[]>> complete = duhamel.Fluxes!.At(times);
        return orders =>
        {
            double[][] fluxes = Array.ConvertAll(duhamel.Fluxes.Loads, _ => new double[times.Length]);
            void Add(int time, double[] coefficients, double[] tested)
            {
                for (int i = 0; i < fluxes.Length; i++)
                {
                    fluxes[i][time] += Vectors.Dot(coefficients, tested.AsSpan(i * coefficients.Length));
                }
            }

            foreach ((int j, Term term) in duhamel.Terms.Index().Where(each => !each.Item.InNullSpace))
            {
                foreach ((int k, double[] own) in projection.Coefficients(j, responses[j], orders).Index())
                {
                    Add(k, own, products[j]);
                }

                if (times[0] == 0 && !duhamel.Steady)
                {
                    Add(0, Start(term, projection.Terms[j], orders), atStart[j]);
                }
            }

            return complete(orders, fluxes);
        };
    }

    // At t = 0 the data may be too rough for z, so one power of L moves to ψ.
    private static double[] Start(Term term, IExpansion own, Orders orders)
    {
        double share = term.Kind switch { TermKind.Initial => 1, TermKind.Lift => -term.Profile.At(0), _ => 0 };
        return own.Coefficients(
            Array.ConvertAll(own.Eigenvalues, value => value > 0 ? share * orders.Rate(value) / value : 0));
    }
}
