using System.Diagnostics;

namespace CoSim.Tracing.Tests;

/// <summary>What has gone wrong with the traces of similar tools, and what goes wrong with disks and processes.</summary>
public sealed class FieldCaseTests
{
    private const string AllTraces = "--trace t.cst --trace t.vcd --trace t.jsonl --trace t.csv --trace t.log --trace t.html";

    [Fact]
    public void Sigrok_reads_every_sample_of_a_vcd_with_one_wire_for_each_bit()
    {
        using var rig = new Rig("type = 'v30', clock = '5 MHz'");
        var pinout = rig.Run("t.vcd t.cst", new() { SingleWires = true }).Machine.Pinout;

        string[][] rows =
            [.. Tool.Run(rig.Folder, "sigrok-cli", "-I", "vcd", "-i", "t.vcd", "-O", "csv:header=false:label=channel").Expect().Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line.Contains(',')).Select(line => line.Split(','))];

        var halfClocks = rig.Events("t.cst", TraceContent.Pins);
        Assert.Equal(halfClocks.Count, rows.Length - 1);
        Assert.Contains("button_Q", rows[0]);
        foreach (var (port, bit) in pinout.Ports.SelectMany(port => Enumerable.Range(0, port.Width), (port, bit) => (port, bit)))
        {
            int column = Array.IndexOf(rows[0], port.Width == 1 ? port.Name : $"{port.Name}{port.FirstIndex + bit}");
            Assert.Equal(
                halfClocks.Select(half => half.Pins.LevelOf(port, bit) == Level.High ? "1" : "0"), rows[1..].Select(row => row[column]));
        }
    }

    [Fact]
    public void A_run_of_three_clocks_leaves_whole_files()
    {
        using var rig = new Rig();
        rig.Cosim($"run board.toml --clocks 3 {AllTraces}").Expect();

        AssertWhole(rig, lastEdge: 5);
    }

    [Fact]
    public void Ctrl_C_leaves_whole_files()
    {
        using var rig = Rig.Endless();
        var process = StartAndWaitFor(rig, $"run board.toml {AllTraces}", "t.jsonl", 20_000);

        Tool.Run(rig.Folder, "bash", "-c", $"kill -INT {process.Id}").Expect();
        string summary = Tool.Wait(process).Expect(130).Errors;

        long clocks = long.Parse(summary.Split(' ')[3], System.Globalization.NumberStyles.AllowThousands);
        Assert.StartsWith("cosim: interrupted after ", summary);
        AssertWhole(rig, lastEdge: 2 * (clocks - 1));
    }

    [Fact]
    public void A_plugin_that_throws_at_clock_500_leaves_whole_files()
    {
        using var rig = new Rig(firmware: "again: jmp again", devices: "devices.bad = { type = 'faulty' }");
        rig.Write("Faulty.cs", """
            using CoSim.Sdk;

            [Peripheral("faulty")]
            class Faulty : Device
            {
                public Faulty(IDeviceContext context) => context.Alarm(() => throw new System.Exception("no")).At(500);
            }

            [TraceFormat("count")]
            class Count(ITraceContext context) : TraceSink
            {
                public override TraceContent Content => TraceContent.Cycles;

                public override void OnCycle(in BusCycle cycle) =>
                    context.Output.WriteByte(cycle.Clock < 20 ? (byte)'.' : throw new System.Exception("no"));
            }
            """);

        Assert.Contains("clock 500: 'bad'", rig.Cosim($"run board.toml --plugins Faulty.cs {AllTraces}").Expect(3).Errors);
        AssertWhole(rig, lastEdge: 1000);

        var outcome = rig.Cosim("trace convert t.cst t.count again.jsonl --plugins Faulty.cs").Expect(3);
        Assert.StartsWith("cosim: error: t.count: clock 22: the format 'count' failed with Exception", outcome.Errors);
        Assert.Equal("..", rig.Text("t.count"));
        Assert.Equal(rig.Cycles("t.jsonl").Take(2), rig.Cycles("again.jsonl").Take(2));
    }

    [Fact]
    public void Ten_million_clocks_of_4_772727_MHz_do_not_drift()
    {
        // The CPU halts, and the stimulus keeps the run going.
        using var rig = new Rig(
            "type = 'v20', clock = '4.772727 MHz'",
            "hlt",
            "devices.late = { type = 'stimulus', pins = { N = 'cpu.NMI' }, steps = [{ pin = 'N', at = 20_000_000, value = 1 }] }");
        rig.Run("t.vcd", new() { Range = "9999000.." }, clocks: 10_000_000);

        var dump = new Dump(rig.Text("t.vcd"));
        Assert.Equal(("100ps", 2001), (dump.Timescale, dump.Samples.Count));
        Assert.Equal(
            Enumerable.Range(19_998_000, 2001).Select(edge => (long)Math.Round(edge * 1e10m / (2 * 4_772_727))),
            dump.Samples.Select(sample => sample.Time));
    }

    [Theory]
    [InlineData("run bad.toml --trace t.jsonl --trace t.vcd")]
    [InlineData("run board.toml --trace t.jsonl --trace t.vcd --trace missing/t.cst")]
    [InlineData("run board.toml --trace t.jsonl --trace t.vcd --only device=rum")]
    public void A_second_run_that_fails_to_start_leaves_the_first_traces_alone(string second)
    {
        using var rig = new Rig();
        rig.Run("t.jsonl t.vcd");
        var before = (rig.Text("t.jsonl"), rig.Text("t.vcd"));
        rig.Write("bad.toml", rig.Text("board.toml").Replace("waits", "wiats"));

        rig.Cosim(second).Expect(2);

        Assert.Equal(before, (rig.Text("t.jsonl"), rig.Text("t.vcd")));
    }

    [Fact]
    public void A_full_disk_gives_one_clear_error_in_every_format()
    {
        using var rig = Rig.Endless();
        foreach (string ending in Rig.Endings)
        {
            File.CreateSymbolicLink(rig[$"full.{ending}"], "/dev/full");
            var error = Assert.Throws<CoSimException>(() => rig.Run($"full.{ending}"));
            Assert.EndsWith(
                $"full.{ending}: the trace cannot be written after 0 bytes: the disk is full (no space left on device)", error.Message);
        }

        var outcome = rig.Cosim("run board.toml --trace full.vcd --trace t.jsonl --trace t.cst").Expect(3);
        Assert.StartsWith("cosim: error: full.vcd: ", Assert.Single(outcome.Errors.TrimEnd().Split('\n')));
        Assert.Equal(rig.Cycles("t.jsonl"), rig.Cycles("t.cst"));
        Assert.Empty(rig.Warnings);
    }

    [Fact]
    public void A_disk_that_fills_in_the_middle_of_a_cst_leaves_its_whole_blocks()
    {
        using var rig = Rig.Endless();
        Tool.Run(rig.Folder, "mkfifo", "pipe.cst").Expect();
        var taker = Tool.Start(rig.Folder, "bash", "-c", "head -c 20000 pipe.cst > t.cst");

        var error = Assert.Throws<CoSimException>(() => rig.Run("pipe.cst", clocks: 100_000_000));
        Tool.Wait(taker).Expect();

        Assert.Contains("pipe.cst: the trace cannot be written after ", error.Message);
        Assert.NotEmpty(rig.Cycles("t.cst"));
    }

    [Fact]
    public void A_cst_whose_writer_is_killed_opens_up_to_its_last_whole_block()
    {
        using var rig = Rig.Endless();
        var process = StartAndWaitFor(rig, "run board.toml --trace t.cst --trace t.jsonl", "t.cst", 10_000);
        process.Kill();
        Tool.Wait(process);

        var outcome = rig.Cosim("trace convert t.cst saved.jsonl").Expect();

        Assert.Matches("^cosim: warning: t.cst: the trace is cut off; its whole blocks reach clock [1-9]", outcome.Errors);
        Assert.Equal(rig.Cycles("t.jsonl").Take(1000), rig.Cycles("saved.jsonl").Take(1000));
    }

    [Fact]
    public void A_cst_cut_anywhere_gives_the_start_of_the_run_and_one_that_is_damaged_says_where()
    {
        using var rig = Rig.Endless();
        rig.Run("t.cst", clocks: 30_000);
        byte[] whole = File.ReadAllBytes(rig["t.cst"]);
        var all = rig.Cycles("t.cst");
        SortedSet<int> counts = [];
        for (int length = whole.Length - 1; length > 700; length -= 97)
        {
            rig.Write("cut.cst", whole[..length]);
            rig.Warnings.Clear();
            var cycles = rig.Cycles("cut.cst");
            Assert.Equal(all.Take(cycles.Count), cycles);
            Assert.Contains("the trace is cut off", Assert.Single(rig.Warnings));
            counts.Add(cycles.Count);
        }

        Assert.InRange(counts.Count, 3, 10);
        whole[^20] ^= 1;
        rig.Write("bad.cst", whole);
        Assert.Matches("bad.cst: the block at byte [0-9]+ is damaged$",
            Assert.Throws<CoSimException>(() => rig.Convert("bad.cst", "t.jsonl")).Message);
        Assert.Equal(counts.Max, rig.Cycles("t.jsonl").Count);
    }

    [Fact]
    public void A_long_run_shows_progress_on_a_terminal_and_wipes_it_before_its_summary()
    {
        using var rig = Rig.Endless();
        var terminal = Tool.Start(rig.Folder, "script", "-qfec", $"TERM=xterm exec dotnet '{Tool.CosimPath}' run board.toml", "screen");

        WaitUntil(terminal, () => File.Exists(rig["screen"]) && Tool.Run(rig.Folder, "cat", "screen").Output.Contains("million a second"));
        terminal.StandardInput.Write('\x03');
        terminal.StandardInput.Flush();

        Assert.Matches(
            @"\rcosim: [0-9,]+ clocks, [0-9.]+ million a second\e\[K.*\r\e\[Kcosim: interrupted after", Tool.Wait(terminal).Output);
    }

    private static Process StartAndWaitFor(Rig rig, string arguments, string file, long bytes)
    {
        // A shell may have started the tests with Ctrl-C ignored.
        var process = Tool.Start(rig.Folder, "env", ["--default-signal=INT", "dotnet", Tool.CosimPath, .. arguments.Split(' ')]);
        WaitUntil(process, () => new FileInfo(rig[file]) is { Exists: true } info && info.Length > bytes);
        return process;
    }

    private static void WaitUntil(Process process, Func<bool> condition)
    {
        for (var watch = Stopwatch.StartNew(); !condition();)
        {
            if (process.WaitForExit(20) || watch.Elapsed > Tool.Patience)
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"the run did not get that far: {Tool.Wait(process)}");
            }
        }
    }

    /// <summary>The .cst reaches the last edge, every other file is what it converts to, and GTKWave takes the VCD.</summary>
    private static void AssertWhole(Rig rig, long lastEdge)
    {
        rig.Convert("t.cst", Rig.All("again"));
        using var reader = rig.Open("t.cst");
        Assert.Equal(lastEdge + 1, reader.Events(TraceContent.Pins, new CapturePlan(new(), reader.Header, null, Assert.Fail)).Count());
        Assert.All(Rig.Endings, ending =>
            Assert.True(File.ReadAllBytes(rig[$"t.{ending}"]).SequenceEqual(File.ReadAllBytes(rig[$"again.{ending}"]))));
        Assert.Empty(rig.Warnings);
        Assert.EndsWith($"\n#{625 * (lastEdge + 1)}\n", rig.Text("t.vcd"));
        Assert.EndsWith("</html>\n", rig.Text("t.html"));
        Tool.Run(rig.Folder, "vcd2fst", "t.vcd", "t.fst").Expect();
    }
}
