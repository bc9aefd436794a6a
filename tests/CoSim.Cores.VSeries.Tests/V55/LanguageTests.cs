namespace CoSim.Cores.VSeries.Tests.V55;

/// <summary>The include file and the disassembler, against the manual's bytes.</summary>
public sealed class LanguageTests
{
    [Theory]
    [InlineData("brkcs bp", "0F2DC5", "BRKCS BP")]
    [InlineData("tsksw di", "0F94FF", "TSKSW IY")]
    [InlineData("movspb cx", "0F95F9", "MOVSPB CW")]
    [InlineData("movspa", "0F25", "MOVSPA")]
    [InlineData("retrbi", "0F91", "RETRBI")]
    [InlineData("fint", "0F92", "FINT")]
    [InlineData("stop", "0F9E", "STOP")]
    [InlineData("rstwdt 5, 0xFA", "0F9605FA", "RSTWDT 5, 0FAH")]
    [InlineData("btclr 0x7C, 6, $ + 0x32", "0F9C7C062D", "BTCLR 7CH, 6, 32H")]
    [InlineData("btclrl IC(9), 7, $", "0F9DC907FB", "BTCLRL 0C9H, 7, 0")]
    [InlineData("bsch ah", "0F3CC4", "BSCH AH")]
    [InlineData("bsch si", "0F3DC6", "BSCH IX")]
    [InlineData("bsch byte [bp+di+0x12]", "0F3C831200", "BSCH BYTE PTR [BP+IY+12H]")]
    [InlineData("iram bsch word [0x12]", "F10F3D061200", "BSCH WORD PTR IRAM:[12H]")]
    [InlineData("mov ds2, ax", "8EF8", "MOV DS2, AW")]
    [InlineData("mov vpc, [bx]", "8E37", "MOV DS3, [BW]")]
    [InlineData("mov di, ds3", "8CF7", "MOV IY, DS3")]
    [InlineData("mov [si], ds2", "8C3C", "MOV [IX], DS2")]
    [InlineData("mov es, dx", "8EC2", "MOV DS1, DW")]
    [InlineData("lds2 bx, [si+2]", "0F3E9C0200", "MOV DS2, BW, [IX+2]")]
    [InlineData("lds3 ax, [bx+si+2]", "0F36800200", "MOV DS3, AW, [BW+IX+2]")]
    [InlineData("push ds2", "0F7E", "PUSH DS2")]
    [InlineData("push ds3", "0F76", "PUSH DS3")]
    [InlineData("pop ds2", "0F7F", "POP DS2")]
    [InlineData("pop vpc", "0F77", "POP DS3")]
    [InlineData("qhout 0x120", "0F702001", "QHOUT 120H")]
    [InlineData("qout 0x20", "0F712000", "QOUT 20H")]
    [InlineData("qtin 0x20", "0F722000", "QTIN 20H")]
    [InlineData("albit", "0F9A", "ALBIT")]
    [InlineData("ds2fx ds3fx coltrp", "63D60F9B", "DS2: DS3: COLTRP")]
    [InlineData("mhenc", "0F93", "MHENC")]
    [InlineData("mrenc", "0F97", "MRENC")]
    [InlineData("ds2fx scheol", "630F78", "DS2: SCHEOL")]
    [InlineData("getbit", "0F79", "GETBIT")]
    [InlineData("mhdec", "0F7C", "MHDEC")]
    [InlineData("mrdec", "0F7D", "MRDEC")]
    [InlineData("cnvtrp", "0F7A", "CNVTRP")]
    [InlineData("ds2fx mov dx, [bx]", "638B17", "MOV DW, DS2:[BW]")]
    public void An_added_instruction_assembles_and_disassembles(string source, string hex, string text)
    {
        byte[] code = Convert.FromHexString(hex);
        Assert.Equal(code, Firmware.Bare(source));
        Assert.Equal(new Disassembly(text, code.Length), Decode(code, null));
        Assert.Null(Decode(code[..^1], null));

        // A macro needs a branch's target as an address rather than a number.
        string intel = Decode(code, "intel")!.Value.Text;
        Assert.Equal(code, Firmware.Bare(intel.StartsWith("BTCLR", StringComparison.Ordinal) ? $"{intel} + $$" : intel));
    }

    [Theory]
    [InlineData("brkcs al")]
    [InlineData("bsch [bx]")]
    [InlineData("bsch word [bx+bp]")]
    [InlineData("lds2 ax, bx")]
    [InlineData("btclr 0, 0, $ + 133")]
    public void An_operand_that_cannot_be_encoded_stops_the_assembler(string source) =>
        Assert.Contains("error", Assert.Throws<InvalidOperationException>(() => Firmware.Bare(source)).Message);

    [Fact]
    public void A_new_board_has_the_include_file_and_its_firmware_uses_it()
    {
        using var scratch = new Scratch();
        Tool.Cosim(scratch.Folder, "new", "board", "mine", "--cpu", "v55pi").Expect();

        Tool.Run(scratch["mine"], "nasm", "-f", "bin", "-o", "again.bin", "firmware.asm").Expect();

        Assert.Equal(File.ReadAllText(Repo.File("include", "v55pi.inc")), File.ReadAllText(scratch["mine/v55pi.inc"]));
        Assert.Contains("%include \"v55pi.inc\"", File.ReadAllText(scratch["mine/firmware.asm"]));
        Assert.Equal(File.ReadAllBytes(scratch["mine/firmware.bin"]), File.ReadAllBytes(scratch["mine/again.bin"]));
    }

    private static Disassembly? Decode(byte[] code, string? syntax)
    {
        using var board = new TestBoard("""cpu = { type = "v55pi" }""");
        return board.Machine.Cpu.Core.Disassemble(code, default, syntax);
    }
}
