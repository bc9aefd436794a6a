namespace CoSim.Cores.VSeries.Tests.V55;

/// <summary>The stand-in bus on its pins.</summary>
public sealed class BusTests
{
    [Fact]
    public void A_write_with_a_wait_state_has_its_strobe_inside_its_address_and_data()
    {
        using var chip = new Firmware("mov byte [0x201], 0x5A", waits: 1);
        var halves = Record(chip, "ASTB", "WR_N", "RD_N", "UBE_N", "READY", "A", "D");
        long clock = Assert.Single(chip.Run().DataCycles).Clock;
        const string Held = "000000000000001000000001 01011010zzzzzzzz";
        Assert.Equal(
            [
                $"T1 1 1 1 0 1 {Held}", $"T1 1 1 1 0 1 {Held}",
                $"T2 0 0 1 0 0 {Held}", $"T2 0 0 1 0 0 {Held}",
                $"Tw 0 0 1 0 1 {Held}", $"Tw 0 0 1 0 1 {Held}",
                $"T3 0 0 1 0 1 {Held}", $"T3 0 1 1 0 1 {Held}",
            ],
            halves.Skip(2 * (int)clock).Take(8));
    }

    [Theory]
    [InlineData("bus16", 0x200, "200:2:1234")]
    [InlineData("bus16", 0x201, "201:1:34 202:1:12")]
    [InlineData("bus8", 0x200, "200:1:34 201:1:12")]
    public void A_word_takes_two_cycles_unless_it_fits_the_bus(string bus, int address, string cycles)
    {
        using var chip = new Firmware($"mov word [{address}], 0x1234", bus).Run();
        Assert.Equal(cycles, string.Join(' ', chip.DataCycles.Select(cycle => $"{cycle.Address:X}:{cycle.Width}:{cycle.Data:X}")));
    }

    [Fact]
    public void An_access_to_the_interrupt_controller_is_traced_and_shows_on_no_pin()
    {
        using var chip = new Firmware("push SFR_SEGMENT\npop es\nmov ax, 0x5541\nmov [es:IC(10)], al\nmov bx, [es:IC(10)]");
        var halves = Record(chip, "ASTB", "RD_N", "WR_N");
        var cycles = chip.Run().DataCycles.Where(cycle => cycle.Device == "cpu").ToArray();
        Assert.Equal(
            [(CycleKind.Write, 0xFFECA, 0x41, 1), (CycleKind.Read, 0xFFECA, 0x4341, 2)],
            cycles.Select(cycle => (cycle.Kind, cycle.Address, cycle.Data, cycle.Width)));
        Assert.All(cycles, cycle => Assert.Equal(Enumerable.Repeat("Ti 0 1 1", 6), halves.Skip(2 * (int)cycle.Clock).Take(6)));
    }

    [Fact]
    public void READY_stretches_a_cycle_for_as_long_as_it_is_low()
    {
        const string Slow = """
            slow = { type = "stimulus", pins = { OUT = "cpu.READY" }, steps = [{ pin = "OUT", at = 100, value = 0, for = 40 }] }
            """;
        using var chip = new Firmware("times 100 mov dx, 0x1234", devices: Slow).Run();
        var stretched = Assert.Single(chip.Board.Cycles, cycle => cycle.Waits > 0);
        Assert.Equal(140, stretched.Clock + 1 + stretched.Waits);
    }

    [Theory]
    [InlineData("rep movsw", 203, 210)]
    [InlineData("lock rep movsw", 600, 700)]
    public void HLDRQ_gets_the_bus_between_accesses_unless_it_is_locked(string copy, int earliest, int latest)
    {
        using var chip = new Firmware($"mov cx, 50\n{copy}", devices: InterruptTests.Pulse("HLDRQ", at: 202, clocks: 800));
        var halves = Record(chip, "HLDAK", "RD_N", "A");
        chip.Run();
        int granted = halves.IndexOf($"Th 1 z {new string('z', 24)}") / 2;
        Assert.InRange(granted, earliest, latest);
        Assert.DoesNotContain(chip.Board.Cycles, cycle => cycle.Clock + 3 > granted && cycle.Clock <= 1002);
        Assert.Equal(100, chip.DataCycles.Count());
    }

    [Fact]
    public void A_reset_goes_back_to_bank_15_masks_the_interrupts_and_keeps_the_other_banks()
    {
        const string Source = """
            push SFR_SEGMENT
            pop es
            note [es:IC(9)]
            mov byte [es:IC(9)], 0
            iram mov bx, [BANK(3) + BANK_DX]
            note bx
            bank 3, BANK_VPC, other
            bank 3, BANK_CS, 0xF000
            mov ax, 3
            brkcs ax
            other: mov dx, 0x55
            push 0
            popf
            """;
        using var chip = new Firmware(Source, devices: InterruptTests.Pulse("RESET", at: 1000, clocks: 4)).Run();
        Assert.Equal([0x4343, 0, 0x4343, 0x55], chip.Notes);
    }

    [Theory]
    [InlineData("bus16", "icarus", "local")]
    [InlineData("bus8", "icarus", "grpc")]
    [InlineData("bus16", "verilator", "local")]
    public void A_testbench_answers_on_the_pins_and_the_waveform_decodes_to_the_same_cycles(string bus, string simulator, string link)
    {
        using var scratch = new Scratch();
        byte[] code = Firmware.Assemble("""
            vector 9, ring
            push SFR_SEGMENT
            pop es
            mov byte [es:IC(9)], 0
            bank 15, BANK_DS2, 0xABCD
            ds2fx mov word [1], 0x4E4E
            ds2fx add word [1], 0xFD01
            sti
            mov byte [es:0x175], 1
            hlt
            ring: ds2fx mov ax, [1]
            out 0xE8, al
            mov al, ah
            out 0xE8, al
            in al, 0xE8
            mov al, 0
            out 0xE9, al
            times 0xFFF0 - ($ - $$) nop
            jmp 0xF000:0
            """);
        scratch.Write("firmware.bin", code);
        scratch.Write("board.toml", $$"""
            cpu = { type = "v55pi", mode = "{{bus}}" }
            [devices]
            ram = { type = "ram", memory = { base = 0, size = "64K" }, waits = 1 }
            rom = { type = "rom", memory = { base = 0xF0000, size = "64K" }, image = "firmware.bin" }
            far = { type = "rtl", memory = { base = 0xABCD00, size = 4 } }
            transmit = { type = "rtl", memory = { base = 0xFFF75, size = 1 } }
            console = { type = "console", io = { base = 0xE8 } }
            """);
        scratch.Write("bench.v", Testbench(wide: bus == "bus16"));
        var outcome = Tool.Cosim(
            scratch.Folder, "sim", "board.toml", "bench.v", "--simulator", simulator, "--link", link, "--clocks", "5000", "--check", "fail",
            "--trace", "run.jsonl", "--trace", "run.vcd").Expect();
        Assert.Equal("OK", outcome.Output.Trim());
        Assert.DoesNotContain("warning", outcome.Errors);
        Assert.Matches($"\"address\":{0xABCD01},.*\"waits\":2", File.ReadAllText(scratch["run.jsonl"]));

        Tool.Cosim(scratch.Folder, "trace", "decode", "run.vcd", "pins.jsonl", "--board", "board.toml").Expect();
        Tool.Cosim(scratch.Folder, "trace", "diff", "run.jsonl", "pins.jsonl", "--skip", "device=cpu").Expect();
    }

    /// <summary>Four bytes of memory with two wait states, and a register whose write interrupts a while later.</summary>
    private static string Testbench(bool wide) => $$"""
        module bench;
          reg clk = 0, reset = 1;
          initial forever #5 clk = !clk;
          initial #60 reset = 0;
          wire [23:0] a;
          wire [{{(wide ? 15 : 7)}}:0] d;
          wire rd_n, wr_n, ube_n;
          wire selected = a[23:2] == 22'h2AF340 && !(rd_n && wr_n);
          reg [7:0] cells [0:3];
          reg [1:0] waited = 0;
          reg [5:0] delay = 0;
          initial for (integer i = 0; i < 4; i = i + 1) cells[i] = 0;
          always @(posedge clk) begin
            waited <= !selected ? 2'd0 : waited == 2 ? 2'd2 : waited + 2'd1;
            if (selected && !wr_n) cells[a[1:0]] <= {{(wide ? "a[0] && !ube_n ? d[15:8] : d[7:0]" : "d")}};
            if (delay != 63 && (delay != 0 || (a == 24'hFFF75 && !wr_n))) delay <= delay + 1;
          end
          assign d = selected && !rd_n ? {{(wide ? "{cells[a[1:0]], cells[a[1:0]]}" : "cells[a[1:0]]")}} : 'bz;
          cosim_v55pi{{(wide ? "" : "_8")}} cpu (
            .CLK(clk), .RESET(reset), .READY(!selected || waited == 2), .NMI(1'b0), .WDT(1'b0), .INTP({5'b0, delay == 63}), .INTREQ(22'b0),
            .POLL_N(1'b0), .HLDRQ(1'b0), .D(d), .A(a), .RD_N(rd_n), .WR_N(wr_n), {{(wide ? ".UBE_N(ube_n)," : "")}}
            .ASTB(), .FETCH_N(), .HALT_N(), .IORD_N(), .IOWR_N(), .HLDAK(), .BUSLOCK_N());
        endmodule
        """;

    /// <summary>For each half clock from the first, the state and the levels on the ports.</summary>
    private static List<string> Record(Firmware chip, params string[] ports)
    {
        List<string> halves = [];
        chip.Board.Machine.Traces.Add(new PinRecorder([.. ports.Select(name => chip.Board.Machine.Pinout.Find(name)!)], halves));
        return halves;
    }

    private sealed class PinRecorder(Port[] ports, List<string> halves) : TraceSink
    {
        public override TraceContent Content => TraceContent.Pins;

        public override void OnHalfClock(long edge, in Pins pins, string busState) =>
            halves.Add(string.Join(' ', [busState, .. ports.Select(pins.Text)]));
    }
}
