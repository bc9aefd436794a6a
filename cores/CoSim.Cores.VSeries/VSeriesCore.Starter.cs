using System.Text;

namespace CoSim.Cores.VSeries;

// The starter firmware of every model. It keeps clear of all their on-chip registers.
internal abstract partial class VSeriesCore : IStarter
{
    private const int StarterRomSize = 0x1000, StarterResetOffset = 0xFF0;

    /// <summary>The name of the embedded file with macros for the model's own instructions, if it has one.</summary>
    protected virtual string? MacroFile => null;

    public Starter CreateStarter() => new()
    {
        Devices = """
            [devices.ram]
            type = "ram"
            memory = { base = 0x00000, size = "64K" }

            [devices.rom]
            type = "rom"
            memory = { base = 0xFF000, size = "4K" }
            image = "firmware.bin"

            [devices.console]
            type = "console"
            io = { base = 0xE8, size = 2 }

            # To answer ports 40-43 from the testbench:
            # [devices.dut]
            # type = "rtl"
            # io = { base = 0x40, size = 4 }
            """,
        SourceFile = "firmware.asm",
        Source = $"""
            ; Prints a line and ends the run. The ROM is at FF000.
            {(MacroFile is null ? "bits 16" : $"%include \"{MacroFile}\"")}
            cpu 186
            PRINT   equ 0xE8
            EXIT    equ 0xE9

            start:  xor ax, ax
                    mov ss, ax
                    mov sp, 0x8000
                    mov si, text
            next:   mov al, [cs:si]
                    inc si
                    test al, al
                    jz done
                    out PRINT, al
                    jmp next
            done:   out EXIT, al            ; 0 means success
                    hlt
            text:   db "{Starter.Greeting}", 10, 0

                    times 0xFF0 - ($ - $$) db 0xFF
                    jmp 0xFF00:start        ; the CPU starts here, at FFFF0
                    times 0x1000 - ($ - $$) db 0xFF

            """,
        Includes = MacroFile is null ? [] : new Dictionary<string, string> { [MacroFile] = Embedded(MacroFile) },
        Build = "nasm -f bin -o firmware.bin firmware.asm",
        Image = StarterImage(),
    };

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(VSeriesCore).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    /// <summary>What NASM makes of the source. A test holds the two together.</summary>
    private static byte[] StarterImage()
    {
        var rom = new byte[StarterRomSize];
        Array.Fill(rom, (byte)0xFF);
        byte[] code = Convert.FromHexString("31C08ED0BC0080BE19002E8A044684C07404E6E8EBF4E6E9F4");
        code.CopyTo(rom, 0);
        Encoding.ASCII.GetBytes($"{Starter.Greeting}\n\0").CopyTo(rom, code.Length);
        Convert.FromHexString("EA000000FF").CopyTo(rom, StarterResetOffset);
        return rom;
    }
}
