using CoSim.Engine;

namespace CoSim.Cores.VSeries.Tests.V55;

/// <summary>
/// A V55PI that runs NASM source at F000:0000, with its stack below 1000H, and halts after it. Only the code's memory has no wait states.
/// The source may use <c>vector N, LABEL</c>, <c>bank N, OFFSET, WORD...</c>, <c>words ADDRESS, WORD...</c> and <c>note VALUE</c>.
/// </summary>
internal sealed class Firmware : IDisposable
{
    public const uint Code = 0xF0000;

    private const uint NotePort = 0x7E;

    public Firmware(string source, string bus = "bus16", int waits = 0, string devices = "", params Type[] parts)
        : this(Assemble(source), bus, waits, devices, parts)
    {
    }

    public Firmware(byte[] code, string bus = "bus16", int waits = 0, string devices = "", params Type[] parts)
    {
        Board = new TestBoard(
            $$"""
            cpu = { type = "v55pi", mode = "{{bus}}" }
            [devices]
            data = { type = "ram", memory = { base = 0, size = "128K" }, waits = {{waits}} }
            code = { type = "ram", memory = { base = {{Code}}, size = "64K" } }
            far = { type = "ram", memory = { base = 0x120000, size = "128K" }, waits = {{waits}} }
            ports = { type = "ram", io = { base = 0, size = 0x80 }, waits = {{waits}} }
            {{devices}}
            """,
            parts: parts);
        Board.Load(0xFFFF0, 0xEA, 0x00, 0x00, 0x00, 0xF0).Load(Code, code);
        Board.Machine.Traces.Add(new StartRecorder(Starts));
    }

    public TestBoard Board { get; }

    public List<(long Clock, uint Pc)> Starts { get; } = [];

    /// <summary>The words that the program gave to <c>note</c>, which needs a 16-bit bus.</summary>
    public int[] Notes =>
        [.. Board.Cycles.Where(cycle => cycle is { Kind: CycleKind.IoWrite, Address: NotePort }).Select(cycle => (int)cycle.Data)];

    public IEnumerable<BusCycle> DataCycles => Board.Cycles.Where(cycle => cycle.Kind is not (CycleKind.Fetch or CycleKind.Halt));

    public (bool Z, bool CY) Flags => ((this["PSW"] & 0x40) != 0, (this["PSW"] & 1) != 0);

    public int this[string register] => (int)Board.Register(register).Value;

    public static byte[] Assemble(string source) => Bare($$"""
        %macro vector 2
            mov word [4 * %1], %2
            mov word [4 * %1 + 2], cs
        %endmacro
        %macro fill 3-*
            %assign %%at %2
            %xdefine %%prefix %1
            %rep %0 - 2
                %%prefix mov word [%%at], %3
                %assign %%at %%at + 2
                %rotate 1
            %endrep
        %endmacro
        %macro bank 3+
            fill iram, BANK(%1) + %2, %3
        %endmacro
        %macro words 2+
            fill , %1, %2
        %endmacro
        %macro note 1
            push ax
            mov ax, %1
            out {{NotePort}}, ax
            pop ax
        %endmacro
        mov sp, 0x1000
        {{source}}
        hlt
        """);

    /// <summary>Assembles source with only the include file before it.</summary>
    public static byte[] Bare(string source) => Tool.Nasm($"%include \"{Repo.File("include", "v55pi.inc")}\"\ncpu 186\n{source}");

    /// <summary>Runs until the CPU has halted for good.</summary>
    public Firmware Run(long limit = 5_000_000)
    {
        Assert.Equal("the CPU halted with nothing to wake it", Board.Run(limit).Machine.Result?.Reason);
        return this;
    }

    /// <summary>
    /// Runs for that many clocks or to the end. Before each stretch of edges, it runs further and goes back to a snapshot.
    /// </summary>
    public Firmware RollBack(int edges, long clocks = 1_000_000)
    {
        var machine = Board.Machine;
        var snapshot = new StateWriter();
        while (machine.Result is null && machine.Edge < 2 * clocks)
        {
            snapshot.Clear();
            machine.Serialize(snapshot);
            (long from, int cycles) = (machine.Edge, Board.Cycles.Count);
            machine.Run(from + edges + 50);
            Board.Cycles.RemoveRange(cycles, Board.Cycles.Count - cycles);
            machine.Serialize(new StateReader(snapshot.Written));
            machine.Run(Math.Min(from + edges, 2 * clocks));
        }

        return this;
    }

    public int[] Words(uint address, int count) => [.. Enumerable.Range(0, count)
        .Select(index => address + (2 * (uint)index)).Select(at => Board.Peek(at) | (Board.Peek(at + 1) << 8))];

    public void Dispose() => Board.Dispose();

    private sealed class StartRecorder(List<(long, uint)> starts) : TraceSink
    {
        public override TraceContent Content => TraceContent.Instructions;

        public override void OnInstruction(long clock, InstructionStart start) => starts.Add((clock, start.ProgramCounter));
    }
}
