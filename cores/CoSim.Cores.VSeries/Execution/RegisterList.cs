namespace CoSim.Cores.VSeries;

/// <summary>The registers as a debugger sees them, under NEC's names and Intel's.</summary>
internal static class RegisterList
{
    // Loops, because LINQ over integers and enums is not compiled ahead of time, and this runs at every start.
    public static IReadOnlyList<Register> Of(ExecutionUnit unit)
    {
        List<Register> all = [];
        for (int number = 0; number < Syntax.Nec.Words.Length; number++)
        {
            all.Add(Word(unit, number));
        }

        for (var segment = Segment.DS1; segment <= Segment.DS0; segment++)
        {
            all.Add(SegmentRegister(unit, segment));
        }

        all.Add(new Register("PC", 16, () => unit.Regs.PC, value => unit.Regs.PC = (ushort)value, "IP"));
        all.Add(new Register("PSW", 16, () => unit.Psw.Value, value => unit.Psw.Value = (ushort)value, "FLAGS"));
        return all;
    }

    private static Register Word(ExecutionUnit unit, int number) => new(
        Syntax.Nec.Words[number], 16, () => unit.Regs.Words[number], value => unit.Regs.Words[number] = (ushort)value,
        Syntax.Intel.Words[number]);

    private static Register SegmentRegister(ExecutionUnit unit, Segment segment) => new(
        Syntax.Nec.Name(segment), 16, () => unit.Regs[segment], value => unit.Regs[segment] = (ushort)value, Syntax.Intel.Name(segment));
}
