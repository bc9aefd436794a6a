namespace CoSim.Cores.S1C88;

// A stroke is a cycle from T1 to T4, or a clock of standby. Only the edge that starts T1 finds out where the cycle goes, so that edge is
// taken on trial, and undone unless the cycle is plain.
internal sealed partial class S1C88Core : IPassageCore
{
    // A key has the kind of cycle in its low bits.
    private const int KindMask = 15, WaitsAt = 4, FlagsAt = 8, SyncBit = 1 << 16, StandbyBit = 1 << 17, SleepBit = 1 << 18;

    /// <summary>Whether the edge is on trial, so that the host must not hear of it.</summary>
    private bool trying;

    /// <summary>The cycle that the edge on trial has entered, and whether the edge has something to tell the host.</summary>
    private CycleKind tried;
    private bool refused;

    public bool CanPass => (bus.Phase == Phase.T4 || (bus.Phase == Phase.Th2 && Asleep))
        && !(inputs.Reset | inputs.Wait | inputs.BusRequest | bus.RequestSeen) && exceptions.Accepted == Cause.None;

    private uint FlagsKey => (uint)(regs.SC & (Flag.I0 | Flag.I1)) << FlagsAt;

    public bool IsSteady(Port port) =>
        port == ports.BusAcknowledge || port == ports.InterruptAcknowledge || port == ports.ReadVector || port == ports.Stop
        || port == ports.MicroSleep;

    public void Pass(IPassage passage)
    {
        if (bus.Phase == Phase.T4)
        {
            PassCycles(passage);
        }
        else if ((int)((time.Limit - time.Edge) / 2) is > 0 and var clocks)
        {
            passage.Add(StandbyBit | (bus.MicroSleep ? SleepBit : 0u) | FlagsKey, bus.Address, 0, clocks);
            time.Edge += 2 * clocks;
        }
    }

    public void Draw(UInt128 key, IWaveform waveform)
    {
        int form = (int)key, waits = (form >> WaitsAt) & 15;
        var kind = (CycleKind)(form & KindMask);
        bool standby = (form & StandbyBit) != 0;
        var drawn = new BusUnit
        {
            Status = standby || kind == CycleKind.Internal ? DataBusStatus.Idle
                : kind == CycleKind.Write ? DataBusStatus.Write
                : DataBusStatus.Read,
            WaitsAsked = waits,
            Sync = (form & SyncBit) != 0,
            MicroSleep = (form & SleepBit) != 0,
        };
        for (int half = 0, last = standby ? 1 : 3 + (2 * waits); half <= last; half++)
        {
            drawn.Phase = standby ? Phase.Th1 + (byte)half
                : half == last ? Phase.T4
                : half < 3 ? Phase.T1 + (byte)half
                : half % 2 == 1 ? Phase.Tw1
                : Phase.Tw2;
            drawn.Waits += drawn.Phase == Phase.Tw1 ? 1 : 0;
            waveform.Add(PhaseNames[(int)drawn.Phase], OutputsOf(drawn, form >> FlagsAt, acknowledging: false));
            waveform.ShowAddress(ports.Address);
            if (DrivesData(drawn) || (drawn.Status == DataBusStatus.Read && drawn.Phase is >= Phase.T2 and < Phase.T4))
            {
                waveform.ShowData();
            }
        }

        if (!standby)
        {
            waveform.EndCycle(kind, kind == CycleKind.Internal ? 0 : 1, waits);
        }
    }

    private void PassCycles(IPassage passage)
    {
        PlainMemory program = default, operands = default;
        bool watched = context.WatchesInstructions;
        ForgetPlainMemory();
        (trying, refused) = (true, false);
        while (true)
        {
            var (savedRegs, savedBus, savedUnit, savedExceptions) = (regs, bus, unit, exceptions);
            EndCycle();
            ref var memory = ref tried == CycleKind.Fetch ? ref program : ref operands;
            uint address = bus.Address;
            bool inside = tried == CycleKind.Internal;
            bool plain = inside || (tried <= CycleKind.Write
                && (memory.Holds(address) || (memory = passage.MemoryAt(tried, address)).Holds(address))
                && (tried != CycleKind.Write || memory.Writable));
            int waits = inside ? 0 : memory.Waits;
            long end = time.Edge + EdgesPerCycle + (waits * EdgesPerWait);
            if (!plain || refused || end > time.Limit || bus.Phase != Phase.T1 || exceptions.Accepted != Cause.None)
            {
                (regs, bus, unit, exceptions, trying) = (savedRegs, savedBus, savedUnit, savedExceptions, false);
                current = sequences[unit.Sequence];
                return;
            }

            if (bus.Sync && watched)
            {
                time.Edge++;
                context.InstructionStarted(new InstructionStart(address, regs.PC));
            }

            if (tried == CycleKind.Write)
            {
                memory[address] = bus.Data;
            }
            else if (!inside)
            {
                bus.Data = memory[address];
            }

            (bus.Phase, bus.Waits, bus.WaitsAsked, time.Edge) = (Phase.T4, waits, waits, end);
            passage.Add((uint)tried | ((uint)waits << WaitsAt) | FlagsKey | (bus.Sync ? SyncBit : 0u), address, bus.Data);
        }
    }
}
