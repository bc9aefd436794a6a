namespace CoSim.Engine;

/// <summary>One master's bus cycles. Each byte of a cycle is decoded by itself, so a word may span two devices.</summary>
internal sealed class BusPort(string master, RunState run) : IBus
{
    private Cycle cycle;
    private Region? first, second;
    private DeviceSlot? acknowledger;

    /// <summary>The bus, which exists only once the core does.</summary>
    private SystemBus Bus => run.Bus;

    /// <summary>The cycle that has begun and not ended, if there is one.</summary>
    public (CycleKind Kind, uint Address, long Clock)? Running => cycle.Running ? (cycle.Kind, cycle.Address, cycle.Clock) : null;

    /// <summary>The running cycle, or else the last that the host has heard of. None begins in clock 0.</summary>
    public (CycleStage Stage, CycleKind Kind, uint Address) Latest =>
        (cycle.Running ? CycleStage.Running : cycle.Clock > 0 ? CycleStage.Over : CycleStage.None, cycle.Kind, cycle.Address);

    /// <summary>Tells of the last cycle of a passage.</summary>
    public void Passed(long clock, CycleKind kind, uint address) => cycle = new Cycle { Clock = clock, Kind = kind, Address = address };

    public int Begin(CycleKind kind, uint address, int width)
    {
        cycle = new() { Running = true, Kind = kind, Address = address, Width = (byte)width, Clock = run.Time.Clock, Acknowledger = -1 };
        Decode();
        if (run.Traces.WantsCycleStarts)
        {
            run.Traces.OnCycleStart(new BusCycle(cycle.Clock, kind, address, 0, width, 0, master, (first ?? second)?.Slot.Name));
        }

        return Math.Max(WaitsOf(first, address), WaitsOf(second, address + 1));
    }

    public void BeginOnChip(CycleKind kind, uint address, int width)
    {
        cycle = new Cycle { Running = true, OnChip = true, Kind = kind, Address = address, Width = (byte)width, Clock = run.Time.Clock };
        Decode();
        if (run.Traces.WantsCycleStarts)
        {
            run.Traces.OnCycleStart(new BusCycle(cycle.Clock, kind, address, 0, width, 0, master, CpuSlot.PartName));
        }
    }

    public void Narrow(bool narrow)
    {
        cycle.Narrow = narrow;
        if (!narrow && cycle.Strobed && !IsDriven(1))
        {
            ReadDevice(second, 1);
        }
    }

    public void Strobe()
    {
        if (cycle.Kind == CycleKind.InterruptAcknowledge)
        {
            if (Bus.Acknowledge(readsVector: cycle.Width > 0) is var (slot, vector))
            {
                (acknowledger, cycle.Acknowledger, cycle.Data, cycle.Driven) = (slot, Bus.InterruptSources.IndexOf(slot), vector, 1);
            }
        }
        else if (cycle.Kind.IsRead())
        {
            ReadDevice(first, 0);
            ReadDevice(cycle.Narrow ? null : second, 1);
            cycle.Strobed = true;
        }
    }

    public uint End(int waits, uint data = 0)
    {
        uint transferred = cycle.OnChip ? data : 0;
        int width = cycle.Narrow ? 1 : cycle.Width;
        for (int index = 0; index < width && !cycle.OnChip; index++)
        {
            var region = index == 0 ? first : second;
            byte value = cycle.Kind.IsWrite() ? Write(region, index, (byte)(data >> (8 * index))) : Read(region, index);
            transferred |= (uint)value << (8 * index);
            if (region?.Shadow is { } shadow)
            {
                (shadow.Block[region.OffsetOf(cycle.Address + (uint)index)], shadow.Prompt) = (value, waits == region.Waits);
            }
        }

        Abort();
        if (run.Traces.WantsCycles)
        {
            string? device = cycle.OnChip ? CpuSlot.PartName : ((first ?? second)?.Slot ?? acknowledger)?.Name;
            run.Traces.OnCycle(new BusCycle(cycle.Clock, cycle.Kind, cycle.Address, transferred, width, waits, master, device)
            {
                Narrow = cycle.Narrow,
            });
        }

        return transferred;
    }

    public void Abort() => (cycle.Running, cycle.Driven) = (false, 0);

    public bool HasRegister(uint address) => Bus.Memory.Find(address) is { IsRegister: true };

    /// <summary>Adds the data that C# devices are driving for this master.</summary>
    public void DriveData(ref Pins pins)
    {
        for (int index = 0; cycle.Driven >> index != 0; index++)
        {
            if (IsDriven(index) && !(cycle.Narrow && index > 0))
            {
                Bus.Drive(ref pins, cycle.Narrow ? 0 : cycle.Address + (uint)index, (byte)(cycle.Data >> (8 * index)));
            }
        }
    }

    public void Serialize(StateArchive state)
    {
        state.Section(master, "bus cycle");
        state.Field(ref cycle);
        if (state.Restoring)
        {
            Decode();
        }
    }

    private AddressMap Space => Bus.SpaceOf(cycle.Kind);

    private bool IsDriven(int index) => ((cycle.Driven >> index) & 1) != 0;

    private void Decode()
    {
        bool addressed = !cycle.OnChip && (cycle.Kind.IsRead() || cycle.Kind.IsWrite());
        first = addressed && cycle.Width > 0 ? Space.Find(cycle.Address, cycle.Kind == CycleKind.Fetch) : null;
        second = addressed && cycle.Width > 1 ? Space.Find(cycle.Address + 1, cycle.Kind == CycleKind.Fetch) : null;
        acknowledger = cycle.Running && !cycle.OnChip && cycle.Acknowledger >= 0 ? Bus.InterruptSources[cycle.Acknowledger] : null;
    }

    private int WaitsOf(Region? region, uint address) =>
        region is null ? 0 : region.Waits + region.Slot.WaitStates(region.OffsetOf(address), cycle.Kind.IsWrite());

    private void ReadDevice(Region? region, int index)
    {
        if (region is { Slot.IsExternal: false })
        {
            cycle.Data |= (ushort)(region.Slot.Read(region.OffsetOf(cycle.Address + (uint)index)) << (8 * index));
            cycle.Driven |= (byte)(1 << index);
        }
    }

    private byte Read(Region? region, int index)
    {
        uint address = cycle.Address + (uint)index;
        if (IsDriven(index))
        {
            return (byte)(cycle.Data >> (8 * index));
        }

        if (region is not null || cycle.Kind == CycleKind.InterruptAcknowledge)
        {
            return Bus.Sample(region, address, cycle.Narrow);
        }

        Bus.WarnUnmapped(Space, cycle.Kind, address);
        return SystemBus.OpenBus;
    }

    private byte Write(Region? region, int index, byte value)
    {
        uint address = cycle.Address + (uint)index;
        if (region is null)
        {
            Bus.WarnUnmapped(Space, cycle.Kind, address);
        }
        else if (!region.Slot.IsExternal)
        {
            region.Slot.Write(region.OffsetOf(address), value);
        }

        return value;
    }

    private struct Cycle
    {
        public long Clock;
        public uint Address;

        /// <summary>The index of the interrupt source that answered, or -1.</summary>
        public int Acknowledger;

        /// <summary>The bytes that C# devices gave.</summary>
        public ushort Data;

        /// <summary>A bit for each byte of <see cref="Data"/> that is valid.</summary>
        public byte Driven;
        public byte Width;
        public CycleKind Kind;
        public bool Running, OnChip, Narrow, Strobed;
    }
}
