using static CoSim.Cores.S1C88.Forms;
using static CoSim.Cores.S1C88.Mnemonic;
using static CoSim.Cores.S1C88.Operand;

namespace CoSim.Cores.S1C88;

internal static partial class Opcodes
{
    private static Instruction?[] Plain()
    {
        var page = new Instruction?[PageSize];
        foreach (var (row, operation) in Numbered(Alu))
        {
            page[0x00 + (8 * row)] = Op(operation, A, A, idle: 1);
            page[0x01 + (8 * row)] = Op(operation, A, B, idle: 1);
            page[0x02 + (8 * row)] = Op(operation, A, Imm8);
            page[0x03 + (8 * row)] = Op(operation, A, AtHL);
            page[0x04 + (8 * row)] = Op(operation, A, AtBR);
            page[0x05 + (8 * row)] = Op(operation, A, AtAbsolute);
            page[0x06 + (8 * row)] = Op(operation, A, AtIX);
            page[0x07 + (8 * row)] = Op(operation, A, AtIY);
        }

        foreach (var (row, target) in Numbered(A, B, L, H, AtIX, AtHL, AtIY, AtBR))
        {
            foreach (var (column, source) in Numbered(A, B, L, H, AtBR, AtHL, AtIX, AtIY))
            {
                page[0x40 + (8 * row) + column] = (target, source) is (AtBR, AtBR) ? null : Op(Ld, target, source);
            }
        }

        foreach (var (column, target) in Numbered(A, B, L, H, BR, AtBR, AtHL, SP))
        {
            page[0x80 + column] = Op(Inc, target, idle: target.IsMemory() ? 0 : 1);
            page[0x88 + column] = Op(Dec, target, idle: target.IsMemory() ? 0 : 1);
        }

        foreach (var (column, register) in Numbered(BA, HL, IX, IY, BR, EP, IP, SC))
        {
            page[0xA0 + column] = Pushing(register);
            page[0xA8 + column] = Popping(register);
        }

        foreach (var (column, target) in Numbered(A, B, L, H, BR, AtHL, AtIX, AtIY))
        {
            page[0xB0 + column] = Op(Ld, target, Imm8);
        }

        foreach (var (column, word) in Numbered(Words))
        {
            page[0x90 + column] = Op(Inc, word, idle: 1);
            page[0x98 + column] = Op(Dec, word, idle: 1);
            page[0xB8 + column] = Op(Ld, word, AtAbsolute);
            page[0xBC + column] = Op(Ld, AtAbsolute, word);
            page[0xC0 + column] = Op(Add, word, Imm16);
            page[0xC4 + column] = Op(Ld, word, Imm16);
            page[0xD0 + column] = Op(Sub, word, Imm16);
            page[0xD4 + column] = Op(Cp, word, Imm16);
        }

        foreach (var (column, when) in Numbered(Condition.C, Condition.NC, Condition.Z, Condition.NZ))
        {
            page[0xE0 + column] = Calling(Cars, Rel8, when);
            page[0xE4 + column] = Jumping(Jrs, Rel8, when);
            page[0xE8 + column] = Calling(Carl, Rel16, when);
            page[0xEC + column] = Jumping(Jrl, Rel16, when);
        }

        page[0x94] = Op(Bit, A, B, idle: 1);
        page[0x95] = Op(Bit, AtHL, Imm8);
        page[0x96] = Op(Bit, A, Imm8);
        page[0x97] = Op(Bit, B, Imm8);
        page[0x9C] = Op(And, SC, Imm8, idle: 1);
        page[0x9D] = Op(Or, SC, Imm8, idle: 1);
        page[0x9E] = Op(Xor, SC, Imm8, idle: 1);
        page[0x9F] = Op(Ld, SC, Imm8, idle: 1);
        page[0xC8] = Op(Ex, BA, HL, idle: 2);
        page[0xC9] = Op(Ex, BA, IX, idle: 2);
        page[0xCA] = Op(Ex, BA, IY, idle: 2);
        page[0xCB] = Op(Ex, BA, SP, idle: 2);
        page[0xCC] = Op(Ex, A, B, idle: 1);
        page[0xCD] = Exchanging(A, AtHL);
        page[0xD8] = Op(And, AtBR, Imm8);
        page[0xD9] = Op(Or, AtBR, Imm8);
        page[0xDA] = Op(Xor, AtBR, Imm8);
        page[0xDB] = Op(Cp, AtBR, Imm8);
        page[0xDC] = Op(Bit, AtBR, Imm8);
        page[0xDD] = Op(Ld, AtBR, Imm8);
        page[0xDE] = Op(Pack, idle: 1);
        page[0xDF] = Op(Upck, idle: 1);
        page[0xF0] = Calling(Cars, Rel8);
        page[0xF1] = Jumping(Jrs, Rel8);
        page[0xF2] = Calling(Carl, Rel16);
        page[0xF3] = Jumping(Jrl, Rel16);
        page[0xF4] = Jumping(Jp, HL, idle: 1);
        page[0xF5] = Jumping(Djr, Rel8, Condition.NZ, idle: 2);
        page[0xF6] = Op(Swap, A, idle: 1);
        page[0xF7] = Op(Swap, AtHL);
        page[0xF8] = Returning(Ret);
        page[0xF9] = Returning(Rete);
        page[0xFA] = Returning(Rets, idle: 2);
        page[0xFB] = Calling(Call, AtAbsolute);
        page[0xFC] = Calling(Int, AtVector);
        page[0xFD] = Jumping(Jp, AtVector);
        page[0xFF] = Op(Nop, idle: 1);
        return page;
    }
}
