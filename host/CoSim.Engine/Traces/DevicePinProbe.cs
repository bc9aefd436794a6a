namespace CoSim.Engine;

/// <summary>Notices changes on the pins of a board's devices.</summary>
internal sealed class DevicePinProbe(Machine machine)
{
    private readonly Terminal[] terminals = [.. machine.Devices.SelectMany(slot => slot.Terminals)];
    private readonly (uint Value, uint Mask)[] levels = new (uint, uint)[machine.Devices.Sum(slot => slot.Terminals.Count)];

    public static DevicePort[] PortsOf(Machine machine) =>
        [.. machine.Devices.SelectMany(slot => slot.Terminals, (slot, terminal) =>
            new DevicePort(slot.Name, terminal.Name, terminal.Width) { FirstIndex = terminal.FirstIndex })];

    public void Poll(TraceSink sink)
    {
        for (int index = 0; index < terminals.Length; index++)
        {
            if (terminals[index].Levels is var now && now != levels[index])
            {
                levels[index] = now;
                sink.OnDevicePins(index, now.Value, now.Mask);
            }
        }
    }
}
