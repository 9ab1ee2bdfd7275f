using System.Diagnostics;
using System.Globalization;
using FracNative.Cli.Execution;
using FracNative.Formats;

namespace FracNative.Cli.Commands;

/// <summary>Stops a run after a time, as a signal would.</summary>
internal static class TimeLimit
{
    /// <summary>Seconds, or as Slurm writes a time: MM:SS, HH:MM:SS or D-HH[:MM[:SS]].</summary>
    public static double Parse(string text)
    {
        static double Number(string part) =>
            double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN;
        static double Clock(string[] parts) =>
            parts.Length > 3 ? double.NaN : parts.Aggregate(0.0, (sum, part) => 60 * sum + Number(part));
        double seconds = NumberText.TryParse(text, out double plain) && !text.Contains(':') ? plain
            : text.Split('-') is [var days, var rest] && rest.Split(':') is var parts
                ? 86400 * Number(days) + Clock(parts) * Math.Pow(60, 3 - parts.Length)
            : Clock(text.Split(':'));
        return seconds > 0 ? seconds : throw new UsageException(
            $"--time-limit must be seconds, or a time such as 01:30:00 or 2-12:00:00, not {TextFile.Quote(text)}");
    }

    /// <summary>Waits on a thread of its own, since the solver may keep those of the pool busy.</summary>
    public static void Start(double seconds, CommandContext context)
    {
        const double LongestSleep = 3600;
        var clock = Stopwatch.StartNew();
        new Thread(() =>
        {
            while (seconds - clock.Elapsed.TotalSeconds is > 0 and var left)
            {
                Thread.Sleep(TimeSpan.FromSeconds(Math.Min(left, LongestSleep)));
            }

            context.IsOutOfTime = true;
            context.Stop?.Invoke();
        })
        { IsBackground = true }.Start();
    }
}
