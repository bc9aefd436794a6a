namespace CoSim.Cores.S1C88;

/// <summary>All that the execution unit runs, by number: the opcode table as one model sees it, and then what has no opcode.</summary>
internal static class Sequences
{
    public const int Restart = Opcodes.Count, LeaveReset = Restart + 1, Reset = Restart + 2, Trap = Restart + 3, Irq = Restart + 4;

    private static readonly Instruction[]?[] ByModel = new Instruction[Model.Largest + 1][];

    public static Instruction[] For(Model model) => ByModel[model.Number] ??= Build(model);

    private static Instruction[] Build(Model model)
    {
        var all = new Instruction[Irq + 1];
        for (int index = 0; index < Opcodes.Count; index++)
        {
            var instruction = Opcodes.Table[index];
            all[index] = Opcodes.IsPrefix(index) ? Forms.Bare(new Plan().Then(StepKind.SecondOpcode))
                : instruction is not null && instruction.ExistsIn(model) ? instruction
                : Forms.Skipping(instruction?.OperandBytes ?? 0);
        }

        all[Restart] = Forms.Bare(new Plan());
        all[LeaveReset] = Forms.Bare(new Plan().Idle(1));
        all[Reset] = Forms.Exception(new Plan().Then(StepKind.DummyRead), saves: false);
        all[Trap] = Forms.Exception(new Plan().Then(StepKind.DummyRead), saves: true);
        all[Irq] = Forms.Exception(new Plan().Then(StepKind.ReadVectorAddress, Cell.Whole(Word.Offset)), saves: true);
        return all;
    }
}
