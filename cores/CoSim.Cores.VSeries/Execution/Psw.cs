namespace CoSim.Cores.VSeries;

/// <summary>The program status word.</summary>
internal struct Psw
{
    public bool CY, P, AC, Z, S, BRK, IE, DIR, V;

    /// <summary>Set in native mode, and clear in 8080 emulation mode.</summary>
    public bool MD;

    /// <summary>Whether bit 1 is the V55PI's IBRK rather than a constant 1, and whether it is 0.</summary>
    public bool HasIbrk, TrapsPorts;

    private byte bankInverted;

    /// <summary>
    /// The V55PI's register bank, in bits 15-12. It is 15 on other models, and setting <see cref="Value"/> leaves it alone.
    /// </summary>
    public int Bank
    {
        readonly get => bankInverted ^ 15;
        set => bankInverted = (byte)(value ^ 15);
    }

    public byte Low
    {
        readonly get => (byte)(Bit(CY, 0) | Bit(!TrapsPorts, 1) | Bit(P, 2) | Bit(AC, 4) | Bit(Z, 6) | Bit(S, 7));
        set
        {
            (CY, P, AC, Z, S) = (IsSet(value, 0), IsSet(value, 2), IsSet(value, 4), IsSet(value, 6), IsSet(value, 7));
            TrapsPorts = HasIbrk && !IsSet(value, 1);
        }
    }

    public ushort Value
    {
        readonly get => (ushort)(Low | Bit(BRK, 8) | Bit(IE, 9) | Bit(DIR, 10) | Bit(V, 11) | ((Bank << 12) & (0x7000 | Bit(MD, 15))));
        set
        {
            Low = (byte)value;
            (BRK, IE, DIR, V, MD) = (IsSet(value, 8), IsSet(value, 9), IsSet(value, 10), IsSet(value, 11), IsSet(value, 15));
        }
    }

    private static int Bit(bool flag, int position) => flag ? 1 << position : 0;

    private static bool IsSet(int value, int position) => ((value >> position) & 1) != 0;
}
