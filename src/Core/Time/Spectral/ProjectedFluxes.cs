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

    /// <summary>Gives each group's outflows at some rising times, for any orders. It takes no long vector.</summary>
    public Func<Orders, Outflows> At(double[] times)
    {
        (DuhamelTerms duhamel, FluxTerms terms) = (projection.DuhamelTerms, projection.DuhamelTerms.Fluxes!);
        List<Response>[] responses = Array.ConvertAll(terms.Kinds, outflow => duhamel.Terms.ConvertAll(term =>
            FluxTerms.ResponseOf(outflow, term.Kind, term.Profile, times, duhamel.Steady)));
        Func<Orders, double[][][], Outflows> complete = terms.At(times);
        return orders =>
        {
            double[][][] values = terms.Zeros(times.Length);
            void Add(int kind, int time, double[] coefficients, double[] tested)
            {
                for (int i = 0; i < values[kind].Length; i++)
                {
                    values[kind][i][time] += Vectors.Dot(coefficients, tested.AsSpan(i * coefficients.Length));
                }
            }

            foreach ((int j, Term term) in duhamel.Terms.Index().Where(each => !each.Item.InNullSpace))
            {
                for (int kind = 0; kind < responses.Length; kind++)
                {
                    foreach ((int k, double[] own) in projection.Coefficients(j, responses[kind][j], orders).Index())
                    {
                        Add(kind, k, own, products[j]);
                    }
                }

                if (times[0] == 0 && !duhamel.Steady)
                {
                    Add(0, 0, Start(term, projection.Terms[j], orders), atStart[j]);
                }
            }

            return complete(orders, values);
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
