namespace CoSim.Cores.VSeries;

/// <summary>One line of an opcode table: how the instruction is written, and what it does.</summary>
/// <param name="Names">NEC's mnemonic, and Intel's after a slash where it differs. Either may include fixed operands.</param>
/// <param name="Operands">The operands, in the order written.</param>
/// <param name="Behaviour">Its steps.</param>
internal sealed record Opcode(string Names, Operand[] Operands, Behaviour Behaviour)
{
    private Routine onRegister = null!, onMemory = null!;

    /// <summary>Whether it works on words: as its first operand with a size says, unless it is set.</summary>
    public bool Word { get; init; } = IsWord(Operands);

    public bool HasModRm { get; init; } = NeedsModRm(Operands);

    public bool IsPrefix { get; init; }

    /// <summary>The eight instructions that the middle field of the ModRM byte picks from, if it does.</summary>
    public Opcode[]? Group { get; private init; }

    /// <summary>The number of the page in which the next byte is looked up, if this opcode only leads there.</summary>
    public byte? Escape { get; init; }

    /// <summary>The step that follows its byte, once the execution unit has looked that up.</summary>
    public Step? First { get; set; }

    public static Opcode Op(string names, Behaviour behaviour) => new(names, [], behaviour);

    public static Opcode Op(string names, Operand only, Behaviour behaviour) => new(names, [only], behaviour);

    public static Opcode Op(string names, Operand first, Operand second, Behaviour behaviour) => new(names, [first, second], behaviour);

    public static Opcode Prefix(string names, Behaviour behaviour) => new(names, [], behaviour) { IsPrefix = true };

    public static Opcode EscapeTo(byte page) => new("", [], Prefixes.Escape(page)) { Escape = page };

    public static Opcode GroupOf(params Opcode[] members) => members[0] with { Group = members };

    /// <summary>The same instruction on bytes, for one that has no operand to say so.</summary>
    public Opcode OnBytes() => this with { Word = false };

    /// <summary>The same group with another instruction as one of its members.</summary>
    public Opcode WithMember(int reg, Opcode member) => this with { Group = [.. Group![..reg], member, .. Group[(reg + 1)..]] };

    public Opcode Member(int reg) => Group?[reg] ?? this;

    public Routine RoutineFor(bool inMemory) => inMemory ? onMemory : onRegister;

    /// <summary>A copy with routines of its own, whose keys are the sixteen from <paramref name="key"/> on.</summary>
    public Opcode Placed(int key, TimingTable? timing) => this with
    {
        onRegister = new Routine(key, Behaviour, timing, Word),
        onMemory = new Routine(key + 1, Behaviour, timing, Word, inMemory: true),
        Group = Group?.Select((member, reg) => (member with { Word = Word }).Placed(key + (2 * reg), timing)).ToArray(),
    };

    // Loops, because LINQ over an enum cannot be compiled ahead of time, and these run at every start.
    private static bool IsWord(Operand[] operands)
    {
        foreach (var operand in operands)
        {
            if (SizeOf(operand) is { } word)
            {
                return word;
            }
        }

        return true;
    }

    private static bool NeedsModRm(Operand[] operands)
    {
        foreach (var operand in operands)
        {
            if (operand is Operand.Rm8 or Operand.Rm16 or Operand.Mem)
            {
                return true;
            }
        }

        return false;
    }

    private static bool? SizeOf(Operand operand) => operand switch
    {
        Operand.Rm8 or Operand.Reg8 or Operand.OpcodeReg8 or Operand.AL => false,
        Operand.Rm16 or Operand.Reg16 or Operand.OpcodeReg16 or Operand.AW => true,
        _ => null,
    };
}
