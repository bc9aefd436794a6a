using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CoSim.Sdk;

/// <summary>The level of one pin.</summary>
public enum Level
{
    /// <summary>Z: nothing drives it.</summary>
    Floating,

    /// <summary>X: drivers disagree, or a simulator does not know.</summary>
    Unknown,

    /// <summary>0.</summary>
    Low,

    /// <summary>1.</summary>
    High,
}

/// <summary>The levels of all of a chip's pins as one value. In the default value every pin floats.</summary>
[StructLayout(LayoutKind.Sequential)]
public record struct Pins
{
    internal const int Capacity = 128;

    // A pin is a bit of each pair, which together spell its Level: known and set is 1, known and clear 0, set alone X, neither Z.
    private ulong set0, set1, known0, known1;

    internal Pins(UInt128 set, UInt128 known) =>
        (set0, set1, known0, known1) = ((ulong)set, (ulong)(set >> 64), (ulong)known, (ulong)(known >> 64));

    /// <summary>A one for each pin that is 1 or X.</summary>
    internal readonly UInt128 SetBits => new(set1, set0);

    /// <summary>A one for each pin that is 0 or 1.</summary>
    internal readonly UInt128 KnownBits => new(known1, known0);

    internal readonly Vector128<ulong> SetWords => Vector128.LoadUnsafe(in set0);

    internal readonly Vector128<ulong> KnownWords => Vector128.LoadUnsafe(in known0);

    /// <summary>The value on a port. A pin that is Z or X reads as its idle level.</summary>
    public readonly uint this[Port port]
    {
        get
        {
            uint known = Known(port);
            return (Extract(port, set0, set1) & known) | (port.Idle & ~known);
        }
    }

    /// <summary>A one for each pin of the port that is 0 or 1.</summary>
    public readonly uint Known(Port port) => Extract(port, known0, known1);

    /// <summary>The level of one pin of a port, counted from its lowest.</summary>
    public readonly Level LevelOf(Port port, int bit = 0) =>
        (Level)((((Known(port) >> bit) & 1) << 1) | ((Extract(port, set0, set1) >> bit) & 1));

    /// <summary>Drives a one-pin port.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drive(Port port, bool high) => Put(port, 1UL << port.Offset, high ? ulong.MaxValue : 0, known: true);

    /// <summary>Drives the pins of a port that are ones in <paramref name="mask"/>, and leaves the others as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drive(Port port, uint value, uint mask = uint.MaxValue) =>
        Put(port, PlaceOf(port, mask), (ulong)value << port.Offset, known: true);

    /// <summary>Gives a level to the pins of a port that are ones in <paramref name="mask"/>.</summary>
    public void Set(Port port, Level level, uint mask = uint.MaxValue) =>
        Put(port, PlaceOf(port, mask), level is Level.High or Level.Unknown ? ulong.MaxValue : 0, known: level >= Level.Low);

    internal void Store(Vector128<ulong> set, Vector128<ulong> known)
    {
        set.StoreUnsafe(ref set0);
        known.StoreUnsafe(ref known0);
    }

    /// <summary>These levels on the pins that are ones in <paramref name="bits"/>, with all others floating.</summary>
    internal readonly Pins Only(UInt128 bits) => new(SetBits & bits, KnownBits & bits);

    /// <summary>These levels, with those of <paramref name="below"/> showing through wherever a pin floats.</summary>
    internal readonly Pins Over(in Pins below)
    {
        ulong floating0 = ~(set0 | known0), floating1 = ~(set1 | known1);
        return new Pins
        {
            set0 = set0 | (below.set0 & floating0),
            set1 = set1 | (below.set1 & floating1),
            known0 = known0 | (below.known0 & floating0),
            known1 = known1 | (below.known1 & floating1),
        };
    }

    /// <summary>A port's levels as <c>0</c>, <c>1</c>, <c>z</c> and <c>x</c>, highest pin first.</summary>
    public readonly string Text(Port port) => string.Create(port.Width, (pins: this, port), static (text, state) =>
    {
        for (int bit = 0; bit < text.Length; bit++)
        {
            text[^(bit + 1)] = "zx01"[(int)state.pins.LevelOf(state.port, bit)];
        }
    });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Extract(Port port, ulong low, ulong high) => (uint)((port.Offset < 64 ? low : high) >> port.Offset) & port.Mask;

    // A shift of a ulong takes its count modulo 64.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong PlaceOf(Port port, uint mask) => mask == uint.MaxValue ? port.Place : ((ulong)mask << port.Offset) & port.Place;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(Port port, ulong place, ulong set, bool known)
    {
        if (port.Offset < 64)
        {
            set0 = (set0 & ~place) | (set & place);
            known0 = known ? known0 | place : known0 & ~place;
        }
        else
        {
            set1 = (set1 & ~place) | (set & place);
            known1 = known ? known1 | place : known1 & ~place;
        }
    }
}
