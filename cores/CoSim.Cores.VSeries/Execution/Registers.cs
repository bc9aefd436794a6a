using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CoSim.Cores.VSeries;

/// <summary>The registers, by name and by their number in an instruction.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct Registers
{
    [FieldOffset(0)] public Words8 Words;
    [FieldOffset(0)] public ushort AW;
    [FieldOffset(0)] public byte AL;
    [FieldOffset(1)] public byte AH;
    [FieldOffset(2)] public ushort CW;
    [FieldOffset(2)] public byte CL;
    [FieldOffset(3)] public byte CH;
    [FieldOffset(4)] public ushort DW;
    [FieldOffset(6)] public ushort BW;
    [FieldOffset(8)] public ushort SP;
    [FieldOffset(10)] public ushort BP;
    [FieldOffset(12)] public ushort IX;
    [FieldOffset(14)] public ushort IY;
    [FieldOffset(16)] public ushort DS1;
    [FieldOffset(18)] public ushort SS;
    [FieldOffset(20)] public ushort PS;
    [FieldOffset(22)] public ushort DS0;
    [FieldOffset(24)] public ushort DS2;
    [FieldOffset(26)] public ushort DS3;

    /// <summary>The offset of the next byte to leave the queue.</summary>
    [FieldOffset(32)] public ushort PC;

    [FieldOffset(0)] private Bytes8 bytes;
    [FieldOffset(16)] private Words8 segments;

    public ushort this[Segment segment]
    {
        readonly get => segments[(int)segment];
        set => segments[(int)segment] = value;
    }

    /// <summary>A word register (AW CW DW BW SP BP IX IY) or a byte register (AL CL DL BL AH CH DH BH).</summary>
    public ushort this[int number, bool word]
    {
        readonly get => word ? Words[number] : bytes[ByteIndex(number)];
        set
        {
            if (word)
            {
                Words[number] = value;
            }
            else
            {
                bytes[ByteIndex(number)] = (byte)value;
            }
        }
    }

    private static int ByteIndex(int number) => ((number & 3) << 1) | (number >> 2);

    [InlineArray(8)]
    public struct Words8
    {
        private ushort first;
    }

    [InlineArray(8)]
    private struct Bytes8
    {
        private byte first;
    }
}
