namespace CoSim.Peripherals.Nec;

/// <summary>Moves the data of DMA cycles. Its calls come where those of <see cref="IBus"/> do.</summary>
internal interface IDmaBus
{
    /// <summary>Starts a cycle, and gives the wait states that it needs.</summary>
    int Begin(in DmaCycle cycle);

    /// <summary>Asserts the read strobe.</summary>
    void Strobe(in DmaCycle cycle);

    /// <summary>Ends a cycle, and gives what it moved. <paramref name="data"/> counts only for <see cref="DmaKind.MemoryWrite"/>.</summary>
    uint End(in DmaCycle cycle, int waits, uint data);
}

/// <summary>The data sheet's states.</summary>
internal enum DmaState : byte
{
    Idle,

    /// <summary>S0: it asks for the bus.</summary>
    Asking,

    /// <summary>The last S0, in which it has seen the grant.</summary>
    Granted,
    S1,
    S2,
    S3,
    Wait,
    S4,
    Cascade,

    /// <summary>It has dropped its request, and waits for the grant to go.</summary>
    Released,
}

/// <summary>The outputs of a DMA controller. True means active, whatever the pin's polarity.</summary>
internal struct DmaSignals
{
    /// <summary>The current cycle, or the latest.</summary>
    public DmaCycle Cycle;

    /// <summary>A bit for the channel that is acknowledged, if one is.</summary>
    public byte Acknowledge;
    public DmaState State;
    public bool HoldRequest, AddressEnable, AddressStrobe, Read, Write, TerminalCount;
}

/// <summary>
/// Takes the bus for a <see cref="DmaUnit"/> and runs its cycles, edge by edge. A state opens with a falling edge, as on the 71071.
/// </summary>
internal sealed class DmaSequencer(DmaUnit unit, IDmaBus bus)
{
    /// <summary>For how many clocks a displaced controller withdraws its request.</summary>
    private const int Withdrawal = 2;

    private DmaSignals pins;
    private Progress now;

    public ref readonly DmaSignals Signals => ref pins;

    /// <summary>Whether edges matter to it.</summary>
    public bool Active => pins.State != DmaState.Idle || unit.Pending != 0 || now.Pending != 0;

    private bool Is71071 => unit.Model == DmaModel.Upd71071;

    private DmaService Service => unit[now.Channel].Service;

    /// <summary>Whether the cycle has compressed timing. The 71071 then leaves out S1, and the others S3.</summary>
    private bool Compressed => unit.Compressed && !pins.Cycle.MemoryToMemory
        && (!Is71071 || Service == DmaService.Block || (Service == DmaService.Demand && !unit.HoldsBus));

    /// <summary>Drops everything. The owner aborts the cycle that it may have begun.</summary>
    public void Reset() => (pins, now) = (default, default);

    /// <summary>Takes the edge that opens a state, given whether the bus was granted just before it.</summary>
    public void Fall(bool granted)
    {
        switch (pins.State)
        {
            case DmaState.Released when granted || --now.Pause > 0:
                break;
            case DmaState.Idle or DmaState.Released:
                pins.HoldRequest = now.Pending != 0 || now.Serving;
                pins.State = pins.HoldRequest ? DmaState.Asking : DmaState.Idle;
                break;
            case DmaState.Asking when granted:
                pins.State = DmaState.Granted;
                break;
            case DmaState.Granted:
                Serve(now.Serving ? now.Channel : unit.Highest(now.Pending));
                break;
            case DmaState.S1:
                OpenS2();
                break;
            case DmaState.S2 when Is71071 || !Compressed:
                (pins.State, pins.Write) = (DmaState.S3, true);
                break;
            case DmaState.S2 or DmaState.S3 or DmaState.Wait when !now.Ready:
                pins.State = DmaState.Wait;
                now.Waits++;
                break;
            case DmaState.S2 or DmaState.S3 or DmaState.Wait:
                EndCycle();
                break;
            case DmaState.S4:
                Continue(granted);
                break;
            case DmaState.Cascade when !now.Unmasked.Bit(now.Channel):
                EndService();
                Release();
                break;
            case DmaState.Cascade:
                pins.Acknowledge = granted.At(now.Channel);
                break;
        }
    }

    /// <summary>Takes the edge in the middle of a state, given whether READY and END were active just before it.</summary>
    public void Rise(bool ready, bool end)
    {
        (now.Pending, now.Unmasked) = (unit.Pending, unit.Unmasked);
        now.EndAsked |= end && !pins.TerminalCount && (Is71071 ? pins.State == DmaState.S2 : pins.AddressEnable);
        switch (pins.State)
        {
            case DmaState.S1:
                (pins.AddressStrobe, pins.Acknowledge) = (false, (!pins.Cycle.MemoryToMemory).At(now.Channel));
                break;
            case DmaState.S2 when Is71071 && Compressed:
                AssertStrobes();
                break;
            case DmaState.S2 when Compressed:
            case DmaState.S3 or DmaState.Wait:
                bool ignoresReady = pins.Cycle.Kind == DmaKind.Verify && !unit.VerifyWaits;
                now.Ready = ignoresReady || (ready && now.Waits >= now.WaitsAsked);
                pins.TerminalCount = unit.IsLast(pins.Cycle);
                break;
            case DmaState.S4:
                pins.TerminalCount = false;
                break;
        }
    }

    public void Serialize(StateArchive state)
    {
        state.Version(1);
        state.Field(ref pins);
        state.Field(ref now);
    }

    private void Serve(int channel)
    {
        if (channel == DmaUnit.None)
        {
            Release();
            return;
        }

        (now.Channel, now.Serving, now.Ended) = (channel, true, false);
        if (Service == DmaService.Cascade)
        {
            (pins.State, pins.AddressEnable, pins.Acknowledge) = (DmaState.Cascade, false, true.At(channel));
        }
        else
        {
            BeginCycle(unit.CycleOf(channel), follows: false);
        }
    }

    private void BeginCycle(DmaCycle cycle, bool follows)
    {
        bool samePage = follows && !cycle.MemoryToMemory && cycle.Address >> 8 == pins.Cycle.Address >> 8;
        (pins.Cycle, pins.AddressEnable, now.Waits) = (cycle, true, 0);
        now.WaitsAsked = bus.Begin(cycle);
        if (samePage && (!Is71071 || Compressed))
        {
            OpenS2();
        }
        else
        {
            (pins.State, pins.AddressStrobe, pins.Acknowledge) = (DmaState.S1, true, follows ? pins.Acknowledge : default);
        }
    }

    private void OpenS2()
    {
        pins.State = DmaState.S2;
        if (!(Is71071 && Compressed))
        {
            AssertStrobes();
        }
    }

    private void AssertStrobes()
    {
        (pins.Read, pins.Write) = (true, unit.ExtendedWrite || (Compressed && !Is71071));
        bus.Strobe(pins.Cycle);
    }

    private void EndCycle()
    {
        (pins.State, pins.Read, pins.Write) = (DmaState.S4, false, false);
        uint data = bus.End(pins.Cycle, now.Waits, unit.Held(pins.Cycle));
        if (pins.Cycle.Kind == DmaKind.MemoryRead)
        {
            unit.Hold(pins.Cycle, data);
        }

        now.Ended = unit.Step(pins.Cycle, now.EndAsked);
    }

    /// <summary>Decides, after S4, between another cycle, another channel and giving the bus back.</summary>
    private void Continue(bool granted)
    {
        if (pins.Cycle.Kind == DmaKind.MemoryRead)
        {
            BeginCycle(unit.WriteHalf(), follows: true);
            return;
        }

        bool demanded = Service == DmaService.Demand && now.Unmasked.Bit(now.Channel)
            && (!unit.HoldsBus || unit.Highest(now.Pending) == now.Channel);
        if (now.Ended || !(demanded || Service == DmaService.Block || pins.Cycle.MemoryToMemory))
        {
            EndService();
            Serve(unit.HoldsBus && granted ? unit.Highest(now.Pending.With(now.Channel, false)) : DmaUnit.None);
        }
        else if (granted)
        {
            BeginCycle(unit.CycleOf(now.Channel), follows: true);
        }
        else
        {
            now.Serving = Service != DmaService.Demand || pins.Cycle.MemoryToMemory;
            Release(Withdrawal);
        }
    }

    private void EndService()
    {
        unit.EndService(now.Channel, now.Ended);
        (now.Serving, now.EndAsked) = (false, false);
    }

    private void Release(int pause = 0) =>
        (pins.State, pins.HoldRequest, pins.AddressEnable, pins.Acknowledge, now.Pause) = (DmaState.Released, false, false, 0, pause);

    private struct Progress
    {
        public int Channel, Waits, WaitsAsked, Pause;

        /// <summary>The unit's requests as the latest rising edge found them.</summary>
        public byte Pending, Unmasked;

        /// <summary>Whether a service is under way, though it may have lost the bus.</summary>
        public bool Serving;
        public bool Ready, EndAsked, Ended;
    }
}
