using System.Text;

namespace CoSim.Tracing.Tests;

public sealed class DecoderTests
{
    /// <summary>Waits that come late and go at any time, and a reset in the middle of the run.</summary>
    private const string Disturbed = Rig.Interrupt + """

        devices.noise = { type = "stimulus", pins = { R = "cpu.READY", X = "cpu.RESET" }, steps = [
          { pin = "R", at = 30, value = 0, for = 2, every = 7 }, { pin = "X", at = 131, value = 1, for = 5 }] }
        """;

    [Theory]
    [InlineData("type = 'v20'")]
    [InlineData("type = 'v30'")]
    [InlineData("type = 'v20', mode = 'large'")]
    [InlineData("type = 'v30', mode = 'large'")]
    public void Its_own_pins_decode_to_its_own_cycles(string cpu)
    {
        using var rig = new Rig(cpu, devices: Disturbed);
        var session = rig.Run("t.vcd t.cst", check: CheckMode.Fail);

        Assert.Equal("the firmware reported success", session.Machine.Result!.Reason);
        AssertDecodes(rig, "t.vcd");
        Assert.Equal(States(rig, "t.cst"), States(rig, "t.vcd"));
    }

    [Fact]
    public void The_decoder_leaves_out_the_cycles_of_other_masters_and_the_checks_let_them_be()
    {
        using var rig = new Rig().Example("v30-dma");
        rig.Run("t.vcd t.cst", clocks: 100_000, check: CheckMode.Fail);

        Assert.Empty(rig.Warnings);
        Assert.Contains(rig.Cycles("t.cst"), cycle => cycle.Master == "dma");
        AssertDecodes(rig, "t.vcd");
    }

    [Fact]
    public void A_capture_that_starts_anywhere_keeps_its_clocks()
    {
        using var rig = new Rig("type = 'v30', mode = 'large', clock = '14.31818 MHz / 3'");
        rig.Run("t.vcd t.cst", new() { Range = "103..", SingleWires = true });

        Assert.Equal(Bare(rig.Cycles("t.cst"))[1..], Bare(rig.Cycles("t.vcd"))[^(rig.Cycles("t.cst").Count - 1)..]);
    }

    [Theory]
    [InlineData("type = 'v20'")]
    [InlineData("type = 'v30', mode = 'large'")]
    public void What_sigrok_writes_is_decoded(string cpu)
    {
        using var rig = new Rig($"{cpu}, clock = '5 MHz'");
        rig.Run("t.vcd t.cst", new() { SingleWires = true });
        Tool.Run(rig.Folder, "sigrok-cli", "-I", "vcd", "-i", "t.vcd", "-O", "vcd", "-o", "sigrok.vcd").Expect();

        Assert.Contains(File.ReadLines(rig["sigrok.vcd"]), line => line[0] == '#' && line.Split(' ').Length > 4);
        AssertDecodes(rig, "sigrok.vcd");
    }

    [Theory]
    [InlineData("type = 'v20'", true)]
    [InlineData("type = 'v20'", false)]
    [InlineData("type = 'v30', mode = 'large'", true)]
    [InlineData("type = 'v30', mode = 'large'", false)]
    public void An_analyser_s_capture_with_delays_and_a_clock_that_is_off_is_decoded(string cpu, bool withClock)
    {
        using var rig = new Rig(cpu);
        var pinout = rig.Run("t.cst").Machine.Pinout;
        WriteCapture(rig, pinout, name => name == "CLK" && !withClock ? null : name);

        // With no CLK, the clocks of the long halt are an estimate, so only the order is certain after it.
        var (expected, decoded) = (Bare(rig.Cycles("t.cst")), Bare(rig.Cycles("la.vcd")));
        int certain = withClock ? expected.Count : expected.FindIndex(cycle => cycle.Kind == CycleKind.Halt);
        Assert.Equal(expected[..certain], decoded[..certain]);
        Assert.Equal(expected.Select(cycle => cycle with { Clock = 0 }), decoded.Select(cycle => cycle with { Clock = 0 }));
        Assert.Equal(
            withClock, !rig.Warnings.Exists(warning => warning.EndsWith("counted from the times, at 8 MHz", StringComparison.Ordinal)));
    }

    [Fact]
    public void Sixteen_renamed_channels_give_the_cycles_with_the_low_byte_of_each_address()
    {
        using var rig = new Rig();
        var pinout = rig.Run("t.cst").Machine.Pinout;
        WriteCapture(rig, pinout, name => name switch
        {
            ['A', 'D', var bit] => $"D{bit}",
            "CLK" => "clock",
            "ASTB" => "ALE in",
            "RD_N" => "/RD",
            "WR_N" => "WR",
            "IO_M" => "io/m",
            "LBS0" => "lbs0",
            "INTAK_N" => "!ack",
            _ => null,
        });

        var outcome = Tool.Cosim(
            rig.Folder, "trace", "decode", "la.vcd", "la.jsonl", "--cpu", "v20", "--map", "AD=D0..D7,ASTB=ALE in,intak_n=!ack",
            "--map", "CLK=clock");

        Assert.Equal(
            Bare(rig.Cycles("t.cst")).Select(cycle => cycle with { Address = cycle.Address & 0xFF }), Bare(rig.Cycles("la.jsonl")));
        Assert.Contains("these channels are taken to be active low, as the pins are: WR;", outcome.Expect().Errors);
        Assert.Contains("it lacks RESET, READY, NMI, INT, POLL_N, HLDRQ, A[19:8], BUFEN_N, BUFR_W, HLDAK;", outcome.Errors);
        Assert.Matches("^7\\.98[0-9]* MHz$", rig.JsonLines("la.jsonl")[0].GetProperty("frequency").GetString());
    }

    [Fact]
    public void Vectors_are_read_in_any_order_of_bits_and_with_any_of_the_standard_s_short_forms()
    {
        using var rig = new Rig();
        rig.Write("t.vcd", """
            $date today $end $timescale
              1ns $end
            $scope module top $end $var wire 1 ! clk $end $var real 64 r level $end
            $scope module u1 $end
            $var wire 1 ! clk $end $var reg 8 # ad[0:7] $end $var wire 12 $ a [11:0] $end
            $var wire 1 a astb $end $var wire 1 b nRD $end $var wire 1 c wr_n $end $var wire 1 d IO_M $end
            $upscope $end $upscope $end $enddefinitions $end
            #0 $dumpvars x! bz # bx $ 0a Hb Hc Ld r1.5 r $end
            #5 1!
            #10 0! 1a b1 # b101 $ $comment 1c $end
            #15 1! 0a
            #20 0! 0c b11000000 #
            #25 1! #30 0! #35 1! #40 0! #45 1!
            #50 0! 1c
            """.Replace("\n", "\r\n"));

        Assert.Equal([new BusCycle(0, CycleKind.Write, 0x580, 3, 1, 1, "cpu", "ram")], rig.Cycles("t.vcd"));
    }

    [Theory]
    [InlineData("$enddefinitions", "$nothing", "", "t.vcd: this is not a whole VCD: it has no $enddefinitions")]
    [InlineData(" ASTB ", " ALE ", "", "t.vcd: a v20 cannot be decoded without ASTB; name each channel with --map PIN=CHANNEL")]
    [InlineData(" ASTB ", " ALE ", "ASTB=ALF", "t.vcd: it has no channel 'ALF'; did you mean 'ALE'?")]
    [InlineData(" ASTB ", " ALE ", "ASBT=ALE", "--map: the chip has no pin 'ASBT'; did you mean 'ASTB'?")]
    [InlineData(" ASTB ", " ALE ", "ASTB=AD", "--map: 'AD' has more bits than there is room for in ASTB, from ASTB on")]
    [InlineData(" ASTB ", " ALE ", "ASTB=ALE,ASTB=NMI", "--map: ASTB is given both 'ALE' and 'NMI'")]
    [InlineData("100 ps", "3 weeks", "", "t.vcd:3:1: '3weeks' is not a timescale from 1 fs to 100 s")]
    [InlineData("#1250\n", "#12\n", "", ":1: the time goes back from 625 to 12")]
    [InlineData("#1250\n", "hm\n?\n", "", ":1: '?' is not a time or a change of value")]
    public void A_file_that_cannot_be_decoded_is_refused_with_its_cause(string old, string changed, string map, string message)
    {
        using var rig = new Rig();
        rig.Run("t.vcd", clocks: 20);
        rig.Write("t.vcd", rig.Text("t.vcd").Replace(old, changed));

        var error = Assert.Throws<CoSimException>(() => rig.Cycles("t.vcd", options => options with { Map = map == "" ? [] : [map] }));
        Assert.EndsWith(message, error.Message);
    }

    /// <summary>Asserts that a VCD has the CPU's cycles that t.cst has.</summary>
    internal static void AssertDecodes(Rig rig, string vcd)
    {
        using var reader = rig.Open(vcd);
        var expected = rig.Cycles("t.cst").Where(cycle => cycle.Master == "cpu").Select(cycle => cycle with
        {
            Kind = reader.Header.FetchesAsReads && cycle.Kind == CycleKind.Fetch ? CycleKind.Read : cycle.Kind,
            Device = cycle.Kind == CycleKind.InterruptAcknowledge ? null : cycle.Device,
        });
        Assert.InRange(expected.Count(), 20, int.MaxValue);
        Assert.Equal(expected, rig.Cycles(vcd));
    }

    private static List<BusCycle> Bare(List<BusCycle> cycles) => [.. cycles.Select(cycle => cycle with { Device = null })];

    private static IEnumerable<string> States(Rig rig, string name) =>
        rig.Events(name, TraceContent.Pins).Where(half => half.Clock is < 131 or > 136).Select(half => $"{half.Edge} {half.Item}");

    /// <summary>
    /// Writes t.cst as la.vcd, as an analyser at 100 MHz would see it: the crystal is 0.2% slow, each pin has its own delay of up to 30 ns,
    /// and a floating pin keeps its level. <paramref name="rename"/> gives a pin's channel, or null; a ! before that inverts it.
    /// </summary>
    private static void WriteCapture(Rig rig, Pinout pinout, Func<string, string?> rename)
    {
        var pins = pinout.Ports
            .SelectMany(port => Enumerable.Range(0, port.Width), (port, bit) => (
                Name: rename(port.Width == 1 ? port.Name : $"{port.Name}{port.FirstIndex + bit}"),
                Level: (Func<TraceEvent, Level>)(half => half.Pins.LevelOf(port, bit))))
            .Prepend((Name: rename("CLK"), Level: half => half.Edge % 2 == 0 ? Level.Low : Level.High))
            .Where(pin => pin.Name is not null).ToList();
        var text = new StringBuilder("$timescale 10 ns $end\n");
        SortedDictionary<long, string> changes = [];
        var halfClocks = rig.Events("t.cst", TraceContent.Pins);
        foreach (var (index, (name, levelIn)) in pins.Index())
        {
            text.Append($"$var wire 1 c{index} {name!.TrimStart('!')} $end\n");
            var shown = Level.Floating;
            foreach (var half in halfClocks.Where(half => half.Edge == 0 || (levelIn(half) != shown && levelIn(half) != Level.Floating)))
            {
                shown = levelIn(half);
                long time = half.Edge == 0
                    ? 0
                    : ((half.Edge * 62_625) + (name is "CLK" or "clock" ? 0 : 10_000 + (index * 7000 % 20_000))) / 10_000;
                changes[time] = changes.GetValueOrDefault(time) + $" {((shown != Level.Low) ^ (name[0] == '!') ? 1 : 0)}c{index}";
            }
        }

        changes[changes.Keys.Last() + 100] = "";
        rig.Write("la.vcd", $"{text}$enddefinitions $end\n{string.Concat(changes.Select(change => $"#{change.Key}{change.Value}\n"))}");
    }
}
