namespace CoSim.Cores.S1C88;

/// <summary>The opcode table of the core, the disassembler and the assembler. Its pages are plain, after CE, and after CF.</summary>
internal static partial class Opcodes
{
    public const int PageSize = 0x100, Count = 3 * PageSize;
    public const byte FirstPrefix = 0xCE;

    private static readonly Operand[] Bytes = [Operand.A, Operand.B, Operand.L, Operand.H];
    private static readonly Operand[] Words = [Operand.BA, Operand.HL, Operand.IX, Operand.IY];
    private static readonly Mnemonic[] Alu =
        [Mnemonic.Add, Mnemonic.Adc, Mnemonic.Sub, Mnemonic.Sbc, Mnemonic.And, Mnemonic.Or, Mnemonic.Cp, Mnemonic.Xor];

    /// <summary>The instructions by page and opcode, with null for each undefined opcode and for the prefixes.</summary>
    public static IReadOnlyList<Instruction?> Table { get; } = [.. Plain(), .. AfterCE(), .. AfterCF()];

    public static bool IsPrefix(int value) => value is FirstPrefix or FirstPrefix + 1;

    public static int IndexOf(int prefix, byte opcode) => ((prefix - FirstPrefix + 1) * PageSize) + opcode;

    /// <summary>The opcode bytes of an entry of the table.</summary>
    public static byte[] Encode(int index) =>
        index < PageSize ? [(byte)index] : [(byte)(FirstPrefix - 1 + (index / PageSize)), (byte)index];

    /// <summary>LINQ's <c>Index</c> over an enum is not compiled ahead of time, and the table is made at every start.</summary>
    private static Place<T>[] Numbered<T>(params T[] items)
    {
        var places = new Place<T>[items.Length];
        for (int index = 0; index < items.Length; index++)
        {
            places[index] = new(index, items[index]);
        }

        return places;
    }

    private readonly record struct Place<T>(int Index, T Item);
}
