using FracNative.Tests.Cli;

namespace FracNative.Tests.Files;

/// <summary>Tables in which the centre reads 0.7 at t = 1 and 0.4 at t = 90, and the left edge 0.2 and 0.1.</summary>
internal sealed class LabTableTests : ToolTests
{
    private static readonly Probe[] Probes = [new("centre", new Point(0.5)), new("left_edge", new Point(0.1))];
    private static readonly (double X, double T, double U)[] Clean =
        [(0.5, 1, 0.7), (0.5, 90, 0.4), (0.1, 1, 0.2), (0.1, 90, 0.1)];

    [TestCase("Time (s),centre (mM),Left edge [mol/(m3)]", ",")]
    [TestCase("time (s) centre (mM) left_edge (mM)", " ")]
    [TestCase("Elapsed time centre left edge", " ")]
    [TestCase("t \"centre\" \"left edge\"", " ")]
    [TestCase("time in s\tcentre / mM\tleft edge, mM", "\t")]
    [TestCase("time_s;centre_mg_L;left_edge_degC", ";")]
    [TestCase("time..s.,centre..mM.,left.edge", ",")]
    [TestCase("t/min,mean(centre),mean_left_edge", ",")]
    [TestCase("Time,10:32:00,Clock,internal\nt,centre mean,LeftEdge (mean)", ",")]
    [TestCase("# time (min), centre (m), left edge (m)", " ")]
    [TestCase("# time (min), centre (m), left edge (m)", "\t")]
    [TestCase("t,centre,left_edge", "   ")]
    [TestCase("t, centre, left_edge", ";")]
    [TestCase("% t centre left_edge", ",")]
    [TestCase("time (s) centre (mM) left_edge (mM)", ", ")]
    [TestCase("t;centre;left_edge", ",")]
    [TestCase("t\tcentre\tleft edge", ";")]
    [TestCase("t | centre | left edge", " ")]
    public void HeadingsMayCarryUnitsAndBlanks(string header, string separator) =>
        AssertClean($"{header}\n{"1,0.7,0.2\n90,0.4,0.1".Replace(",", separator)}");

    [TestCase("time (s)\tcentre\tleft edge\tblank\tstamp\n1\t0.7\t0.2\t5\t2024-03-01 10:00:00\n"
        + "90\t0.4\t0.1\t5\t2024-03-01 10:01:29")]
    [TestCase("t\tright centre\tcentre\tleft_edge\tnote\n1\t9\t0.7\t0.2\ta b\n90\t9\t0.4\t0.1\tc d")]
    [TestCase("time,T,centre,left_edge\n1,20,0.7,0.2\n90,21,0.4,0.1")]
    [TestCase("T,centre,left_edge,Time [s]\n20,0.7,0.2,1\n21,0.4,0.1,90")]
    [TestCase("t (°C),centre,left_edge,elapsed\n20,0.7,0.2,1\n21,0.4,0.1,90")]
    [TestCase("t (mm),centre,left_edge,time\n20,0.7,0.2,1\n21,0.4,0.1,90")]
    [TestCase("Time,elapsed_s,centre,left_edge\n10:00:01,1,0.7,0.2\n10:01:30,90,0.4,0.1")]
    [TestCase("\"\",\"t\",\"centre\",\"left.edge\"\n\"1\",1,0.7,0.2\n\"2\",90,0.4,0.1")]
    [TestCase("\"t\" \"centre\" \"left edge\"\n\"3\" 1 0.7 0.2\n\"8\" 90 0.4 0.1")]
    [TestCase("\"t\"\t\"centre\"\t\"left_edge\"\n\"a\"\t1\t0.7\t0.2\n\"b\"\t90\t0.4\t0.1")]
    [TestCase("t,centre,left_edge,centre (SEM),centre_max,centre_min,centre_2\n1,0.7,0.2,9,9,9,9\n90,0.4,0.1,9,9,9,9")]
    [TestCase("t,probe,value\n90,centre,0.4\n1,left edge,0.2\n1,centre,0.7\n1,room,21\n90,left edge,0.1")]
    [TestCase("Stelle;Wert;Time\ncentre;0,7;1\ncentre;0,4;90\nleft_edge;0,2;1\nleft_edge;0,1;90")]
    [TestCase("t,probe,measured,model\n1,centre,0.7,9\n90,centre,0.4,9\n1,left_edge,0.2,9\n90,left_edge,0.1,9")]
    public void OtherColumnsAndLayoutsChangeNothing(string text) => AssertClean(text);

    [TestCase("centre,centre")]
    [TestCase("centre,centre.1")]
    [TestCase("centre_1,centre_2")]
    [TestCase("centre (1),centre (2)")]
    [TestCase("centre rep1 (mM),centre rep 3 (mM)")]
    public void ReplicatesAreSeparateMeasurements(string header)
    {
        MeasurementTable table = Read($"t,{header},centre (mean)\n1,0.8,0.6,0.7\n90,,0.4,0.4");
        Assert.That(
            table.Select(each => (each.Time, each.Value)), Is.EqualTo(new[] { (1, 0.6), (1, 0.8), (90.0, 0.4) }));
        Assert.That(table.Warnings, Has.One.Contain("replicates"));
    }

    [TestCase("t,centre,centre (SD),left_edge,left_edge (SD)")]
    [TestCase("t,centre (mean),centre (s.d.),left_edge_mean,left_edge_std")]
    [TestCase("t,mean centre,SD centre,\"left edge (mean, mM)\",\"left edge (SD, mM)\"")]
    [TestCase("t,centre,SD,left_edge,SD")]
    [TestCase("t,centre,centre,left_edge,left_edge\ns,Mean,SD,Mean,SD")]
    [TestCase(",mean,SD,mean,SD\nt,centre,centre,left_edge,left_edge")]
    [TestCase(",centre,centre,left_edge,left_edge\n,mean,std,mean,std\nt,,,,")]
    public void StandardDeviationsAreKeptAndAreNoValues(string header) => Assert.That(
        AssertClean($"{header}\n1,0.7,0.07,0.2,0.02\n90,0.4,#DIV/0!,0.1,0.01").Select(each => each.StandardDeviation),
        Is.EqualTo(new double?[] { 0.07, null, 0.02, 0.01 }));

    [Test]
    public void ABareDeviationCountsOnlyIfItsOwnerIsClear()
    {
        Measurement expected = new(new Point(0.5), 1, 0.7) { StandardDeviation = 0.07 };
        Assert.That(Read("t,SD,probe,mean,n\n1,0.07,centre,0.7,3"), Is.EqualTo(new[] { expected }));
        string path = Tool.Files.Write("one.csv", "t,mean,SD\n1,0.7,0.07");
        Assert.That(MeasurementTable.Read(path, Probes[..1]), Is.EqualTo(new[] { expected }));
        MeasurementTable unclear = AssertClean("t,centre,left_edge,SD\n1,0.7,0.2,1\n90,0.4,0.1,1");
        Assert.That(unclear.Select(each => each.StandardDeviation), Is.All.Null);
        Assert.That(unclear.Warnings, Has.One.Contain("PROBE (SD)"));
    }

    [TestCase("time", "0:00:01", "00:01:30", null)]
    [TestCase("time (mm:ss)", "00:01.0", "1:30", null)]
    [TestCase("time", "10:00:01", "10:01:30", "10:00")]
    [TestCase("time", "11:59:01 AM", "12:00:30 PM", "11:59:00")]
    [TestCase("timestamp", "2024-02-29 23:59:01", "2024-03-01 00:00:30", "2024-02-29 23:59:00")]
    [TestCase("datetime", "2024-03-31T01:59:01+01:00", "2024-03-31T03:00:30+02:00", "2024-03-31T00:59:00Z")]
    [TestCase("Date,Time", "31.12.2023,23:59:01", "1.1.2024,00:00:30", "2023-12-31 23:59")]
    public void ClockTimesCountFromTheStart(string header, string first, string second, string? start) => Assert.That(
        AssertClean($"{header},centre,left_edge\n{first},0.7,0.2\n{second},0.4,0.1", start).Warnings,
        Has.One.Contain("seconds since"));

    [TestCase("time,centre\n10:00:01,1", null, "d.csv:2:", "--start \"10:00:01\"")]
    [TestCase("time,T,centre\n10:00:01,20,1", null, "d.csv:2:", "when t = 0 was")]
    [TestCase("time,centre\n01:30,1", null, "d.csv:2:", "(mm:ss)")]
    [TestCase("time,centre\n03/01/2024 10:00:00,1", "10:00", "d.csv:2:", "one way only")]
    [TestCase("time,centre\n2024-03-01 10:00:00,1", "10:00", "d.csv:2:", "both need a date")]
    [TestCase("time,centre\n23:59:00,1\n00:01:00,1", "23:00", "d.csv:3:", "midnight")]
    [TestCase("time,centre\n10:00:01,1", "noon", "--start", "'noon'")]
    [TestCase("time,centre\n1,1", "10:00", "no clock times", "--start")]
    [TestCase("timestamp,centre\n1709287200,1", null, "1970", "elapsed")]
    [TestCase("T (K),centre\n300,1", null, "no column of times", "rename")]
    [TestCase("T,centre\n°C,mM\n20,1", null, "no column of times", "rename")]
    [TestCase("t,centre,t,left_edge\n1,1,2,1", null, "columns 1 and 3", "one column of times")]
    [TestCase("t,centre (SD)\n1,1", null, "no column named after a probe", "values")]
    [TestCase("t,centre_10,centre_20\n1,1,1", null, "no column named after a probe", "rename")]
    [TestCase("t,centre (mM),centre (K)\n1,1,300", null, "differ in their units", "remove one")]
    [TestCase("t,centre\n1,0.7 ± 0.1", null, "d.csv:2:", "PROBE (SD)")]
    [TestCase("t,probe,raw,corrected\n1,centre,1,2", null, "'raw' and 'corrected'", "'value'")]
    [TestCase("t,probe,kind,value\n1,centre,mean,1\n1,centre,SD,2", null, "'kind'", "headed SD")]
    [TestCase("t centre\n1 1 0.7\n2 90 0.4", null, "d.csv:2:", "row names")]
    [TestCase("t right side centre\n1 9 0.7", null, "d.csv:2:", "quote names")]
    public void WhatIsAmbiguousIsRefusedWithItsCause(string text, string? start, string place, string cure) =>
        Assert.That(Refusal.Of(() => Read(text, start)).Message, Does.Contain(place).And.Contain(cure));

    [Test]
    public void ALoneCapitalTIsTheTimeWithAWarning() => Assert.That(
        AssertClean("T,centre,left_edge\n1,0.7,0.2\n90,0.4,0.1").Warnings, Has.One.Contain("'T' is taken as the time"));

    [Test]
    public void ASteadyTableMayHaveLongForm() => Assert.That(
        MeasurementTable.Read(Tool.Files.Write("d.csv", "probe,value\ncentre,0.7\nleft_edge,0.2"), Probes, steady: true)
            .Select(each => each.Value),
        Is.EqualTo(new[] { 0.7, 0.2 }));

    [Test]
    public void TheSharedTablesAgree(
        [Values("comma.csv", "long.csv", "mean-sd.csv", "replicates.csv", "shifted.tsv", "temperature.csv",
            "time_s.csv")] string name)
    {
        IEnumerable<(double, double)> Pairs(string file) => MeasurementTable
            .Read(Repository.Shared($"cases/lab-tables/{file}"), Probes).Select(each => (each.Time, each.Value));
        Assert.That(Pairs(name).Distinct(), Is.EqualTo(Pairs("clean.csv")).And.Not.Empty);
    }

    [Test]
    public void TheCommandFindsGammaFromClockTimes()
    {
        const string Problem =
            "gamma=0.8\nbeta=1\ninitial='sin(pi*x)'\ntimes=[1]\nmesh.shape='interval'\nprobes.centre=[0.5]";

        // E_½(−π²√t) = exp(π⁴t)·erfc(π²√t)
        const string Data = "Time;T;centre (mM)\n10:00:00,01;20;0,431173\n10:00:00,1;20;0,172645\n10:00:01;21;0,056875";
        Tool.Run("fit", Tool.Files.Write("p.toml", Problem), "--data", Tool.Files.Write("d.csv", Data),
            "--fit", "gamma", "--start", "10:00:00", "--out", Tool.Results).AssertDone();
        Assert.That(
            Tool.Report.GetProperty("fit").GetProperty("gamma").GetProperty("value").GetDouble(),
            Is.EqualTo(0.5).Within(1e-4));
    }

    private MeasurementTable Read(string text, string? start = null) =>
        MeasurementTable.Read(Tool.Files.Write("d.csv", text), Probes, start: start);

    private MeasurementTable AssertClean(string text, string? start = null)
    {
        MeasurementTable table = Read(text, start);
        Assert.That(table.Select(each => (each.Point.X, each.Time, each.Value)), Is.EqualTo(Clean));
        return table;
    }
}
