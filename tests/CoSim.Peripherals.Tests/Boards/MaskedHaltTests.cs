namespace CoSim.Peripherals.Tests;

/// <summary>A halted CPU and a pulse that comes for ever. The run ends if a mask is in the way, and otherwise the CPU wakes.</summary>
public sealed class MaskedHaltTests
{
    private const string Ended = "the CPU halted with nothing to wake it", Woken = "the firmware reported success";
    private const string Handler = "sti\nhlt\nhlt\nwoken: send 0xE9, 0";

    [Theory]
    [InlineData("71059", "INTP", "send 0x20, 0x13\nsend 0x21, 0x20, 0x01, 0xFB", Woken)]
    [InlineData("71059", "INTP", "send 0x20, 0x13\nsend 0x21, 0x20, 0x01, 0x04", Ended)]
    [InlineData("8259", "IR", "send 0x20, 0x13\nsend 0x21, 0x20, 0x01, 0xFF", Ended)]
    [InlineData("8259", "IR", "", Ended)]
    public void A_timer_behind_an_interrupt_controller(string type, string input, string setup, string reason) => Expect(
        reason,
        Rig.VSeries(
            "type = 'v20'",
            $$"""
            pic = { type = "{{type}}", io = { base = 0x20 }, pins = { INT = "cpu.INT" } }
            timer = { type = "71054", io = { base = 0x40 }, pins = { OUT0 = "pic.{{input}}2" } }
            """,
            $"vector 0x22, woken\n{setup}\nsend 0x43, 0x34\nsend 0x40, 0, 8\n{Handler}"));

    /// <summary>The slave's first request stays in service at the master, and its second is of a higher level.</summary>
    [Theory]
    [InlineData(0x01, Ended)]
    [InlineData(0x11, Woken)]
    public void A_slave_in_service_gets_through_only_with_extended_nesting(int fourth, string reason) => Expect(
        reason,
        Rig.VSeries(
            "type = 'v20'",
            $$"""
            master = { type = "71059", io = { base = 0x20 }, pins = { INT = "cpu.INT", SA = "slave.SA" } }
            slave = { type = "71059", io = { base = 0xA0 }, pins = { INT = "master.INTP2", SV_N = 0 } }
            first = { type = "stimulus", pins = { P = "slave.INTP6" }, steps = [{ pin = "P", at = 0, value = 0, for = 1000 }] }
            {{Pulses("!slave.INTP1")}}
            """,
            $"""
            vector 0x76, nest
            vector 0x71, woken
            send 0x20, 0x11
            send 0x21, 0x40, 0x04, {fourth}
            send 0xA0, 0x11
            send 0xA1, 0x70, 0x02, 0x01
            sti
            jmp $
            nest: {Handler}
            """));

    [Theory]
    [InlineData("v40", 0xF7, Woken)]
    [InlineData("v40", 0x08, Ended)]
    [InlineData("v53a", 0xF7, Woken)]
    [InlineData("v53a", 0x08, Ended)]
    public void A_pin_of_the_interrupt_unit_on_the_chip(string cpu, int mask, string reason) => Expect(
        reason,
        Rig.VSeries(
            $"type = '{cpu}'",
            Pulses("cpu.INTP[3]"),
            $"""
            vector 0x23, woken
            mov dx, 0xFFFA
            mov al, 0x20
            out dx, al
            mov dl, 0xFD
            mov al, 2
            out dx, al
            send 0x20, 0x13
            send {(cpu == "v40" ? 0x21 : 0x22)}, 0x20, 0x01, {mask}
            {Handler}
            """));

    [Theory]
    [InlineData("INTP[2]", 11, 0x00, Woken)]
    [InlineData("INTP[2]", 11, 0x40, Ended)]
    [InlineData("INTREQ[20]", 20, 0x03, Woken)]
    [InlineData("INTREQ[21]", 20, 0x03, Ended)]
    public void A_pin_of_the_V55PI(string pin, int vector, int control, string reason) => Expect(
        reason,
        Rig.VSeries(
            "type = 'v55pi'",
            Pulses($"cpu.{pin}"),
            $"vector {vector}, woken\npush 0xFFE0\npop es\nmov byte [es:0xC0 + {vector}], {control}\n{Handler}"));

    [Theory]
    [InlineData(1, 2, 0x40, Woken)]
    [InlineData(0, 2, 0x40, Ended)]
    [InlineData(1, 0, 0x00, Ended)]
    [InlineData(1, 2, 0x80, Ended)]
    public void The_generic_controller_and_the_S1C88s_own_level(int enable, int level, int flags, string reason) => Expect(
        reason,
        Rig.S1C88(
            $$"""
            intc = { type = "generic-intc", memory = { base = 0xF010 }, pins = { "IRQ_N[2]" = "cpu.IRQ_N[2]" } }
            {{Pulses("intc.REQ0")}}
            """,
            $"""
                    dw start, 0, 0, woken
            start:  ld sp,#8000H
                    ld br,#0F0H
                    ld [br:11H],#{enable}
                    ld [br:14H],#{level}
                    ld sc,#{flags}
                    halt
            woken:  ld [br:01H],#0
            """));

    private static string Pulses(string target) => $$"""
        [devices.pulses]
        type = "stimulus"
        pins = { P = "{{target}}" }
        steps = [{ pin = "P", at = 0, value = 0 }, { pin = "P", at = 3000, value = 1, for = 100, every = 1000 }]
        """;

    private static void Expect(string reason, TestBoard built)
    {
        using var board = built.Run(10_000);

        Assert.Equal(reason, board.Machine.Result?.Reason);
        Assert.Equal(reason == Ended, board.Machine.Clocks < 2000);
    }
}
