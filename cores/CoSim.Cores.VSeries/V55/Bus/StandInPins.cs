namespace CoSim.Cores.VSeries.V55;

/// <summary>The width of the data bus.</summary>
internal enum BusWidth
{
    Bus16,
    Bus8,
}

/// <summary>
/// The pins of the stand-in bus, which are not the real chip's. ↓ is the falling edge that starts a state, and ↑ the rising edge in its
/// middle.
/// <code>
///  inputs       RESET READY NMI WDT INTP[5:0] INTREQ[37:16] POLL_N HLDRQ
///  in T1        ASTB
///  ↓T1 to end   A  UBE_N (16 bits only)  FETCH_N  HALT_N  and D in a write
///  ↓T2 to ↑T3   RD_N  WR_N  IORD_N  IOWR_N
///  others       HLDAK  BUSLOCK_N
/// </code>
/// </summary>
internal sealed class StandInPins
{
    private const int FirstPinVector = 9;

    public StandInPins(bool wide)
    {
        var chip = new PinoutBuilder(wide ? "v55pi" : "v55pi_8");
        Reset = chip.Input("RESET", role: PortRole.Reset);
        Ready = chip.Input("READY", idle: 1, role: PortRole.Ready);
        Nmi = chip.Input("NMI", role: PortRole.Interrupt);
        Watchdog = chip.Input("WDT", role: PortRole.Interrupt);
        External = chip.Input("INTP", 6, role: PortRole.Interrupt);
        Units = chip.Input("INTREQ", 22, firstIndex: 16, role: PortRole.Interrupt);
        Poll = chip.Input("POLL_N");
        HoldRequest = chip.Input("HLDRQ");
        Data = chip.InOut("D", wide ? 16 : 8, role: PortRole.Data);
        Address = chip.Output("A", 24);
        UpperLane = wide ? chip.Output("UBE_N") : null;
        (Start, Fetch, Halt) = (chip.Output("ASTB"), chip.Output("FETCH_N"), chip.Output("HALT_N"));
        (Read, Write, IoRead, IoWrite) = (chip.Output("RD_N"), chip.Output("WR_N"), chip.Output("IORD_N"), chip.Output("IOWR_N"));
        (HoldAcknowledge, Lock) = (chip.Output("HLDAK"), chip.Output("BUSLOCK_N"));
        Pinout = chip.Build();
    }

    public Pinout Pinout { get; }

    public readonly Port Reset, Ready, Nmi, Watchdog, External, Units, Poll, HoldRequest;
    public readonly Port Data, Address, Start, Fetch, Halt, Read, Write, IoRead, IoWrite, HoldAcknowledge, Lock;
    public readonly Port? UpperLane;

    /// <summary>The interrupt inputs, each in the bit of its vector.</summary>
    public ulong RequestLines(in Pins levels) =>
        (levels[Nmi] << InterruptController.NmiVector) | (levels[Watchdog] << InterruptController.WatchdogVector)
        | (levels[External] << FirstPinVector) | ((ulong)levels[Units] << Units.FirstIndex);

    /// <summary>The vector that a pin asks for, if it is one of the interrupt inputs that have a mask.</summary>
    public int? MaskableVectorOf(string port, int bit) =>
        port == External.Name ? FirstPinVector + bit : port == Units.Name ? Units.FirstIndex + bit : null;

    public Pins Outputs(StandInBus bus, bool clockHigh)
    {
        Pins pins = default;
        var state = bus.State;
        pins.Drive(Start, state == StandInState.T1);
        pins.Drive(HoldAcknowledge, state == StandInState.Th);
        pins.Drive(Lock, !bus.LockPin);
        if (state == StandInState.Th)
        {
            return pins;
        }

        ref readonly var cycle = ref bus.Cycle;
        bool running = state != StandInState.Ti;
        bool strobing = state is StandInState.T2 or StandInState.Tw || (state == StandInState.T3 && !clockHigh);
        pins.Drive(Address, bus.ShownAddress);
        pins.Drive(Fetch, !(running && cycle.Kind == CycleKind.Fetch));
        pins.Drive(Halt, !(running && cycle.Kind == CycleKind.Halt));
        pins.Drive(Read, !(strobing && cycle.Kind is CycleKind.Fetch or CycleKind.Read));
        pins.Drive(Write, !(strobing && cycle.Kind == CycleKind.Write));
        pins.Drive(IoRead, !(strobing && cycle.Kind == CycleKind.IoRead));
        pins.Drive(IoWrite, !(strobing && cycle.Kind == CycleKind.IoWrite));

        int lane = UpperLane is null ? 0 : (int)(cycle.Address & 1);
        if (UpperLane is not null)
        {
            pins.Drive(UpperLane, !(running && cycle.Width > 0 && lane + cycle.Width == 2));
        }

        if (running && cycle.Writes)
        {
            pins.Drive(Data, (uint)cycle.Data << (8 * lane), (cycle.Width == 2 ? 0xFFFFu : 0xFF) << (8 * lane));
        }

        if (bus.DeviceWaits)
        {
            pins.Drive(Ready, false);
        }

        return pins;
    }
}
