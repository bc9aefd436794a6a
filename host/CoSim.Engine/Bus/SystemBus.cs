namespace CoSim.Engine;

/// <summary>What all masters share: the two address spaces, the interrupt sources, and the data pins that a simulator drives.</summary>
internal sealed class SystemBus(Core core, RunState run)
{
    public const byte OpenBus = 0xFF;

    private readonly Port? dataPort = core.Pinout.Find(PortRole.Data);
    private readonly int laneMask = core.Shape.DataBytes - 1;
    private readonly HashSet<Region?> reportedUndriven = [];
    private HashSet<(AddressMap Space, uint Start)>? reportedGaps;

    public AddressMap Memory { get; } = new("memory", core.Shape.AddressBits);

    public AddressMap Io { get; } = new("I/O", core.Shape.IoAddressBits);

    public List<DeviceSlot> InterruptSources { get; } = [];

    public AddressMap SpaceOf(CycleKind kind) => kind.IsIo() ? Io : Memory;

    /// <summary>Whether a range of memory lies within the CPU's <see cref="IRegisterArea"/>.</summary>
    public bool IsRegister(uint start, long size) =>
        core is IRegisterArea { RegisterArea: var (first, last) } && start >= first && start + size - 1 <= last;

    /// <summary>Gives the strobe of an acknowledge cycle to every source, and returns the first that answers.</summary>
    public (DeviceSlot Slot, byte Vector)? Acknowledge(bool readsVector)
    {
        (DeviceSlot, byte)? first = null;
        foreach (var slot in InterruptSources)
        {
            if (slot.Acknowledge(readsVector) is { } vector)
            {
                first ??= (slot, vector);
            }
        }

        return first;
    }

    /// <summary>Puts a C# device's byte on the lane of its address.</summary>
    public void Drive(ref Pins pins, uint address, byte value)
    {
        if (dataPort is not null)
        {
            pins.Drive(dataPort, (uint)value << ShiftOf(address), 0xFFu << ShiftOf(address));
        }
    }

    /// <summary>Takes a byte that the testbench should be driving: in an rtl range, or with no range for an interrupt vector.</summary>
    public byte Sample(Region? region, uint address, bool lowLane)
    {
        if (run.RefusesGuess())
        {
            return OpenBus;
        }

        if (run.Sampled is not { } pins || dataPort is null)
        {
            WarnUndriven(region, address, null);
            return OpenBus;
        }

        int shift = lowLane ? 0 : ShiftOf(address);
        if ((byte)(pins.Known(dataPort) >> shift) != 0xFF && !run.Traces.ChecksProtocol)
        {
            WarnUndriven(region, address, $"{dataPort} is {pins.Text(dataPort)}");
        }

        return (byte)(pins[dataPort] >> shift);
    }

    /// <summary>Warns of an access that nothing answers, once for each gap between devices.</summary>
    public void WarnUnmapped(AddressMap space, CycleKind kind, uint address)
    {
        var (first, last) = space.GapAround(address);
        if (!run.Guessing && (reportedGaps ??= []).Add((space, first)))
        {
            string access = kind switch { CycleKind.Fetch => "fetch from", _ when kind.IsWrite() => "write to", _ => "read of" };
            string result = kind.IsWrite() ? "is lost" : $"gives open bus (0x{OpenBus:X})";
            run.Warn($"a {access} unmapped {space.Name} address {space.Show(address)} {result}; "
                + $"later accesses to this gap ({space.Show(first, last)}) are not reported");
        }
    }

    private void WarnUndriven(Region? region, uint address, string? levels)
    {
        if (reportedUndriven.Add(region))
        {
            string what = region is null ? "the interrupt vector" : $"'{region.Slot.Name}' at {(region.Io ? Io : Memory).Show(address)}";
            run.Warn(levels is null
                ? $"{what} is left to a testbench, and this run has none, so it reads as open bus (0x{OpenBus:X}); use 'cosim sim'"
                : $"{levels} as {what} is read; x and z are taken as 1, and later cases are not reported");
        }
    }

    private int ShiftOf(uint address) => 8 * ((int)address & laneMask);
}
