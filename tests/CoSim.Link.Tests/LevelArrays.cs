namespace CoSim.Link.Tests;

/// <summary>Ports in the arrays of levels that the links use.</summary>
internal static class LevelArrays
{
    public static void Put(this ulong[] levels, Port port, uint value)
    {
        int word = 2 * (port.Offset / 64);
        ulong mask = (ulong)port.Mask << port.Offset;
        levels[word] = (levels[word] & ~mask) | (((ulong)value << port.Offset) & mask);
        levels[word + 1] &= ~mask;
    }

    public static uint Get(this ReadOnlySpan<ulong> levels, Port port) => (uint)(levels[2 * (port.Offset / 64)] >> port.Offset) & port.Mask;

    /// <summary>The levels with every input idle, but for a reset over the first clocks.</summary>
    public static ulong[] Idle(Pinout pinout, long edge, int words = 4)
    {
        ulong[] levels = LinkedBoard.Floating(words);
        foreach (var port in pinout.Ports.Where(port => port.Direction == PortDirection.Input))
        {
            levels.Put(port, port.Role == PortRole.Reset && edge < 20 ? ~port.Idle : port.Idle);
        }

        return levels;
    }
}
