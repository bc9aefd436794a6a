namespace CoSim.Engine;

/// <summary>How far a bus cycle has come.</summary>
internal enum CycleStage : byte
{
    None,
    Running,
    Over,
}

/// <summary>A machine's clock, and its CPU's latest bus cycle. It is plain data, so that another process can read it.</summary>
internal readonly record struct Whereabouts(long Clock, CycleStage Stage, CycleKind Kind, uint Address, uint LastAddress)
{
    public static Whereabouts Of(Machine machine)
    {
        var (stage, kind, address) = machine.Cpu.Port.Latest;
        return new(machine.Clocks - 1, stage, kind, address, machine.Bus.SpaceOf(kind).Last);
    }

    public override string ToString() => Stage == CycleStage.None
        ? $"clock {Clock}"
        : $"clock {Clock}, {(Stage == CycleStage.Running ? "during" : "after")} {Cycle} at 0x{Place}";

    private string Place => Address.ToString($"X{$"{LastAddress:X}".Length}");

    private string Cycle => Kind switch
    {
        CycleKind.Fetch => "a fetch",
        CycleKind.Read => "a read",
        CycleKind.Write => "a write",
        CycleKind.IoRead => "an I/O read",
        CycleKind.IoWrite => "an I/O write",
        CycleKind.InterruptAcknowledge => "an interrupt acknowledge",
        CycleKind.Halt => "a halt",
        _ => "a bus cycle",
    };
}
