namespace CoSim.Cores.S1C88;

internal enum Mnemonic : byte
{
    /// <summary>Not an instruction: an undefined opcode, a prefix or an exception.</summary>
    None,
    Ld, Ex, Swap, Push, Pop,
    Add, Adc, Sub, Sbc, Cp, Neg, Inc, Dec, Mlt, Div,
    And, Or, Xor, Bit, Cpl,
    Sla, Sll, Sra, Srl, Rl, Rlc, Rr, Rrc,
    Pack, Upck, Sep,
    Jrs, Jrl, Jp, Djr, Cars, Carl, Call, Int, Ret, Rete, Rets,
    Nop, Halt, Slp,
}

internal enum Condition : byte
{
    Always,
    C, NC, Z, NZ,
    LT, LE, GT, GE, V, NV, P, M, F0, F1, F2, F3, NF0, NF1, NF2, NF3,
}

/// <summary>One opcode: how it is written, and the steps that carry it out after its opcode bytes.</summary>
internal sealed class Instruction(Mnemonic mnemonic, Operand target, Operand source, Condition condition, Plan plan)
{
    public Mnemonic Mnemonic { get; } = mnemonic;

    /// <summary>The first operand, if it is one that the instruction works on rather than only a source of data.</summary>
    public Operand Target { get; } = target;

    public Operand Source { get; } = source;

    /// <summary>A target in memory is as wide as the source, so that a result wraps in its latch as it would in a register.</summary>
    public Cell TargetCell { get; } =
        !target.IsMemory() ? Cell.Of(target) : source.IsWord() ? Cell.Whole(Word.Target) : Cell.Low(Word.Target);

    public Cell SourceCell { get; } = Cell.Of(source);

    public Condition Condition { get; } = condition;

    /// <summary>Ends with the fetch of the next opcode, which overlaps the instruction's last cycle.</summary>
    public Step[] Steps { get; } = plan.Finish();

    public bool IsWord { get; } = target.IsWord() || source.IsWord();

    /// <summary>Whether it writes NB or SC as a whole, so that no interrupt comes between it and the next instruction.</summary>
    public bool HoldsOffInterrupts { get; } = target is Operand.NB or Operand.SC && mnemonic != Mnemonic.Push || mnemonic == Mnemonic.Rete;

    public int OperandBytes => Target.CodeBytes() + Source.CodeBytes();

    public bool ExistsIn(Model model) =>
        (model.Multiplies || Mnemonic is not (Mnemonic.Mlt or Mnemonic.Div))
        && (model.IsExpanded || !(Target.IsExpanded() || Source.IsExpanded()));
}

/// <summary>MODEL0 to MODEL3.</summary>
internal readonly record struct Model(int Number)
{
    public const int Largest = 3;

    /// <summary>Whether it has MLT and DIV.</summary>
    public bool Multiplies => (Number & 1) != 0;

    /// <summary>Whether it has banks and pages, and so 16 MiB rather than 64 KiB.</summary>
    public bool IsExpanded => (Number & 2) != 0;

    public override string ToString() => $"MODEL{Number}";
}
