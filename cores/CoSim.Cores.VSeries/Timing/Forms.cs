using static CoSim.Cores.VSeries.Form;

namespace CoSim.Cores.VSeries;

/// <summary>
/// The instruction forms that NEC's clock tables tell apart. "Operand" is what the ModRM byte names, and "Alu" is ADD, OR, ADDC, SUBC, AND,
/// SUB and XOR.
/// </summary>
internal static class Forms
{
    public static readonly Form AluToOperand = AluColumns(0, 1);
    public static readonly Form AluToRegister = AluColumns(2, 3);
    public static readonly Form AluAccumulator = AluColumns(4, 5);
    public static readonly Form AluImmediate = Native(Run(0x80, 0x83)).Members(0, 1, 2, 3, 4, 5, 6);
    public static readonly Form Compare = Native(Run(0x38, 0x3B));
    public static readonly Form CompareAccumulator = Native(0x3C, 0x3D);
    public static readonly Form CompareImmediate = Native(Run(0x80, 0x83)).Members(7);
    public static readonly Form Test = Native(0x84, 0x85);
    public static readonly Form TestAccumulator = Native(0xA8, 0xA9);
    public static readonly Form TestImmediate = Native(0xF6, 0xF7).Members(0, 1);
    public static readonly Form IncDecRegister = Native(Run(0x40, 0x4F));
    public static readonly Form IncDec = Native(0xFE, 0xFF).Members(0, 1);
    public static readonly Form NotNeg = Native(0xF6, 0xF7).Members(2, 3);
    public static readonly Form MultiplyUnsigned = Native(0xF6, 0xF7).Members(4);
    public static readonly Form MultiplySigned = Native(0xF6, 0xF7).Members(5);
    public static readonly Form MultiplyByImm8 = Native(0x6B);
    public static readonly Form MultiplyByImm16 = Native(0x69);
    public static readonly Form DivideUnsigned = Native(0xF6, 0xF7).Members(6);
    public static readonly Form DivideSigned = Native(0xF6, 0xF7).Members(7);
    public static readonly Form ShiftByOne = Native(0xD0, 0xD1);
    public static readonly Form ShiftByCl = Native(0xD2, 0xD3);
    public static readonly Form ShiftByImmediate = Native(0xC0, 0xC1);

    public static readonly Form AdjustPacked = Native(0x27, 0x2F);
    public static readonly Form AdjustUnpacked = Native(0x37, 0x3F);
    public static readonly Form Cvtbd = Native(0xD4);
    public static readonly Form Cvtdb = Native(0xD5);
    public static readonly Form Cvtbw = Native(0x98);
    public static readonly Form Cvtwl = Native(0x99);
    public static readonly Form AddSub4s = Extended(0x20, 0x22);
    public static readonly Form Cmp4s = Extended(0x26);
    public static readonly Form Rol4 = Extended(0x28);
    public static readonly Form Ror4 = Extended(0x2A);

    public static readonly Form Test1ByCl = Extended(0x10, 0x11);
    public static readonly Form Clr1ByCl = Extended(0x12, 0x13);
    public static readonly Form SetNot1ByCl = Extended(Run(0x14, 0x17));
    public static readonly Form Test1ByImmediate = Extended(0x18, 0x19);
    public static readonly Form Clr1ByImmediate = Extended(0x1A, 0x1B);
    public static readonly Form SetNot1ByImmediate = Extended(Run(0x1C, 0x1F));
    public static readonly Form InsertField = Extended(0x31, 0x39);
    public static readonly Form ExtractField = Extended(0x33, 0x3B);

    public static readonly Form MoveToOperand = Native(0x88, 0x89);
    public static readonly Form MoveToRegister = Native(0x8A, 0x8B);
    public static readonly Form MoveImmediateToOperand = Native(0xC6, 0xC7);
    public static readonly Form MoveImmediateToRegister = Native(Run(0xB0, 0xBF));
    public static readonly Form LoadDirect = Native(0xA0, 0xA1);
    public static readonly Form StoreDirect = Native(0xA2, 0xA3);
    public static readonly Form MoveToSegment = Native(0x8E);
    public static readonly Form MoveFromSegment = Native(0x8C);
    public static readonly Form LoadPointer = Native(0xC4, 0xC5);
    public static readonly Form MoveToPsw = Native(0x9E);
    public static readonly Form MoveFromPsw = Native(0x9F);
    public static readonly Form LoadAddress = Native(0x8D);
    public static readonly Form Translate = Native(0xD6, 0xD7);
    public static readonly Form Exchange = Native(0x86, 0x87);
    public static readonly Form ExchangeAccumulator = Native(Run(0x91, 0x97));
    public static readonly Form InFixed = Native(0xE4, 0xE5);
    public static readonly Form InVariable = Native(0xEC, 0xED);
    public static readonly Form OutFixed = Native(0xE6, 0xE7);
    public static readonly Form OutVariable = Native(0xEE, 0xEF);

    public static readonly Form Movbk = Native(0xA4, 0xA5);
    public static readonly Form Cmpbk = Native(0xA6, 0xA7);
    public static readonly Form Stm = Native(0xAA, 0xAB);
    public static readonly Form Ldm = Native(0xAC, 0xAD);
    public static readonly Form Cmpm = Native(0xAE, 0xAF);
    public static readonly Form Inm = Native(0x6C, 0x6D);
    public static readonly Form Outm = Native(0x6E, 0x6F);

    public static readonly Form PushRegister = Native(Run(0x50, 0x57));
    public static readonly Form PushSegment = Native(0x06, 0x0E, 0x16, 0x1E);
    public static readonly Form PushPsw = Native(0x9C);
    public static readonly Form PushOperand = Native(0xFE, 0xFF).Members(6, 7);
    public static readonly Form PushImm8 = Native(0x6A);
    public static readonly Form PushImm16 = Native(0x68);
    public static readonly Form PushAll = Native(0x60);
    public static readonly Form PopRegister = Native(Run(0x58, 0x5F));
    public static readonly Form PopSegment = Native(0x07, 0x17, 0x1F);
    public static readonly Form PopPsw = Native(0x9D);
    public static readonly Form PopOperand = Native(0x8F);
    public static readonly Form PopAll = Native(0x61);
    public static readonly Form Prepare = Native(0xC8);
    public static readonly Form Dispose = Native(0xC9);

    public static readonly Form BranchIf = Native(Run(0x70, 0x7F));
    public static readonly Form LoopWhile = Native(0xE0, 0xE1);
    public static readonly Form Loop = Native(0xE2);
    public static readonly Form BranchIfCwZero = Native(0xE3);
    public static readonly Form JumpShort = Native(0xEB);
    public static readonly Form JumpNear = Native(0xE9);
    public static readonly Form JumpFar = Native(0xEA);
    public static readonly Form JumpIndirect = Native(0xFE, 0xFF).Members(4);
    public static readonly Form JumpFarIndirect = Native(0xFE, 0xFF).Members(5);
    public static readonly Form CallNear = Native(0xE8);
    public static readonly Form CallFar = Native(0x9A);
    public static readonly Form CallIndirect = Native(0xFE, 0xFF).Members(2);
    public static readonly Form CallFarIndirect = Native(0xFE, 0xFF).Members(3);
    public static readonly Form ReturnNear = Native(0xC3);
    public static readonly Form ReturnNearReleasing = Native(0xC2);
    public static readonly Form ReturnFar = Native(0xCB);
    public static readonly Form ReturnFarReleasing = Native(0xCA);

    public static readonly Form Break3 = Native(0xCC);
    public static readonly Form Break = Native(0xCD);
    public static readonly Form BreakOnOverflow = Native(0xCE);
    public static readonly Form ReturnFromInterrupt = Native(0xCF);
    public static readonly Form CheckIndex = Native(0x62);

    public static readonly Form Nop = Native(0x90);
    public static readonly Form ChangeFlag = Native(0xF5, 0xF8, 0xF9, 0xFC, 0xFD);
    public static readonly Form DisableEnable = Native(0xFA, 0xFB);
    public static readonly Form Halt = Native(0xF4);
    public static readonly Form Poll = Native(0x9B);
    public static readonly Form Coprocessor = Native([0x66, 0x67, .. Run(0xD8, 0xDF)]);

    // The entries into an interrupt, from the end of an instruction to the first of the handler.
    public static readonly Form NmiEntry = new([InstructionSet.NmiKey]);
    public static readonly Form IntEntry = new([InstructionSet.IntKey]);
    public static readonly Form SingleStepEntry = new([InstructionSet.SingleStepKey]);

    private static Form AluColumns(int onBytes, int onWords) => AluColumn(onBytes) | AluColumn(onWords);

    private static Form AluColumn(int code) => Native(code, code + 0x08, code + 0x10, code + 0x18, code + 0x20, code + 0x28, code + 0x30);
}
