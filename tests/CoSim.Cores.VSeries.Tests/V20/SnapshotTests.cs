using CoSim.Engine;
using CsCheck;

namespace CoSim.Cores.VSeries.Tests;

public class SnapshotTests
{
    private const string Seed = "0000cosimV20";
    private const int Edges = 1500;

    private static readonly Gen<(string Cpu, string Mode, int Seed, int Edge)> Cases =
        Gen.Select(
            Gen.Bool.Select(first => first ? "v20" : "v30"),
            Gen.Bool.Select(first => first ? "small" : "large"),
            Gen.Int,
            Gen.Int[0, Edges - 200]);

    [Fact]
    public void A_snapshot_at_any_edge_continues_with_the_same_pins_and_cycles()
    {
        // Every case has a seed of its own, drawn from one fixed sequence.
        var draws = PCG.Parse(Seed);
        for (int round = 0; round < 150; round++)
        {
            var (cpu, mode, seed, edge) = Cases.Generate(draws, null, out _);
            using var original = RandomProgram(cpu, mode, seed);
            using var copy = RandomProgram(cpu, mode, seed + 1);
            var stimulus = Stimulus(original.Machine.Pinout, seed);
            original.Play(stimulus[..edge]);
            copy.Play(Stimulus(copy.Machine.Pinout, seed + 1)[..333]);

            var saved = new StateWriter();
            original.Machine.Serialize(saved);
            copy.Machine.Serialize(new StateReader(saved.Written));

            Assert.Equal(original.Machine.Driven, copy.Machine.Driven);
            Assert.Equal(original.Play(stimulus[edge..]), copy.Play(stimulus[edge..]));
            Assert.Equal(original.Cycles, copy.Cycles);
            Assert.Equal(Registers(original), Registers(copy));
        }
    }

    [Theory]
    [InlineData("v20")]
    [InlineData("v30")]
    public void Running_freely_gives_what_stopping_at_every_edge_does(string cpu)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            using var free = RandomProgram(cpu, "small", seed).Run(3000);
            using var stepped = RandomProgram(cpu, "small", seed);
            for (int edge = 1; edge <= 6000; edge++)
            {
                stepped.Machine.Run(edge);
            }

            Assert.Equal(stepped.Cycles, free.Cycles);
            Assert.Equal((stepped.Machine.Edge, stepped.Machine.Result), (free.Machine.Edge, free.Machine.Result));
            Assert.Equal(Registers(stepped), Registers(free));
        }
    }

    /// <summary>Random bytes are a program that has every instruction, prefix, trap and mode in it sooner or later.</summary>
    private static TestBoard RandomProgram(string cpu, string mode, int seed)
    {
        var board = new TestBoard($$"""
            cpu = { type = "{{cpu}}", mode = "{{mode}}" }
            [devices]
            low = { type = "ram", memory = { base = 0, size = 0x80000 } }
            high = { type = "ram", memory = { base = 0x80000, size = 0x80000 }, waits = 1 }
            ports = { type = "rtl", io = { base = 0, size = 0x10000 } }
            """);
        var random = new Random(seed);
        board.Machine.Devices.SelectMany(device => device.Memories).ToList().ForEach(memory => random.NextBytes(memory.Block.Bytes));
        return board;
    }

    private static Pins[] Stimulus(Pinout pinout, int seed)
    {
        var random = new Random(seed);
        var pins = pinout.Idle();
        return [.. Enumerable.Range(0, Edges).Select(_ =>
        {
            foreach (var port in pinout.Ports.Where(port => port.Direction != PortDirection.Output))
            {
                int rarity = port.Role switch { PortRole.Reset => 1000, PortRole.Ready or PortRole.Data => 10, _ => 150 };
                if (random.Next(pins[port] == port.Idle ? rarity : 6) == 0)
                {
                    pins.Drive(port, pins[port] == port.Idle ? (uint)random.Next() : port.Idle);
                }
            }

            return pins;
        })];
    }

    private static IEnumerable<uint> Registers(TestBoard board) => board.Machine.Cpu.Core.Registers.Select(register => register.Value);
}
