using System.Runtime.InteropServices;

namespace CoSim.Bridge;

/// <summary>The cosim_window of cosim_bridge.h: edges that the shim plays by itself, while the testbench's levels fit them.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ShimWindow
{
    public int Played, Length;

    /// <summary>What the chip drives after each edge.</summary>
    public Pins* Driven;

    /// <summary>The next read from the testbench, and the place of the data port's lowest pin.</summary>
    public GuessedRead* Read;
    public long DataOffset;

    /// <summary>See <see cref="PassageWindow"/>.</summary>
    public UInt128 Controls, Data;

    /// <summary>The levels before the first edge.</summary>
    public Pins Steady;
}
