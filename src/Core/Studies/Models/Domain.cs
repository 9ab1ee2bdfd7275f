using FracNative.Space;

namespace FracNative.Studies;

/// <summary>Where a problem will be solved, to check points before the function space exists.</summary>
internal static class Domain
{
    /// <summary>Collective: this rank's part of the mesh, curved as the solution's; null for matrices.</summary>
    /// <exception cref="SolverException">A solve on that mesh could not fit in memory.</exception>
    public static Mesh? Of(Problem problem, SolverOptions options, CancellationToken cancellation)
    {
        if (problem.Mesh is null || options.Accuracy is not null)
        {
            return problem.Mesh?.Pilot(cancellation);
        }

        JobSize.RequireRoom(problem, options);
        return problem.Mesh.PartFor(options.MeshRanks, ValidDegree(problem.Degree), cancellation);
    }

    private static int ValidDegree(int degree) => degree is > 1 and <= Limits.Degree ? degree : 1;

    /// <summary>A warning for each probe at a contact, where parts that are solved apart each have a value.</summary>
    public static Warning[] ProbesAtContacts(Mesh? domain, Probe[] probes) => domain is null || !Contacts.AreIn(domain)
        ? []
        :
        [
            .. from probe in probes
               where probe.Measure is null && domain.HasContactAt(probe.Point)
               select new Warning(
                   "probe_at_contact",
                   $"probes.{probe.Name} lies on the contact at {probe.Point}, where each part has its own value, and "
                   + "gives that of one part. Move it a little into the part that is meant."),
        ];
}
