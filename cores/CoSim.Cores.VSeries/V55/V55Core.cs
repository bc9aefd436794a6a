namespace CoSim.Cores.VSeries.V55;

[Core("v55pi", "NEC V55PI (uPD70433): register banks, queues and a fax codec. Its pins and bus cycle are a stand-in, not the chip's.")]
internal sealed class V55Core : VSeriesCore, IBusProtocol, IInputMasks, IRegisterArea
{
    private static readonly string[] StateNames = Enum.GetNames<StandInState>();

    private readonly StandInPins pins;
    private readonly StandInBus bus;
    private readonly OnChip chip;

    /// <summary>What the interrupt controller last showed to the execution unit.</summary>
    private (bool Int, bool Nmi) shown;

    public V55Core(ICoreContext context)
        : this(context, context.Options.Choice("mode", "The width of the data bus", BusWidth.Bus16) == BusWidth.Bus16 ? 2 : 1)
    {
    }

    private V55Core(ICoreContext context, int dataBytes)
        : base(context, new StandInBus(context.Bus, dataBytes), V55Opcodes.Set)
    {
        pins = new StandInPins(wide: dataBytes == 2);
        bus = unit.StandIn;
        bus.Chip = chip = new OnChip(unit, context);
        Shape = new BusShape(24, 16, dataBytes);
        Registers =
        [
            .. base.Registers.Where(register => register.Name != "PSW"),
            new Register("PSW", 16, () => unit.Psw.Value, value => WritePsw((ushort)value), "FLAGS"),
            new Register("DS2", 16, () => unit.Regs.DS2, value => unit.Regs.DS2 = (ushort)value),
            new Register("DS3", 16, () => unit.Regs.DS3, value => unit.Regs.DS3 = (ushort)value, "VPC"),
        ];
        unit.Psw.HasIbrk = true;
        chip.Reset();
    }

    public override Pinout Pinout => pins.Pinout;

    public override BusShape Shape { get; }

    public override int ResetClocks => 4;

    public override IReadOnlyList<Register> Registers { get; }

    public override Pins Outputs => pins.Outputs(bus, time.Rising);

    public override string BusState => StateNames[(int)bus.State];

    public override bool Asleep => unit.Asleep && !sampling && shown == Wanted && bus.IsQuiet;

    public int CycleClocks => StandInBus.CycleClocks;

    public (uint First, uint Last) RegisterArea => (SpecialRegisters.First, SpecialRegisters.Last);

    protected override string MacroFile => "v55pi.inc";

    protected override (bool Int, bool Nmi, bool Poll) Requests => (shown.Int, shown.Nmi, inputs[pins.Poll] != 0);

    /// <summary>The execution unit latches an edge of NMI, so it gets a pulse for each request that cannot be masked.</summary>
    private (bool Int, bool Nmi) Wanted => (
        chip.Special.Interrupts.Winner != 0 && !chip.Scratch.Stopped,
        chip.Special.Interrupts.HasNonMaskable && !shown.Nmi && !unit.Inputs.NmiLatched);

    public BusMonitor CreateMonitor(IMonitorContext context) => new StandInMonitor(pins, context);

    public bool IsMasked(string input, int bit) => pins.MaskableVectorOf(input, bit) is { } vector && !unit.Controller.Accepts(vector);

    public override void SetInputs(in Pins levels)
    {
        base.SetInputs(levels);
        (bus.Ready, bus.HoldRequest) = (levels[pins.Ready] != 0, levels[pins.HoldRequest] != 0);
    }

    public override void Run()
    {
        if (Asleep)
        {
            time.Edge = Math.Max(time.Edge, time.Limit);
        }

        while (time.Advance())
        {
            if (!time.Rising)
            {
                bus.Fall(time.Clock - 1);
            }
            else if ((!sampling && shown == Wanted) || Sample(time.Clock))
            {
                bus.Rise(time.Clock);
                unit.Clock(time.Clock);
            }

            if (Asleep)
            {
                time.Yield();
            }
        }
    }

    public override void Restart(ReadOnlySpan<byte> prefetched)
    {
        (chip.Scratch, shown) = (default, default);
        base.Restart(prefetched);
    }

    public override void Serialize(StateArchive state)
    {
        base.Serialize(state);
        state.Field(ref shown);
        chip.Serialize(state);
    }

    /// <summary>Samples the inputs, and says whether the chip is out of reset.</summary>
    private bool Sample(long now)
    {
        bool reset = inputs[pins.Reset] != 0;
        chip.Special.Interrupts.Sample(pins.RequestLines(inputs));
        if (reset || resetting)
        {
            chip.Reset();
        }

        shown = Wanted;
        SampleInputs(now, reset);
        return !reset;
    }

    private void WritePsw(ushort value)
    {
        unit.Psw.Value = (ushort)(value | 0x8000); // Bit 15 is no mode bit here.
        chip.File.Select(value >> RegisterFile.BankShift);
    }
}
