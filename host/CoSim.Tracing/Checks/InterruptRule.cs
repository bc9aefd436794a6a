namespace CoSim.Tracing;

/// <summary>
/// An interrupt request must stay until it is acknowledged. One that comes and goes while the CPU has it disabled breaks no rule, and nor
/// does one that the firmware withdraws through the device.
/// </summary>
internal sealed class InterruptRule(Port request, Violations violations)
{
    /// <summary>How many clocks a device may take to act on an access.</summary>
    private const int ResponseClocks = 4;

    private long raised, dropped = -1, excusedUntil = -1;
    private bool active, owed, acknowledging;

    /// <summary>Whether nothing depends on what the CPU does, for as long as the request stays as it is.</summary>
    public bool IsQuiet => !(active && owed) && !acknowledging;

    public void OnCycle(in BusCycle cycle, bool ended, long clock)
    {
        if (cycle.Kind != CycleKind.Fetch && (cycle.Kind.IsRead() || cycle.Kind.IsWrite()))
        {
            excusedUntil = ended ? clock + ResponseClocks : long.MaxValue;
        }
    }

    public void Watch(long clock, in Pins pins, BusMonitor monitor)
    {
        bool wasActive = active;
        active = pins[request] != request.Idle;
        if (active && !wasActive)
        {
            (raised, owed) = (clock, true);
        }

        if (monitor.Acknowledging && !acknowledging && !active && !wasActive && dropped >= 0)
        {
            Report(clock, $"was dropped at clock {dropped}, after the CPU had accepted it and before its acknowledge");
        }

        acknowledging = monitor.Acknowledging;
        owed &= monitor.InterruptsEnabled && !acknowledging;
        if (wasActive && !active)
        {
            dropped = clock;
            if (owed && clock > excusedUntil)
            {
                Report(clock, $"was dropped before its acknowledge; it had been active since clock {raised}, with interrupts enabled");
            }
        }
    }

    public void Reset() => (active, owed, acknowledging, dropped, excusedUntil) = (false, false, false, -1, -1);

    private void Report(long clock, string problem) => violations.Report(clock, Violations.InterruptDropped, request.Name, problem);
}
