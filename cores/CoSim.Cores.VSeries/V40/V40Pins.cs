namespace CoSim.Cores.VSeries;

/// <summary>The pins of a V40 or a V50. CLK stands for CLKOUT. A pin that OPCN gives one of several uses has all their names.</summary>
internal sealed class V40Pins
{
    public const uint Passive = 7;

    private readonly Port interrupts, dmaRequests, receive, timerClock, gate, dmaAcknowledge, transmit, qs, direction, busLock, resetOut;

    public V40Pins(string name, bool wide)
    {
        var chip = new PinoutBuilder(name);
        Reset = chip.Input("RESET_N", idle: 1, role: PortRole.Reset);
        Ready = chip.Input("READY", idle: 1, role: PortRole.Ready);
        Nmi = chip.Input("NMI", role: PortRole.Interrupt);
        (Poll, HoldRequest) = (chip.Input("POLL_N"), chip.Input("HLDRQ"));
        interrupts = chip.Input(UnitSystem.InterruptPins, 7, firstIndex: 1, idle: 0x7F);
        (dmaRequests, receive) = (chip.Input("DMARQ", 3), chip.Input("DMARQ3_RXD", idle: 1));
        (timerClock, gate) = (chip.Input("TCLK"), chip.Input("TCTL2", idle: 1));
        Ad = chip.InOut("AD", wide ? 16 : 8, role: PortRole.Data);
        A = chip.Output("A", 20 - Ad.Width, firstIndex: Ad.Width);
        Ube = wide ? chip.Output("UBE_N") : null;
        (Astb, Bs, qs) = (chip.Output("ASTB"), chip.Output("BS", 3), chip.Output("QS", 2));
        Strobes = new StrobePorts(chip);
        (direction, busLock, HoldAcknowledge) = (chip.Output("BUFR_W"), chip.Output("BUSLOCK_N"), chip.Output("HLDAK"));
        (dmaAcknowledge, transmit) = (chip.Output("DMAAK_N", 3), chip.Output("DMAAK3_TXD"));
        (Shared, Timer2, resetOut) = (chip.Output("INTAK_TOUT1_SRDY"), chip.Output("TOUT2"), chip.Output("RESOUT"));
        Pinout = chip.Build();
    }

    public Pinout Pinout { get; }

    public Port Reset { get; }

    public Port Ready { get; }

    public Port Nmi { get; }

    public Port Poll { get; }

    public Port HoldRequest { get; }

    public Port HoldAcknowledge { get; }

    public Port Ad { get; }

    public Port A { get; }

    public Port? Ube { get; }

    public Port Astb { get; }

    public Port Bs { get; }

    public StrobePorts Strobes { get; }

    /// <summary>INTAK, TOUT1 or SRDY.</summary>
    public Port Shared { get; }

    public Port Timer2 { get; }

    public UnitInputs UnitInputs(in Pins pins) => new(
        Interrupts: (byte)(pins[interrupts] << 1), DmaRequests: (byte)pins[dmaRequests], Gates: (byte)(3 | (pins[gate] << 2)),
        TimerClock: pins[timerClock] != 0, Receive: pins[receive] != 0, ClearToSend: true, DataSetReady: true);

    /// <summary>Whether a cascade channel might be acknowledged.</summary>
    public bool AcknowledgesDma(in Pins pins) => pins[dmaAcknowledge] != 7 || pins[transmit] == 0;

    public Pins Outputs(ArbitratedBus bus, V40System system, in Psw psw, Timeline time)
    {
        Pins pins = default;
        ref readonly var cycle = ref bus.Cycle;
        pins.Drive(Astb, bus.State == TState.T1 && !time.Rising);
        pins.Drive(qs, (uint)bus.Queue.StatusIn((time.Edge - 1) >> 1));
        pins.Drive(HoldAcknowledge, bus.HoldAcknowledge);
        pins.Drive(Ready, 0, bus.DeviceWaits ? 1u : 0);
        Strobes.DriveSignals(ref pins, bus, time.Rising);
        DriveUnits(ref pins, bus, system);
        if (bus.State == TState.Th)
        {
            pins.Drive(Bs, Passive, bus.Cascaded ? Passive : 0);
            return pins;
        }

        // A status goes out half a clock before T1, and is passive in the last state; that of a halt, a state sooner.
        bool announces = bus.Next.Owner is Owner.Cpu or Owner.Dma or Owner.Refresh;
        bool shows = bus.State == TState.T1 || (bus.Strobing && !bus.Last && cycle.Kind != CycleKind.Halt);
        pins.Drive(Bs, announces ? StatusOf(bus.Next) : shows ? StatusOf(cycle) : Passive);
        pins.Drive(direction, cycle.Writes || cycle.Owner == Owner.None);
        pins.Drive(busLock, !bus.LockPin);

        // The buffers are on as the V30's are: from ↑T1 to ↑T4 for a write, and from ↑T2 to ↓T4 for a read.
        bool buffers = cycle.Writes
            ? bus.Strobing || bus.State == (time.Rising ? TState.T1 : TState.T4)
            : bus.Strobing && (time.Rising || bus.State != TState.T2);
        Strobes.DriveCommands(ref pins, bus.StrobesOf(bus.Strobing), buffers && cycle.UsesBuffers);
        DriveAddressAndData(ref pins, bus, psw);
        return pins;
    }

    private static uint StatusOf(in ChipCycle cycle) => V20Pins.StatusOf(cycle.Owner == Owner.Refresh ? CycleKind.Read : cycle.Kind);

    private void DriveAddressAndData(ref Pins pins, ArbitratedBus bus, in Psw psw)
    {
        ref readonly var cycle = ref bus.Cycle;
        bool byCpu = cycle.Owner is Owner.Cpu or Owner.None;
        uint status = (psw.MD && byCpu ? 0u : 8) | (psw.IE ? 4u : 0) | (uint)cycle.Segment;
        pins.Drive(A, (bus.State == TState.T1 ? cycle.Address : (status << 16) | (cycle.Address & 0xFFFF)) >> A.FirstIndex);
        if (bus.State == TState.T1 && !(cycle.IsAcknowledge && cycle.OnChip))
        {
            pins.Drive(Ad, cycle.Address);
        }
        else if (byCpu && cycle.Writes && bus.State != TState.Ti)
        {
            pins.Drive(Ad, cycle.Lanes);
        }

        if (Ube is not null)
        {
            pins.Drive(Ube, !cycle.UpperLane);
        }
    }

    private void DriveUnits(ref Pins pins, ArbitratedBus bus, V40System system)
    {
        var serial = system.Serial;
        pins.Drive(dmaAcknowledge, ~bus.DmaAcknowledge);
        pins.Drive(transmit, system.HasSerialPins ? serial.Unit.TransmitLine : (bus.DmaAcknowledge & 8) == 0);
        pins.Drive(Shared, !system.LacksAcknowledgePin ? !(bus.Cycle.IsAcknowledge && bus.Strobing)
            : system.HasSerialPins ? !serial.Unit.RequestToSend || serial.ReceiveReady
            : system.Timer[1].Output);
        pins.Drive(Timer2, system.Timer[2].Output);
        pins.Drive(resetOut, system.ResetOut);
    }
}
