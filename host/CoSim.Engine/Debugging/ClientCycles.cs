namespace CoSim.Engine;

/// <summary>A client's own bus cycles, on a board that has no CPU to share the bus with.</summary>
internal static class ClientCycles
{
    /// <summary>A client's name as a master and as a driver of pins.</summary>
    public const string Master = "client";

    public static bool ArePossibleOn(Machine machine) => machine.Pinout.Find(PortRole.Data) is null;

    /// <summary>Why a cycle cannot be run, or null if it can.</summary>
    public static string? Fault(Machine machine, in BusCycle cycle)
    {
        var space = machine.Bus.SpaceOf(cycle.Kind);
        var (least, most) = cycle.Kind == CycleKind.InterruptAcknowledge ? (0, 1) : (1, machine.Cpu.Core.Shape.DataBytes);
        return !cycle.Kind.IsRead() && !cycle.Kind.IsWrite() && least != 0 ? "the kind must be a read, a write or an interrupt acknowledge"
            : cycle.Width < least || cycle.Width > most ? $"the width must be from {least} to {most}, not {(uint)cycle.Width}"
            : space.Fault(cycle.Address, cycle.Width) is { } fault ? fault
            : cycle.Width == 2 && cycle.Address % 2 != 0 ? "a cycle of two bytes needs an even address"
            : cycle.Kind.IsWrite() && cycle.Data >> (8 * cycle.Width) != 0 ? $"0x{cycle.Data:X} does not fit a width of {cycle.Width}"
            : null;
    }

    /// <summary>A plan that runs the cycles, and adds each to <paramref name="done"/> as it ends.</summary>
    public static IEnumerable<long> Plan(Machine machine, IEnumerable<BusCycle> cycles, List<BusCycle> done)
    {
        for (long release = 2L * machine.Cpu.Core.ResetClocks; machine.Edge < release;)
        {
            yield return release;
        }

        var port = new BusPort(Master, machine.Shared);
        foreach (var cycle in cycles)
        {
            long clock = machine.Clocks - 1;
            int waits = port.Begin(cycle.Kind, cycle.Address, cycle.Width);
            port.Strobe();
            machine.Settle();
            for (long end = machine.Edge + (2 * (1L + waits)); machine.Edge < end;)
            {
                yield return end;
            }

            uint data = port.End(waits, cycle.Data);
            machine.Settle();
            var region = cycle.Kind == CycleKind.InterruptAcknowledge ? null
                : machine.Bus.SpaceOf(cycle.Kind).Find(cycle.Address);
            done.Add(cycle with { Clock = clock, Data = data, Waits = waits, Master = Master, Device = region?.Slot.Name });
            if (machine.Result is not null)
            {
                yield break;
            }
        }
    }
}
