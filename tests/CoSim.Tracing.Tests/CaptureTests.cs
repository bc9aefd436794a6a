namespace CoSim.Tracing.Tests;

public sealed class CaptureTests : IDisposable
{
    private readonly Rig rig = new("type = 'v30'");
    private readonly List<BusCycle> all;

    public CaptureTests()
    {
        rig.Run("all.cst");
        all = rig.Cycles("all.cst");
    }

    private int FirstAcknowledge => all.FindIndex(cycle => cycle.Kind == CycleKind.InterruptAcknowledge);

    public void Dispose() => rig.Dispose();

    [Fact]
    public void Filters_choose_cycles_by_any_field()
    {
        AssertKeeps(new() { Only = ["kind=io-read,IO-WRITE"] }, cycle => cycle.Kind is CycleKind.IoRead or CycleKind.IoWrite);
        AssertKeeps(new() { Only = ["device=pic", "kind=halt"] }, cycle => cycle.Device == "pic" || cycle.Kind == CycleKind.Halt);
        AssertKeeps(new() { Only = ["address=0x100..1FFh, kind=write"] }, cycle =>
            cycle is { Address: 0x101 or 0x102, Kind: CycleKind.Write });
        AssertKeeps(new() { Only = ["address=0x201"] }, cycle => cycle is { Address: 0x200, Width: 2 });
        AssertKeeps(new() { Only = ["data=0x1234,width=2,master=cpu"] }, cycle => cycle.Data == 0x1234);
        AssertKeeps(new() { Skip = ["waits=1..", "clock=..200"] }, cycle => cycle is { Waits: 0, Clock: > 200 });
        AssertKeeps(new() { Range = "100-200" }, cycle => cycle.Clock is >= 100 and <= 200);
    }

    [Fact]
    public void A_range_of_clocks_cuts_the_pins_and_keeps_what_was_set_before_it()
    {
        rig.Run("t.vcd", new() { Range = "1600..1609" });

        var samples = new Dump(rig.Text("t.vcd")).Samples;
        Assert.Equal((625 * 3200, 21, "1"), (samples[0].Time, samples.Count, samples[0].Values["button.Q"]));
        Assert.NotEqual("-", samples[0].Values["bus.instruction"]);
    }

    [Fact]
    public void A_capture_runs_from_the_start_of_one_trigger_s_cycle_to_the_end_of_the_other_s()
    {
        rig.Run("t.cst", new() { Start = "kind=intack", Stop = "kind=io-write" });

        int stop = all.FindIndex(FirstAcknowledge, cycle => cycle.Kind == CycleKind.IoWrite);
        var edges = rig.Events("t.cst", TraceContent.Pins).Select(half => half.Edge).ToList();
        Assert.Equal(all[FirstAcknowledge..(stop + 1)], rig.Cycles("t.cst"));
        Assert.Equal((2 * all[FirstAcknowledge].Clock, (2 * all[stop].Clock) + 5), (edges[0], edges[^1]));
        Assert.Equal(edges[^1] - edges[0] + 1, edges.Count);
    }

    [Fact]
    public void Pins_and_instructions_are_triggers_too()
    {
        rig.Run("pin.cst", new() { Start = "int=1,RESET=0" });
        rig.Run("code.log", new() { Start = "execute=0xFFC1C", Stop = "execute=0xFFC1F" });

        Assert.Equal(3000, rig.Events("pin.cst", TraceContent.Pins)[0].Edge);
        Assert.Equal(all[FirstAcknowledge..], rig.Cycles("pin.cst"));
        Assert.Equal(["FFC1C:", "FFC1F:"], File.ReadLines(rig["code.log"]).Where(line => line.Contains(';')).Select(line => line[12..18]));
    }

    [Fact]
    public void The_ring_keeps_the_last_cycles_before_a_trigger_or_the_end()
    {
        rig.Run("start.cst", new() { Start = "kind=intack", Last = 3 });
        rig.Run("stop.cst", new() { Stop = "kind=intack", Last = 3 });
        rig.Run("end.cst", new() { Last = 3 });
        rig.Run("writes.cst", new() { Last = 3, Only = ["kind=write"] });
        rig.Run("roomy.cst", new() { Last = 1000 });

        Assert.Equal(all[(FirstAcknowledge - 3)..], rig.Cycles("start.cst"));
        Assert.Equal(all[(FirstAcknowledge - 3)..(FirstAcknowledge + 1)], rig.Cycles("stop.cst"));
        Assert.Equal(all[^3..], rig.Cycles("end.cst"));
        Assert.Equal(2 * all[^3].Clock, rig.Events("end.cst", TraceContent.Pins)[0].Edge);
        Assert.Equal(all.Where(cycle => cycle.Kind == CycleKind.Write).TakeLast(3), rig.Cycles("writes.cst"));
        rig.Convert("all.cst", "all.vcd");
        rig.Convert("roomy.cst", "roomy.vcd");
        Assert.Equal(rig.Text("all.vcd"), rig.Text("roomy.vcd"));
    }

    [Fact]
    public void The_ring_shows_what_led_to_a_failed_check()
    {
        using var stuck = new Rig(
            devices: "devices.fault = { type = 'stimulus', pins = { R = 'cpu.READY' }, steps = [{ pin = 'R', at = 100, value = 0 }] }");

        var outcome = stuck.Cosim("run board.toml --check fail --ready-limit 50 --last 2 --trace t.log").Expect(1);

        string[] lines = [.. File.ReadLines(stuck["t.log"]).Where(line => line[0] != '#' && line[17] != ':')];
        Assert.Matches("cosim: a protocol check failed after 15[0-9] clocks; 1 protocol violation; wrote t.log", outcome.Errors);
        Assert.Equal(4, lines.Length);
        Assert.EndsWith("did not end", lines[2]);
        Assert.EndsWith("waiting for more than 50 clocks [ready-stuck]", lines[3]);
    }

    [Fact]
    public void A_trigger_that_never_fires_is_reported()
    {
        rig.Run("none.jsonl", new() { Start = "address=0x999" });
        rig.Run("last.jsonl", new() { Start = "address=0x999", Last = 2 });

        Assert.Empty(rig.Cycles("none.jsonl"));
        Assert.Equal(all[^2..], rig.Cycles("last.jsonl"));
        Assert.Equal("the trigger '--start address=0x999' never fired, so the trace is empty", rig.Warnings[0]);
    }

    [Fact]
    public void Options_that_come_to_nothing_are_reported()
    {
        rig.Convert("all.cst", "t.jsonl", new() { Only = ["device=rum"] });
        rig.Run("", new() { Last = 5 });

        Assert.Equal(
            ["no cycle met the conditions of --only and --skip", "there is no --trace for the options that choose what to keep"],
            rig.Warnings);
    }

    [Fact]
    public void A_filtered_log_shows_only_the_instructions_above_its_cycles()
    {
        rig.Run("t.log", new() { Only = ["device=console"] });

        Assert.Equal(["OUT 0E8H, AL", "io-write", "OUT 0E9H, AL", "io-write"], File.ReadLines(rig["t.log"]).Skip(2)
            .Select(line => line.Contains(';') ? line[19..31] : line[16..24]));
    }

    [Theory]
    [InlineData("kind=wirte", "--start: there is no kind 'wirte'; did you mean 'write'?")]
    [InlineData("adress=1", "--start: there is no field 'adress'; did you mean 'address'?")]
    [InlineData("device=rum", "--start: there is no device 'rum'; did you mean 'ram'?")]
    [InlineData("address=9..1", "--start: the range 9..1 ends before it starts")]
    [InlineData("address=FF", "--start: 'FF' is not a number or a range such as 0x40..0x43")]
    [InlineData("io-write", "--start: 'io-write' is not a condition such as kind=io-write,address=0x40..0x43")]
    [InlineData("NMI=2", "--start: NMI can be from 0 to 1")]
    [InlineData("NMI=1,kind=read", "--start: a trigger tests a cycle, or pins, or 'execute', so 'NMI' cannot stand with the other fields")]
    public void A_bad_condition_is_refused_with_its_cause(string condition, string message) =>
        Assert.Equal(message, Assert.Throws<CoSimException>(() => rig.Run("t.log", new() { Start = condition })).Message);

    private void AssertKeeps(CaptureOptions capture, Predicate<BusCycle> wanted)
    {
        rig.Run("t.jsonl", capture);
        Assert.InRange(all.FindAll(wanted).Count, 1, all.Count - 1);
        Assert.Equal(all.FindAll(wanted), rig.Cycles("t.jsonl"));
    }
}
