using System.Buffers.Binary;
using System.Numerics;

namespace CoSim.Tracing;

/// <summary>The layout of a .cst file, which docs/trace-formats.md describes.</summary>
internal static class CstFormat
{
    /// <summary>A block starts with its packed length, its plain length and the checksum of its packed bytes.</summary>
    public const int BlockHeadBytes = 12;

    /// <summary>The most that a block may hold.</summary>
    public const int BlockLimit = 1 << 24;

    /// <summary>Both sides remember the latest instruction in each slot, which an address picks.</summary>
    public const int CodeSlots = 1 << 16;

    /// <summary>Set in the tag of a half clock if its bus state's name follows. Bits 0 to 3 say which words of the pins changed.</summary>
    public const byte NewState = 0x10;

    /// <summary>A passage's mark starts with a number: a <see cref="CstMark"/> in these bits, below the edges since the last one.</summary>
    public const int MarkBits = 2;

    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'C', (byte)'S', (byte)'T', (byte)'\r', (byte)'\n', 0x1A];

    /// <summary>CRC-32C.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            sum = BitOperations.Crc32C(sum, value);
        }

        return ~sum;
    }
}

/// <summary>The first byte of a record. Every value below these is a half clock.</summary>
internal enum CstTag : byte
{
    Edge = 0x20,
    Name,
    CycleStart,
    Cycle,

    /// <summary>The end of the latest cycle that started.</summary>
    CycleEnd,
    DevicePins,
    Instruction,

    /// <summary>An instruction at the place that its slot holds.</summary>
    KnownInstruction,
    Disassembly,

    /// <summary>The latest instruction is the one that its slot holds.</summary>
    KnownDisassembly,
    Violation,
    Finish,

    /// <summary>The next waveform that strokes may name.</summary>
    Waveform,

    /// <summary>The levels of the pins that the chip does not drive, in the passages that follow.</summary>
    Inputs,
    Passage,
}

internal enum CstMark
{
    /// <summary>The instruction that its slot holds, just after the one before.</summary>
    Next,

    /// <summary>The same, at a distance that follows.</summary>
    Jump,

    /// <summary>As <see cref="CstTag.KnownDisassembly"/>.</summary>
    KnownDisassembly,

    /// <summary>A record of an instruction or a disassembly follows.</summary>
    Record,
}
