using System.Runtime.InteropServices;

namespace CoSim.Engine;

/// <summary>Data that the testbench must be driving just before an edge of a window. It is also the cosim_read of the shims.</summary>
/// <param name="Edge">The edge, from 0.</param>
/// <param name="Value">The levels, from the data port's lowest pin.</param>
/// <param name="Mask">The pins of that port that the CPU reads.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct GuessedRead(int Edge, uint Value, uint Mask)
{
    /// <summary>Follows the last one.</summary>
    public static GuessedRead End => new(-1, 0, 0);
}
