using CoSim.Engine;

namespace CoSim.Cores.VSeries.Tests.Models;

/// <summary>Random programs under random inputs, after a prologue that sets every unit going.</summary>
public class RandomRunTests
{
    private const int Edges = 6000;

    private static readonly Lazy<byte[]> Prologue = new(() => Tool.Nasm("""
        %macro put 2-*
          mov dx, %1
          %rep %0 - 1
            %rotate 1
            mov al, %1
            out dx, al
          %endrep
        %endmacro
        put 0xFFF4, 0x10
        put 0xFFF5, 0x11
        put 0xFFF6, 0x01
        put 0xFFFA, 0x20
        put 0xFFF9, 0x40
        put 0xFFF8, 0x60
        put 0xFFFD, 0x0F
        put 0xFFF2, 0x84
        put 0x20, 0x12
        put 0x21, 0x20
        put 0x22, 0x20
        put 0x43, 0x16, 0x56
        put 0x46, 0x16, 0x56
        put 0x40, 200
        put 0x41, 2
        put 0x42, 2
        put 0x61, 5
        put 0x62, 5
        put 0x60, 0x55
        %assign channel 0
        %rep 3
          put 1, channel
          put 2, 3
          put 10, (0x55 - 0x41 * channel + 0x84 * (channel / 2)) & 0xFF
          %assign channel channel + 1
        %endrep
        put 1, 2
        put 10, 0x90
        put 15, 0x08
        sti
        jmp 0x1000:0
        """));

    public static TheoryData<string> Cpus => ["v40", "v50", "v33a", "v53a"];

    [Theory]
    [MemberData(nameof(Cpus))]
    public void A_snapshot_at_any_edge_continues_with_the_same_pins_and_cycles(string cpu)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            using var original = Board(cpu, seed);
            using var copy = Board(cpu, seed + 1);
            var stimulus = Stimulus(original.Machine.Pinout, seed, resets: true);
            int edge = new Random(seed).Next(Edges);
            original.Play(stimulus[..edge]);
            copy.Play(Stimulus(copy.Machine.Pinout, seed + 1, resets: true)[..1333]);

            var saved = new StateWriter();
            original.Machine.Serialize(saved);
            copy.Machine.Serialize(new StateReader(saved.Written));

            Assert.Equal(original.Machine.Driven, copy.Machine.Driven);
            Assert.Equal(original.Play(stimulus[edge..(edge + 2000)]), copy.Play(stimulus[edge..(edge + 2000)]));
            Assert.Equal(original.Cycles, copy.Cycles);
        }
    }

    [Theory]
    [MemberData(nameof(Cpus))]
    public void Running_freely_gives_what_stopping_at_every_edge_does(string cpu)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            using var free = Board(cpu, seed).Run(Edges);
            using var stepped = Board(cpu, seed);
            for (int edge = 1; edge <= 2 * Edges; edge++)
            {
                stepped.Machine.Run(edge);
            }

            Assert.Equal(stepped.Cycles, free.Cycles);
            Assert.Equal((stepped.Machine.Edge, stepped.Machine.Result), (free.Machine.Edge, free.Machine.Result));
        }
    }

    [Theory]
    [MemberData(nameof(Cpus))]
    public void The_monitor_finds_the_chip_s_cycles_on_its_pins(string cpu)
    {
        HashSet<(CycleKind, string)> seen = [];
        for (int seed = 0; seed < 12; seed++)
        {
            using var board = Board(cpu, seed);
            var (core, decoded) = (board.Machine.Cpu.Core, new Decoded());
            var monitor = ((IBusProtocol)core).CreateMonitor(decoded);
            Pins released = default;
            foreach (var port in core.Pinout.Ports.Where(port => port.Name.EndsWith("_N", StringComparison.Ordinal)))
            {
                released.Drive(port, uint.MaxValue);
            }

            foreach (var pins in Stimulus(core.Pinout, seed, resets: false))
            {
                monitor.Watch(board.Machine.Edge, board.Machine.Driven.Over(pins).Over(released));
                board.Machine.Step(pins);
            }

            // The V33A shows nothing of an access to its own ports.
            var expected = board.Cycles.Where(cycle => cpu != "v33a" || cycle.Device != "cpu").Select(Bare).ToList();
            Assert.Equal(expected[..^1], decoded.Cycles.Select(Bare).Take(expected.Count - 1));
            seen.UnionWith(board.Cycles.Select(cycle => (cycle.Kind, cycle.Master)));
        }

        Assert.Equal(cpu == "v33a" ? 7 : 10, seen.Count);
    }

    private static string Bare(BusCycle cycle) =>
        $"{cycle.Clock} {cycle.Master} {cycle.Kind} {cycle.Address:X} {cycle.Width} {cycle.Waits} {cycle.Device == "cpu"}";

    private static TestBoard Board(string cpu, int seed)
    {
        var board = new TestBoard($$"""
            cpu = { type = "{{cpu}}" }
            [devices]
            ram = { type = "ram", memory = { base = 0, size = 0x100000 } }
            ports = { type = "rtl", io = { base = 0, size = 0x10000 } }
            """);
        new Random(seed).NextBytes(board.Machine.Devices[0].Memories[0].Block.Bytes);
        return board.Load(0xFFFF0, 0xEA, 0, 0, 0x00, 0xF0).Load(0xF0000, Prologue.Value);
    }

    private static Pins[] Stimulus(Pinout pinout, int seed, bool resets)
    {
        var random = new Random(seed);
        var pins = pinout.Idle();
        var ports = pinout.Ports.Where(port => port.Direction == PortDirection.Input && (resets || port.Role != PortRole.Reset)).ToArray();
        return [.. Enumerable.Range(0, 2 * Edges).Select(edge =>
        {
            foreach (var port in ports)
            {
                // An early NMI would cut the prologue short.
                bool rare = port.Role == PortRole.Reset || (port.Name is "NMI" or "NMI_N" && edge < Edges);
                int rarity = rare ? 8000 : port.Role == PortRole.Ready ? 20 : 150;
                if (random.Next(pins[port] == port.Idle ? rarity : 6) == 0)
                {
                    pins.Drive(port, pins[port] == port.Idle ? (uint)random.Next() : port.Idle);
                }
            }

            return pins;
        })];
    }

    private sealed class Decoded : IMonitorContext
    {
        private BusCycle running;

        public List<BusCycle> Cycles { get; } = [];

        public bool Has(Port port) => true;

        public void Begin(long clock, CycleKind kind, uint address, int width) =>
            running = new(clock, kind, address, 0, width, 0, "cpu", null);

        public void Begin(in BusCycle cycle) => running = cycle;

        public void Narrow(bool narrow) => running = running with { Narrow = narrow };

        public void End(int waits) => Cycles.Add(running with { Waits = waits, Width = running.Narrow ? 1 : running.Width });

        public void Samples(Port port)
        {
        }

        public void Drives(Port port)
        {
        }

        public void Report(string rule, Port port, string problem) => Assert.Fail($"{rule}: {port} {problem}");
    }
}
