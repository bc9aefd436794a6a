using static CoSim.Cores.S1C88.Forms;
using static CoSim.Cores.S1C88.Mnemonic;
using static CoSim.Cores.S1C88.Operand;

namespace CoSim.Cores.S1C88;

internal static partial class Opcodes
{
    private static Instruction?[] AfterCF()
    {
        var page = new Instruction?[PageSize];
        foreach (var (column, word) in Numbered(Words))
        {
            foreach (var (row, target) in Numbered(BA, HL))
            {
                page[0x00 + (0x20 * row) + column] = Op(Add, target, word, idle: 2);
                page[0x04 + (0x20 * row) + column] = Op(Adc, target, word, idle: 2);
                page[0x08 + (0x20 * row) + column] = Op(Sub, target, word, idle: 2);
                page[0x0C + (0x20 * row) + column] = Op(Sbc, target, word, idle: 2);
                page[0x18 + (0x20 * row) + column] = Op(Cp, target, word, idle: 2);
            }

            page[0x70 + column] = Op(Ld, word, AtSPd, idle: 1);
            page[0x74 + column] = Op(Ld, AtSPd, word, idle: 1);
            page[0xC0 + column] = Op(Ld, word, AtHL, idle: 1);
            page[0xC4 + column] = Op(Ld, AtHL, word, lead: 1);
            page[0xD0 + column] = Op(Ld, word, AtIX, idle: 1);
            page[0xD4 + column] = Op(Ld, AtIX, word, lead: 1);
            page[0xD8 + column] = Op(Ld, word, AtIY, idle: 1);
            page[0xDC + column] = Op(Ld, AtIY, word, lead: 1);
            page[0xE0 + column] = Op(Ld, BA, word);
            page[0xE4 + column] = Op(Ld, HL, word);
            page[0xE8 + column] = Op(Ld, IX, word);
            page[0xEC + column] = Op(Ld, IY, word);
            page[0xF0 + column] = Op(Ld, SP, word);
        }

        foreach (var (column, word) in Numbered(BA, HL))
        {
            page[0x40 + column] = Op(Add, IX, word, idle: 2);
            page[0x42 + column] = Op(Add, IY, word, idle: 2);
            page[0x44 + column] = Op(Add, SP, word, idle: 2);
            page[0x48 + column] = Op(Sub, IX, word, idle: 2);
            page[0x4A + column] = Op(Sub, IY, word, idle: 2);
            page[0x4C + column] = Op(Sub, SP, word, idle: 2);
            page[0x5C + column] = Op(Cp, SP, word, idle: 2);
            page[0x60 + column] = Op(Adc, word, Imm16);
            page[0x62 + column] = Op(Sbc, word, Imm16);
        }

        foreach (var (column, register) in Numbered(Bytes))
        {
            page[0xB0 + column] = Pushing(register, idle: 0);
            page[0xB4 + column] = Popping(register);
        }

        page[0x68] = Op(Add, SP, Imm16);
        page[0x6A] = Op(Sub, SP, Imm16);
        page[0x6C] = Op(Cp, SP, Imm16);
        page[0x6E] = Op(Ld, SP, Imm16);
        page[0x78] = Op(Ld, SP, AtAbsolute);
        page[0x7C] = Op(Ld, AtAbsolute, SP);
        page[0xB8] = Pushing(All);
        page[0xB9] = Pushing(Ale);
        page[0xBC] = Popping(All);
        page[0xBD] = Popping(Ale);
        page[0xF4] = Op(Ld, HL, SP);
        page[0xF5] = Op(Ld, HL, PC);
        page[0xF8] = Op(Ld, BA, SP);
        page[0xF9] = Op(Ld, BA, PC);
        page[0xFA] = Op(Ld, IX, SP);
        page[0xFE] = Op(Ld, IY, SP);
        return page;
    }
}
