namespace CoSim.Engine;

/// <summary>
/// What clients drive on a board's pins. Each terminal that they have touched has one more driver, which stays wired to it.
/// </summary>
internal sealed class PinDrivers(Machine machine)
{
    private readonly Dictionary<Terminal, Terminal> drivers = [];

    private IEnumerable<Terminal> Targets =>
        machine.Cpu.Terminals.Concat(machine.Devices.SelectMany(slot => slot.Terminals))
            .Concat(machine.Shared.NamedNets.OrderBy(net => net.Key, StringComparer.OrdinalIgnoreCase).Select(net => net.Value));

    /// <summary>
    /// Drives the pins of a slice that are ones in <paramref name="mask"/>, and lets its others go. Settle the machine next.
    /// </summary>
    public void Drive(Slice slice, uint value, uint mask)
    {
        var driver = DriverOf(slice.Terminal);
        var (before, driven) = driver.Levels;
        driver.Drive((before & ~slice.Mask) | (value << slice.First), (driven & ~slice.Mask) | (mask << slice.First));
    }

    public void Serialize(StateArchive state)
    {
        foreach (var target in Targets)
        {
            state.Section($"{target}", "client's drive");
            var levels = drivers.GetValueOrDefault(target)?.Levels ?? default;
            state.Field(ref levels.Value);
            state.Field(ref levels.Mask);
            if (state.Restoring && (levels.Mask != 0 || drivers.ContainsKey(target)))
            {
                DriverOf(target).Drive(levels.Value, levels.Mask);
            }
        }
    }

    private Terminal DriverOf(Terminal target)
    {
        if (!drivers.TryGetValue(target, out var driver))
        {
            var nets = machine.Shared.Nets;
            drivers[target] = driver =
                new Terminal(ClientCycles.Master, target.Name, target.Width, nets) { FirstIndex = target.FirstIndex };
            driver.MakeOutput(null);
            for (int bit = 0; bit < target.Width; bit++)
            {
                nets.Join(target, bit, driver, bit, inverted: false);
            }

            machine.Cpu.NoteWiring();
        }

        return driver;
    }
}
