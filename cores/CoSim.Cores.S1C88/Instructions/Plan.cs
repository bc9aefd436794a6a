namespace CoSim.Cores.S1C88;

/// <summary>
/// Collects the steps of one instruction. Every run starts by making hundreds of these, so they use no LINQ and no list: over a struct,
/// neither is compiled ahead of time.
/// </summary>
internal sealed class Plan
{
    private const int MostSteps = 16;

    private readonly Step[] steps = new Step[MostSteps];
    private int count;

    public Plan Then(StepKind kind, Cell cell = default, Operand operand = Operand.None, int index = 0)
    {
        steps[count++] = new Step(kind, cell, operand, (byte)index);
        return this;
    }

    public Plan Repeat(StepKind kind, int times) => times == 0 ? this : Then(kind).Repeat(kind, times - 1);

    public Plan Idle(int cycles) => Repeat(StepKind.Idle, cycles);

    /// <summary>Fetches the bytes of code that an operand has.</summary>
    public Plan Code(Operand operand) =>
        Bytes(StepKind.OperandByte, operand, Cell.Whole(operand.IsMemory() ? Word.Offset : Word.Source), operand.CodeBytes());

    /// <summary>Moves bytes between an operand and a latch, if the operand is in memory.</summary>
    public Plan Access(StepKind kind, Operand operand, Word latch, int bytes) =>
        Bytes(kind, operand, Cell.Whole(latch), operand.IsMemory() ? bytes : 0);

    public Plan Push(Operand register) =>
        (register.IsWord() ? Then(StepKind.Push, Cell.High(Cell.Of(register).Word), register, 1) : this)
            .Then(StepKind.Push, Cell.Of(register), register);

    public Plan Pop(Operand register) => Bytes(StepKind.Pop, register, Cell.Of(register), register.IsWord() ? 2 : 1);

    /// <summary>Ends it with the fetch of the next opcode, and gives the steps.</summary>
    public Step[] Finish()
    {
        Then(StepKind.NextOpcode);
        var all = new Step[count];
        Array.Copy(steps, all, count);
        return all;
    }

    /// <summary>The first byte goes to the whole of a cell, so that a latch keeps nothing of an earlier word.</summary>
    private Plan Bytes(StepKind kind, Operand operand, Cell cell, int bytes)
    {
        for (int index = 0; index < bytes; index++)
        {
            Then(kind, index == 0 ? cell : Cell.High(cell.Word), operand, index);
        }

        return this;
    }
}
