using static CoSim.Cores.S1C88.Mnemonic;
using static CoSim.Cores.S1C88.Operand;

namespace CoSim.Cores.S1C88;

/// <summary>
/// Works out an instruction's steps from its operands. No cycle count is stored: it is the number of bytes moved plus the internal cycles.
/// </summary>
internal static class Forms
{
    /// <summary>An instruction that reads its operands, operates, and writes its target back.</summary>
    /// <param name="mnemonic">The operation.</param>
    /// <param name="target">The first operand.</param>
    /// <param name="source">The second operand.</param>
    /// <param name="lead">Internal cycles before it touches memory.</param>
    /// <param name="idle">Internal cycles at its end.</param>
    public static Instruction Op(
        Mnemonic mnemonic, Operand target = Operand.None, Operand source = Operand.None, int lead = 0, int idle = 0)
    {
        int width = target.IsWord() || source.IsWord() ? 2 : 1;
        return new(mnemonic, target, source, Condition.Always, new Plan()
            .Code(target).Code(source).Idle(lead)
            .Access(StepKind.Read, target, Word.Target, mnemonic == Ld ? 0 : width)
            .Access(StepKind.Read, source, Word.Source, width)
            .Then(StepKind.Execute)
            .Access(StepKind.Write, target, Word.Target, mnemonic is Cp or Bit ? 0 : width)
            .Idle(idle));
    }

    /// <summary>EX with memory, which alone writes its second operand.</summary>
    public static Instruction Exchanging(Operand register, Operand memory) => new(Ex, register, memory, Condition.Always, new Plan()
        .Access(StepKind.Read, memory, Word.Source, 1).Then(StepKind.Execute).Access(StepKind.Write, memory, Word.Source, 1));

    public static Instruction Pushing(Operand what, int idle = 1)
    {
        var plan = new Plan();
        foreach (var register in Listed(what))
        {
            plan.Push(register);
        }

        return new(Push, what, Operand.None, Condition.Always, plan.Idle(idle));
    }

    public static Instruction Popping(Operand what)
    {
        var plan = new Plan();
        var registers = Listed(what);
        for (int index = registers.Length - 1; index >= 0; index--)
        {
            plan.Pop(registers[index]);
        }

        return new(Pop, what, Operand.None, Condition.Always, plan);
    }

    public static Instruction Jumping(Mnemonic mnemonic, Operand to, Condition when = Condition.Always, int idle = 0) =>
        new(mnemonic, Operand.None, to, when, new Plan().Code(to).Idle(idle).Decide(mnemonic, when).JumpTo(to));

    public static Instruction Calling(Mnemonic mnemonic, Operand to, Condition when = Condition.Always) =>
        new(mnemonic, Operand.None, to, when, new Plan().Code(to).Decide(mnemonic, when).Save(flags: mnemonic == Int).JumpTo(to));

    public static Instruction Returning(Mnemonic mnemonic, int idle = 0) => Bare(
        (mnemonic == Rete ? new Plan().Pop(SC) : new Plan()).Pop(PC).Then(StepKind.IfMaximum).Pop(CB).Idle(idle).Then(StepKind.Execute),
        mnemonic);

    public static Instruction Stopping(Mnemonic mnemonic) =>
        Bare(new Plan().Then(StepKind.PrepareStandby).Then(StepKind.Standby), mnemonic);

    /// <summary>What follows the discarded fetch of an exception.</summary>
    public static Instruction Exception(Plan firstCycle, bool saves) => Bare((saves ? firstCycle.Save(flags: true) : firstCycle)
        .Then(StepKind.ReadVectorAndMask, Cell.Low(Word.Source), AtVector, 0)
        .Then(StepKind.EndAcknowledge)
        .Then(StepKind.Read, Cell.High(Word.Source), AtVector, 1)
        .Then(StepKind.Jump));

    /// <summary>Passes over the operand bytes of an instruction that the model lacks, and then acts as NOP.</summary>
    public static Instruction Skipping(int operandBytes) => Bare(new Plan().Repeat(StepKind.OperandByte, operandBytes).Idle(1));

    /// <summary>Steps with no operand. Without a mnemonic, they belong to no instruction.</summary>
    public static Instruction Bare(Plan plan, Mnemonic mnemonic = Mnemonic.None) =>
        new(mnemonic, Operand.None, Operand.None, Condition.Always, plan);

    private static Plan JumpTo(this Plan plan, Operand to) => plan.Access(StepKind.Read, to, Word.Source, 2).Then(StepKind.Jump);

    private static Plan Decide(this Plan plan, Mnemonic mnemonic, Condition when) =>
        when == Condition.Always ? plan : (mnemonic == Djr ? plan.Then(StepKind.Execute) : plan).Then(StepKind.Test);

    private static Plan Save(this Plan plan, bool flags)
    {
        plan.Then(StepKind.IfMaximum).Push(CB).Push(PC);
        return flags ? plan.Push(SC) : plan;
    }

    private static Operand[] Listed(Operand what) => what switch
    {
        All => [BA, HL, IX, IY, BR],
        Ale => [BA, HL, IX, IY, BR, EP, IP],
        _ => [what],
    };
}
