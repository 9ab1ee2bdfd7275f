using FracNative.Evolution;
using FracNative.Parallelism;

namespace FracNative.Sinc;

/// <summary>The scheme of Bonito, Lei and Pasciak.</summary>
internal static class SincMethod
{
    /// <param name="run">The run.</param>
    /// <param name="excitation">The data.</param>
    /// <param name="schedule">The times.</param>
    /// <param name="orders">The orders.</param>
    /// <param name="sharing">The ranks that each hold the whole system and share out the nodes.</param>
    public static (List<double[]> Fields, Outcome Outcome, SincOptions Used) Solve(
        Run run, Excitation excitation, Schedule schedule, Orders orders, Communicator sharing)
    {
        SpectrumSurvey survey = SpectrumSurvey.Of(run, excitation, schedule, orders);
        double[] norms = [.. survey.Rough.Norms], errors = [.. survey.Rough.Errors], scales = survey.Rough.Scales;
        Combination[] units = [.. schedule.Outputs.Select((_, k) => new Combination(k, [1]))];
        for (bool again = false; ; again = true)
        {
            run.Report("Choosing the quadrature");
            var plan = new SincPlan(run, excitation, schedule, orders, survey, scales);
            var sum = new ContourSum(run, excitation, plan, sharing);
            List<double[]> fields = sum.Fields();
            foreach ((int output, int k) in schedule.Outputs.Index())
            {
                norms[k] = double.Hypot(run.System.Matrices.Norm(fields[output]), schedule.LayerNorms[k]);
                errors[k] = plan.Errors[output] + sum.Unrefined * plan.Gain[output];
            }

            // Only a norm that the survey put too high is worth a second sum.
            var outcome = Outcome.Of(schedule, units, norms, errors);
            double[] found = Schedule.ErrorScales(norms, errors);
            bool misjudged = schedule.Outputs.Any(
                k => errors[k] > run.Tolerance * found[k] && found[k] < 0.8 * scales[k]);
            if (again || !misjudged || run.Options.Sinc.IsPrescribed)
            {
                return (fields, outcome, plan.Used);
            }

            scales = found;
        }
    }
}
