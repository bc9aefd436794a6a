namespace CoSim.Peripherals.Tests;

public sealed class VSeriesBoardTests
{
    private const string Success = "the firmware reported success";

    private const string CopyFourBytes = """
        send 0x00, text & 0xFF, text >> 8
        send 0x02, 0x00, 0x20
        send 0x03, 3, 0
        send 0x0B, 0x88, 0x85
        send 0x08, 0x01
        send 0x09, 0x04
        .poll: in al, 0x08
        test al, 2
        jz .poll
        send 0xE9, 0
        hlt
        times 0x100 - ($ - $$) nop
        db "copy"
        text equ 0x1100
        """;

    [Theory]
    [InlineData("71059", "INTP", "SA", "SV_N", "")]
    [InlineData("8259", "IR", "CAS", "SP_N", ", INTA_N = 'cpu.INTAK_N'")]
    public void A_cascade_nests_two_requests_of_a_slave(string type, string input, string address, string slave, string strobe)
    {
        using var board = Rig.VSeries(
            "type = 'v20'",
            $$"""
            master = { type = "{{type}}", io = { base = 0x20 }, pins = { INT = "cpu.INT", {{address}} = "slave.{{address}}"{{strobe}} } }
            slave = { type = "{{type}}", io = { base = 0xA0 }, pins = { INT = "master.{{input}}2", {{slave}} = 0{{strobe}} } }
            [devices.script]
            type = "stimulus"
            pins = { LOW = "slave.{{input}}6", HIGH = "slave.{{input}}1", OWN = "master.{{input}}5" }
            steps = [
              { pin = "LOW", at = 0, value = 0, for = 1000 },
              { pin = "OWN", at = 0, value = 0, for = 1000 },
              { pin = "HIGH", at = 0, value = 0, for = 1500 },
            ]
            """,
            """
            vector 0x76, low
            vector 0x71, high
            vector 0x45, own
            send 0x20, 0x11
            send 0x21, 0x40, 0x04, 0x11
            send 0xA0, 0x11
            send 0xA1, 0x70, 0x02, 0x01
            sti
            jmp $
            low: send 0xE8, '('
            sti
            hlt
            send 0xE8, ')'
            send 0xA0, 0x20
            send 0x20, 0x20
            iret
            high: send 0xE8, 'h'
            send 0xA0, 0x20
            iret
            own: send 0xE8, 'm'
            send 0xE9, 0
            """).Run(10_000);
        Assert.Equal("(h)m", board.Output);
        Assert.Equal(
            [("slave", 0x76), ("slave", 0x71), ("master", 0x45)],
            board.Cycles.Where(cycle => cycle is { Kind: CycleKind.InterruptAcknowledge, Width: 1 })
                .Select(cycle => (cycle.Device, cycle.Data)));
        Assert.Empty(board.Warnings);
    }

    [Theory]
    [InlineData("type = 'v20'", "HRQ = 'cpu.HLDRQ', HLDA = 'cpu.HLDAK'", "")]
    [InlineData(
        "type = 'v30', mode = 'large'",
        "HRQ = 'adapter.HLDRQ', HLDA = 'adapter.HLDAK'",
        "adapter = { type = 'rqak', pins = { RQAK_N = 'cpu.RQAK_N[0]' } }")]
    [InlineData(
        "type = 'v20'",
        "HRQ = 'first.DMARQ3', HLDA = '!first.DMAAK3'",
        "first = { type = '71037', io = { base = 0x10 }, pins = { HLDRQ = 'cpu.HLDRQ', HLDAK = 'cpu.HLDAK' } }")]
    public void An_8237_gets_the_bus_by_hold_by_pulses_or_through_a_cascade(string cpu, string pins, string other)
    {
        using var board = Rig.VSeries(
            cpu,
            $"dma = {{ type = '8237', io = {{ base = 0 }}, pins = {{ {pins}, PAGE1 = 3 }} }}\n{other}",
            $"{(other.StartsWith("first", StringComparison.Ordinal) ? "send 0x1B, 0xC3\nsend 0x1A, 0x03" : "")}\n{CopyFourBytes}");
        board.RunRollingBack(edges: 11);
        Assert.Equal(Success, board.Machine.Result?.Reason);
        Assert.Equal("copy", string.Concat(Enumerable.Range(0x32000, 4).Select(at => (char)board.Peek((uint)at))));
        Assert.Empty(board.Warnings);
        board.ShouldTakeTurns(clocks: 4);
    }

    [Fact]
    public void A_bus_controller_makes_one_command_for_each_cycle_of_the_CPU()
    {
        using var board = Rig.VSeries(
            "type = 'v30', mode = 'large'",
            """
            control = { type = "71088", pins = { BS = "cpu.BS", IOWR_N = "counter.CLK1", MWR_N = "counter.CLK2" } }
            counter = { type = "71054", io = { base = 0x40 }, waits = 2 }
            """,
            """
            send 0x43, 0x50, 0x90
            send 0x42, 100
            send 0x41, 100
            times 5 out 0xE8, al
            times 7 push ax
            in al, 0x41
            mov bl, al
            in al, 0x42
            hlt
            """).Run(10_000);

        // A count is loaded by the first fall that follows a rise. The write of the count itself gives that rise only on IOWR_N.
        Assert.Equal((96u, 95u), (board.Register("BW").Value & 0xFF, board.Register("AW").Value & 0xFF));
    }

    [Fact]
    public void A_timer_clocks_two_serial_ports_that_talk_to_each_other()
    {
        using var board = Rig.VSeries(
            "type = 'v20'",
            """
            timer = { type = "8254", io = { base = 0x40 }, pins = { OUT2 = ["a.TxC_N", "b.RxCLK_N"] } }
            a = { type = "8251", io = { base = 0x50 }, pins = { TxD = "b.RxDATA", CTS_N = "b.RTS_N" } }
            b = { type = "71051", io = { base = 0x60 } }
            """,
            """
            send 0x43, 0x96
            send 0x42, 4
            send 0x51, 0x7A, 0x01
            send 0x50, 'k'
            send 0x61, 0x7A
            mov cx, 20
            loop $
            send 0x61, 0x24
            .poll: in al, 0x61
            test al, 2
            jz .poll
            and al, 0x38
            mov bl, al
            in al, 0x60
            out 0xE8, al
            mov al, bl
            out 0xE9, al
            """).Run(10_000);
        Assert.Equal(("k", Success), (board.Output, board.Machine.Result?.Reason));
    }

    [Fact]
    public void A_halted_board_sends_its_last_character_and_then_ends()
    {
        using var board = Rig.VSeries(
            "type = 'v20'",
            "serial = { type = '8251', io = { base = 0x50 }, attach = 'file' }\ntimer = { type = '8254', io = { base = 0x40 } }",
            "send 0x43, 0x16\nsend 0x40, 4\nsend 0x51, 0x4E, 0x01\nsend 0x50, '!'\nhlt").Run();
        Assert.Equal(("!", "the CPU halted with nothing to wake it"), (board.Output, board.Machine.Result?.Reason));
    }

    [Fact]
    public void A_stimulus_tries_READY_hold_and_NMI()
    {
        using var board = Rig.VSeries(
            "type = 'v20'",
            """
            [devices.script]
            type = "stimulus"
            pins = { READY = "cpu.READY", HOLD = "cpu.HLDRQ", NMI = "cpu.NMI" }
            steps = [
              { pin = "READY", at = 200, value = 0, for = 30 },
              { pin = "HOLD", at = 300, value = 1, for = 100 },
              { pin = "NMI", at = 5000, value = 1, for = 2 },
            ]
            """,
            "vector 2, nmi\ntimes 200 nop\nhlt\nnmi: send 0xE9, 0").Run();
        Assert.InRange(board.Cycles.Single(cycle => cycle.Waits > 0).Waits, 26, 30);
        Assert.DoesNotContain(board.Cycles, cycle => cycle.Clock is >= 305 and < 400);
        Assert.InRange(board.Cycles.Single(cycle => cycle.Device == "console").Clock, 5000, 5150);
    }
}
