namespace CoSim.Engine;

/// <summary>The board's side of <c>cosim_bus</c>: runs a testbench's cycles on the C# devices. The bits are those of link.proto.</summary>
internal sealed class BusMaster(string name, RunState run) : Attachment
{
    private const ulong Request = 1ul << 48, Write = 1ul << 49, Io = 1ul << 50, Word = 1ul << 51, InterruptAcknowledge = 1ul << 52;
    private const uint Acknowledge = 1 << 16;

    private readonly BusPort port = new(name, run);
    private ulong pins, unknownPins;
    private State state;

    public override ulong Sampled => (InterruptAcknowledge << 1) - 1;

    public override (ulong Value, ulong Unknown) Driven => (state.Answer, ulong.MaxValue << 17);

    public override void Sample(ulong value, ulong unknown) => (pins, unknownPins) = (value & ~unknown, unknown & value);

    public override void Clock()
    {
        if (!run.Time.Rising)
        {
            return;
        }

        if (port.Running is null)
        {
            bool free = (state.Answer & Acknowledge) == 0;
            state.Answer &= ~Acknowledge;
            if (free && Has(Request))
            {
                Begin();
            }
        }
        else if (state.WaitsLeft-- == 0)
        {
            uint data = port.End(state.Waits, state.Data);
            state.Answer = data | Acknowledge;
        }
    }

    public override void Serialize(StateArchive archive)
    {
        archive.Field(ref state);
        port.Serialize(archive);
    }

    private bool Has(ulong pin) => (pins & pin) != 0;

    private void Begin()
    {
        var kind = Has(InterruptAcknowledge) ? CycleKind.InterruptAcknowledge
            : Has(Io) ? (Has(Write) ? CycleKind.IoWrite : CycleKind.IoRead)
            : (Has(Write) ? CycleKind.Write : CycleKind.Read);
        uint address = (uint)pins & run.Bus.SpaceOf(kind).Last;
        int width = kind == CycleKind.InterruptAcknowledge && Has(Write) ? 0 : Has(Word) ? 2 : 1;
        ulong unusedData = (0xFFFFul << (kind.IsWrite() ? 8 * width : 0) & 0xFFFF) << 32;
        if ((unknownPins & Sampled & ~unusedData) != 0)
        {
            run.Warn($"{name} starts a cycle with x on its address, data or controls, which is taken as 0");
        }

        state.Data = (ushort)(pins >> 32);
        state.Waits = state.WaitsLeft = port.Begin(kind, address, width);
        port.Strobe();
    }

    private struct State
    {
        public uint Answer, Data;
        public int Waits, WaitsLeft;
    }
}
