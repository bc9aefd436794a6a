namespace CoSim.Cores.VSeries;

/// <summary>The segment registers, with their code on PS1-0. Only the V55PI has those after DS0.</summary>
internal enum Segment : byte
{
    DS1,
    SS,
    PS,
    DS0,
    DS2,
    DS3,

    /// <summary>What the IRAM: prefix puts in a segment's place. Its register is always 0.</summary>
    RegisterFile,
}

internal static class Addresses
{
    public static uint Physical(ushort segment, ushort offset) => (uint)((segment << 4) + offset) & 0xFFFFF;

    /// <summary>
    /// The address of an operand. DS2 and DS3 count in steps of 256 bytes, and the register file takes nine bits of the offset.
    /// </summary>
    public static uint Of(Segment kind, ushort segment, ushort offset) =>
        kind <= Segment.DS0 ? Physical(segment, offset)
        : kind == Segment.RegisterFile ? offset & 0x1FFu
        : (uint)((segment << 8) + offset) & 0xFFFFFF;

    /// <summary>The segment register that two bits of an instruction name.</summary>
    public static Segment SegmentOf(int code) => (code & 3) switch { 0 => Segment.DS1, 1 => Segment.PS, 2 => Segment.SS, _ => Segment.DS0 };
}
