namespace CoSim.Tracing.Tests;

/// <summary>A traced core takes passages where it can. Nothing but the speed and the size of a .cst may show it.</summary>
public sealed class PassageTests : IDisposable
{
    private const int Edges = 12_000;

    private readonly Scratch scratch = new();
    private readonly PartCatalog catalog = PartCatalog.Load([]);

    public PassageTests() => catalog.Add([typeof(Noise)], "test");

    public static TheoryData<string> Cpus => [.. RandomBoard.PassingCpus];

    [Theory]
    [MemberData(nameof(Cpus))]
    public void Passages_give_the_events_of_stopping_at_every_edge_and_a_cst_keeps_them(string cpu)
    {
        long passed = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            string board = RandomBoard.Write(scratch, cpu, seed, NoiseOn(cpu, seed));
            var lengths = new Random(seed);
            var stepped = Run(board, () => 1, "stepped.cst");
            var free = Run(board, () => lengths.Next(1, lengths.Next(2) == 0 ? 20 : 3000), "free.cst");

            Assert.Equal(0, stepped.Passed);
            Assert.Equal(stepped.Lines, free.Lines);
            Assert.Equal(stepped.Lines.Where(line => !line.StartsWith('#')), Read("free.cst", copy: "copy.cst").Lines);
            Assert.Equal(File.ReadAllBytes(scratch["free.cst"]), File.ReadAllBytes(scratch["copy.cst"]));
            passed += free.Passed;
        }

        Assert.True(passed > 2 * Edges, $"only {passed} edges were in passages");
    }

    [Theory]
    [InlineData("type = 'v20'", "HLDAK", true)]
    [InlineData("type = 'v20'", "INTAK_N", true)]
    [InlineData("type = 'v20'", "ASTB", false)]
    [InlineData("type = 's1c88', undefined = 'nop'", "BACK_N", true)]
    [InlineData("type = 's1c88', undefined = 'nop'", "IACK_N", true)]
    [InlineData("type = 's1c88', undefined = 'nop'", "RDIV_N", true)]
    [InlineData("type = 's1c88', undefined = 'nop'", "STOP_N", true)]
    [InlineData("type = 's1c88', undefined = 'nop'", "SYNC", false)]
    public void A_device_that_listens_to_an_output_misses_no_change(string cpu, string output, bool passes)
    {
        (long Passed, int Changes) total = default;
        for (int seed = 0; seed < 10; seed++)
        {
            string board = RandomBoard.Write(scratch, cpu, seed, $"{NoiseOn(cpu, seed)}\nEAR = 'cpu.{output}'");
            var free = Run(board, () => Edges, "free.cst", 4 * Edges, TraceContent.DevicePins);
            Assert.Equal(Run(board, () => 1, "stepped.cst", 4 * Edges, TraceContent.DevicePins).Lines, free.Lines);
            int changes = free.Lines.Count(line => line.StartsWith("device 1 ", StringComparison.Ordinal));
            total = (total.Passed + free.Passed, total.Changes + changes - 1);
        }

        Assert.Equal(passes, total.Passed > 0);
        Assert.True(total.Changes > 4, $"{output} changed only {total.Changes} times");
    }

    [Fact]
    public void A_cst_outlives_the_forgetting_of_its_waveforms()
    {
        // Each of many small memories has waveforms of its own, and the program runs through them all.
        const int Memories = 990;
        scratch.Write("code.bin", Tool.Nasm("nop\nmov ax, 1\nmul ax\nsti\nadd bx, 5\ncli\nshl ax, 3\nmov [cs:0], al\nalign 32, nop"));
        string devices = string.Join('\n', Enumerable.Range(0, Memories).Select(index =>
            $"m{index} = {{ type = 'ram', memory = {{ base = {32 * index}, size = 32 }}, image = 'code.bin' }}"));
        scratch.Write("rom.bin", [0xEA, 0, 0, 0, 0]);
        string board = scratch.Write("board.toml", $$"""
            cpu = { type = 'v20', mode = 'large' }
            [devices]
            rom = { type = 'rom', memory = { base = 0xFFFF0, size = 16 }, image = 'rom.bin' }
            {{devices}}
            """);
        var free = Run(board, () => 5000, "free.cst", edges: 300_000, TraceContent.Cycles);

        Assert.True(free.WaveformSets.Count > 1, "the waveforms were never forgotten");
        Assert.Equal(free.Lines.Where(line => !line.StartsWith('#')), Read("free.cst", "copy.cst", TraceContent.Cycles).Lines);
    }

    public void Dispose() => scratch.Dispose();

    private static string NoiseOn(string cpu, int seed)
    {
        string pins = cpu.Contains("s1c88") ? "!cpu.SR_N !cpu.IRQ_N3 !cpu.NMI_N !cpu.WAIT_N !cpu.BREQ_N !cpu.IRQ_N1"
            : cpu.Contains("large") ? "cpu.RESET cpu.INT cpu.NMI !cpu.READY !cpu.RQAK_N0 cpu.POLL_N"
            : "cpu.RESET cpu.INT cpu.NMI !cpu.READY cpu.HLDRQ cpu.POLL_N";
        return $"[devices.noise]\ntype = 'noise'\nseed = {seed}\n[devices.noise.pins]\n"
            + string.Join('\n', pins.Split(' ').Select((pin, index) => $"P{index} = '{pin}'"));
    }

    private EventLog Run(string board, Func<int> stretch, string trace, long edges = Edges, TraceContent content = TraceContent.All)
    {
        var log = new EventLog(content);
        using var files = new TraceFiles([scratch[trace]], catalog);
        using var machine = MachineBuilder.Build(
            BoardParser.Load(board), catalog, new RunIo(Stream.Null, warning => log.Warnings.Add($"# {warning}")));
        machine.Traces.Attach(machine, new TraceFanOut(log, files.Open(ChipFinder.HeaderOf(machine), singleWires: false)), null, null);
        machine.LastEdge = edges;
        machine.Start();
        while (machine.Result is null)
        {
            machine.Run(machine.Edge + stretch());
        }

        log.Warnings.AddRange(machine.Cpu.Core.Registers.Select(register => $"# {register.Name} {register.Value}"));
        return log;
    }

    private EventLog Read(string trace, string copy, TraceContent content = TraceContent.All)
    {
        var log = new EventLog(content);
        using var reader = TraceReader.Open(scratch[trace], null!, warning => Assert.Fail(warning));
        using var files = new TraceFiles([scratch[copy]], catalog);
        reader.CopyTo(new TraceFanOut(log, files.Open(reader.Header, singleWires: false)));
        return log;
    }

    /// <summary>Has a line for each event and, after those, lines that start with # for what else must agree.</summary>
    private sealed class EventLog(TraceContent content) : TraceSink, IPassageSink
    {
        private readonly Events events = new(content);

        public override TraceContent Content => content;

        public List<string> Lines => [.. events.Lines, .. Warnings];

        public List<string> Warnings { get; } = [];

        public long Passed { get; private set; }

        public HashSet<List<Waveform>> WaveformSets { get; } = [];

        public void OnPassage(Passage passage)
        {
            Passed += passage.Edges;
            WaveformSets.Add(passage.Waveforms);
            passage.SendTo(events);
        }

        public override void OnCycleStart(in BusCycle cycle) => events.OnCycleStart(cycle);

        public override void OnCycle(in BusCycle cycle) => events.OnCycle(cycle);

        public override void OnHalfClock(long edge, in Pins pins, string busState) => events.OnHalfClock(edge, pins, busState);

        public override void OnDevicePins(int port, uint value, uint driven) => events.OnDevicePins(port, value, driven);

        public override void OnInstruction(long clock, InstructionStart start) => events.OnInstruction(clock, start);

        public override void OnDisassembly(long clock, TracedInstruction instruction) => events.OnDisassembly(clock, instruction);
    }

    private sealed class Events(TraceContent content) : EventSink
    {
        public override TraceContent Content => content;

        public List<string> Lines { get; } = [];

        protected override void On(in TraceEvent next) => Lines.Add(next.Type switch
        {
            TraceContent.Pins => $"{next.Edge} {next.Item} {next.Pins.SetBits:X} {next.Pins.KnownBits:X}",
            TraceContent.DevicePins => $"device {next.DevicePins.Port} {next.Edge} {next.DevicePins}",
            TraceContent.Instructions => $"start {next.Clock} {next.Start}",
            TraceContent.Disassembly when next.Item is TracedInstruction code =>
                $"code {next.Clock} {code.Start} {Convert.ToHexString(code.Bytes.Span)} {code.Text}",
            _ => $"{next.Type} {next.Cycle}",
        });
    }

    /// <summary>Now and then raises one of its pins for a few clocks. It also has an input, and gives the vector of an interrupt.</summary>
    [Peripheral("noise")]
    private sealed class Noise : Device, IInterruptSource
    {
        private readonly IAlarm alarm;
        private uint noise;

        public Noise(IDeviceContext context)
        {
            noise = (uint)context.Options.Number("seed", "Where its noise starts", 0) * 2654435761;
            var pins = context.Output("P", width: 6);
            context.Input("EAR");
            alarm = context.Alarm(() =>
            {
                noise = (noise * 1664525) + 1013904223;
                pins.Drive(pins.Value == 0 ? 1u << (int)((noise >> 8) % 6) : 0);
                alarm!.At(context.Clock + 1 + ((noise >> 16) % (pins.Value == 0 ? 300 : 40)));
            });
        }

        public override void Start() => alarm.At(100);

        public byte? Acknowledge(bool readsVector) => (byte)(noise >> 24);
    }
}
