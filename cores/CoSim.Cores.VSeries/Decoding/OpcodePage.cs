namespace CoSim.Cores.VSeries;

/// <summary>The 256 meanings of an opcode byte.</summary>
internal sealed class OpcodePage(byte number)
{
    private readonly Opcode[] opcodes = new Opcode[256];

    public byte Number => number;

    public Opcode this[int code]
    {
        get => opcodes[code];
        set => opcodes[code] = value;
    }

    /// <summary>Gives a run of opcodes, first and last included, the same meaning.</summary>
    public Opcode this[int first, int last]
    {
        set
        {
            for (int code = first; code <= last; code++)
            {
                this[code] = value;
            }
        }
    }

    public static int KeyOf(byte page, int code) => (page << 12) | (code << 4);

    /// <summary>Gives every opcode its routines, once the page is complete.</summary>
    public OpcodePage WithRoutines(Func<int, TimingTable?> timingOf)
    {
        for (int code = 0; code < opcodes.Length; code++)
        {
            opcodes[code] = opcodes[code].Placed(KeyOf(number, code), timingOf(KeyOf(number, code)));
        }

        return this;
    }
}
