using static CoSim.Cores.S1C88.Forms;
using static CoSim.Cores.S1C88.Mnemonic;
using static CoSim.Cores.S1C88.Operand;

namespace CoSim.Cores.S1C88;

internal static partial class Opcodes
{
    private static Instruction?[] AfterCE()
    {
        var page = new Instruction?[PageSize];
        foreach (var (row, operation) in Numbered(Alu))
        {
            page[0x00 + (8 * row)] = Op(operation, A, AtIXd);
            page[0x01 + (8 * row)] = Op(operation, A, AtIYd);
            page[0x02 + (8 * row)] = Op(operation, A, AtIXL, idle: 1);
            page[0x03 + (8 * row)] = Op(operation, A, AtIYL, idle: 1);
            page[0x04 + (8 * row)] = Op(operation, AtHL, A);
            page[0x05 + (8 * row)] = Op(operation, AtHL, Imm8);
            page[0x06 + (8 * row)] = Op(operation, AtHL, AtIX);
            page[0x07 + (8 * row)] = Op(operation, AtHL, AtIY);
        }

        foreach (var (column, indexed) in Numbered(AtIXd, AtIYd, AtIXL, AtIYL))
        {
            // An index in L takes an internal cycle in place of the fetch of a displacement.
            int indexing = 1 - indexed.CodeBytes();
            foreach (var (row, register) in Numbered(Bytes))
            {
                page[0x40 + (8 * row) + column] = Op(Ld, register, indexed, lead: indexing);
                page[0x44 + (8 * row) + column] = Op(Ld, indexed, register, lead: indexing);
            }

            page[0x60 + column] = Op(Ld, AtHL, indexed, idle: indexing);
            page[0x68 + column] = Op(Ld, AtIX, indexed, idle: indexing);
            page[0x78 + column] = Op(Ld, AtIY, indexed, idle: indexing);
        }

        foreach (var (row, operation) in Numbered(Sla, Sll, Sra, Srl, Rl, Rlc, Rr, Rrc, Cpl, Neg))
        {
            page[0x80 + (4 * row)] = Op(operation, A, idle: 1);
            page[0x81 + (4 * row)] = Op(operation, B, idle: 1);
            page[0x82 + (4 * row)] = Op(operation, AtBR);
            page[0x83 + (4 * row)] = Op(operation, AtHL);
        }

        foreach (var (row, operation) in Numbered(And, Or, Xor, Cp))
        {
            page[0xB0 + (4 * row)] = Op(operation, B, Imm8);
            page[0xB1 + (4 * row)] = Op(operation, L, Imm8);
            page[0xB2 + (4 * row)] = Op(operation, H, Imm8);
        }

        foreach (var (column, register) in Numbered(NB, EP, XP, YP))
        {
            page[0xC4 + column] = Op(Ld, register, Imm8, idle: register == NB ? 1 : 0);
            page[0xC8 + column] = Op(Ld, A, register);
            page[0xCC + column] = Op(Ld, register, A, idle: register == NB ? 1 : 0);
        }

        foreach (var (column, register) in Numbered(Bytes))
        {
            page[0xD0 + column] = Op(Ld, register, AtAbsolute);
            page[0xD4 + column] = Op(Ld, AtAbsolute, register);
        }

        for (var when = Condition.LT; when <= Condition.NF3; when++)
        {
            page[0xE0 + (when - Condition.LT)] = Jumping(Jrs, Rel8, when);
            page[0xF0 + (when - Condition.LT)] = Calling(Cars, Rel8, when);
        }

        page[0xA8] = Op(Sep, idle: 1);
        page[0xAE] = Stopping(Halt);
        page[0xAF] = Stopping(Slp);
        page[0xBF] = Op(Cp, BR, Imm8);
        page[0xC0] = Op(Ld, A, BR);
        page[0xC1] = Op(Ld, A, SC);
        page[0xC2] = Op(Ld, BR, A);
        page[0xC3] = Op(Ld, SC, A, idle: 1);
        page[0xD8] = Op(Mlt, idle: 10);
        page[0xD9] = Op(Div, idle: 11);
        return page;
    }
}
