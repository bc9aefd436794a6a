namespace CoSim.Tests.Support;

/// <summary>Boards whose memory is random bytes, which are a program that does everything sooner or later.</summary>
internal static class RandomBoard
{
    private const string Ports = """
        latches = { type = 'ram', io = { base = 0, size = 0x80 }, waits = 1 }
        ports = { type = 'rtl', io = { base = 0x90, size = 0xF000 } }
        """;

    /// <summary>The <c>[cpu]</c> tables of the cores that have passages, in each of their modes.</summary>
    public static IReadOnlyList<string> PassingCpus { get; } =
    [
        "type = 'v20'", "type = 'v30'", "type = 'v20', mode = 'large'", "type = 'v30', mode = 'large'",
        "type = 's1c88', undefined = 'nop'", "type = 's1c88', undefined = 'nop', mode = 'minimum', model = 1",
    ];

    /// <summary>
    /// Writes a board with RAM, ROM, holes, ports and rtl ranges. If <paramref name="external"/>, most memory is left to the testbench.
    /// Some seeds give more waits than a passage may have.
    /// </summary>
    public static string Write(Scratch scratch, string cpu, int seed, string devices = "", bool external = false)
    {
        var random = new Random(seed);
        byte[] code = new byte[0x4000];
        random.NextBytes(code);
        scratch.Write("code.bin", code);
        int Waits() => random.GetItems([0, 0, 0, 1, 1, 2, IPassage.WaitLimit, IPassage.WaitLimit + 1], 1)[0];
        int rest = (cpu.Contains("s1c88") ? 0x1000000 : 0x100000) - 0xC800;
        string high = external ? "type = 'rtl'" : "type = 'ram', mirror = '16K', image = 'code.bin'";
        return scratch.Write("board.toml", $$"""
            cpu = { {{cpu}} }
            [devices]
            low = { type = 'ram', memory = { base = 0, size = 0x8000 }, mirror = '16K', image = 'code.bin', waits = {{Waits()}} }
            rom = { type = 'rom', memory = { base = 0x8000, size = 0x4000 }, image = 'code.bin', waits = {{Waits()}} }
            dut = { type = 'rtl', memory = { base = 0xC000, size = 0x400 } }
            high = { {{high}}, memory = { base = 0xC800, size = {{rest}} }, waits = {{Waits()}} }
            {{(rest > 0x100000 ? "" : Ports)}}
            {{devices}}
            """);
    }
}
